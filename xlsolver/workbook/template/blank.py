"""An empty workbook of any size, with every table and column of the schema."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.reading.values.names import is_all, name_key
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.limits import MOST_OFFERS, MOST_PERIODS
from xlsolver.workbook.schema.needs import DEMAND
from xlsolver.workbook.template import short_start
from xlsolver.workbook.template.forms import (
    NOTE,
    Across,
    Book,
    Form,
    form,
    levels,
    penalties,
    settings,
    table_named,
)

Names = int | Sequence[str]

_MOST_COLUMNS = 16_000
_MOST_CELLS = 1_000_000
_SCENARIO_TABLES = ("ActualDemand", "ActualRejects", "ActualLate")
_FIRST_HEADINGS = {
    "Demand": ["Period", "Product", "Demand", "Low", "High", "Std dev"],
    "Rules": ["Rule", "Amount", "Supplier", "Product", "Period"],
    "WhatIf": ["Variation", "Input"],
    "History": ["Date"],
}
_LAST_HEADINGS = {"Suppliers": ["Currency"], "LockedOrders": ["Article"], "OwnPlan": ["Article"]}
_TIPS = {
    "Demand": "For a certain demand fill in Demand alone. If unsure, add Low and High, or a Std dev.",
    "Rules": "For example: at most N suppliers, 3. Or: share at most, 60%, S1. Or: budget, 10000.",
    "WhatIf": "For example: Unit price, with Change by 10%. Or: Available, for one supplier, Set to no.",
    "LockedOrders": "List here the orders that are already agreed, and the rest is planned around them.",
}
_NARROWER_ROWS = "To change some periods only, add a row with a period such as 3 or 5-6: it wins over All."


@dataclass(frozen=True)
class Size:
    """Each of the first three is a count, or the names themselves."""

    periods: Names = 6
    suppliers: Names = 5
    products: Names = 3
    levels: int = 3


def book(size: Size) -> Book:
    _refuse_if_unusable(size)
    periods = _names(size.periods, "")
    suppliers, products = _names(size.suppliers, "S"), _names(size.products, "P")
    shaped = [
        settings({"Periods": len(periods), "Shortfalls": "plan"}),
        form(
            "Periods",
            ["Period"],
            [] if isinstance(size.periods, int) else [(name,) for name in periods],
            spare_rows=min(len(periods), 12),
        ),
        *_quotations(suppliers, products, size.levels),
        *_needs(periods, products, size.levels),
        *(form(name, ["Scenario", "Period", Across(products)], spare_rows=12) for name in _SCENARIO_TABLES),
    ]
    done = {one.table.name for one in shaped} | ({"Breaks"} if size.levels == 1 else set())
    # Match makes its own sheet.
    done.add("Matches")
    return Book(
        "Your purchasing plan",
        "Only Prices and Demand must be filled in. Every other table, column and cell may stay empty."
        " To rename a supplier or product everywhere, use Replace All within the workbook, on entire cells.",
        [*shaped, *(_long_form(table.name) for table in TABLES if table.name not in done)],
    )


def _quotations(suppliers: list[str], products: list[str], level_count: int) -> list[Form]:
    tiers = levels(level_count) if level_count > 1 else []
    by_supplier = [("All", supplier) for supplier in suppliers]
    truck = ["Period", "Supplier", "Truck type", "Truck capacity", "Truck emissions", "Paid to"]
    order_sizes = Across(products, ("Capacity", "Minimum order", "Pack size"))
    forms = [
        _long_form("Suppliers", [(supplier,) for supplier in suppliers]),
        form(
            "Prices",
            ["Period", "Supplier", "Discount", "Line cost", Across(products, tiers)],
            by_supplier,
            _NARROWER_ROWS,
        ),
        form(
            "Transport",
            [*truck, *(tiers or ["Cost per truck"])],
            by_supplier,
            "For a supplier with several types of truck, give each type a row and a name.",
        ),
        penalties(dict.fromkeys(products), dict.fromkeys(suppliers)),
        form("Capacity", ["Period", "Supplier", order_sizes], by_supplier, _NARROWER_ROWS),
        form("OrderCosts", ["Period", "Supplier", "Order cost", "Free from"], by_supplier, _NARROWER_ROWS),
        _long_form("Rates", [(*keys, "All") for keys in by_supplier]),
        form("Emissions", ["Period", "Supplier", Across(products)], by_supplier),
    ]
    if tiers:
        rows = [(kind, "All", "All") for kind in ("Prices", "Trucks", "Holding")]
        tip = f"{tiers[-1]} is everything above {tiers[-2]}."
        forms.append(form("Breaks", ["Tiers of", "Supplier", "Product", *tiers[:-1]], rows, tip))
    return forms


def _needs(periods: list[str], products: list[str], level_count: int) -> list[Form]:
    by_product = [("All", product) for product in products]
    costs = levels(level_count) if level_count > 1 else ["Holding cost"]
    return [
        _long_form("Products", [(product,) for product in products]),
        _long_form("Demand", [(period, product) for product in products for period in periods]),
        form("Holding", ["Period", "Product", *costs], by_product, _NARROWER_ROWS),
        form("Alternatives", ["Period", Across(products)], [("All",)], _NARROWER_ROWS),
        _long_form("Warehouse", by_product),
        _long_form("SharedWarehouse", [("All",)]),
    ]


def empty_form(name: str) -> Form:
    short = {one.table.name: one for one in short_start.book().forms}
    # The workbook may be an old one, whose History keeps its meaning.
    return settings({"Forecast": None}) if name == "Settings" else short.get(name) or _long_form(name)


def _long_form(name: str, keys: Sequence[Sequence[str]] = ()) -> Form:
    table = table_named(name)
    declared = [key.name for key in table.keys] + [column.name for column in table.columns]
    headings = dict.fromkeys([*_FIRST_HEADINGS.get(name, []), *declared, *_LAST_HEADINGS.get(name, []), NOTE])
    return form(name, headings, keys, _TIPS.get(name, ""), spare_rows=3 if keys else 12)


def _names(names: Names, prefix: str) -> list[str]:
    return [f"{prefix}{i + 1}" for i in range(names)] if isinstance(names, int) else list(names)


def _refuse_if_unusable(size: Size) -> None:
    lists = (size.periods, size.suppliers, size.products)
    periods, suppliers, products = (one if isinstance(one, int) else len(one) for one in lists)
    if min(periods, suppliers, products, size.levels) < 1:
        raise InputError([Message("Periods, suppliers, products and levels must each be at least 1.")])
    widest = products * max(size.levels, 3)
    if (
        periods > MOST_PERIODS
        or periods * suppliers * products > MOST_OFFERS
        or widest + suppliers > _MOST_COLUMNS
        or 2 * widest * suppliers + len(DEMAND.columns) * periods * products > _MOST_CELLS
    ):
        remedy = "Ask for fewer, or make a small one and import the large tables from CSV files."
        raise InputError([Message("A template of that size is too large.", remedy)])
    for names in (one for one in lists if not isinstance(one, int)):
        usable = {
            name_key(name) for name in names if name.strip() and name.isprintable() and not is_all(name)
        }
        if isinstance(names, str) or len(usable) < len(names):
            raise InputError([Message("Give a list of names, each only once, and none empty or All.")])
