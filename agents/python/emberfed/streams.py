"""Random numbers that depend only on the run's seed and their owner's name."""

import math

_MASK = 2**64 - 1


class Random:
    """The C library's stream: SplitMix64 (Steele, Lea and Flood, 2014)."""

    def __init__(self, seed: int, owner: str) -> None:
        self._state = seed
        for letter in owner.encode():
            self._state = self.bits() ^ letter

    def bits(self) -> int:
        bits = self._state = (self._state + 0x9E3779B97F4A7C15) & _MASK
        bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & _MASK
        bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & _MASK
        return bits ^ (bits >> 31)

    def below(self, count: int) -> int:
        """In [0, count)."""
        while (bits := self.bits()) >= _MASK - _MASK % count:
            pass
        return bits % count

    def uniform(self, low: float, high: float) -> float:
        """In [low, high)."""
        return low + (high - low) * ((self.bits() >> 11) * 2.0**-53)

    def normal(self) -> float:
        """Mean 0, standard deviation 1."""
        radius = math.sqrt(-2 * math.log(1 - self.uniform(0, 1)))
        return radius * math.cos(self.uniform(0, 2 * math.pi))
