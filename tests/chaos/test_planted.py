"""`chaos` finds each planted recovery bug, and shrinks it to a few operations and faults."""

import pytest

from chaos.planted import BUGS, SEEDS, NotFoundError, find_and_shrink, load_pins

ADVICE = (
    "A change to the services, the workload or the faults shifts which seed finds a bug. Run "
    "`python tests/chaos/planted.py` to search seeds 0-499 again and rewrite the pins."
)
# Bugs that no seed finds yet, and why.
GAPS = {
    "window-journal-not-loaded": "`mixed` ends with a switch, which repairs it before the audit"
}


def parameter(name):
    marks = [pytest.mark.xfail(reason=GAPS[name], strict=True)] if name in GAPS else []
    return pytest.param(name, marks=marks)


@pytest.mark.parametrize("name", [parameter(name) for name in BUGS])
def test_a_planted_bug_is_found_and_shrunk(name):
    bug, seed = BUGS[name], load_pins().get(name)
    assert seed in SEEDS, f"{name} has no pinned seed. {ADVICE}"
    try:
        find_and_shrink(bug, seed)
    except NotFoundError as miss:
        pytest.fail(f"Seed {seed} should find {name} as {bug.rule}, but {miss}. {ADVICE}")
