"""Why a plan does what may look wrong. Each reason is checked against the inputs, and stated once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlsolver.analysis.notes.alternatives import alternative_cases
from xlsolver.analysis.notes.case import Case
from xlsolver.analysis.notes.overbuying import overbuying_cases
from xlsolver.analysis.notes.timing import expiry_cases, waiting_cases
from xlsolver.analysis.notes.token_awards import token_award_cases
from xlsolver.analysis.notes.topping_up import topping_up_cases
from xlsolver.analysis.notes.trucks import empty_truck_cases
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Fact, Problem
from xlsolver.problem.wording import Remark

_NAMES_SHOWN = 3


def explain_plan(problem: Problem, plan: Plan, price: Price) -> tuple[Remark, ...]:
    firm = _firm_part(problem, plan)
    return (
        *_service_levels(problem),
        *_one_for_each_reason(token_award_cases(problem, plan, price)),
        *_one_for_each_reason(alternative_cases(problem, plan, price)),
        *_one_for_each_reason(overbuying_cases(problem, plan, price)),
        *_one_for_each_reason(topping_up_cases(problem, firm, price)),
        *_one_for_each_reason(expiry_cases(problem, price)),
        *_one_for_each_reason(waiting_cases(problem, price)),
        *_one_for_each_reason(empty_truck_cases(problem, firm, price)),
    )


def _firm_part(problem: Problem, plan: Plan) -> Plan:
    """Without the deliveries that have levels, of which there are only means to speak of."""
    firm = plan.copy()
    for delivery in {(problem.offers[i].period, problem.offers[i].supplier) for i in plan.levels}:
        firm.orders[problem.delivery_offers[delivery]] = firm.trucks[delivery] = 0.0
    return firm


def _one_for_each_reason(cases: Iterable[Case]) -> Iterator[Remark]:
    """The largest case speaks for the others, so that 1,000 products give a few lines."""
    by_reason = defaultdict(list)
    for case in sorted(cases, key=lambda case: -case.size):
        by_reason[case.reason].append(case)
    for largest, *others in by_reason.values():
        more = f"{len(others):,} more case{'' if len(others) == 1 else 's'}"
        yield Remark(largest.text + (f" Likewise in {more}, none larger." if others else ""), largest.facts)


def _service_levels(problem: Problem) -> Iterator[Remark]:
    if problem.settings.method != "expected":
        return
    products = [product for product in range(len(problem.products)) if problem.uses_recourse(product)]
    if products:
        names = ", ".join(problem.products[product].name for product in products[:_NAMES_SHOWN])
        if len(products) > _NAMES_SHOWN:
            names += f" and {len(products) - _NAMES_SHOWN:,} more"
        yield Remark(
            f"Method is expected, but a product with a service level is planned for its variation: {names}.",
            tuple(Fact("service_level", product=product) for product in products[:_NAMES_SHOWN]),
        )
