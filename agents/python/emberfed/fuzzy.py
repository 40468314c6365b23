"""Fuzzy intervals and time stamps. The arithmetic is the C library's, to the last bit."""

import enum
import math
from typing import NamedTuple


class Defuzzifier(enum.IntEnum):
    EEM = 0
    EEM_FLANKS = 1
    CENTROID = 2
    MEAN_OF_CORE = 3


class Interval(NamedTuple):
    """A trapezoidal fuzzy number."""

    low: float
    core_low: float
    core_high: float
    high: float

    @staticmethod
    def crisp(value: float) -> "Interval":
        return Interval(value, value, value, value)

    @staticmethod
    def from_setting(value: float | list[float]) -> "Interval":
        """Reads a number, a triangle's three numbers or a trapezoid's four."""
        if not isinstance(value, list):
            return Interval.crisp(value)
        return Interval(*value[:2], *value[1:]) if len(value) == 3 else Interval(*value)

    @property
    def is_crisp(self) -> bool:
        return self.low == self.high

    @property
    def is_ordered(self) -> bool:
        """False for NaN too."""
        return self.low <= self.core_low <= self.core_high <= self.high

    def plus(self, other: "Interval") -> "Interval":
        return Interval(*(a + b for a, b in zip(self, other, strict=True)))

    def hull(self, other: "Interval") -> "Interval":
        return Interval(*map(min, self[:2], other[:2]), *map(max, self[2:], other[2:]))

    def membership(self, value: float) -> float:
        if self.core_low <= value <= self.core_high:
            return 1.0
        if not self.low < value < self.high:
            return 0.0
        foot, top = (self.low, self.core_low) if value < self.core_low else self[:1:-1]
        return 1.0 if math.isinf(foot) else (value - foot) / (top - foot)

    def defuzzify(self, method: Defuzzifier = Defuzzifier.EEM, confidence: float = 0.5) -> float:
        """One number for a finite interval. `confidence` steers the two EEM methods."""
        low, core_low, core_high, high = self
        if self.is_crisp:
            return low
        rise, core, fall = core_low - low, core_high - core_low, high - core_high
        area = rise / 2 + core + fall / 2
        if method == Defuzzifier.MEAN_OF_CORE:
            return (core_low + core_high) / 2
        if method == Defuzzifier.CENTROID:
            moment = rise * rise / 3 + core * (rise + core / 2)
            return low + (moment + fall / 2 * (rise + core + fall / 3)) / area
        if method == Defuzzifier.EEM_FLANKS:
            k = fall / (rise + fall) if rise + fall > 0 else 0.5
            root = math.sqrt(max((1 - k) * (1 - k) + (2 * k - 1) * confidence, 0.0))
            share = confidence / (1 - k + root) if confidence > 0 else 0.0
            return min(low + share * (high - low), high)
        left = confidence * area
        if left <= rise / 2:
            return min(low + math.sqrt(2 * left * rise), core_low)
        if left <= rise / 2 + core:
            return min(core_low + (left - rise / 2), core_high)
        return max(high - math.sqrt(2 * (area - left) * fall), core_high)


class Stamp(NamedTuple):
    """When an event happened, and how well that is known."""

    time_s: float
    interval_s: Interval
    validity: float = 1.0
    fuzzy_steps: int = 0

    @staticmethod
    def crisp(time_s: float) -> "Stamp":
        return Stamp(time_s, Interval.crisp(time_s))

    def after(self, lifespan_s: Interval, scheduled_s: float) -> "Stamp":
        """The stamp of the event that ends a state which began with this one."""
        time_s, interval_s = self.time_s + scheduled_s, self.interval_s.plus(lifespan_s)
        steps = self.fuzzy_steps
        if lifespan_s.is_crisp:
            return Stamp(time_s, interval_s, self.validity, steps)
        validity = (self.validity * steps + lifespan_s.membership(scheduled_s)) / (steps + 1)
        return Stamp(time_s, interval_s, validity, min(steps + 1, 2**32 - 1))

    def join(self, other: "Stamp") -> "Stamp":
        """The stamp of both events at once."""
        weaker = min(self, other, key=lambda stamp: (stamp.validity, -stamp.fuzzy_steps))
        interval_s = self.interval_s.hull(other.interval_s)
        return Stamp(self.time_s, interval_s, weaker.validity, weaker.fuzzy_steps)
