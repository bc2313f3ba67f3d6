"""A problem restated without what must be missed, and its solution brought back to the real one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.shortfalls.remedies import Remedies
from xlsolver.optimize.solution import Shortfall, ShortfallKind, Solution
from xlsolver.problem.amounts import certain
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.flows import expect, mean_rates
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price, price, pricing_draws
from xlsolver.problem.term_records import Keys, revised
from xlsolver.problem.terms import Need, Offer, Problem, Product
from xlsolver.problem.tiers import Floats, leeway

_SHORTAGE_MARKUP = 20.0
"""What an uncertain shortage weighs, in unit prices. At any price there is still some chance of one."""
_LEAST_SERVICE = 1e-9
"""Any service level keeps its product under recourse."""
_VISIBLE = 5e-4


def shortage_weight(problem: Problem, product: int) -> float:
    terms = problem.products[product]
    prices = [max(problem.offers[i].prices.rates) for i in problem.product_offers[product]]
    others = [terms.salvage_value, terms.backorder_cost or 0.0]
    others += (max(row[product].holding.rates) for row in problem.needs)
    return _SHORTAGE_MARKUP * (max(*prices, *others) or 1.0)


def varies(problem: Problem, product: int) -> bool:
    """Whether its shortages are planned as averages over futures."""
    return problem.uses_recourse(product) and problem.uncertain[product]


def may_run_short(problem: Problem, product: int) -> bool:
    return bool(problem.products[product].service_level) and problem.uses_recourse(product)


class Easing:
    """Fill in the arrays, which are by period and product, before asking for `problem`."""

    def __init__(self, whole: Problem) -> None:
        self.whole, shape = whole, (len(whole.periods), len(whole.products))
        self.missed = np.zeros(shape)
        """Demand that is taken out."""
        self.most_stock = np.full(shape, math.inf)
        """No more than this is asked for as safety or closing stock."""
        self.is_weighed = np.zeros(shape, bool)
        """Where an uncertain shortage is allowed, at its `shortage_weight`."""
        self.service_levels: dict[int, float] = {}
        """By product, where it is lowered."""
        self.is_least = True
        """Whether it is proven that no plan misses less."""

    def lower_service(self, product: int, level: float) -> None:
        """Demand that waits counts in each period, so even the lowest level may be out of reach."""
        self.service_levels[product] = level if level >= _LEAST_SERVICE else 0.0
        if level < _LEAST_SERVICE and self.whole.uses_recourse(product):
            self.weigh(product)

    def weigh(self, product: int) -> None:
        """Wherever a shortage does not simply wait, and has no cost or counts against a service level."""
        whole = self.whole
        is_unpriced = ~product_needs(whole)[product].has_alternative
        waits = np.array([whole.may_wait(period, product) for period in range(len(whole.periods))])
        self.is_weighed[:, product] = np.where(
            is_unpriced, ~waits, bool(whole.products[product].service_level)
        )

    @cached_property
    def problem(self) -> Problem:
        if not (self.missed.any() or self._is_lowered.any() or self.is_weighed.any() or self.service_levels):
            return self.whole
        return revised(revised(self.whole, Need, self._need), Product, self._product)

    @cached_property
    def _least_stock(self) -> Floats:
        return np.array([needs.least_stock for needs in product_needs(self.whole)]).T.reshape(
            self.missed.shape
        )

    @cached_property
    def _is_lowered(self) -> np.ndarray:
        return self.most_stock < self._least_stock - leeway(self._least_stock)

    def _need(self, need: Need, keys: Keys) -> Need:
        period, _, product = keys
        assert period is not None and product is not None
        if self._is_lowered[period, product]:
            need = replace(need, safety_stock=min(need.safety_stock, self._stock_at(period, product)))
        if self.is_weighed[period, product]:
            return replace(need, alternative_cost=max(need.alternative_cost or 0.0, self._weights[product]))
        if missed := float(self.missed[period, product]):
            # What is missed beyond the period's own demand has waited from before.
            demand = float(product_needs(self.whole)[product].demand[period])
            waited = max(missed - demand, 0.0)
            return replace(need, demand=certain(max(demand - missed, 0.0)), on_order=need.on_order + waited)
        return need

    def _product(self, terms: Product, keys: Keys) -> Product:
        product = keys[2]
        assert product is not None
        if self._is_lowered[-1, product]:
            terms = replace(terms, closing_stock=min(terms.closing_stock, self._stock_at(-1, product)))
        return replace(terms, service_level=self.service_levels.get(product, terms.service_level))

    def _stock_at(self, period: int, product: int) -> float:
        stock = float(self.most_stock[period, product])
        return round(stock, 9) if stock > leeway(0.0) else 0.0

    @cached_property
    def _weights(self) -> dict[int, float]:
        products = np.flatnonzero(self.is_weighed.any(axis=0)).tolist()
        return {product: shortage_weight(self.whole, product) for product in products}

    def fitted(self, plans: Sequence[Plan]) -> list[Plan]:
        """With stock and alternatives that suit the restated problem."""
        if self.problem is self.whole:
            return list(plans)
        return [plan if plan.levels else keeping_leftovers(self.problem, plan.orders) for plan in plans]

    def restored(self, solution: Solution) -> Solution:
        """With the plan's real flows and cost, and what it misses."""
        if self.problem is self.whole or solution.plan is None or solution.price is None:
            return solution
        plan = solution.plan.copy()
        plan.alternative[:] += self.missed
        # The restated problem has checked every other term.
        priced = replace(price(self._with_free_shortages(), plan), breaches=())
        remedies = Remedies(self.whole, plan, priced)
        shortfalls = tuple(
            Shortfall(period, product, kind, units, remedies.help(period, product, kind, units))
            for period, product, kind, units in sorted(self._missed_by(priced))
        )
        is_alike = all(
            self.problem.uses_recourse(i) == self.whole.uses_recourse(i) for i in self.service_levels
        )
        bound = solution.bound if is_alike else None
        bound = None if bound is None else bound + priced.total - solution.price.total
        return replace(
            solution,
            status="short" if shortfalls else solution.status,
            plan=plan,
            price=priced,
            bound=bound,
            shortfalls=shortfalls,
            misses_least=self.is_least and not self.is_weighed.any(),
        )

    def _with_free_shortages(self) -> Problem:
        """Where no shortage may happen, the pricing would give the worst case in place of the average."""

        def freed(need: Need, keys: Keys) -> Need:
            is_freed = need.alternative_cost is None and self.is_weighed[keys[0], keys[2]]
            return replace(need, alternative_cost=0.0) if is_freed else need

        return revised(self.whole, Need, freed) if self.is_weighed.any() else self.whole

    def _missed_by(self, priced: Price) -> Iterator[tuple[int, int, ShortfallKind, float]]:
        for product, terms in enumerate(self.whole.products):
            missed, short = self.missed[:, product], priced.alternative[:, product]
            if may_run_short(self.whole, product) or product in self.service_levels:
                short = short + priced.waiting[:, product]
                allowed = (1.0 - terms.service_level) * priced.demand[:, product].sum()
                if product in self.service_levels and short.sum() > allowed + leeway(allowed):
                    missed = short
            else:
                is_unpriced = ~product_needs(self.whole)[product].has_alternative
                missed = np.where(self.is_weighed[:, product] & is_unpriced, short, missed)
            for period in np.flatnonzero(missed > _VISIBLE).tolist():
                yield period, product, "demand", round(float(missed[period]), 9)
        under = np.where(self._is_lowered, self._least_stock - priced.stock, 0.0)
        for period, product in np.argwhere(under > _VISIBLE).tolist():
            is_safety = self._least_stock[period, product] == self.whole.needs[period][product].safety_stock
            kind: ShortfallKind = "safety stock" if is_safety else "closing stock"
            yield period, product, kind, round(float(under[period, product]), 9)


def without_needs(problem: Problem) -> Problem:
    """At the means, with an alternative for every demand, and no stock or service asked for."""
    weights = [shortage_weight(problem, product) for product in range(len(problem.products))]

    def need(one: Need, keys: Keys) -> Need:
        period, _, product = keys
        assert period is not None and product is not None
        cost = weights[product] if one.alternative_cost is None else one.alternative_cost
        demand = certain(float(product_needs(problem)[product].demand[period]))
        return replace(one, demand=demand, alternative_cost=cost, safety_stock=0.0)

    def offer(one: Offer, _: Keys) -> Offer:
        if not (one.reject_std_dev or one.late_std_dev):
            return one
        reject, late = mean_rates(problem, one)
        return replace(one, reject_rate=reject, late_rate=late, reject_std_dev=0.0, late_std_dev=0.0)

    eased = revised(problem, Product, lambda one, _: replace(one, closing_stock=0.0, service_level=0.0))
    return revised(revised(eased, Need, need), Offer, offer)


def easing_for(problem: Problem, plan: Plan) -> tuple[Easing, Plan]:
    """Just enough for a plan of the problem `without_needs`, and that plan as it suits the easing."""
    easing, priced, plan = Easing(problem), price(without_needs(problem), plan), plan.copy()
    easing.most_stock[:] = priced.stock
    for product, terms in enumerate(problem.products):
        is_unpriced = ~product_needs(problem)[product].has_alternative
        short = priced.alternative[:, product]
        if varies(problem, product):
            # The plan was made at the means, so it says little of what such a product can reach.
            flow = expect(problem, plan, product, pricing_draws(problem)).flow
            easing.most_stock[:, product] = flow.stock
            easing.weigh(product)
            if terms.service_level:
                is_reached = (flow.alternative + flow.waiting).sum() < flow.demand.sum()
                easing.lower_service(product, _LEAST_SERVICE * is_reached)
            continue
        if not may_run_short(problem, product):
            easing.missed[:, product] = short * is_unpriced * (short > leeway(0.0))
        missed = easing.missed[:, product]
        plan.alternative[:, product] = (short - missed).clip(0.0)
        demand = (priced.demand[:, product] - missed).clip(0.0).sum()
        unserved = (plan.alternative[:, product] + priced.waiting[:, product]).sum()
        if terms.service_level and exceeds(unserved, (1.0 - terms.service_level) * demand):
            easing.lower_service(product, 1.0 - unserved / (demand or 1.0))
    return easing, plan
