import anyio
import pytest

import systemserver
from support import log_lines, wait_for_event
from systemserver_services.user.internal_service import InternalService

# Long enough that a busy machine gets no other service killed.
QUICK = {"timeouts.watchdog": 8.0}


@pytest.mark.anyio
@pytest.mark.systemserver(config=QUICK)
async def test_a_paused_service_is_reported_with_those_who_wait_for_it_and_then_killed(device):
    ada = await device.users.create("Ada")
    await device.pause("window")
    await device.activity.switch_user(ada.id)
    await wait_for_event(device, "death", name="window")
    trace = await device.trace()
    first_report, verdict = (
        line for line in log_lines(trace, tag="Watchdog") if "window: Paused" in line
    )
    assert first_report.startswith("window: Paused for 2 s")
    assert verdict.startswith(
        "*** WATCHDOG KILLING SYSTEM PROCESS: window: Paused for 8 s; activity:"
    )
    assert "switch to user 10: freeze screen, waiting for window" in verdict
    assert [death["name"] for death in trace.events("death")] == ["window"]


def test_a_stuck_handler_is_named_and_its_caller_is_spared(monkeypatch):
    prepare, hangs = InternalService.on_before_unlock_user, [True]

    async def hang_once(self, request):
        if request.user_id == 10 and hangs and hangs.pop():
            await anyio.sleep_forever()
        await prepare(self, request)

    async def scenario(device):
        await device.activity.start_user((await device.users.create("Ada")).id)

    monkeypatch.setattr(InternalService, "on_before_unlock_user", hang_once)
    trace = systemserver.simulate(scenario)
    (death,) = trace.events("death")
    assert (death["name"], death["crashed"]) == ("user", False)
    assert 60 <= death["time"] <= 76
    assert "Blocked in OnBeforeUnlockUser from activity" in log_lines(trace, tag="Watchdog")[-1]


@pytest.mark.anyio
async def test_a_breakpoint_keeps_the_watchdog_off_as_a_debugger_does(sim_device):
    async with sim_device.faults.hold(to="storage") as held, anyio.create_task_group() as tasks:
        tasks.start_soon(sim_device.users.create, "Ada")
        await held.reached()
        await anyio.sleep(150)
        await held.release()
    assert (await sim_device.trace()).events("death") == []
