"""What earlier periods left to this one: stock, orders on their way, contracts and spend."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xlsolver.problem.terms import (
    BANS,
    BUDGETS,
    SPEND_SHARES,
    Fact,
    Problem,
    Rule,
    RuleKind,
    Supplier,
)
from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.restating import Restated
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.terms.arrivals import Arrival, with_carried_orders
from xlsolver.workbook.reading.terms.late_orders import with_late_orders_put_off
from xlsolver.workbook.reading.terms.opening_stock import OpeningStock
from xlsolver.workbook.reading.terms.rolled_rows import is_renewed, once_each, rows_by
from xlsolver.workbook.schema import rolled
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER
from xlsolver.workbook.schema.needs import ON_HAND, ON_ORDER


class Bought(NamedTuple):
    units: float = 0.0
    value: float = 0.0

    def plus(self, units: float, value: float) -> "Bought":
        return Bought(self.units + units, self.value + value)


def counts(rule: Rule) -> str | None:
    """The part of `Bought` that counts towards a rule. A supplier's whole spend is known without it."""
    if rule.kind in (RuleKind.LEAST_SPEND, RuleKind.MOST_SPEND, *SPEND_SHARES):
        return None if rule.is_for_all else "value"
    return None if rule.kind in (*BANS, *BUDGETS) else "units"


@dataclass
class Carried:
    """What the next roll needs beside the problem."""

    stock_in_table: Sequence[float]
    spent_in_table: Sequence[float]
    """These two are what the buyer's own tables say, by position."""
    on_the_way: list[Arrival] = field(default_factory=list)
    signed: set[str] = field(default_factory=set)
    bought: dict[tuple[str, str], Bought] = field(default_factory=dict)
    """By product and supplier."""
    places: dict[Fact, list[Place]] = field(default_factory=dict)
    """Of the facts that do not come from one cell of the buyer's tables."""
    seen: dict[str, str] = field(default_factory=dict)
    """By table: a digest, by which the rolled workbook tells a fresh export from this one."""
    due: list[tuple[str, str, float]] = field(default_factory=list)
    """The product, order number and quantity of each line of OnOrder that comes in the first period."""
    put_off: dict[str, float] = field(default_factory=dict)
    """By product: what comes too late in the first period to be planned with, but is there at its end."""
    never_expire: set[str] = field(default_factory=set)
    """The products with no shelf life. Only their dated lots have an age to carry on."""

    def places_of(self, fact: Fact) -> list[Place]:
        keys = (Fact(fact.term, product=fact.product), Fact(fact.term, supplier=fact.supplier))
        return [place for key in keys for place in self.places.get(key, ())]


def with_carried(tables: Restated, problem: Problem) -> tuple[Problem, Carried]:
    stock = OpeningStock(tables, problem.products)
    seen = {ON_ORDER.name: tables.open_orders.seen, ON_HAND.name: tables.stock_seen}
    carried = Carried(
        stock.in_table, [one.spent for one in problem.suppliers], places=stock.places, seen=seen
    )
    names = [one.name for one in problem.products]
    carried.never_expire = {one.name for one in problem.products if not one.shelf_life}
    carried.due = [
        (names[one.product], one.number, one.quantity) for one in tables.open_orders.lines if one.period <= 0
    ]
    problem = replace(problem, products=tuple(stock.products))
    if tables.rolled:
        needs, carried.on_the_way = with_carried_orders(tables, problem)
        suppliers, rules = _suppliers(tables, problem.suppliers, carried), _rules(tables, problem, carried)
        problem = replace(problem, suppliers=suppliers, needs=needs, rules=rules)
    needs, carried.put_off = with_late_orders_put_off(tables, problem)
    return replace(problem, needs=needs), carried


def _suppliers(tables: Tables, suppliers: Sequence[Supplier], carried: Carried) -> tuple[Supplier, ...]:
    accounted = list(suppliers)
    for position, row in once_each(tables, rolled.ACCOUNTS, SUPPLIER).items():
        supplier = suppliers[position]
        if row.get(rolled.SIGNED):
            carried.signed.add(supplier.name)
            supplier = replace(supplier, contract_cost=0.0)
        if not is_renewed(row, rolled.SPENT_IN_TABLE, supplier.spent):
            place = tables.rolled.place(rolled.ACCOUNTS, rolled.SPENT, row)
            carried.places[Fact("spent", supplier=position)] = [place]
            supplier = replace(supplier, spent=row.get(rolled.SPENT) or 0.0)
        accounted[position] = supplier
    return tuple(accounted)


def _rules(tables: Tables, problem: Problem, carried: Carried) -> tuple[Rule, ...]:
    by_product: dict[int | str | None, list[Bought]] = defaultdict(
        lambda: [Bought()] * len(problem.suppliers)
    )
    products = {row: product for product, row in rows_by(tables, rolled.BOUGHT, PRODUCT)}
    for supplier, row in rows_by(tables, rolled.BOUGHT, SUPPLIER):
        if row in products:
            amounts = row.get(rolled.UNITS_BOUGHT) or 0.0, row.get(rolled.VALUE_BOUGHT) or 0.0
            for scope in (None, products[row], problem.products[products[row]].group):
                by_product[scope][supplier] = by_product[scope][supplier].plus(*amounts)
            names = problem.products[products[row]].name, problem.suppliers[supplier].name
            carried.bought[names] = by_product[products[row]][supplier]

    def counting(rule: Rule) -> Rule:
        part = counts(rule)
        before = tuple(getattr(one, part) for one in by_product[rule.group or rule.product]) if part else ()
        return replace(rule, before=before) if any(before) else rule

    return tuple(map(counting, problem.rules))
