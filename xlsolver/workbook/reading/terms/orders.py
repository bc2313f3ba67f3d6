"""Orders that the buyer types: the locked ones, and their own plan."""

from xlsolver.problem import wording
from xlsolver.problem.terms import Problem
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.lookup import Lookup
from xlsolver.workbook.reading.terms.offers import entry_for
from xlsolver.workbook.schema.keys import ARTICLE
from xlsolver.workbook.schema.planning import LOCKED_QUANTITY, OWN_QUANTITY
from xlsolver.workbook.schema.supply import PRICES


def read_own_plan(tables: Tables, problem: Problem) -> dict[int, float] | None:
    """By offer position."""
    orders = tables.lookup(OWN_QUANTITY)
    if not orders.by_scope:
        return None
    _check(tables, orders, problem)
    entries = (entry_for(orders, offer) for offer in problem.offers)
    return {position: entry.value for position, entry in enumerate(entries) if entry and entry.value}


def check_locked_orders(tables: Tables, problem: Problem) -> None:
    _check(tables, tables.lookup(LOCKED_QUANTITY), problem)


def _check(tables: Tables, orders: Lookup, problem: Problem) -> None:
    if orders.by_scope and problem.offers and PRICES not in tables.unreadable:
        _refuse_unquoted(tables, orders, problem)
        _refuse_without_article(tables, orders, problem)


def _refuse_unquoted(tables: Tables, orders: Lookup, problem: Problem) -> None:
    """An order with no price would otherwise drop out of the plan unseen."""
    for (supplier, product, article), entries in orders.by_scope.items():
        positions = range(len(problem.offers)) if product is None else problem.product_offers[product]
        offers = map(problem.offers.__getitem__, positions)
        quoted = {
            one.period
            for one in offers
            if supplier in (one.supplier, None) and article in (one.article, None)
        }
        for period, entry in enumerate(orders.over_periods(supplier, product, article)):
            if entry and entry.value and period not in quoted and entry in entries:
                cause = f"Prices has no offer for this order in {wording.when(problem, period)}."
                tables.log.refuse(
                    entry.cells[0], cause, "Add its price, or correct its period, supplier or product."
                )


def _refuse_without_article(tables: Tables, orders: Lookup, problem: Problem) -> None:
    """It would count once for each."""
    for same in (same for same in problem.offers_at.values() if len(same) > 1):
        offers = [problem.offers[position] for position in same]
        for entry in filter(None, (entry_for(orders, offer) for offer in offers)):
            if entry.value and entry.row.at(ARTICLE) is None and ARTICLE not in entry.row.keys:
                articles = ", ".join(f'"{offer.article}"' for offer in offers)
                cause = f"This order does not say which of the supplier's articles it is for: {articles}."
                tables.log.refuse(entry.cells[0], cause, "Name it in a column Article.")
