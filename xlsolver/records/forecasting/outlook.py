"""One product's forecast, and what it comes to in periods of any length."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlsolver.problem.amounts import Amount, certain, discrete, normal_or_lognormal
from xlsolver.problem.tiers import Floats

Span = tuple[float, float]
"""A period's start and end, counted in the history's own periods from where the history ends."""

FEWEST_STEPS = 6
"""A shorter history gets its mean."""
_WORDS = {"trend": "its trend", "season": "the season", "weekday": "the day of the week"}
_INTERMITTENT = 0.24
"""The share of periods with no demand from which Syntetos and Boylan call a demand so."""
_MOST_SIZES = 10
_NEGLIGIBLE = 0.005
"""Times the history's mean. A smaller forecast would have a unit bought for nothing."""


@dataclass(frozen=True)
class Outlook:
    """A step is a period of the history, or a week of a daily one."""

    history: Floats
    tested: Floats
    """What it would have said of each of the history's last periods, from the steps before it."""
    follows: tuple[str, ...]
    """Of "level", "trend", "season" and "weekday". Empty for the plain mean."""
    mean: Floats
    variance: Floats
    noise: Floats
    """The part of the variance that no two steps share."""
    shares: Floats = field(default_factory=lambda: np.ones(1))
    """Of a step's demand, in each of its periods."""
    scatter: float = 1.0
    """The share of the noise that no two parts of one step share."""

    @property
    def method(self) -> str:
        """In the buyer's words."""
        if self.history.min() == self.history.max():
            return "The same as ever" if len(self.history) > 1 else "Its one past figure"
        if len(self.history) < FEWEST_STEPS * len(self.shares):
            level = "The mean of a short history"
        elif "level" in self.follows or "trend" in self.follows:
            level = "The recent level"
        else:
            level = "A steady level"
        parts = [words for part, words in _WORDS.items() if part in self.follows]
        listed = f"{', '.join(parts[:-1])} and {parts[-1]}" if parts[1:] else "".join(parts)
        words = f"{level}, with {listed}" if parts else level
        return f"Intermittent: {words[0].lower()}{words[1:]}" if len(self._sizes(1)) else words

    @property
    def errors(self) -> tuple[float, float] | None:
        """The typical (root mean square) error in the tested periods, and that of the mean of all before."""
        count, step = len(self.tested), len(self.shares)
        if not count:
            return None
        known = (len(self.history) - count) + np.arange(count) // step * step
        actual, means = self.history[-count:], self.history.cumsum()[known - 1] / known
        own, plain = (float(np.sqrt(np.mean(np.square(one - actual)))) for one in (self.tested, means))
        return own, plain

    def moments(self, spans: Sequence[Span]) -> tuple[Floats, Floats]:
        """The mean and standard deviation of each span's demand."""
        step, edges = len(self.shares), np.array(spans, float)
        into = np.interp(edges % step, np.arange(step + 1), np.append(0, self.shares.cumsum()))
        reached = np.clip((edges // step + into)[..., None] - np.arange(len(self.mean)), 0, 1)
        part = reached[:, 1] - reached[:, 0]
        own = (self.scatter * part + (1 - self.scatter) * part**2) @ self.noise
        shared = part @ np.sqrt(np.maximum(self.variance - self.noise, 0))
        means = part @ self.mean
        counts = means > _NEGLIGIBLE * self.history.mean() * np.diff(edges)[:, 0]
        return means * counts, np.sqrt(own + shared**2) * counts

    def demands(self, spans: Sequence[Span]) -> list[Amount]:
        sizes = self._sizes(max(round(spans[0][1] - spans[0][0]), 1))
        means, std_devs = self.moments(spans)
        if not self.variance.any():
            return [certain(round(mean, 9)) for mean in means.tolist()]
        if len(sizes):
            return [_lumpy(mean, sizes) for mean in map(_rounded, means.tolist())]
        pairs = zip(means.tolist(), std_devs.tolist(), strict=True)
        return [normal_or_lognormal(_rounded(mean), _rounded(std_dev)) for mean, std_dev in pairs]

    def _sizes(self, length: int) -> Floats:
        """Equally likely sizes of a demand that is often 0 for this many periods. Else none."""
        history = self.history
        if length == 1:
            history = history[np.resize(self.shares[::-1], len(history))[::-1] > 0]
        totals = history[len(history) % length :].reshape(-1, length).sum(axis=1)
        sizes = np.sort(totals[totals > 0])
        if len(sizes) > (1 - _INTERMITTENT) * len(totals):
            return sizes[:0]
        if len(sizes) <= _MOST_SIZES:
            return sizes
        means = np.array([part.mean() for part in np.array_split(np.repeat(sizes, _MOST_SIZES), _MOST_SIZES)])
        return means if (sizes % 1).any() else means.round()


def likely_range(demand: Amount) -> tuple[float, float]:
    """Four outcomes in five lie within it."""
    low, high = demand.quantile(np.array([0.1, 0.9])).tolist()
    return _rounded(low), _rounded(high)


def _lumpy(mean: float, sizes: Floats) -> Amount:
    """The sizes that were seen, with whatever chance gives this mean."""
    chance = mean / float(sizes.mean())
    if chance >= 1:
        return discrete((size * chance, 1.0) for size in sizes.tolist())
    return discrete([(0.0, 1 - chance), *((size, chance / len(sizes)) for size in sizes.tolist())])


def _rounded(number: float) -> float:
    """Further digits say nothing, and would differ between processors."""
    return float(f"{number:.4g}")
