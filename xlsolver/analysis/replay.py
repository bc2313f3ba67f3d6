"""Scenario replay: what a plan comes to under given demands and rates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlsolver.analysis.findings import Replay, Rival
from xlsolver.analysis.futures import Playback, has_alternative, shortfall
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.task import Scenario
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import Floats


@dataclass(frozen=True)
class _Actuals:
    """The scenarios as draws. What a scenario leaves out is at its mean."""

    problem: Problem
    scenarios: Sequence[Scenario]

    @property
    def count(self) -> int:
        return len(self.scenarios)

    def demand(self, product: int) -> Floats:
        means = enumerate(needs[product].demand.mean for needs in self.problem.needs)
        return np.array([[one.demand.get((t, product), mean) for one in self.scenarios] for t, mean in means])

    def rates(self, offer: Offer) -> tuple[Floats, Floats]:
        position = self.problem.position_of(offer)
        reject = np.array([one.reject_rate.get(position, offer.reject_rate) for one in self.scenarios])
        late = np.array([one.late_rate.get(position, offer.late_rate) for one in self.scenarios])
        # Where a given rate and a mean one add up past 1, the mean one gives way.
        given = np.array([position in one.reject_rate for one in self.scenarios])
        reject = np.where(given, reject, np.minimum(reject, 1.0 - late))
        return reject, np.minimum(late, 1.0 - reject)


def replay(
    problem: Problem, plan: Plan, price: Price, scenarios: Sequence[Scenario], own_plan: Rival | None = None
) -> tuple[Replay, ...]:
    if not scenarios:
        return ()
    actuals = _Actuals(problem, scenarios)
    playback = Playback(problem, plan, price, actuals)
    flows, quantities = zip(*map(playback.play, range(len(problem.products))), strict=True)
    arrivals, demand, elsewhere, surplus, stock, waiting = (
        np.array([getattr(flow, part) for flow in flows]).T  # by scenario, period and product
        for part in ("arrivals", "demand", "alternative", "surplus", "stock", "waiting")
    )
    short = np.array([shortfall(problem, product, flow) for product, flow in enumerate(flows)]).T
    bought, ordered = elsewhere * has_alternative(problem), np.zeros_like(demand)
    for product, own in enumerate(quantities):
        for position, units in own.items():
            ordered[:, problem.offers[position].period, product] += units
    own_costs = _totals(problem, own_plan, actuals) if own_plan else [None] * len(scenarios)
    return tuple(
        Replay(
            scenario.name,
            {kind: float(cost[i]) for kind, cost in playback.costs.items()},
            arrivals[i],
            demand[i],
            short[i],
            bought[i],
            surplus[i],
            stock[i],
            waiting[i],
            ordered[i],
            playback.overruns(slice(i, i + 1)),
            own_costs[i],
        )
        for i, scenario in enumerate(scenarios)
    )


def _totals(problem: Problem, rival: Rival, actuals: _Actuals) -> Sequence[float | None]:
    playback = Playback(problem, rival.plan, rival.price, actuals)
    for product in range(len(problem.products)):
        playback.play(product)
    return playback.totals.tolist()
