"""Room for the kernels to work in. Memory that they never touch costs nothing."""

import numpy as np

from xlsolver.optimize.search.kernels import records
from xlsolver.optimize.search.kernels.records import Array, PackedProblem, Scratch

_MOST_BANDS = 4_000
_MOST_STEPS = 2_000_000


def new_scratch(packed: PackedProblem) -> Scratch:
    offers = packed.offers
    tiers = int(np.bincount(offers["product"], offers["pieces_end"] - offers["pieces"], 1).max())
    bands = _MOST_BANDS + 2 * packed.periods
    return Scratch(
        menu=np.empty(12 * tiers + 1, records.PIECE),
        periods=np.zeros(packed.periods, records.PERIOD),
        edges=np.zeros(bands),
        paths=np.zeros(bands + 1, records.PATH),
        sources=np.zeros(bands + 1, records.PATH),
        queue=np.zeros(bands + 1, np.int64),
        steps=np.empty(_MOST_STEPS, records.STEP),
        orders=np.zeros(tiers + 1, records.ORDER),
        counters=np.zeros(1, records.COUNTERS),
    )


def new_warm_starts(packed: PackedProblem) -> Array:
    warm_starts = np.zeros(len(packed.products), records.WARM_START)
    lowest = packed.products["worth"].copy()
    np.minimum.at(lowest, packed.offers["product"], packed.offers["cheapest"])
    warm_starts["reach"], warm_starts["worth"] = (
        min(packed.periods, 12),
        np.maximum(lowest, 0.01 * packed.products["worth"]),
    )
    return warm_starts
