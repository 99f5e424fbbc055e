"""Hosts' clocks differ, and the trace is still merged in an order that keeps every rule."""

import random

import pytest

import systemserver
from systemserver.scenarios.builtin import apps
from systemserver_supervisor.sim.host import SimClock

LAG_NS_MAX = 200_000_000


@pytest.mark.parametrize("seed", range(3))
def test_a_trace_passes_when_sorted_by_clocks_that_lag(monkeypatch, seed):
    chance, lags, uptime_ns = random.Random(seed), {}, SimClock.uptime_ns

    def lagging(clock):
        # The first is the supervisor's, by which the others are set.
        lag = lags.setdefault(clock, chance.randrange(LAG_NS_MAX) if lags else 0)
        return max(uptime_ns(clock) - lag, 0)

    monkeypatch.setattr(SimClock, "uptime_ns", lagging)
    trace = systemserver.simulate(apps, seed=seed)
    merged = sorted(trace, key=lambda event: event["clock"])
    assert merged != list(trace)
    systemserver.Trace(lambda: iter(merged)).check()
