"""A given plan, changed only where a term needs that or where it clearly pays."""

from concurrent.futures import ThreadPoolExecutor

from xlsolver.optimize.context import Context
from xlsolver.optimize.search.annealer import Annealer
from xlsolver.optimize.search.by_product import threads_to_use
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import PARAMETERS
from xlsolver.optimize.search.schedule import first_relaxation
from xlsolver.optimize.solution import Control
from xlsolver.problem.plan import Plan
from xlsolver.problem.tiers import Floats


def nearest_plan(
    context: Context, held: Plan, change_costs: Floats, may_change: bool, control: Control
) -> Plan:
    """It may still break a term. Without `may_change`, only its trucks and stock are chosen anew."""
    model = SearchModel(context)
    orders, offers = model.orders(held), model.packed.offers
    offers["held"], offers["change_cost"] = orders, change_costs[offers["position"]]
    with ThreadPoolExecutor(max(threads_to_use(), PARAMETERS.workers), "search") as threads:
        guide = first_relaxation(model, PARAMETERS, threads, control).guide()
        annealer = Annealer(model, PARAMETERS, control.executor or threads)
        state = annealer.take(guide, orders)
        if may_change:
            work = (
                PARAMETERS.steadying
                * max(control.effort, 0.1)
                * PARAMETERS.total_work(len(context.problem.offers))
            )
            state = annealer.descend(guide, state, work, lambda: bool(control.remaining))
    return model.plan(state.amounts)
