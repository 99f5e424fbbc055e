"""The machine's clocks."""

import time


class RealClock:
    def __init__(self, power_on_ns: int) -> None:
        """`power_on_ns` is a reading of the monotonic clock, which all processes share."""
        self._power_on_ns = power_on_ns

    def uptime_ns(self) -> int:
        return time.monotonic_ns() - self._power_on_ns

    def wall_ms(self) -> int:
        return time.time_ns() // 1_000_000
