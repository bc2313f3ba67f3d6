"""Forecast `auto`: the way from histories to outlooks."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlsolver.problem.tiers import Floats
from xlsolver.records.forecasting.blending import blend
from xlsolver.records.forecasting.models import YEAR, models
from xlsolver.records.forecasting.outlook import FEWEST_STEPS, Outlook
from xlsolver.records.forecasting.weekdays import daily_noise, weekday_shares

_MOST_STEPS, _MOST_YEARS = 210, 10
_FEWEST_WEEKS = 2
_FEWEST_TESTED = 12
_UNLIKELY = 0.01
_PARTS = (("level", 0.85), ("trend", 0.75), ("season", 0.6))
"""Each is named where the models that have it hold this much of the weight."""


def outlooks(histories: Sequence[Sequence[float] | Floats], days: float | None, ahead: int) -> list[Outlook]:
    """For `ahead` periods after each history's last. All periods are `days` long, where that is known."""
    whole = [_since_launch(np.array(history, float)) for history in histories]
    daily = {i: one for i, one in enumerate(whole) if days == 1 and len(one) >= 7 * _FEWEST_WEEKS}
    weeks = [one[len(one) % 7 :].reshape(-1, 7)[-_MOST_STEPS:] for one in daily.values()]
    by_week = _in_steps([one.sum(axis=1) for one in weeks], 7, -(-ahead // 7))
    found = dict(zip(daily, map(_by_weekday, by_week, weeks), strict=True))
    others = iter(_in_steps([one for i, one in enumerate(whole) if i not in daily], days, ahead))
    return [found[i] if i in found else next(others) for i in range(len(whole))]


def _since_launch(history: Floats) -> Floats:
    """Zeros before the first demand are no history, if there are more of them than later ones make likely."""
    first = int(np.argmax(history > 0))
    later = history[first:]
    # A pause as long as that one is a closed season.
    longest_pause = np.diff(np.flatnonzero(np.append(later, 1) > 0), prepend=0).max() - 1
    chance = (np.count_nonzero(later == 0) + 1) / (len(later) + 2)
    return later if chance**first < _UNLIKELY and first > 2 * longest_pause else history


def _in_steps(histories: list[Floats], days: float | None, ahead: int) -> list[Outlook]:
    most = min(_MOST_STEPS, max(round(_MOST_YEARS * YEAR / (days or YEAR / 12)), 2 * _FEWEST_TESTED))
    histories = [history[-most:] for history in histories]
    found: dict[int, Outlook] = {}
    by_length = defaultdict(list)
    for position, history in enumerate(histories):
        if len(history) < FEWEST_STEPS or history.min() == history.max():
            found[position] = _mean(history, ahead)
        else:
            by_length[len(history)].append(position)
    if by_length:
        contestants = models(days, max(by_length), max(by_length) + ahead)
    for length, positions in by_length.items():
        tested = min(length // 2, max(round(YEAR / (days or YEAR)), _FEWEST_TESTED))
        blended = blend(contestants, np.array([histories[i] for i in positions]), ahead, tested, days)
        for position, (mean, variance, noise, said, parts) in zip(
            positions, zip(*blended, strict=True), strict=True
        ):
            follows = tuple(name for (name, least), part in zip(_PARTS, parts, strict=True) if part > least)
            found[position] = Outlook(histories[position], said, follows, mean, variance, noise)
    return [found[position] for position in range(len(histories))]


def _mean(history: Floats, ahead: int) -> Outlook:
    noise = np.full(ahead, history.var(ddof=1) if history.min() < history.max() else 0.0)
    mean = np.full(ahead, history.mean())
    return Outlook(history, np.zeros(0), (), mean, noise * (1 + 1 / len(history)), noise)


def _by_weekday(weekly: Outlook, weeks: Floats) -> Outlook:
    known = weekday_shares(weeks)
    shares, totals = known[-1], weekly.tested
    if not len(totals):
        totals = (weekly.history.cumsum() / np.arange(1, len(weeks) + 1))[len(weeks) // 2 - 1 : -1]
    tested = (totals[:, None] * known[-len(totals) - 1 : -1]).ravel()
    daily, usual = daily_noise(weeks, shares), float(weekly.noise.mean())
    daily *= daily > 1e-18 * weekly.history.mean() ** 2
    # A few weekly totals may happen to agree, however much their days vary.
    added = max(daily - usual, 0.0)
    return replace(
        weekly,
        history=weeks.ravel(),
        tested=tested,
        follows=weekly.follows + ("weekday",) * bool(np.ptp(shares) > 0.01),
        variance=weekly.variance + added,
        noise=weekly.noise + added,
        shares=shares,
        scatter=daily / (usual + added) if daily else 0.0,
    )
