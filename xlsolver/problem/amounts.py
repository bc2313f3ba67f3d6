"""Uncertain amounts: the ways a buyer can state a demand."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from xlsolver.problem.tiers import Floats

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


def ndtr(scores: Floats) -> Floats:
    """SciPy loads here and in `ndtri`, so that a problem with nothing uncertain does not wait for it."""
    from scipy import special

    return special.ndtr(scores)


def ndtri(shares: Floats | float) -> Floats:
    from scipy import special

    return special.ndtri(shares)


def normal_excess(mean: Floats | float, std_dev: Floats | float) -> Floats:
    """E[max(X, 0)] for a normal X. A standard deviation of 0 is allowed."""
    std_dev = np.maximum(std_dev, 1e-12)
    score = np.maximum(np.minimum(mean / std_dev, 30.0), -30.0)
    return mean * ndtr(score) + std_dev * np.exp(-0.5 * score * score) / math.sqrt(2 * math.pi)


class Amount(ABC):
    """A demand. Outcomes are cut at 0; `mean` is the amount as stated, before that cut."""

    __slots__ = ()

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def std_dev(self) -> float: ...

    @abstractmethod
    def quantile(self, shares: Floats) -> Floats:
        """The outcomes that these shares of all outcomes do not exceed."""

    @abstractmethod
    def _excess(self, levels: Floats) -> Floats: ...

    def shortfall(self, supply: Floats, spread: Floats | float = 0.0) -> Floats:
        """Expected demand above a normal supply with this mean and standard deviation."""
        if not np.any(spread):
            return self._excess(supply)
        return self._excess(supply[..., None] + np.asarray(spread)[..., None] * _NODES) @ _WEIGHTS

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        return self.quantile(generator.random(count))

    @property
    def cut_mean(self) -> float:
        """The mean of the outcomes once they are cut at 0."""
        return self.mean

    @property
    def most(self) -> float:
        """The largest outcome: infinite where there is none."""
        return float(self.quantile(np.ones(1))[0])

    @property
    def highest(self) -> float:
        """The largest outcome, or where there is none, one that is passed once in a billion times."""
        return most if math.isfinite(most := self.most) else float(self.quantile(np.array([1 - 1e-9]))[0])


@dataclass(frozen=True, slots=True)
class Discrete(Amount):
    """Rising outcomes with their probabilities. One outcome is a plain, certain demand."""

    outcomes: tuple[float, ...]
    probabilities: tuple[float, ...]

    @property
    def mean(self) -> float:
        return math.fsum(map(math.prod, zip(self.outcomes, self.probabilities, strict=True)))

    @property
    def std_dev(self) -> float:
        if len(self.outcomes) == 1:
            return 0.0
        return math.sqrt(np.square(np.array(self.outcomes) - self.mean) @ self.probabilities)

    @property
    def most(self) -> float:
        return self.outcomes[-1]

    def quantile(self, shares: Floats) -> Floats:
        return np.array(self.outcomes, float)[np.searchsorted(np.cumsum(self.probabilities[:-1]), shares)]

    def _excess(self, levels: Floats) -> Floats:
        return np.maximum(np.array(self.outcomes) - levels[..., None], 0.0) @ np.array(self.probabilities)

    def shortfall(self, supply: Floats, spread: Floats | float = 0.0) -> Floats:
        if not np.any(spread):
            return self._excess(supply)
        above = np.array(self.outcomes) - supply[..., None]
        return normal_excess(above, np.asarray(spread)[..., None]) @ np.array(self.probabilities)


@dataclass(frozen=True, slots=True)
class Normal(Amount):
    centre: float
    width: float

    @property
    def mean(self) -> float:
        return self.centre

    @property
    def std_dev(self) -> float:
        return self.width

    @property
    def cut_mean(self) -> float:
        return float(normal_excess(self.centre, self.width))

    def quantile(self, shares: Floats) -> Floats:
        return np.maximum(self.centre + self.width * ndtri(shares), 0.0)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        return np.maximum(generator.normal(self.centre, self.width, count), 0.0)

    def _excess(self, levels: Floats) -> Floats:
        return self.shortfall(levels)

    def shortfall(self, supply: Floats, spread: Floats | float = 0.0) -> Floats:
        # Below a supply of 0, every outcome is short by the difference, the cut ones too.
        above_zero = np.maximum(supply, 0.0)
        return normal_excess(self.centre - above_zero, np.hypot(self.width, spread)) + above_zero - supply


@dataclass(frozen=True, slots=True)
class Lognormal(Amount):
    """Given by the mean and standard deviation of the demand itself, not of its logarithm."""

    centre: float
    width: float

    @property
    def mean(self) -> float:
        return self.centre

    @property
    def std_dev(self) -> float:
        return self.width

    def _logarithm(self) -> tuple[float, float]:
        variance = math.log1p((self.width / self.centre) ** 2)
        return math.log(self.centre) - variance / 2, math.sqrt(variance)

    def quantile(self, shares: Floats) -> Floats:
        log_mean, log_std_dev = self._logarithm()
        return np.exp(log_mean + log_std_dev * ndtri(shares))

    def _excess(self, levels: Floats) -> Floats:
        log_mean, log_std_dev = self._logarithm()
        score = (log_mean - np.log(np.maximum(levels, 1e-300))) / log_std_dev
        return self.centre * ndtr(score + log_std_dev) - levels * ndtr(score)


@dataclass(frozen=True, slots=True)
class Trapezoid(Amount):
    """A fuzzy demand. Its credibility lies half on each slope, evenly spread."""

    low: float
    likely_from: float
    likely_to: float
    high: float

    def _slopes(self) -> tuple[tuple[float, float], ...]:
        return (self.low, self.likely_from), (self.likely_to, self.high)

    @property
    def mean(self) -> float:
        return (self.low + self.likely_from + self.likely_to + self.high) / 4

    @property
    def std_dev(self) -> float:
        mean = self.mean
        return math.sqrt(sum((b - a) ** 2 / 12 + ((a + b) / 2 - mean) ** 2 for a, b in self._slopes()) / 2)

    def quantile(self, shares: Floats) -> Floats:
        rising = self.low + 2 * shares * (self.likely_from - self.low)
        falling = self.likely_to + (2 * shares - 1) * (self.high - self.likely_to)
        return np.where(shares <= 0.5, rising, falling)

    def _excess(self, levels: Floats) -> Floats:
        excess = np.zeros_like(levels)
        for start, end in self._slopes():
            excess += np.maximum(start - levels, 0.0)
            if end > start:
                excess += (end - np.clip(levels, start, end)) ** 2 / (2 * (end - start))
        return excess / 2


def certain(amount: float) -> Discrete:
    return Discrete((amount,), (1.0,))


def discrete(outcomes: Iterable[tuple[float, float]]) -> Discrete:
    """From (outcome, probability) pairs in any order."""
    chances: dict[float, float] = {}
    for outcome, probability in sorted(outcomes):
        if probability > 0:
            chances[outcome] = chances.get(outcome, 0.0) + probability
    total = math.fsum(chances.values())
    return Discrete(tuple(chances), tuple(chance / total for chance in chances.values()))


def fuzzy(outcomes: Iterable[tuple[float, float]]) -> Discrete:
    """From (outcome, membership) pairs, by Liu's credibility weights. The largest membership must be 1."""
    amounts, memberships = zip(*sorted(outcomes), strict=True)
    up_to = [0.0, *accumulate(memberships, max)]
    onward = [*reversed(list(accumulate(reversed(memberships), max))), 0.0]
    return discrete(
        (amount, (up_to[i + 1] - up_to[i] + onward[i] - onward[i + 1]) / 2)
        for i, amount in enumerate(amounts)
    )


def normal(mean: float, std_dev: float) -> Amount:
    return Normal(mean, std_dev) if std_dev > 0 else certain(mean)


def lognormal(mean: float, std_dev: float) -> Amount:
    return Lognormal(mean, std_dev) if std_dev > 0 and mean > 0 else certain(mean)


def normal_or_lognormal(mean: float, std_dev: float) -> Amount:
    """A normal demand is cut at 0, which would raise the mean of an erratic one."""
    return (normal if mean >= 2 * std_dev else lognormal)(mean, std_dev)


def trapezoid(low: float, likely_from: float, likely_to: float, high: float) -> Amount:
    return Trapezoid(low, likely_from, likely_to, high) if high > low else certain(low)


def triangle(low: float, likely: float, high: float) -> Amount:
    return trapezoid(low, likely, likely, high)


def uniform(low: float, high: float) -> Amount:
    """Evenly spread, which is the credibility of a symmetric triangle."""
    return triangle(low, (low + high) / 2, high)
