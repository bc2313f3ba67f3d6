"""Purchase orders from the plan that a workbook holds."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from os import PathLike
from pathlib import Path

import pandas as pd

from xlsolver.api.csv_files import as_csv
from xlsolver.problem.wording import cents, day_in_words
from xlsolver.workbook.cycle import batches, naming
from xlsolver.workbook.cycle.order_pages import (
    Buyer,
    PurchaseOrder,
    in_cents,
    order_page,
    period_in_numbers,
)
from xlsolver.workbook.cycle.solved import (
    at_site,
    doubts,
    inputs_as_solved,
    period_in,
    read_buyer,
    solved_plan,
    why_provisional,
)
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.layout import Layout
from xlsolver.workbook.questions import Question, Questionnaire
from xlsolver.workbook.reading.inputs import Site
from xlsolver.workbook.reading.sources.xlsx import open_workbook
from xlsolver.workbook.record import Record
from xlsolver.workbook.report.next_steps import late_in_words
from xlsolver.workbook.writing import write_files
from xlsolver.workbook.writing.fresh import new_workbook

_LINES_FILE = "Order lines.csv"
_LINE_COLUMNS = (
    *("order", "period_name", "supplier", "firm", "kind", "product", "article", "quantity", "unit"),
    *("price", "per", "currency", "amount", "order_by", "delivery", "units", "cost", "description"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class PurchaseOrders:
    """The orders of one period, or all that are to be placed by a day: one for each supplier and period."""

    period_name: str
    cost: float
    """Of all the orders, in the home currency."""
    totals: pd.DataFrame = field(repr=False)
    lines: pd.DataFrame = field(repr=False)
    files: tuple[Path, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    questions: tuple[Question, ...] = field(default=(), repr=False)
    draft: bool = field(default=False, repr=False)
    """A question is open, or an answer has changed since the plan was made. The pages are headed Draft."""
    until: date | None = field(default=None, repr=False)
    """Where the orders were chosen by their day."""


def orders(
    source: str | PathLike[str],
    *,
    period: int | str | None = None,
    output: str | PathLike[str] | None = None,
    replace: bool = False,
    until: date | str | None = None,
) -> PurchaseOrders:
    """The purchase orders of one period of a solved workbook: by default the first. Nothing is solved.

    `period` is a period's name or number. `until`, in its place, gives every order to be placed by that day.
    With `output`, that folder gets a workbook for each supplier and a CSV file of all the lines.
    No file is replaced without `replace`.
    """
    return write_orders(
        Path(source), period, lambda *_: Path(output) if output else None, replace, until=until
    )


def write_orders(
    source: Path,
    period: int | str | None,
    folder_for: Callable[[str, str], Path | None],
    replace: bool = False,
    before_drafts: Callable[[Message, Questionnaire], None] = lambda reason, questionnaire: None,
    until: date | str | None = None,
    takes_due: Callable[[Sequence[str]], bool] = lambda sentences: False,
) -> PurchaseOrders:
    """`folder_for` hears period and site. `before_drafts` hears the reason for drafts, and may raise.

    `takes_due` hears of later periods' orders that cannot wait for the next run, and may have them included.
    """
    if until is not None and period is not None:
        raise InputError([Message("Orders are chosen by a period or by a day.", "Give only one of the two.")])
    day = None if until is None else batches.day_given(until)
    with open_workbook(source) as cells:
        try:
            inputs = inputs_as_solved(cells)
            questionnaire = inputs.questionnaire
        except InputError as error:
            inputs, questionnaire = None, error.questionnaire or Questionnaire()
        plan = solved_plan(cells, inputs)
        position = period_in(plan, period)
        chosen = batches.placed_by(plan, day) if day else plan.orders_in(position)
        due = [] if day else plan.due_early(position)
        if due and takes_due([f"{batches.due_in_words(plan, order)}." for order in due]):
            chosen, due = chosen + due, []
        periods = sorted({position, *(order.period for order in chosen)})
        warnings = [*dict.fromkeys(doubt for one in periods for doubt in doubts(cells, inputs, plan, one))]
        warnings += batches.left_out(plan, position) if due else []
        buyer = at_site(read_buyer(cells), inputs.site if inputs else Site(plan.site))
    if unsettled := why_provisional(plan, questionnaire, is_read=inputs is not None):
        before_drafts(unsettled, questionnaire)
    last_plan, name = inputs.last_plan if inputs else None, plan.periods[position]
    purchases = batches.numbered_after(last_plan, plan, chosen, buyer.prefix)
    warnings += (Message(text) for text in late_in_words(plan, last_plan, chosen))
    lines = order_lines(purchases)
    if not all(one.order.is_firm for one in purchases):
        cause = "Method adaptive sets these quantities only when their period comes, so they are a forecast."
        warnings.append(Message(cause, "For firm orders, move on to that period and solve again."))
    folder = folder_for(f"until {day}" if day else name, plan.site)
    pages = order_files(purchases, buyer, bool(unsettled)) if folder else {}
    files, leftovers = save_orders(folder, number_start(plan, position, buyer), pages, lines, replace)
    warnings += leftovers
    return PurchaseOrders(
        period_name=name,
        cost=sum(one.order.cost for one in purchases),
        totals=order_totals(lines),
        lines=lines,
        files=files,
        warnings=tuple(map(str, warnings)),
        questions=questionnaire.open,
        draft=bool(unsettled),
        until=day,
    )


def orders_in_words(made: PurchaseOrders) -> list[str]:
    when = naming.when(made.period_name)
    by_day = f"by {day_in_words(made.until)}" if made.until else ""
    if made.totals.empty:
        return [f"The plan orders nothing {by_day or f'in {when}'}."]
    is_ahead = (made.lines["period_name"] != made.period_name).any()
    which = (
        f"to place {by_day}" if by_day else f"of {when}" + ", with those that cannot wait," * bool(is_ahead)
    )
    totals = [
        f"{one['supplier']}: {cents(one['total'])} {one['currency']}".rstrip()
        for one in made.totals.to_dict("records")
    ]
    where = " That is with freight, and before any duty or tax." * bool(
        made.lines["kind"].isin(("tax", "carrier")).any()
    )
    where += f" They are in {made.files[0].parent}" if made.files else ""
    return [*totals, f"The {'draft ' * made.draft}orders {which} cost {cents(made.cost)} in all.{where}"]


def order_files(purchases: Sequence[PurchaseOrder], buyer: Buyer, is_draft: bool) -> dict[str, bytes]:
    return {
        f"{naming.order_file(one.number)}.xlsx": new_workbook(Layout([order_page(one, buyer, is_draft)]))
        for one in purchases
    }


def number_start(plan: Record, period: int, buyer: Buyer) -> str:
    """What the files of a period's orders start with."""
    return naming.order_file(naming.order_number(period_in_numbers(plan, period), "", prefix=buyer.prefix))


def save_orders(
    folder: Path | None, start: str, pages: Mapping[str, bytes], lines: pd.DataFrame, replace: bool
) -> tuple[tuple[Path, ...], list[Message]]:
    """Gives the files, and a warning of each that an earlier plan left."""
    if not (folder and pages):
        return (), []
    files = {**pages, _LINES_FILE: as_csv(lines)}
    remedy = "Choose another folder, or add --replace if these orders have not been sent."
    write_files(folder, files, replace=replace, if_taken=remedy)
    paths = tuple(folder / name for name in files)
    return paths, _leftovers(folder, start, paths)


def order_lines(purchases: Sequence[PurchaseOrder]) -> pd.DataFrame:
    return pd.DataFrame([line for one in purchases for line in _lines(one)], columns=_LINE_COLUMNS)


def _lines(purchase: PurchaseOrder) -> Iterator[dict[str, object]]:
    order = purchase.order
    head = {
        "order": purchase.number,
        "period_name": purchase.periods[order.period],
        "supplier": order.supplier,
        "firm": order.is_firm,
    }
    for line, description in zip(order.lines, purchase.descriptions, strict=True):
        shown = {"kind": "goods", "amount": in_cents(line.amount), "delivery": str(purchase.delivery(line))}
        yield head | line._asdict() | shown | {"description": description}
    blank = dict.fromkeys(("article", "unit", "order_by", "delivery", "description"), "")
    # The amounts add up to the supplier's total, so a carrier's freight has only a cost.
    freight = [charge._replace(amount=0.0) for charge in purchase.freight]
    for kind, charges in (("charge", purchase.charges), ("tax", purchase.taxes), ("carrier", freight)):
        for name, count, cost, currency, amount in charges:
            priced = {"quantity": count or 1.0, "price": amount / (count or 1.0), "per": 1.0}
            named = {"kind": kind, "product": name, "currency": currency}
            yield head | priced | blank | named | {"amount": in_cents(amount), "cost": cost}


def order_totals(lines: pd.DataFrame) -> pd.DataFrame:
    taxed = lines.assign(tax=lines["amount"].where(lines["kind"] == "tax", 0.0))
    by_order = taxed.groupby(["order", "supplier", "currency"], sort=False, as_index=False)
    totals = by_order[["amount", "cost", "tax"]].sum().rename(columns={"amount": "total"})
    return totals.round({"total": 2, "tax": 2})


def _leftovers(folder: Path, start: str, written: Collection[Path]) -> list[Message]:
    earlier = sorted(set(folder.glob(f"{start}-*.xlsx")).difference(written))
    remedy = "Do not send it."
    return [
        Message(f"{path} is left from an earlier plan, which this one replaces.", remedy) for path in earlier
    ]
