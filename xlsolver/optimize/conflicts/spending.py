"""Budgets and an emission cap that the demand exceeds even from the best offers."""

import math
from collections.abc import Callable, Iterator

from xlsolver.optimize.conflicts.phrases import listed
from xlsolver.problem.breaches import exceeds
from xlsolver.problem.flows import mean_demand, mean_rates
from xlsolver.problem.rules import periods_of
from xlsolver.problem.terms import BUDGETS, Fact, Offer, Problem, Rule
from xlsolver.problem.wording import Remark, amount, money, when


def overspending(problem: Problem) -> Iterator[Remark]:
    if any(map(_caps_all_goods, problem.rules)):
        yield from _over_budget(problem)
    if math.isfinite(cap := problem.settings.emission_cap):
        emitted = _least_totals(problem, lambda offer: offer.unit_emissions)[-1]
        if exceeds(sum(emitted.values()), cap):
            text = (
                f"The demand for {_names(problem, emitted)} has no alternative cost, and emits at least"
                f" {amount(sum(emitted.values()))} even from the cleanest suppliers;"
                f" the cap is {amount(cap)}."
            )
            yield Remark(text, (Fact("emission_cap"), *(Fact("unit_emissions", product=i) for i in emitted)))


def _caps_all_goods(rule: Rule) -> bool:
    return rule.kind in BUDGETS and rule.supplier is None and rule.is_for_all


def _over_budget(problem: Problem) -> Iterator[Remark]:
    budgets: dict[int, tuple[float, int]] = {}
    for position, rule in enumerate(problem.rules):
        for period in periods_of(problem, rule) if _caps_all_goods(rule) else ():
            budgets[period] = min(budgets.get(period, (math.inf, 0)), (rule.amount, position))
    allowed, rules = 0.0, {}
    for period, costs in enumerate(_least_totals(problem, lambda offer: min(offer.prices.rates))):
        if period not in budgets:
            return
        budget, position = budgets[period]
        allowed, rules[position] = allowed + budget, Fact("rule", rule=position)
        if exceeds(sum(costs.values()), allowed):
            until = f"{'up to' if period else 'in'} {when(problem, period)}"
            text = (
                f"The demand for {_names(problem, costs)} {until}"
                f" has no alternative cost, and costs at least {money(sum(costs.values()))} even at the"
                f" lowest prices; the budget {'until then ' * (period > 0)}is {money(allowed)}."
            )
            demands = (Fact("demand", t, product=i) for i in costs for t in range(period + 1))
            yield Remark(text, (*rules.values(), *demands))
            return


def _names(problem: Problem, totals: dict[int, float]) -> str:
    return listed(problem.products[i].name for i in sorted(totals, key=lambda i: -totals[i]))


def _least_totals(problem: Problem, per_unit: Callable[[Offer], float]) -> list[dict[int, float]]:
    """By period, then product: the least total of `per_unit` over the orders that are needed by then."""
    totals: list[dict[int, float]] = [{} for _ in problem.periods]
    for product, terms in enumerate(problem.products):
        if terms.service_level and problem.uses_recourse(product):
            continue
        best = [math.inf] * len(totals)
        for offer in (problem.offers[i] for i in problem.product_offers[product]):
            period, accepted = problem.arrival_period(offer), 1.0 - mean_rates(problem, offer)[0]
            if period < len(best) and accepted > 0:
                best[period] = min(best[period], per_unit(offer) / accepted)
        units, rate, total, is_binding = -terms.opening_balance, math.inf, 0.0, True
        for period, needs in enumerate(problem.needs):
            units += mean_demand(problem, period, product) - needs[product].on_order
            rate = min(rate, best[period])
            is_binding &= needs[product].alternative_cost is None
            if is_binding and units > 0 and rate < math.inf and not problem.may_wait(period, product):
                total = max(total, units * rate)
            if total:
                totals[period][product] = total
    return totals
