"""What the buyer must see to before the rolled workbook is solved."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xlsolver.problem.task import Task
from xlsolver.problem.terms import Fact, Offer, Problem, RuleKind
from xlsolver.problem.wording import when
from xlsolver.records.delivery_days import next_delivery
from xlsolver.workbook.cells import Place
from xlsolver.workbook.cycle.batches import due_in_words
from xlsolver.workbook.cycle.carrying import actual_demand
from xlsolver.workbook.cycle.rolled_sheet import TAB_COLOUR
from xlsolver.workbook.errors import Message
from xlsolver.workbook.layout import Sheet
from xlsolver.workbook.reading import Inputs
from xlsolver.workbook.reading.values.names import some_of
from xlsolver.workbook.record import Record, named
from xlsolver.workbook.report.messages import TO_DO, listing


def to_do_sheet(messages: Sequence[Message], first: str) -> Sheet:
    purpose = "When you are done, run Solve, which removes this list."
    sheet = listing(TO_DO, f"Before you solve {first}", purpose, messages, "What to know")
    sheet.tab_colour, sheet.leads = TAB_COLOUR, True
    return sheet


def left_behind(inputs: Inputs, plan: Record) -> Iterator[Message]:
    """What the buyer may have meant to be carried on, and is not."""
    problem = inputs.task.problem
    openings = {one.product: one.opening for one in plan.closing}
    stocks = [one.name for one in problem.products if not _same(one.opening_stock, openings.get(one.name))]
    spends = [one.name for one in problem.suppliers if not _same(one.spent, plan.spent.get(one.name))]
    for names, what, column in (
        (stocks, "opening stock of", "Count"),
        (spends, "spend so far with", "Spent so far"),
    ):
        if names:
            cause = f"The {what} {some_of(names)} was changed after the solve. The plan's is carried on."
            yield Message(cause, f"If yours is today's, type it under {column} on the new sheet.")
    for order in plan.due_early(0):
        remedy = (
            "If you sent it, import your open orders or add it under Orders on their way."
            " If not, the new plan orders it again, late."
        )
        yield Message(f"{due_in_words(plan, order)}.", remedy)
    firsts = [one.name for one in inputs.task.scenarios if any(period == 0 for period, _ in one.demand)]
    if firsts and not actual_demand(inputs):
        cause = (
            f"No demand of {when(problem, 0)} joins History: ActualDemand has it only for {some_of(firsts)}."
        )
        yield Message(cause, "Type what really happened under Actual demand on the new sheet.")


def forecast_anew(old: Problem, new: Task) -> Iterator[Message]:
    """A demand that nobody typed is easily taken for one that somebody did."""
    problem, forecasts = new.problem, new.forecasts
    names = [problem.products[one.product].name for one in forecasts.by_product if one.used[-1]]
    if names and problem.periods[-1] not in old.periods:
        known, last = forecasts.labels[forecasts.known - 1], when(problem, len(problem.periods) - 1)
        cause = f"The demand of {last}, which is new, is forecast for {some_of(names)}."
        cause += "" if known == "-1" else f" History ends with {known}."
        yield Message(
            cause, "Add the latest figures to History, or type the Actual demand. A typed demand wins."
        )


def run_out(old: Inputs, new: Problem) -> Iterator[Message]:
    """Prices and budgets that end before the new plan does."""
    before, lasts = old.task.problem, dict[tuple[str, ...], tuple[int, Offer | None]]()
    for offer in before.offers:
        lasts[named(before, offer)[1:]] = (offer.period, offer)
    for offer in new.offers:
        key = named(new, offer)[1:]
        period, quoted = lasts.get(key, (0, None))
        lasts[key] = (max(period, offer.period + 1), quoted)
    ending: dict[tuple[int, str], list[Offer]] = defaultdict(list)
    for (supplier, *_), (period, quoted) in lasts.items():
        if quoted and period < len(new.periods) and _could_deliver(new, quoted, period):
            ending[period, supplier].append(quoted)
    for (period, supplier), offers in sorted(ending.items(), key=lambda item: -item[0][0]):
        goods = some_of([before.products[offer.product].name for offer in offers])
        cause = f"The prices of {supplier} for {goods} run out before {when(new, period)}."
        remedy = "Add the new prices, or extend these if they still hold. With no price there is no offer."
        yield _at(min(old.places_of(offers[0].fact("prices")), default=None), cause, remedy)
    last = len(new.periods) - 1
    for position in _budgets(before, len(before.periods) - 1) if not _budgets(new, last) else ():
        place = min(old.places_of(Fact("rule", rule=position)), default=None)
        yield _at(place, f"This budget ends before {when(new, last)}.", "Extend it, if it still holds.")


def _could_deliver(problem: Problem, offer: Offer, period: int) -> bool:
    """Whether one of the supplier's weekdays is left for an order of this period or a later one."""
    starts, arrival, days = problem.period_starts, period + offer.lead_time, offer.quoted.delivery_days
    return not (days and starts) or (
        arrival < len(starts) and next_delivery(starts[arrival], days) < starts[-1]
    )


def altered(old: Problem, new: Problem) -> Iterator[Message]:
    """Read back, the periods that both plans cover must have the terms that they had."""
    shared = min(len(old.periods) - 1, len(new.periods))
    before = {
        (one.period - 1, *named(old, one)[1:]): replace(one, period=one.period - 1)
        for one in old.offers
        if 0 < one.period <= shared
    }
    after = {(one.period, *named(new, one)[1:]): one for one in new.offers if one.period < shared}
    if differing := [key for key in before | after if before.get(key) != after.get(key)]:
        period, supplier, product, _ = differing[0]
        cause = f"Some offers read differently now, such as {product} from {supplier} in {when(new, period)}."
        yield Message(cause, "Check their rows: of two that overlap, the narrower one wins.")


def _budgets(problem: Problem, period: int) -> list[int]:
    kinds = (RuleKind.BUDGET, RuleKind.GOODS_BUDGET)
    return [
        position
        for position, rule in enumerate(problem.rules)
        if rule.kind in kinds and (rule.periods is None or period in rule.periods)
    ]


def _same(now: float, then: float | None) -> bool:
    return then is None or math.isclose(now, then, abs_tol=1e-9)


def _at(place: Place | None, cause: str, remedy: str) -> Message:
    return Message(cause, remedy, place.sheet, place.address) if place else Message(cause, remedy)
