"""`chaos` finds each planted recovery bug, and shrinks it to a few operations and faults."""

import pytest

from chaos.planted import BUGS, SEEDS, NotFoundError, find_and_shrink, load_pins

ADVICE = (
    "A change to the services, the workload or the faults shifts which seed finds a bug. Run "
    "`python tests/chaos/planted.py` to search seeds 0-499 again and rewrite the pins."
)


@pytest.mark.parametrize("name", BUGS)
def test_a_planted_bug_is_found_and_shrunk(name):
    bug, seed = BUGS[name], load_pins().get(name)
    assert seed in SEEDS, f"{name} has no pinned seed. {ADVICE}"
    try:
        find_and_shrink(bug, seed)
    except NotFoundError as miss:
        pytest.fail(f"Seed {seed} should find {name} as {bug.rule}, but {miss}. {ADVICE}")
