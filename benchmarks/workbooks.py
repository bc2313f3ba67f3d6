"""Write generated problems as workbooks.

python -m benchmarks.workbooks FOLDER wholesaler tender:1x20x500+trucks --seed 3
"""

import argparse
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.shapes import make
from xlsolver.problem.amounts import Discrete
from xlsolver.problem.terms import Offer, Problem, RuleKind
from xlsolver.problem.tiers import Tiers

Row = dict[str, object]

_RULES = {
    RuleKind.MOST_SUPPLIERS: "at most N suppliers",
    RuleKind.MOST_SHARE: "share at most",
    RuleKind.BUDGET: "budget",
    RuleKind.LEAST_SPEND: "spend at least",
}


def write(problem: Problem, path: Path) -> None:
    """Covers what the generators make: of all terms, only demand and prices may differ between periods."""
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        for name, rows in _tables(problem).items():
            if rows:
                sheet, columns = book.add_worksheet(name), list({name: 0 for row in rows for name in row})
                sheet.write_row(0, 0, columns)
                for number, row in enumerate(rows, 1):
                    sheet.write_row(number, 0, [row.get(column) for column in columns])


def saved(name: str, seed: int, folder: Path) -> Path:
    path = folder / f"{name.replace(':', '-')}-{seed}.xlsx"
    write(make(name, seed), path)
    return path


def _tables(problem: Problem) -> dict[str, list[Row]]:
    settings = problem.settings
    chosen = {
        "Periods": len(problem.periods),
        "Method": settings.method,
        "Surplus": settings.surplus,
        "Time limit": settings.time_limit,
    }
    tables: dict[str, list[Row]] = {"Settings": [{"Setting": k, "Value": v} for k, v in chosen.items()]}
    for table, keys, values in (*_suppliers(problem), *_products(problem), *_offers(problem)):
        given = {column: value for column, value in values.items() if value and value != math.inf}
        if given or table in ("Suppliers", "Products"):
            tables.setdefault(table, []).append(keys | given)
    tables["Rules"] = [
        {"Rule": _RULES[rule.kind], "Amount": rule.amount}
        | ({} if rule.product is None else {"Product": problem.products[rule.product].name})
        | ({} if rule.supplier is None else {"Supplier": problem.suppliers[rule.supplier].name})
        for rule in problem.rules
    ]
    tables["SharedWarehouse"] = [{"Shared capacity": room} for room in problem.shared_capacity[:1]]
    return tables


def _tiers(tiers: Tiers | None) -> Iterable[tuple[float, float]]:
    return zip(tiers.starts, tiers.rates, strict=True) if tiers else ()


def _suppliers(problem: Problem) -> Iterator[tuple[str, Row, Row]]:
    lead_times = {offer.supplier: offer.lead_time for offer in problem.offers}
    for position, (supplier, delivery) in enumerate(
        zip(problem.suppliers, problem.deliveries[0], strict=True)
    ):
        keys: Row = {"Supplier": supplier.name}
        terms: Row = {
            "Contract cost": supplier.contract_cost,
            "Lead time": lead_times.get(position),
            "Minimum order value": delivery.minimum_order_value,
            "Total capacity": delivery.total_capacity,
        }
        for truck in delivery.trucks:
            for start, cost in _tiers(truck.costs):
                values = {"Truck type": truck.name, "Cost per truck": cost, "Truck capacity": truck.capacity}
                yield "Transport", keys | {"From trucks": start}, values
        yield "Suppliers", keys, terms
        yield "OrderCosts", keys, {"Order cost": delivery.order_cost, "Free from": delivery.free_from}
        for over, rebate in (("order", delivery.rebate), ("plan", supplier.rebate)):
            for start, share in _tiers(rebate):
                yield "Rebates", keys | {"Over": over, "From value": start}, {"Rebate": share}


def _products(problem: Problem) -> Iterator[tuple[str, Row, Row]]:
    for position, (product, need) in enumerate(zip(problem.products, problem.needs[0], strict=True)):
        keys: Row = {"Product": product.name}
        terms: Row = {
            "Opening stock": product.opening_stock,
            "Service level": product.service_level,
            "Shelf life": product.shelf_life,
            "Backorder cost": product.backorder_cost,
            "Whole units": None if product.whole_units else "no",
            "Size": None if product.size == 1 else product.size,
            "Salvage value": product.salvage_value,
            "Closing stock": product.closing_stock,
        }
        yield "Products", keys, terms
        yield (
            "Warehouse",
            keys,
            {"Warehouse capacity": need.warehouse_capacity, "Safety stock": need.safety_stock},
        )
        for start, cost in _tiers(need.holding):
            yield "Holding", keys | {"From quantity": start}, {"Holding cost": cost}
        yield "Alternatives", keys, {"Alternative cost": need.alternative_cost}
        for period, needs in enumerate(problem.needs, 1):
            demand, when = needs[position].demand, {"Period": period} | keys
            if isinstance(demand, Discrete) and demand.std_dev:
                for units, chance in zip(demand.outcomes, demand.probabilities, strict=True):
                    yield "Demand", when | {"Demand": units}, {"Probability": chance}
            else:
                yield "Demand", when, {"Demand": demand.mean, "Std dev": demand.std_dev}


def _offers(problem: Problem) -> Iterator[tuple[str, Row, Row]]:
    quoted: dict[tuple[int, int, str], list[Offer]] = {}
    for offer in problem.offers:
        quoted.setdefault((offer.supplier, offer.product, offer.article), []).append(offer)
    steady = [
        [one.prices for one in same] == [same[0].prices] * len(problem.periods) for same in quoted.values()
    ]
    has_changes = not all(steady)
    for offers, is_steady in zip(quoted.values(), steady, strict=True):
        offer = offers[0]
        keys: Row = {
            "Supplier": problem.suppliers[offer.supplier].name,
            "Product": problem.products[offer.product].name,
        } | ({"Article": offer.article} if offer.article else {})
        for one in offers[:1] if is_steady else offers:
            when: Row = {"Period": "All" if is_steady else one.period + 1} if has_changes else {}
            for start, price in _tiers(one.prices):
                tier: Row = {"From quantity": start} if start else {}
                yield "Prices", when | keys | tier, {"Unit price": price, "Line cost": one.line_cost}
        sizes = {"Minimum order": offer.minimum_order, "Pack size": offer.pack_size}
        yield "Capacity", keys, {"Capacity": offer.capacity, **sizes}
        yield "Penalties", keys, {"Reject penalty": offer.reject_penalty, "Late penalty": offer.late_penalty}
        yield "Rates", keys, {
            "Reject rate": offer.reject_rate, "Reject std dev": offer.reject_std_dev,
            "Late rate": offer.late_rate, "Late std dev": offer.late_std_dev,
        }  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="+")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for name in options.names:
        print(saved(name, options.seed, options.folder))


if __name__ == "__main__":
    main()
