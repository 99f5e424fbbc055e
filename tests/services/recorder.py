import anyio

from systemserver.services import IllegalStateError, SystemService


def recording(hook):
    async def record(self, *arguments):
        words = [str(int(getattr(each, "id", each))) for each in arguments]
        self.heard.append(" ".join([hook.removeprefix("on_").removeprefix("user_"), *words]))

    return record


class Recorder(SystemService):
    """Its dump is what this process has been told."""

    async def on_start(self):
        self.heard = []
        self.names = self.user_store("name", str)
        self.starts = self.store("starts", int)
        self.starts.save(self.starts.get() + 1)

    async def on_user_created(self, user):
        self.heard.append(f"created {user.id}")
        self.names.save(user, user.name or "")

    async def on_user_removed(self, user):
        self.heard.append(f"removed {user.id} {self.names.get(user)}")

    async def dump(self, args):
        if args:
            return str({"starts": self.starts.get(), "options": self.options}[args[0]])
        heard, self.heard = self.heard, []
        return ", ".join(heard)


for name in [
    "starting",
    "unlocking",
    "unlocked",
    "relocked",
    "switching",
    "stopping",
    "stopped",
    "changed",
]:
    setattr(Recorder, f"on_user_{name}", recording(f"on_user_{name}"))


class Phases(SystemService):
    phases = ()

    async def on_boot_phase(self, phase):
        self.phases += (phase.value,)

    async def dump(self, args):
        return str(self.phases)


class Awkward(Recorder):
    """It refuses one user, and dawdles over another."""

    async def on_user_created(self, user):
        if user.name == "Refused":
            raise IllegalStateError("not this one")
        await super().on_user_created(user)

    async def on_user_changed(self, user):
        await anyio.sleep(1)
        self.heard.append(f"named {user.name}")

    async def on_user_stopped(self, user):
        await anyio.sleep(5)
        await super().on_user_stopped(user)

    async def on_user_removed(self, user):
        await anyio.sleep(20)
        await super().on_user_removed(user)
