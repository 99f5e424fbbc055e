"""Every rule can fail, and says why."""

import copy
import functools
from pathlib import Path

import pytest

import systemserver
from checker import scenes
from checker.cases import CASES, UPGRADE
from systemserver.checker import catalog
from systemserver.checker.checking import judge
from systemserver.scenarios.builtin import switch

EVIDENCE_MAX = 4
# Of virtual time. A broken device may retry for ever.
TIME_LIMIT_S = 200


@functools.cache
def sound_trace(scenario):
    """Raises unless the scenario passes."""
    return list(systemserver.simulate(scenario, time_limit_s=TIME_LIMIT_S))


def assert_fails(verdict, rule, message):
    found = {violation.rule: violation for violation in verdict.violations}
    assert rule in found, str(verdict)
    assert verdict.status == "failed"
    assert message in found[rule].message
    assert 1 <= len(found[rule].evidence) <= EVIDENCE_MAX
    assert f"FAIL {rule}: " in str(verdict)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.rule}: {case.message}")
def test_a_broken_service_fails_the_rule(case, monkeypatch):
    sound_trace(case.scenario)
    case.breakage(monkeypatch)
    with pytest.raises((systemserver.InvariantError, systemserver.SystemServerError)) as caught:
        systemserver.simulate(case.scenario, time_limit_s=TIME_LIMIT_S)
    assert_fails(caught.value.trace.verdict(), case.rule, case.message)


def test_an_upgrade_alone_breaks_no_rule(monkeypatch):
    UPGRADE(monkeypatch)
    trace = systemserver.simulate(scenes.slow_receivers)
    assert trace.events("delivery_ended", action=systemserver.Action.PRE_BOOT_COMPLETED)


def answers(events, method):
    return [e["result"] for e in events if e["event"] == "reply" and e["method"] == method]


def pre_create_the_target(events):
    answers(events, "CheckSwitchTarget")[-1]["pre_created"] = True


def give_it_a_stopped_parent(events):
    answers(events, "OnBeforeStartUser")[-1]["parent_id"] = 11


def give_the_target_a_credential(events):
    """One call of the switch, which no rule reads, becomes the question."""
    for event in events:
        if event.get("method") == "StartFreezingScreen":
            event["method"] = "IsDeviceSecure"
            if event["event"] == "reply":
                event["result"] = {"secure": True}


# No service has pre-created users, profiles or credentials to get wrong.
EDITS = [
    ("only-full-users-in-front", "cannot be in front", switch, pre_create_the_target),
    ("profile-unlocks-after-parent", "before its parent", scenes.start, give_it_a_stopped_parent),
    ("keyguard-before-observers", "no keyguard", switch, give_the_target_a_credential),
]


@pytest.mark.parametrize(("rule", "message", "scenario", "edit"), EDITS, ids=[e[0] for e in EDITS])
def test_an_edited_trace_fails_the_rule(rule, message, scenario, edit):
    events = copy.deepcopy(sound_trace(scenario))
    edit(events)
    verdict = judge(events)
    assert_fails(verdict, rule, message)
    assert len(verdict.violations) == 1


def test_every_rule_has_a_case():
    covered = {rule for rule, *_ in (*CASES, *EDITS)}
    assert sorted(covered) == sorted(rule.name for rule in catalog.RULES)


def test_the_manual_lists_the_rules_as_they_are():
    page = Path(__file__).parents[2] / "docs" / "invariants.md"
    assert page.read_text(encoding="utf-8") == catalog.manual_page() + "\n", "run `make docs`"
