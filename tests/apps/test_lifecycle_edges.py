"""Components that end themselves, stack up, are disabled, or race a force-stop."""

import anyio
import pytest

import systemserver
from apps.kit import APP, MAIN, SYNC, manifest, preinstall, running, story
from systemserver import IllegalStateError, Intent, Task

pytestmark = pytest.mark.anyio

OPEN = Intent(component=f"{APP}/.Main")
START = Intent(component=f"{APP}/.Sync")


@pytest.fixture
def play(tmp_path):
    def run(scenario, handlers, *components, **options):
        (tmp_path / "AndroidManifest.xml").write_text(manifest(*components, **options))
        (tmp_path / "handlers.py").write_text(f"from systemserver import apps\n{handlers}")
        systemserver.simulate(scenario, seed=1, config={"apps": [tmp_path]})

    return run


def test_a_persistent_service_that_finishes_stays_finished(play):
    async def scenario(device):
        assert await story(device) == ["Sync on_create", "Sync on_destroy"]

    handlers = "class Sync(apps.Service):\n  async def on_create(self): self.finish()"
    play(scenario, handlers, SYNC, application='android:persistent="true"')


def test_a_service_can_stop_itself_from_a_callback(play):
    async def scenario(device):
        await device.apps.start_service(START)
        assert await story(device) == ["Sync on_create", "Sync on_intent", "Sync on_destroy"]

    handlers = (
        "class Sync(apps.Service):\n"
        "  async def on_intent(self, intent): await self.context.stop_service(intent)"
    )
    play(scenario, handlers, SYNC)


def test_an_alias_runs_its_target_and_its_finish_uncovers_the_activity_below(play):
    async def scenario(device):
        await device.apps.start_activity(OPEN)
        await device.apps.start_activity(Intent(component=f"{APP}/.Alias"))
        assert (await story(device))[-1] == "Alias on_destroy"
        assert await device.apps.tasks(user=0) == [Task(0, f"{APP}/.Main")]

    handlers = "class Brief(apps.Activity):\n  async def on_intent(self, intent): self.finish()"
    alias = '<activity-alias android:name=".Alias" android:targetActivity=".Brief" />'
    play(scenario, handlers, MAIN, MAIN.replace("Main", "Brief"), alias)


def test_handlers_that_do_not_load_are_named_to_the_caller_and_in_the_log(play):
    async def scenario(device):
        with pytest.raises(IllegalStateError, match=r"crashed as it started: .*SyntaxError"):
            await device.apps.start_activity(OPEN)
        assert "SyntaxError" in (await device.shell("logcat -d AndroidRuntime:E '*:S'")).stdout

    with pytest.raises(systemserver.InvariantError, match="no-crashes"):
        play(scenario, "def (", MAIN)


async def test_a_disabled_activity_leaves_its_task(sim_device):
    await preinstall(sim_device, MAIN, SYNC)
    await sim_device.apps.start_activity(OPEN)
    await sim_device.packages.set_enabled(f"{APP}/.Main", False, dont_kill=True)
    assert (await story(sim_device))[-1] == "Main on_destroy"
    assert await sim_device.apps.tasks(user=0) == []


@pytest.mark.systemserver(seeds=25)
async def test_a_start_that_races_a_force_stop_wins_or_loses_whole(sim_device):
    await preinstall(sim_device, MAIN)
    await sim_device.apps.start_activity(OPEN)
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(sim_device.shell, f"am start -n {APP}/.Main")
        tasks.start_soon(sim_device.shell, f"am force-stop {APP}")
    is_running = bool(await running(sim_device))
    assert bool(await sim_device.apps.tasks(user=0)) == is_running
    assert (await sim_device.packages.state(APP)).stopped != is_running


async def test_two_apps_may_name_their_authority_by_the_same_resource(sim_device):
    provider = '<provider android:name=".Notes" android:authorities="@string/notes" />'
    await preinstall(sim_device, provider)
    await preinstall(sim_device, provider, package="com.example.other")
    assert await sim_device.content.query("content://com.example.other.notes/all") == []
