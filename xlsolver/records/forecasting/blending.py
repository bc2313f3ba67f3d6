"""Weighs the models by how each would have forecast the history itself, and blends their forecasts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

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
_PRODUCTS_AT_ONCE = 48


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
    """By model, product and period."""

    score: np.ndarray
    """The log-likelihood of all earlier periods: before each tested period, and at the end."""
    tested: np.ndarray
    mean: np.ndarray
    noise: np.ndarray


def blend(models: Models, histories: Floats, ahead: int, tested: int, days: float | None) -> Blend:
    """`histories` are rows of equal length, none of them constant."""
    count = histories.shape[1]
    # A season shows only where a time of the year has come round again.
    has_come_round = count >= YEAR / (days or YEAR) * 1.05 + 1
    allowed = slice(None if has_come_round else np.count_nonzero(~models.has_season))
    contest = _Contest(models, allowed, count, ahead, tested)
    chunks = np.array_split(histories, -(-len(histories) // _PRODUCTS_AT_ONCE))
    return Blend(*map(np.concatenate, zip(*map(contest.blend, chunks), strict=True)))


class _Contest:
    """Arrays go by model, product and period. The first period only sets the level, and is left out."""

    def __init__(self, models: Models, allowed: slice, count: int, ahead: int, tested: int) -> None:
        self._first, coming = count - tested - 1, slice(count, count + ahead)
        carried, trend = models.factor[allowed, coming, :count], models.trend[allowed, :, 1:count]
        self._surprises = models.surprises[allowed, 1:count, :count].mT
        self._carried = carried[:, :, 1:].astype(np.float32).mT
        self._rises = (trend[:, coming] - trend[:, count - 1, None]).mT
        left = models.variance[allowed, coming] - np.square(carried).sum(axis=2)
        self._growth = np.tile(np.maximum(left, 1.0), (2, 1)).astype(np.float32)
        width = np.diagonal(models.factor, axis1=1, axis2=2)[allowed, None, 1:count]
        self._width = width.astype(np.float32)
        # Times this, figures add up to before each tested period, and to the end. That is faster than cumsum.
        self._before = np.less.outer(np.arange(count - 1), np.arange(self._first, count)).astype(np.float32)
        prior = np.log(models.weight[allowed, None, None]) / _CAUTION
        self._base = (prior - np.log(width) @ self._before).astype(np.float32)
        self._parts = np.array([models.drifts, models.has_trend, models.has_season], float)[:, allowed]
        memory = _ERROR_MEMORY ** np.arange(count - 2, -1, -1)
        self._memory = (memory / memory.sum()).astype(np.float32)

    def blend(self, history: Floats) -> Blend:
        scale = history.mean(axis=1, keepdims=True)
        trial = _Trial(*map(np.concatenate, zip(*self._trials(history / scale), strict=True)))
        weights = np.exp(np.maximum(_CAUTION * (trial.score - trial.score.max(axis=0)), -40))
        total = weights.sum(axis=0)
        last = weights[..., -1] / total[:, -1]
        mean = np.einsum("mph,mp->ph", trial.mean, last)
        noise = np.einsum("mph,mp->ph", trial.noise, last) * scale**2
        variance = np.einsum("mph,mh,mp->ph", trial.noise, self._growth, last) * scale**2
        tested = np.einsum("mpt,mpt->pt", trial.tested, weights[..., :-1]) / total[:, :-1]
        return Blend(mean * scale, variance, noise, tested * scale, (np.tile(self._parts, 2) @ last).T)

    def _trials(self, history: Floats) -> Iterator[_Trial]:
        """Of the demands as they are, and of their logarithms, where season and noise grow with the level."""
        most = (history.max(axis=1, keepdims=True) * _MOST_GROWTH).astype(np.float32)
        score, fitted, mean, noise = self._trial(history)
        yield _Trial(score, np.maximum(fitted[..., self._first :], 0), np.clip(mean, 0, most), noise)

        lifted = (history[:, 1:] + _FLOOR).astype(np.float32)
        score, fitted, mean, noise = self._trial(np.log(history + _FLOOR), in_logs=True)
        score -= np.log(lifted) @ self._before
        score[:, (history == 0).mean(axis=1) > _MOST_ZEROS] = -1e30
        fitted = np.exp(np.clip(fitted, -20, np.log(most), out=fitted), out=fitted)
        # Logarithms give a typical demand, less than the mean. Its surer periods show by how much.
        sure = self._width**-4
        bias = ((sure * lifted) @ self._before) / ((sure * fitted) @ self._before)
        mean = np.exp(np.minimum(mean, np.log(most))) * bias[..., -1:]
        tested = fitted[..., self._first :] * bias[..., :-1] - _FLOOR
        yield _Trial(score, np.maximum(tested, 0), np.clip(mean - _FLOOR, 0, most), noise * mean**2)

    def _trial(self, history: Floats, in_logs: bool = False) -> _Trial:
        """With what each model would have said of every period but the first."""
        start, moved = history[:, :1].astype(np.float32), (history - history[:, :1]).astype(np.float32)
        surprises = moved @ self._surprises
        squares, seen = np.square(surprises), self._before.sum(axis=0)
        score = self._base - seen / 2 * np.log(squares @ self._before / seen + 1e-12)
        fitted = (start + moved[:, 1:]) - surprises * self._width
        mean = start + surprises @ self._carried
        if in_logs:
            # Growth goes on by the same amount, not at the same rate, which seldom lasts.
            rise = np.maximum(surprises @ self._rises, 0)
            mean += np.log1p(rise) - rise
        return _Trial(score, fitted, mean, np.broadcast_to((squares @ self._memory)[..., None], mean.shape))
