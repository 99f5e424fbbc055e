import pytest

from systemserver import IllegalArgumentError, UserListener, UserSwitchObserver

pytestmark = pytest.mark.anyio


class Misspelt(UserSwitchObserver):
    async def on_switch_complete(self, user_id): ...


class Java(UserSwitchObserver):
    async def onUserSwitching(self, user_id): ...  # noqa: N802


class NotAsync(UserSwitchObserver):
    def on_user_switching(self, user_id): ...


class MisspeltListener(UserListener):
    async def on_user_remove(self, user): ...


class WithHelpers(UserSwitchObserver, UserListener):
    async def on_user_switching(self, user_id):
        self.on_tap(user_id)

    async def on_user_changed(self, user): ...

    def on_tap(self, user_id):
        self.tapped = user_id


async def test_a_callback_that_could_never_run_is_refused_at_registration(sim_device):
    observe = sim_device.activity.observe_switches
    for register, mistake, advice in [
        (observe, Misspelt(), "did you mean on_user_switch_complete"),
        (observe, Java(), "did you mean on_user_switching"),
        (observe, NotAsync(), "NotAsync.on_user_switching must be an `async def`"),
        (observe, WithHelpers, "pass an instance"),
        (sim_device.users.listen, MisspeltListener(), "did you mean on_user_removed"),
        (sim_device.displays.listen, WithHelpers(), "is no VisibilityListener"),
    ]:
        with pytest.raises(IllegalArgumentError, match=advice):
            async with register(mistake):
                pass

    ada, observer = await sim_device.users.create("Ada"), WithHelpers()
    async with observe(observer):
        await sim_device.activity.switch_user(ada.id)
    assert observer.tapped == ada.id
