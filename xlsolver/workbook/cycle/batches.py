"""Which of a plan's orders go out together."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from xlsolver.problem.wording import day_in_words
from xlsolver.workbook.cycle.naming import when
from xlsolver.workbook.cycle.order_pages import PurchaseOrder, numbered
from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.values.names import quoted
from xlsolver.workbook.record import Order, Record


def placed_by(plan: Record, until: date) -> list[Order]:
    if not all(order.placed for order in plan.orders):
        remedy = "Choose a period instead. Or add the settings Start date and Period length, and solve again."
        raise InputError([Message("The plan's periods have no dates.", remedy)])
    return [order for order in plan.orders if order.placed and order.placed <= until]


def numbered_after(
    last_plan: Record | None, plan: Record, orders: Sequence[Order], prefix: str | None
) -> list[PurchaseOrder]:
    """The last plan's orders that could not wait may have gone out, so their numbers are not used again."""
    if not (last_plan and last_plan.starts and plan.starts):
        return numbered(plan, orders, prefix)
    taken, start = set[str](), date.fromisoformat(plan.starts[0])
    numbered(last_plan, last_plan.due_early(0), prefix, taken)
    return [one._replace(not_before=start) for one in numbered(plan, orders, prefix, taken)]


def day_given(until: date | str) -> date:
    """Only the one form, as 01/02 is another day in another country."""
    if isinstance(until, date):
        return until.date() if isinstance(until, datetime) else until
    try:
        return date.fromisoformat(str(until).strip())
    except ValueError:
        raise InputError([Message(f"{quoted(str(until))} is not a day.", "Type it as 2027-01-31.")]) from None


def due_in_words(plan: Record, order: Order) -> str:
    day = day_in_words(order.placed) if order.placed else ""
    return f"The order with {order.supplier} for {when(plan.periods[order.period])} must be placed by {day}"


def left_out(plan: Record, period: int) -> list[Message]:
    """Of each later period's order that cannot wait for the next run."""
    return [
        Message(
            f"{due_in_words(plan, order)}, before your next run.",
            f"To include it, use --until {date.fromisoformat(plan.starts[period + 1]) - timedelta(days=1)}.",
        )
        for order in plan.due_early(period)
    ]
