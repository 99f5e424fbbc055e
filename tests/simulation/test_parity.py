"""Both hosts run the same code, and so must come to the same end."""

from collections import Counter

import pytest

from systemserver.configuration import load_config
from systemserver.scenarios.loading import BUILT_IN
from systemserver.scenarios.running import run_on_processes, run_simulated

pytestmark = pytest.mark.slow

ENVELOPE = ("id", "clock", "time", "cause")


def final_state(trace):
    audit = trace.events("audit")[-1]
    return {name: value for name, value in audit.items() if name not in ENVELOPE}


def depends_on_timing(method, user):
    """The first comes on a timer, which only a slow run lives to see. The second reaches SystemUI
    only if that has registered by then; the boot does not wait for it."""
    return method == "OnUserCompletedEvent" or (method, user) == ("OnLockedBootComplete", 0)


def lifecycle(trace):
    """Without their order, which the checker has found legal."""
    events = Counter()
    for event in trace:
        match event:
            case {"event": "user_state", "user": user, "old": old, "new": new}:
                events[user, old, new] += 1
            case {"event": "broadcast_sent", "user": user, "action": action}:
                events[user, action] += 1
            case {"event": "call", "process": "activity", "args": {"user_id": user}, "to": callee}:
                if not depends_on_timing(event["method"], user):
                    events[user, callee, event["method"]] += 1
    return events


@pytest.mark.parametrize("name", [name for name in BUILT_IN if name != "mixed"])
def test_both_hosts_agree(name):
    scenario, config = BUILT_IN[name], load_config()
    real = run_on_processes(scenario, config, 0)
    for run in (real, *(run_simulated(scenario, config, seed) for seed in range(3))):
        assert (run.error, run.device_error) == (None, None)
        run.trace.check()
        assert final_state(run.trace) == final_state(real.trace)
        assert lifecycle(run.trace) == lifecycle(real.trace)
    assert lifecycle(real.trace)[0, "android.intent.action.BOOT_COMPLETED"] >= 1
