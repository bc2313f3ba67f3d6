"""Weighs the models by how each would have forecast the history itself, and blends their forecasts."""

from collections.abc import Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.tiers import Floats
from xlsolver.records.forecasting.models import YEAR, Models

_CAUTION = 0.8
"""Below 1, a lead in the past counts for less, since no model is the truth."""
_FLOOR = 0.1
"""Times the mean, it is added before a logarithm is taken, so that a period with no demand has one."""
_MOST_ZEROS = 0.15
"""With a larger share of periods that have no demand, logarithms are not tried."""
_MOST_GROWTH = 10.0
"""No forecast passes this multiple of the largest demand seen."""
_ERROR_MEMORY = 0.94
"""The weight of a past error beside the next one's."""
_CELLS_AT_ONCE = 400_000


class Blend(NamedTuple):
    """By product, and then by period."""

    mean: Floats
    variance: Floats
    noise: Floats
    """The part of the variance that no two periods share."""
    tested: Floats
    """What the blend would have said of each of the last periods, just before it."""
    parts: Floats
    """The weight of the models with a drifting level, with a trend, and with a season."""


class _Trial(NamedTuple):
    """By model, period and product."""

    score: Floats
    """The log-likelihood of all earlier periods: before each tested period, and at the end."""
    tested: Floats
    mean: Floats
    noise: Floats


def blend(models: Models, histories: Floats, ahead: int, tested: int, days: float | None) -> Blend:
    """`histories` are rows of equal length, none of them constant."""
    count = histories.shape[1]
    # A season shows only where a time of the year has come round again.
    allowed = ~models.has_season | (count >= YEAR / (days or YEAR) * 1.05 + 1)
    contest = _Contest(models, allowed, count, ahead, tested)
    chunks = -(-histories.size * int(allowed.sum()) // _CELLS_AT_ONCE)
    parts = [contest.blend(rows.T) for rows in np.array_split(histories, min(chunks, len(histories)))]
    return Blend(*map(np.concatenate, zip(*parts, strict=True)))


class _Contest:
    def __init__(
        self, models: Models, allowed: NDArray[np.bool_], count: int, ahead: int, tested: int
    ) -> None:
        self._count, self._first_tested = count, count - tested
        # The first period only sets the level.
        carried = models.factor[allowed, count : count + ahead, :count]
        self._surprises = models.surprises[allowed, 1:count, :count].astype(np.float32)
        self._carried = carried[:, :, 1:].astype(np.float32)
        rises = [
            one[count : count + ahead, :count] - one[count - 1, :count]
            for one in compress(models.slopes, allowed)
        ]
        self._rises = np.array(rises) @ models.surprises[allowed, 1:count, :count].transpose(0, 2, 1)
        self._rises = self._rises.astype(np.float32)
        left = models.variance[allowed, count : count + ahead] - np.square(carried).sum(axis=2)
        self._growth = np.tile(np.maximum(left, 1.0), (2, 1)).astype(np.float32)
        width = np.diagonal(models.factor, axis1=1, axis2=2)[allowed, 1:count, None]
        self._width = width.astype(np.float32)
        prior = np.log(models.weight[allowed, None, None]) / _CAUTION
        self._base = (prior - np.log(width).cumsum(axis=1))[:, self._first_tested - 2 :].astype(np.float32)
        self._parts = np.array([models.drifts, models.has_trend, models.has_season], float)[:, allowed]
        memory = _ERROR_MEMORY ** np.arange(count - 2, -1, -1)
        self._memory = (memory / memory.sum()).astype(np.float32)

    def blend(self, history: Floats) -> Blend:
        scale = history.mean(axis=0)
        trial = _Trial(*map(np.concatenate, zip(*self._trials(history / scale), strict=True)))
        weights = np.exp(np.maximum(_CAUTION * (trial.score - trial.score.max(axis=0)), -60))
        weights /= weights.sum(axis=0)
        last = weights[:, -1]
        mean = np.einsum("mhp,mp->hp", trial.mean, last)
        noise = np.einsum("mhp,mp->hp", trial.noise, last) * scale**2
        variance = np.einsum("mhp,mh,mp->hp", trial.noise, self._growth, last) * scale**2
        tested = np.einsum("mtp,mtp->tp", trial.tested, weights[:, :-1])
        parts = np.tile(self._parts, 2) @ last
        return Blend((mean * scale).T, variance.T, noise.T, (tested * scale).T, parts.T)

    def _trials(self, history: Floats) -> Iterator[_Trial]:
        """Of the demands as they are, and of their logarithms, where season and noise grow with the level."""
        most, first = (history.max(axis=0) * _MOST_GROWTH).astype(np.float32), self._first_tested - 1
        score, fitted, mean, noise = self._trial(history)
        yield _Trial(score, np.maximum(fitted[:, first:], 0), np.clip(mean, 0, most), noise)

        lifted = (history + _FLOOR).astype(np.float32)
        score, fitted, mean, noise = self._trial(np.log(history + _FLOOR), in_logs=True)
        score -= np.log(lifted[1:]).cumsum(axis=0)[first - 1 :]
        score[..., (history == 0).mean(axis=0) > _MOST_ZEROS] = -1e30
        fitted = np.exp(np.minimum(fitted, np.log(most)))
        # Logarithms give a typical demand, less than the mean. Its surer periods show by how much.
        sure = self._width**-4
        bias = ((sure * lifted[1:]).cumsum(axis=1) / (sure * fitted).cumsum(axis=1))[:, first - 1 :]
        mean = np.exp(np.minimum(mean, np.log(most))) * bias[:, -1:]
        tested = fitted[:, first:] * bias[:, :-1] - _FLOOR
        yield _Trial(score, np.maximum(tested, 0), np.clip(mean - _FLOOR, 0, most), noise * mean**2)

    def _trial(self, history: Floats, in_logs: bool = False) -> _Trial:
        """With what each model would have said of every period but the first."""
        start, moved = history[0].astype(np.float32), (history - history[0]).astype(np.float32)
        surprises = (self._surprises.reshape(-1, self._count) @ moved).reshape(
            len(self._width), -1, len(start)
        )
        squares, first = np.square(surprises), self._first_tested - 2
        seen = np.arange(1, self._count, dtype=np.float32)[first:, None]
        score = self._base - seen / 2 * np.log(squares.cumsum(axis=1)[:, first:] / seen + 1e-12)
        fitted = start + moved[1:] - surprises * self._width
        mean = start + self._carried @ surprises
        if in_logs:
            # Growth goes on by the same amount, not at the same rate, which seldom lasts.
            rise = np.maximum(self._rises @ surprises, 0)
            mean += np.log1p(rise) - rise
        return _Trial(score, fitted, mean, np.broadcast_to((self._memory @ squares)[:, None], mean.shape))
