"""Room for the kernels to work in. Memory that they never touch costs nothing."""

import numpy as np

from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import Array, Desk, Market

_MOST_BANDS = 4_000
_MOST_STEPS = 2_000_000


def new_desk(market: Market) -> Desk:
    offers = market.offers
    tiers = int(np.bincount(offers["product"], offers["pieces_end"] - offers["pieces"], 1).max())
    bands = _MOST_BANDS + 2 * market.periods
    return Desk(
        menu=np.empty(12 * tiers + 1, records.PIECE),
        periods=np.zeros(market.periods, records.PERIOD),
        edges=np.zeros(bands),
        paths=np.zeros(bands + 1, records.PATH),
        sources=np.zeros(bands + 1, records.PATH),
        queue=np.zeros(bands + 1, np.int64),
        steps=np.empty(_MOST_STEPS, records.STEP),
        orders=np.zeros(tiers + 1, records.ORDER),
        tally=np.zeros(1, records.TALLY),
    )


def new_habits(market: Market) -> Array:
    habits = np.zeros(len(market.products), records.HABIT)
    lowest = market.products["worth"].copy()
    np.minimum.at(lowest, market.offers["product"], market.offers["cheapest"])
    habits["reach"], habits["worth"] = (
        min(market.periods, 12),
        np.maximum(lowest, 0.01 * market.products["worth"]),
    )
    return habits
