"""An app that tries what a test asks of it, and says what came of that."""

import anyio

import systemserver
from systemserver import apps


async def attempt(operation):
    try:
        return f"ok {await operation!r}"
    except (OSError, systemserver.SystemServerError) as error:
        return type(error).__name__


class Early(apps.BroadcastReceiver):
    async def on_receive(self, broadcast):
        context = self.context
        outcome = await attempt(context.files.read(f"{context.data_dir}/diary"))
        await context.files.write(f"{context.device_data_dir}/early", outcome)


class Late(apps.BroadcastReceiver):
    async def on_receive(self, broadcast):
        context = self.context
        outcome = await attempt(context.files.read(f"{context.data_dir}/diary"))
        await context.files.write(f"{context.device_data_dir}/late", outcome)


class Obedient(apps.BroadcastReceiver):
    async def on_receive(self, broadcast):
        if "crash" in broadcast.extras:
            raise ZeroDivisionError("as ordered")
        if "hang" in broadcast.extras:
            await anyio.sleep_forever()
        broadcast.result.data = f"{broadcast.result.data} probe"


class Main(apps.Activity):
    async def on_intent(self, intent):
        if "hang" in intent.extras:
            await anyio.sleep_forever()
        if "finish" in intent.extras:
            self.finish()
        if "then" in intent.extras:
            await self.context.start_service(apps.Intent(component=intent.extras["then"]))


class Listener(apps.Service):
    async def run(self):
        async def registered(broadcast):
            broadcast.result.data = f"{broadcast.result.data} registered"

        async with self.context.receive(["com.example.ORDER"], registered, priority=5):
            self.context.log.info("listening")
            await anyio.sleep_forever()


class Inside(apps.ContentProvider):
    async def on_create(self):
        self.rows = []

    async def insert(self, uri, values):
        self.rows.append(values | {"by": self.calling_uid})
        return f"{uri}/{len(self.rows)}"

    async def query(self, uri, where):
        return [row for row in self.rows if where.items() <= row.items()]

    async def delete(self, uri, where):
        raise systemserver.UnsupportedOperationError("nothing is forgotten")

    async def call(self, method, values):
        context, what, text = self.context, values.get("what"), values.get("text", "")
        operations = {
            "read": lambda: context.files.read(what),
            "write": lambda: context.files.write(what, text),
            "generate": lambda: context.keystore.generate(what, ce_bound=True),
            "aliases": context.keystore.aliases,
            "encrypt": lambda: self._encrypt(what, text),
            "decrypt": lambda: context.keystore.decrypt(what, bytes.fromhex(text)),
            "query": lambda: context.content.query(what),
            "broadcast": lambda: context.send_broadcast(apps.Intent(what), user=values.get("user")),
        }
        return {
            "outcome": await attempt(operations[method]()),
            "uid": context.uid,
            "pid": context.pid,
        }

    async def _encrypt(self, alias, text):
        return (await self.context.keystore.encrypt(alias, text)).hex()
