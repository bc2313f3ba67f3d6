"""Write generated problems as workbooks.

python -m benchmarks.workbooks FOLDER wholesaler tender:1x20x500+trucks --seed 3
"""

import argparse
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.shapes import make
from xlsolver.problem.terms import Problem, RuleKind
from xlsolver.problem.tiers import Tiers

Row = dict[str, object]

_RULES = {
    RuleKind.MOST_SUPPLIERS: "at most N suppliers",
    RuleKind.MOST_SHARE: "share at most",
    RuleKind.BUDGET: "budget",
}


def write(problem: Problem, path: Path) -> None:
    """Covers what the generators make: of all terms, only demand may differ between periods."""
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
        for rule in problem.rules
    ]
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
        }
        for truck in delivery.trucks:
            terms["Truck capacity"] = truck.capacity
            for start, cost in _tiers(truck.costs):
                yield "Transport", keys | {"From trucks": start}, {"Cost per truck": cost}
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
        }
        yield "Products", keys, terms
        yield "Warehouse", keys, {"Warehouse capacity": need.warehouse_capacity}
        for start, cost in _tiers(need.holding):
            yield "Holding", keys | {"From quantity": start}, {"Holding cost": cost}
        yield "Alternatives", keys, {"Alternative cost": need.alternative_cost}
        for period, needs in enumerate(problem.needs, 1):
            demand = needs[position].demand
            yield "Demand", {"Period": period} | keys, {"Demand": demand.mean, "Std dev": demand.std_dev}


def _offers(problem: Problem) -> Iterator[tuple[str, Row, Row]]:
    for offer in (offer for offer in problem.offers if offer.period == 0):
        keys: Row = {
            "Supplier": problem.suppliers[offer.supplier].name,
            "Product": problem.products[offer.product].name,
        }
        for start, price in _tiers(offer.prices):
            yield "Prices", keys | ({"From quantity": start} if start else {}), {"Unit price": price}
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
