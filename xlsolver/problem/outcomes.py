"""What becomes of a plan once demand and rates are known: the base of simulation and replay."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol
from zlib import crc32

import numpy as np

from xlsolver.problem.need_table import product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.store import Flow, Store
from xlsolver.problem.terms import Offer, Problem
from xlsolver.problem.tiers import Floats


class Draws(Protocol):
    """A number of possible futures, side by side."""

    @property
    def count(self) -> int: ...

    def demand(self, product: int) -> Floats:
        """By period and draw."""

    def rates(self, offer: Offer) -> tuple[Floats, Floats]:
        """The reject rate and the late rate, by draw."""


class Purpose(IntEnum):
    """Each purpose has draws of its own, so that no plan is priced on the draws that chose it."""

    SEARCH = 0
    PRICE = 1
    RISK = 2


@dataclass(frozen=True)
class RandomDraws:
    """Draws depend on the seed and the keys alone, so two plans meet the same futures."""

    problem: Problem
    count: int
    purpose: Purpose

    def _generator(self, *keys: int) -> np.random.Generator:
        return np.random.default_rng([self.problem.settings.seed, self.purpose, len(keys), *keys])

    def demand(self, product: int) -> Floats:
        generator = self._generator(product)
        demands = [needs[product].demand for needs in self.problem.needs]
        if self.purpose is Purpose.RISK:
            return np.array([demand.draw(generator, self.count) for demand in demands])
        # One draw from each equal slice of a demand. The mean is closer than its standard error says.
        shares = (np.arange(self.count) + generator.random(self.count)) / self.count
        return np.array([demand.quantile(generator.permutation(shares)) for demand in demands])

    def rates(self, offer: Offer) -> tuple[Floats, Floats]:
        if not (offer.reject_std_dev or offer.late_std_dev):
            return np.full(self.count, offer.reject_rate), np.full(self.count, offer.late_rate)
        article = [crc32(offer.article.encode())] if offer.article else []
        generator = self._generator(offer.period, offer.supplier, offer.product, *article)
        reject = generator.normal(offer.reject_rate, offer.reject_std_dev, self.count).clip(0.0, 1.0)
        late = generator.normal(offer.late_rate, offer.late_std_dev, self.count).clip(0.0, 1.0 - reject)
        return reject, late


@dataclass(frozen=True, eq=False)
class GivenDemand:
    """Listed futures of one product's demand, by period and draw, with the rates as stated."""

    demands: Floats

    @property
    def count(self) -> int:
        return self.demands.shape[1]

    def demand(self, product: int) -> Floats:
        return self.demands

    def rates(self, offer: Offer) -> tuple[Floats, Floats]:
        return np.full(self.count, offer.reject_rate), np.full(self.count, offer.late_rate)


def play(problem: Problem, plan: Plan, product: int, draws: Draws) -> Flow:
    """Follow one product's orders through every draw."""
    store = Store(problem, product, draws.count, plan)
    for position, quantity in plan.placed(problem, product):
        offer = problem.offers[position]
        store.order(offer, quantity, *draws.rates(offer))
    for demand in draws.demand(product):
        store.close(demand)
    return store.flow()


def flow_costs(problem: Problem, product: int, flow: Flow) -> dict[str, Floats]:
    """The costs that follow from a flow, by draw where it has draws."""
    terms, needs = problem.products[product], product_needs(problem)[product]
    return {
        "late": flow.delayed,
        "reject": flow.rejected,
        "alternative": needs.alternative_cost @ flow.alternative,
        "holding": needs.holding_cost(flow.stock),
        "backorder": (terms.backorder_cost or 0.0) * flow.waiting.sum(axis=0),
        "salvage": -terms.salvage_value * (flow.surplus.sum(axis=0) + flow.stock[-1]),
        "emissions": problem.settings.emission_price * (needs.storage_emissions @ flow.stock),
    }
