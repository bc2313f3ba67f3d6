"""The smallest set of terms that leaves no plan, found by lifting terms and asking a solver again."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

from xlsolver.optimize.conflicts.describing import describe
from xlsolver.optimize.conflicts.relaxing import circumstances, only, own_rules, restrictions, without
from xlsolver.optimize.conflicts.waiting import backorder_remedy, with_backorders
from xlsolver.optimize.solution import Control
from xlsolver.problem.term_records import revised
from xlsolver.problem.terms import Delivery, Fact, Problem, Supplier
from xlsolver.problem.wording import Remark

HasPlan = Callable[[Problem, Control], bool | None]

_SMALLEST = "No plan can keep to all of the following terms. Easing one of them ends this conflict."
_NOT_NARROWED = "No plan can keep to all of the following terms, though some of them may play no part."
_OUT_OF_TIME = f"{_NOT_NARROWED} A longer time limit narrows them down."


def explain(problem: Problem, has_plan: HasPlan, control: Control) -> tuple[Remark, ...]:
    """For a problem that has no plan: a headline, then the terms in conflict."""
    if problem.settings.shortfalls == "plan":
        # The time is better spent on a plan that misses something.
        return ()
    # They decide no conflict, and could leave an order without an upper bound once its capacity is lifted.
    for owner in (Supplier, Delivery):
        problem = revised(problem, owner, lambda terms, _: replace(terms, rebate=None))
    product = _product_at_fault(problem, has_plan, control)
    part = problem if product is None else only(problem, product)
    terms = restrictions(part)
    is_random = any(map(problem.stock_is_random, range(len(problem.products))))
    if product is None and is_random and has_plan(problem, control):
        # Only simulation shows this conflict, so a solver cannot narrow it down.
        return Remark(_NOT_NARROWED), *describe(problem, terms)
    conflict, is_smallest = _narrow(part, terms, has_plan, control)
    bare = without(part, set(terms) - set(conflict))
    conflict += [
        fact for fact in circumstances(part) if control.remaining and has_plan(without(bare, [fact]), control)
    ]
    late = _could_wait(bare, conflict, has_plan, control)
    if product is not None:
        conflict, late = [_in_whole(problem, product, fact) for fact in conflict], late and [product]
    remedy = [backorder_remedy(problem, late)] if late else []
    headline = _SMALLEST if is_smallest else _NOT_NARROWED if control.remaining else _OUT_OF_TIME
    return Remark(headline), *describe(problem, conflict), *remedy


def _could_wait(problem: Problem, conflict: list[Fact], has_plan: HasPlan, control: Control) -> list[int]:
    """The products of the conflict, if backorders for them would end it."""
    needed = {fact.product or 0 for fact in conflict if fact.term == "alternative_cost"}
    late = sorted(product for product in needed if problem.products[product].backorder_cost is None)
    if not late or len(problem.periods) < 2 or not control.remaining:
        return []
    return late if has_plan(with_backorders(problem, late), control) else []


def _product_at_fault(problem: Problem, has_plan: HasPlan, control: Control) -> int | None:
    """A product that has no plan even by itself. Its conflict is far quicker to narrow down."""
    for product in range(len(problem.products)):
        if not control.remaining:
            break
        if _can_fail_alone(problem, product) and has_plan(only(problem, product), control) is False:
            return product
    return None


def _can_fail_alone(problem: Problem, product: int) -> bool:
    return bool(
        problem.products[product].service_level
        or own_rules(problem, product)
        or any(
            needs[product].alternative_cost is None or needs[product].safety_stock for needs in problem.needs
        )
        or any(problem.offers[i].locked for i in problem.product_offers[product])
    )


def _in_whole(problem: Problem, product: int, fact: Fact) -> Fact:
    """From the positions of `only(problem, product)` back to those of the problem."""
    if fact.rule is not None:
        return fact._replace(rule=own_rules(problem, product)[fact.rule])
    return fact if fact.product is None else fact._replace(product=product)


def _narrow(
    problem: Problem, terms: list[Fact], has_plan: HasPlan, control: Control
) -> tuple[list[Fact], bool]:
    """Lifts whole kinds of terms, then halves of what cannot go. At every step, what is left has no plan."""
    lifted: set[Fact] = set()
    groups = [list(group) for _, group in groupby(terms, lambda fact: fact.term)]
    is_smallest = True
    while groups and control.remaining:
        group = groups.pop(0)
        answer = has_plan(without(problem, lifted.union(group)), control)
        if answer is False:
            lifted.update(group)
        elif len(group) > 1:
            groups += group[: len(group) // 2], group[len(group) // 2 :]
        elif answer is None:
            is_smallest = False
    return [term for term in terms if term not in lifted], is_smallest and not groups
