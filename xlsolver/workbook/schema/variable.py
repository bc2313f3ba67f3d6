"""Where the problem keeps each term, and the inputs that a row of WhatIf can change."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import NamedTuple

from xlsolver.problem.terms import (
    Delivery,
    Need,
    Offer,
    Problem,
    Product,
    Rule,
    Settings,
    Supplier,
    TruckType,
)
from xlsolver.workbook.schema import PROBLEM_TABLES, needs, planning, supply
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure
from xlsolver.workbook.schema.settings import SETTING_ROWS

AVAILABLE = Column("Available", Kind.YES_NO, "no: nothing can be ordered.")
_BUDGET = Column("Budget", Kind.NUMBER, "The amount of every budget rule.", measure=Measure.MONEY)

_KEYS: dict[type, tuple[Key, ...]] = {
    Offer: (PERIOD, SUPPLIER, PRODUCT),
    Need: (PERIOD, PRODUCT),
    Delivery: (PERIOD, SUPPLIER),
    TruckType: (PERIOD, SUPPLIER),
    Supplier: (SUPPLIER,),
    Product: (PRODUCT,),
    Problem: (PERIOD,),
    Settings: (),
    Rule: (),
}


class Variable(NamedTuple):
    """`column` says which values it takes; `owner` and `field` say where the problem keeps it."""

    column: Column
    owner: type
    field: str

    @property
    def keys(self) -> tuple[Key, ...]:
        return _KEYS[self.owner]


def _plain_terms() -> Iterator[Variable]:
    """The columns and settings that fill a field of the problem."""
    owners = {field.name: owner for owner in reversed(_KEYS) for field in fields(owner)}
    columns = (column for table in PROBLEM_TABLES if not table.listed for column in table.columns)
    for column in dict.fromkeys((*columns, *SETTING_ROWS)):
        if column.field in owners and not column.is_label:
            yield Variable(column, owners[column.field], column.field)


def columns_of(owner: type) -> list[Column]:
    """Those that fill a field of an Offer, a Need, a Delivery, a Supplier or a Product."""
    return [term.column for term in _plain_terms() if term.owner is owner]


# The variations share one time limit, one calendar and one currency. The rest have other names below.
_NOT_BY_NAME = {"time_limit", "use_whole_time", "periods", "currency", "held_value", "on_order", "locked"}
VARIABLES = {term.column.name: term for term in _plain_terms() if term.field not in _NOT_BY_NAME} | {
    "Cost per truck": Variable(supply.COST_PER_TRUCK, TruckType, "costs"),
    "Truck capacity": Variable(supply.TRUCK_CAPACITY, TruckType, "capacity"),
    "Std dev": Variable(needs.STD_DEV, Need, "demand"),
    "Opening stock": Variable(replace(needs.OPENING_STOCK, least=0.0), Product, "opening_stock"),
    "On order": Variable(needs.QUANTITY_ON_ORDER, Need, "on_order"),
    "Locked order": Variable(planning.LOCKED_QUANTITY, Offer, "locked"),
    "Budget": Variable(_BUDGET, Rule, "amount"),
    "Available": Variable(AVAILABLE, Offer, "capacity"),
}
