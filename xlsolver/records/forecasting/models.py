"""The models that compete for a history: noise, plus a drifting level, a trend and a yearly season.

These are the structural models behind exponential smoothing (Harvey 1989). Each is stated as the covariance
of the demands. Its Cholesky factor then gives every forecast that the model would have made, each from
earlier figures alone, for any number of products in one matrix product.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from xlsolver.problem.tiers import Floats

YEAR = 365.25
_MONTH = YEAR / 12

# Variances are multiples of the noise's. Each comes with its weight before any history is seen.
_LEVELS = (
    *((0.0, 1.0, 1.0), (0.01, 1.0, 1.0), (0.05, 1.0, 1.0), (0.25, 1.0, 0.7), (1.5, 1.0, 0.3)),
    *((15.0, 1.0, 0.1), (0.3, 0.85, 0.4), (3.0, 0.7, 0.3)),
)
"""Of the level's drift in a month, and the share of a change that lasts into the next month."""
_TRENDS = ((0.0, 0.0, 1.0), (2e-4, 0.995, 1.0), (0.005, 0.95, 0.2), (1.0, 0.995, 0.05))
"""Likewise of the slope."""
_SEASONS = (
    *((0.0, 0.0, 0.0, 3.0), (0.3, 0.0, 0.1, 1.0), (2.0, 0.0, 0.1, 1.0), (20.0, 0.0, 0.3, 0.7)),
    *((0.0, 0.5, 1.0, 1.0), (0.0, 4.0, 0.3, 1.0), (0.0, 8.0, 5.0, 0.7), (0.0, 40.0, 20.0, 0.4)),
    (500.0, 500.0, 500.0, 0.1),
)
"""Of a smooth wave over the year, of seasons that start and end sharply, and of single peaks."""
_WAVE_DAYS, _SHARP_DAYS, _PEAK_DAYS = 45.0, 60.0, 5.0
_SEASON_YEARS = 100.0
"""A season changes its shape slowly."""
_UNKNOWN_LEVEL = 1e6


Singles = NDArray[np.float32]


@dataclass(frozen=True)
class Models:
    """All arrays go by model first, those with no season before the others.

    A shorter history uses their leading rows and columns.
    """

    factor: Floats
    """By period and past period: how a surprise in the one carries into the other."""
    trend: Singles
    """The trend's part of that."""
    surprises: Singles
    """The factor's inverse, which turns a history into its standardised one-step errors."""
    variance: Floats
    """Of each period, before any history is seen."""
    weight: Floats
    drifts: NDArray[np.bool_]
    has_trend: NDArray[np.bool_]
    has_season: NDArray[np.bool_]


def models(days: float | None, past: int, periods: int) -> Models:
    """For up to `past` observed periods among `periods`, each `days` long. With no length, no season."""
    months = (days or _MONTH) / _MONTH
    lag = np.abs(np.subtract.outer(np.arange(periods), np.arange(periods)))
    seasons = _SEASONS if days and 2 * days <= YEAR + 1 else _SEASONS[:1]
    shapes = _yearly(lag[:, :past] * (days or 0.0))
    drifts = [size * _drift(lag, months, lasting) for size, lasting, _ in _LEVELS]
    slopes = [_summed(size * months**2 * lasting ** (months * lag)) for size, lasting, _ in _TRENDS]
    kinds = [*product(seasons, zip(_LEVELS, drifts, strict=True), zip(_TRENDS, slopes, strict=True))]
    factors, trends = np.empty((len(kinds), periods, past)), np.empty((len(kinds), periods, past), np.float32)
    inverses, variances, facts = np.empty((len(kinds), past, past), np.float32), [], []
    for at, (season, (level, drift), (trend, slope)) in enumerate(kinds):
        covariance = _UNKNOWN_LEVEL + np.eye(periods, past) + drift[:, :past] + slope[:, :past]
        covariance += np.tensordot(season[:3], shapes, 1)
        inverses[at] = inverse = np.linalg.inv(np.linalg.cholesky(covariance[:past]))
        factors[at], trends[at] = covariance @ inverse.T, slope[:, :past] @ inverse.T
        variances.append(_UNKNOWN_LEVEL + 1 + drift.diagonal() + slope.diagonal() + sum(season[:3]))
        facts.append((level[2] * trend[2] * season[3], level[0], trend[0], sum(season[:3])))
    weight, *parts = np.array(facts).T
    return Models(factors, trends, inverses, np.array(variances), weight, *(part > 0 for part in parts))


def _drift(lag: Floats, months: float, lasting: float) -> Floats:
    if lasting == 1:
        return _summed(months * (lag == 0))
    return lasting ** (months * lag) / (1 - lasting**2)


def _summed(steps: Floats) -> Floats:
    """The covariance of the running total of steps that have this one."""
    return steps.cumsum(axis=0).cumsum(axis=1)


def _yearly(apart: Floats) -> Floats:
    """For each shape of season: how alike two days are that lie nearly whole years apart."""
    off = np.abs(np.sin(np.pi * apart / YEAR)) * YEAR / np.pi
    unlike = np.array([(off / _WAVE_DAYS) ** 2 / 2, off / _SHARP_DAYS, (off / _PEAK_DAYS) ** 2 / 2])
    return np.exp(-unlike - apart / (YEAR * _SEASON_YEARS))
