"""What a benchmark reports, and how much of it to do."""

import statistics
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    # Such as "0.61 ms; U was 0.83 ms".
    detail: str = ""
    at_most: float | None = None
    at_least: float | None = None

    @property
    def target(self):
        if self.at_least is not None:
            return f"at least {self.at_least:g}"
        return "" if self.at_most is None else f"{self.at_most:g}"

    @property
    def is_missed(self):
        is_over = self.at_most is not None and self.value > self.at_most
        return is_over or (self.at_least is not None and self.value < self.at_least)


@dataclass(frozen=True)
class Effort:
    # Only to see that everything runs.
    is_quick: bool

    def of(self, full, quick=1):
        return quick if self.is_quick else full


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 1 else f"{value:.3g} s"


def ratio(what, samples, baselines, unit, at_most, summary=statistics.median):
    value, baseline = summary(samples), statistics.median(baselines)
    detail = f"{seconds(value)}; {unit} was {seconds(baseline)}"
    return Figure(what, value / baseline, unit, detail, at_most)


def p99(samples):
    return sorted(samples)[round(0.99 * (len(samples) - 1))]
