"""Orders that the buyer types: the locked ones, and their own plan."""

from xlsolver.problem import wording
from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Lookup
from xlsolver.workbook.schema.planning import LOCKED_ORDERS, LOCKED_QUANTITY, OWN_PLAN, OWN_QUANTITY
from xlsolver.workbook.schema.supply import PRICES


def read_own_plan(tables: Tables, problem: Problem) -> dict[int, float] | None:
    """By offer position."""
    orders = tables.lookup(OWN_PLAN, OWN_QUANTITY)
    if not orders.by_scope:
        return None
    _refuse_unquoted(tables, orders, problem)
    entries = (orders.over_periods(offer.supplier, offer.product)[offer.period] for offer in problem.offers)
    return {position: entry.value for position, entry in enumerate(entries) if entry and entry.value}


def check_locked_orders(tables: Tables, problem: Problem) -> None:
    _refuse_unquoted(tables, tables.lookup(LOCKED_ORDERS, LOCKED_QUANTITY), problem)


def _refuse_unquoted(tables: Tables, orders: Lookup, problem: Problem) -> None:
    """An order with no price would otherwise drop out of the plan unseen."""
    if PRICES in tables.unreadable or not problem.offers:
        return
    for (supplier, product), entries in orders.by_scope.items():
        if supplier is None or product is None:
            quoted = {
                o.period
                for o in problem.offers
                if supplier in (o.supplier, None) and product in (o.product, None)
            }
        else:
            quoted = {t for t in range(len(problem.periods)) if (t, supplier, product) in problem.offers_at}
        for period, entry in enumerate(orders.over_periods(supplier, product)):
            if entry and entry.value and period not in quoted and entry in entries:
                cause = f"Prices has no offer for this order in {wording.when(problem, period)}."
                tables.log.refuse(
                    entry.cells[0], cause, "Add its price, or correct its period, supplier or product."
                )
