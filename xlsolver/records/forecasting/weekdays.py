"""How a week's demand falls on its days."""

import numpy as np

from xlsolver.problem.tiers import Floats

_MEMORY = 0.95
"""The weight of a week beside the next one's."""
_UNLIKELY = 0.01
_RECENT_WEEKS = 26


def weekday_shares(weeks: Floats) -> Floats:
    """For each week of a history by week and day, what the weeks up to it say of the next one's days."""
    age = np.subtract.outer(np.arange(len(weeks)), np.arange(len(weeks)))
    memory = np.where(age >= 0, _MEMORY ** np.maximum(age, 0), 0.0)
    totals = weeks.sum(axis=1)
    total = np.maximum(memory @ totals, 1e-300)[:, None]
    seen, is_open = memory @ weeks / total, _open_days(weeks, age)
    even = is_open / is_open.sum(axis=1, keepdims=True)
    # Differences between the days count only as far as they pass what chance would make (James and Stein).
    scatter = np.square(weeks[None] - seen[:, None] * totals[None, :, None]).sum(axis=2)
    own_weight = (np.square(memory) @ np.square(totals))[:, None] / np.maximum(np.square(total), 1e-300)
    by_chance = (np.square(memory) * scatter).sum(axis=1, keepdims=True) / np.maximum(
        np.square(total) * (1 - own_weight), 1e-300
    )
    contrast = np.square(seen - even).sum(axis=1, keepdims=True)
    trust = np.where(own_weight < 0.999, 1 - np.minimum(by_chance, contrast) / (contrast + 1e-300), 0.0)
    shares = (even + trust * (seen - even) * seen.any(axis=1, keepdims=True)) * is_open
    return shares / shares.sum(axis=1, keepdims=True)


def _open_days(weeks: Floats, age: Floats) -> Floats:
    """A day is closed if it has had no demand for longer than the other days make likely."""
    recent = (age >= 0) & (age < _RECENT_WEEKS)
    count, busy = recent.sum(axis=1, keepdims=True), recent @ (weeks > 0).astype(float)
    days = np.maximum((busy > 0).sum(axis=1, keepdims=True), 1)
    chance = busy.sum(axis=1, keepdims=True) / (days * count + 1)
    return (busy > 0) | ((1 - chance) ** count > _UNLIKELY)


def daily_noise(weeks: Floats, shares: Floats) -> float:
    """The variance that a week's total owes to its days varying each by itself."""
    recent = weeks[-_RECENT_WEEKS:]
    scatter = np.square(recent - np.outer(recent.sum(axis=1), shares)).sum() / (len(recent) - 1)
    return float(scatter / freedom) if (freedom := 1 - shares @ shares) > 1e-9 else 0.0
