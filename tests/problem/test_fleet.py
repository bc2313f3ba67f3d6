import itertools

import numpy as np

from xlsolver.problem.fleet import fleet
from xlsolver.problem.terms import TruckType
from xlsolver.problem.tiers import Tiers


def test_the_cheapest_trucks_match_trying_every_mix():
    vans = TruckType(12.0, Tiers((0.0, 4.0), (50.0, 30.0)))
    lorries = TruckType(35.0, Tiers((0.0, 3.0), (110.0, 120.0), incremental=True))
    for load in range(0, 150, 7):
        mixes = [(v, n) for v, n in itertools.product(range(15), range(6)) if 12 * v + 35 * n >= load]
        cheapest = min(v * (30 if v >= 4 else 50) + 110 * n + 10 * max(n - 3, 0) for v, n in mixes)
        options = fleet((vans, lorries), 150, 0.0)
        assert options.fares[options.choice(np.array([load]))] == [cheapest]
