"""The checker streams: what it holds does not grow with the trace."""

import pickle

import pytest

import systemserver
from checker import scenes
from systemserver.checker import recent
from systemserver.checker.checking import _Checker

ROUNDS = 16
GROWTH_BYTES_MAX = 2000


class Hoarder(systemserver.Rule):
    name, sentence = "hoarder", "It keeps a few events of each round."

    def __init__(self):
        self.kept = []

    def on_user_state(self, event):
        self.kept.append(event)


async def rounds(device):
    user = await scenes.start(device)
    for _ in range(ROUNDS):
        await device.activity.switch_user(user)
        await device.activity.switch_user(0)
        await device.activity.stop_user(user)
        await scenes.ordered_broadcast(device)
        await device.kill("window")
        await device.audit()


@pytest.fixture(scope="module")
def trace():
    return systemserver.simulate(rounds)


def growth_bytes(trace, more_rules):
    """How much more the checker holds at its fullest in the second half than in the first."""
    checker, sizes = _Checker(more_rules), []
    for event in trace:
        checker.take(event)
        if event["event"] == "audit":
            sizes.append(len(pickle.dumps(checker)))
    assert not checker.violations
    return max(sizes[ROUNDS // 2 :]) - max(sizes[: ROUNDS // 2])


def test_twice_the_trace_takes_no_more_memory(trace, monkeypatch):
    # The tables of what may never end have a cap, which this short trace must reach.
    monkeypatch.setattr(recent, "ENTRIES_MAX", 32)
    assert growth_bytes(trace, []) < GROWTH_BYTES_MAX
    assert growth_bytes(trace, [Hoarder]) > GROWTH_BYTES_MAX
