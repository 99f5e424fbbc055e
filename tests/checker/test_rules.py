"""Every rule can fail, and says why."""

import functools
from pathlib import Path

import pytest

import systemserver
from checker import scenes
from checker.cases import CASES, SERVICES, UPGRADE
from support import CORE_ONLY
from systemserver.checker import catalog

EVIDENCE_MAX = 4
# Of virtual time. A broken device may retry for ever.
TIME_LIMIT_S = 200


def simulate(scenario, profile, is_core_only):
    config = CORE_ONLY if is_core_only else None
    return systemserver.simulate(
        scenario, profile=profile, config=config, time_limit_s=TIME_LIMIT_S
    )


# It raises unless the scenario passes.
require_soundness = functools.cache(simulate)


def assert_fails(verdict, rule, message):
    found = {violation.rule: violation for violation in verdict.violations}
    assert rule in found, str(verdict)
    assert verdict.status == "failed"
    assert message in found[rule].message
    assert 1 <= len(found[rule].evidence) <= EVIDENCE_MAX
    assert f"FAIL {rule}: " in str(verdict)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.rule}: {case.message}")
def test_a_broken_service_fails_the_rule(case, monkeypatch):
    run = (case.scenario, case.profile, case not in SERVICES)
    require_soundness(*run)
    case.breakage(monkeypatch)
    with pytest.raises((systemserver.InvariantError, systemserver.SystemServerError)) as caught:
        simulate(*run)
    assert_fails(caught.value.trace.verdict(), case.rule, case.message)


def test_an_upgrade_alone_breaks_no_rule(monkeypatch):
    UPGRADE(monkeypatch)
    trace = systemserver.simulate(scenes.slow_receivers)
    assert trace.events("delivery_ended", action=systemserver.Action.PRE_BOOT_COMPLETED)


def test_every_rule_has_a_case():
    covered = {rule for rule, *_ in CASES}
    assert sorted(covered) == sorted(rule.name for rule in catalog.RULES)


def test_the_manual_lists_the_rules_as_they_are():
    page = Path(__file__).parents[2] / "docs" / "invariants.md"
    assert page.read_text(encoding="utf-8") == catalog.manual_page() + "\n", "run `make docs`"
