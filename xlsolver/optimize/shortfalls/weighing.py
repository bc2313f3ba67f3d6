"""Nearly the least shortfalls of a large problem: they are given high costs, and the search plans that."""

import math
from dataclasses import replace

from xlsolver.optimize import solving
from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.search.auto import first_plan
from xlsolver.optimize.shortfalls.easing import shortage_weight, without_needs
from xlsolver.optimize.solution import Control, Progress
from xlsolver.optimize.upper_bounds import UnboundedError
from xlsolver.problem.need_table import product_needs
from xlsolver.problem.plan import Plan
from xlsolver.problem.term_records import Keys, revised
from xlsolver.problem.terms import Need, Problem
from xlsolver.problem.tiers import Tiers

_EFFORT = 0.2


def quick_plan(problem: Problem, control: Control) -> Plan | None:
    """The search's first, where that keeps every term."""
    best = Best(problem, replace(control, report=lambda _: None))
    try:
        first_plan(Context(problem), best, best.control)
    except UnboundedError:
        return None
    return best.plan


def missing_little(problem: Problem, control: Control) -> Plan | None:
    """A plan for the problem without its needs."""
    # Its costs are no money, so they are not shown.
    quiet = replace(
        control,
        effort=_EFFORT * control.effort,
        report=lambda _: control.report(Progress("Finding the least shortfall")),
    )
    has_stock, plan = any(needs.least_stock.any() for needs in product_needs(problem)), None
    for counts_stock in (False, True)[: 1 + has_stock]:
        weighed = _weighed(problem, counts_stock)
        start = plan or (None if problem.settings.solver == "auto" else quick_plan(weighed, quiet))
        if not (plan := solving.solve(weighed, quiet, [start] if start else []).plan):
            break
    if plan:
        for product in range(len(problem.products)):
            _miss_as_late_as_can_be(problem, plan, product)
    return plan


def _weighed(problem: Problem, counts_stock: bool) -> Problem:
    """Stock earns a reward up to the least that is asked for. A unit missed costs more than it could earn."""
    rest = without_needs(problem)
    reward = max(shortage_weight(problem, product) for product in range(len(problem.products)))
    reward += max(one.order_cost + one.minimum_order_value for row in problem.deliveries for one in row)
    penalty = reward * (1 + len(problem.periods) * counts_stock)

    def need(one: Need, keys: Keys) -> Need:
        period, _, product = keys
        assert period is not None and product is not None
        if problem.needs[period][product].alternative_cost is None or problem.products[product].service_level:
            one = replace(one, alternative_cost=penalty)
        if least := counts_stock * problem.least_stock(period, product):
            least = float(math.ceil(least)) if problem.stock_is_whole(product) else least
            rate = max(one.holding.rates)
            one = replace(one, holding=Tiers((0.0, least), (rate - reward, rate), incremental=True))
        return one

    settings = replace(rest.settings, method="expected", gap=0.0, use_whole_time=False)
    return replace(revised(rest, Need, need), settings=settings)


def _miss_as_late_as_can_be(problem: Problem, plan: Plan, product: int) -> None:
    """What stands for missed demand is no real stock, so it cannot be bought ahead."""
    is_real = product_needs(problem)[product].has_alternative & (not problem.uses_recourse(product))
    unreal = 0.0
    for period in range(len(problem.periods)):
        bought, stock = plan.alternative[period, product], plan.stock[period, product]
        real = bought * is_real[period]
        unreal += bought - real
        kept = unreal if problem.may_wait(period, product) else min(unreal, max(stock, 0.0))
        plan.alternative[period, product], plan.stock[period, product] = real + unreal - kept, stock - kept
        unreal = kept
