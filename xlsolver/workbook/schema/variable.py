"""The inputs that a row of WhatIf can change."""

from collections.abc import Iterator
from dataclasses import fields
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
from xlsolver.workbook.schema import needs, planning, supply
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind
from xlsolver.workbook.schema.settings import SETTING_ROWS

AVAILABLE = Column("Available", Kind.YES_NO, "no: nothing can be ordered.")
_BUDGET = Column("Budget", Kind.NUMBER, "The amount of every budget rule.")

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


def _plain_inputs() -> Iterator[Variable]:
    """The columns and settings that fill a field of their own name."""
    tables = (
        *(supply.PRICES, supply.SUPPLIERS, supply.TRANSPORT, supply.PENALTIES, supply.CAPACITY),
        *(supply.ORDER_COSTS, supply.RATES, supply.EMISSIONS, needs.PRODUCTS, needs.DEMAND, needs.HOLDING),
        *(needs.ALTERNATIVES, needs.WAREHOUSE, needs.SHARED_WAREHOUSE),
    )
    owners = {field.name: owner for owner in reversed(_KEYS) for field in fields(owner)}
    # The variations share one time limit.
    del owners["time_limit"], owners["periods"]
    for column in (*(column for table in tables for column in table.columns), *SETTING_ROWS):
        if column.field in owners:
            yield Variable(column, owners[column.field], column.field)


VARIABLES = {variable.column.name: variable for variable in _plain_inputs()} | {
    "Cost per truck": Variable(supply.COST_PER_TRUCK, TruckType, "costs"),
    "Truck capacity": Variable(supply.TRUCK_CAPACITY, TruckType, "capacity"),
    "Std dev": Variable(needs.STD_DEV, Need, "demand"),
    "On order": Variable(needs.QUANTITY_ON_ORDER, Need, "on_order"),
    "Locked order": Variable(planning.LOCKED_QUANTITY, Offer, "locked"),
    "Budget": Variable(_BUDGET, Rule, "amount"),
    "Available": Variable(AVAILABLE, Offer, "capacity"),
}
