"""A short fixed range of what `make soak` runs at length."""

from pathlib import Path

import pytest

import systemserver
from support import CORE_ONLY
from systemserver.chaos.case import Case
from systemserver.chaos.preparing import QUICK_TIMEOUTS
from systemserver.chaos.random_cases import chaos_cases
from systemserver.chaos.sweeping import Sweep
from systemserver.chaos.trial import try_case
from systemserver.device.locks import Locks
from systemserver.scenarios.mixed.operation import Operation

REGRESSIONS = sorted(Path(__file__).with_name("regressions").glob("*.json"))


def failures(trials):
    return [(t.case.seed, t.case.faults, t.failure.report) for t in trials if t.failure]


@pytest.mark.parametrize(
    ("config", "seeds"),
    [
        ({}, range(40)),
        ({"restart_policy": "android"}, range(40, 60)),
        ({"lifecycle_broadcasts": "unordered"}, range(60, 70)),
    ],
    ids=["isolated", "android", "unordered"],
)
def test_simulated_chaos_finds_nothing(config, seeds):
    template = Case(scenario="mixed", seed=0, config=config)
    trials = [try_case(case) for case in chaos_cases(template, seeds)]
    assert failures(trials) == []
    assert sum(trial.faults.total() for trial in trials) > len(seeds)


def test_real_chaos_finds_nothing():
    template = Case(scenario="mixed", seed=0, config=QUICK_TIMEOUTS)
    trials = [try_case(case, real=True) for case in chaos_cases(template, range(3))]
    assert failures(trials) == []
    assert any(trial.faults for trial in trials)


@pytest.mark.slow
def test_a_sweep_of_create_reaches_every_point_and_finds_nothing():
    sweep = Sweep(Case(scenario="create", seed=0, config=CORE_ONLY), real=False)
    trials = [try_case(case) for case in sweep]
    assert failures(trials) == []
    assert all(trial.faults.total() == 1 for trial in trials)
    points = [str(point) for point in sweep.points]
    assert "user → storage.CreateUserStorageKeys #1" in points
    assert "user writes /data/system/users/10.xml #2" in points


@pytest.mark.parametrize("file", REGRESSIONS, ids=lambda file: file.stem)
def test_what_chaos_once_found_stays_fixed(file):
    assert systemserver.replay(file).events("fault")


def test_a_failed_assertion_in_a_move_is_told_apart_by_its_own_line(monkeypatch):
    async def accept_anything(self, user_id, credential):
        pass

    monkeypatch.setattr(Locks, "verify", accept_anything)
    case = Case(scenario="mixed", seed=0, config=CORE_ONLY, operations=(Operation("guess"),))
    assert try_case(case).failure.rule.startswith("AssertionError at credentials.py:")


def test_a_case_that_hangs_on_processes_is_stuck(tmp_path, monkeypatch):
    monkeypatch.setattr("systemserver.chaos.trial.REAL_TIME_LIMIT_S", 0.2)
    file = tmp_path / "hangs.py"
    file.write_text("import anyio\nasync def scenario(device):\n    await anyio.sleep_forever()\n")
    failure = try_case(Case(scenario=str(file), seed=0, config=CORE_ONLY), real=True).failure
    assert failure.rule == "stuck"
    assert failure.report == ("FAIL the run passed its limit of 0.2 seconds",)
