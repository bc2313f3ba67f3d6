"""What Forecast auto saves against mean over a year of solving, ordering, counting and rolling.

    python -m benchmarks.year [--seeds 3] [--method recourse]

Eight seasonal products have three years of monthly history. Each month the workbook is solved and its first
orders are placed; they arrive a month later. Then the month's real demand is met from stock, or else bought
elsewhere at 2.5 times the price. The workbook is rolled, and the count and the real demand are typed in.
Costs are added up here, from the orders and the real demand alone. Stock left at the end counts at its price.
"""

import argparse
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl
import pandas as pd

import xlsolver
from benchmarks.forecasting import write_workbook

PRODUCTS = [f"P{number}" for number in range(1, 9)]
PAST, YEAR, HORIZON = 36, 12, 4
ORDER_COST, HOLDING, ELSEWHERE = 150.0, 0.03, 2.5
"""The last two are times the price."""
LINES = ("goods", "orders", "holding", "bought elsewhere")


def one_year(seed: int, forecast: str, method: str, folder: Path) -> Counter:
    random, count, time = np.random.default_rng(seed), len(PRODUCTS), np.arange(PAST + YEAR)[:, None]
    season = 1 + random.uniform(0.2, 0.7, count) * np.sin(2 * np.pi * (time / YEAR + random.random(count)))
    usual = random.uniform(80, 300, count) * season * (1 + random.normal(0, 0.004, count)) ** time
    demand = np.round(usual * random.lognormal(0, 0.12, usual.shape))
    prices, months = random.uniform(4, 20, count).round(2), pd.date_range("2024-01", periods=60, freq="MS")
    stock, coming = np.round(1.2 * usual[PAST]), np.zeros(count)
    settings = {"Forecast": forecast, "Method": method, "Solver": "highs", "Time limit": 4}
    history = ((months[t], name, demand[t, i]) for i, name in enumerate(PRODUCTS) for t in range(PAST))
    tables = {
        "Settings": [("Setting", "Value"), *settings.items()],
        "Periods": [("Period",), *((f"{month:%b %Y}",) for month in months[PAST : PAST + HORIZON])],
        "Suppliers": [("Supplier", "Order cost", "Lead time"), ("Acme", ORDER_COST, 1)],
        "Prices": [
            ("Product", "Unit price", "Supplier"),
            *zip(PRODUCTS, prices, ["Acme"] * count, strict=True),
        ],
        "Products": [
            ("Product", "Opening stock", "Holding cost", "Alternative cost"),
            *zip(PRODUCTS, stock, HOLDING * prices, ELSEWHERE * prices, strict=True),
        ],
        "History": [("Date", "Product", "Demand"), *history],
    }
    path, costs = write_workbook(folder / f"{forecast} {seed}.xlsx", tables), Counter(goods=stock @ prices)
    for month in range(PAST, PAST + YEAR):
        orders = xlsolver.solve(path, output=path).orders.query("period == 1")
        short = np.maximum(demand[month] - stock - coming, 0)
        stock = stock + coming + short - demand[month]
        coming = orders.groupby("product")["quantity"].sum().reindex(PRODUCTS, fill_value=0).to_numpy()
        paid = (
            coming @ prices,
            ORDER_COST * coming.any(),
            HOLDING * stock @ prices,
            ELSEWHERE * short @ prices,
        )
        costs.update(dict(zip(LINES, paid, strict=True)))
        path = xlsolver.roll(path, output=folder / f"{forecast} {seed} {month}.xlsx").saved_to
        type_in(path, {"Count": stock, "Actual demand": demand[month]})
    costs["goods"] -= (stock + coming) @ prices
    costs["least"] = demand[PAST:].sum(axis=0) @ prices
    return costs


def type_in(path: Path, columns: dict[str, np.ndarray]) -> None:
    book = openpyxl.load_workbook(path)
    for cell in [cell for row in book["This period"] for cell in row if cell.value in columns]:
        for below, figure in enumerate(columns[cell.value], 1):
            cell.offset(below, 0).value = float(figure)
    book.save(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--method", default="expected", choices=["expected", "recourse"])
    options = parser.parse_args()
    print(
        f"| Seed | Forecast | {' | '.join(LINES)} | Total | Above the demand at its price |\n"
        + "|---" * 8
        + "|"
    )
    with TemporaryDirectory() as folder:
        for seed in range(1, options.seeds + 1):
            totals = {}
            for forecast in ("mean", "auto"):
                costs = one_year(seed, forecast, options.method, Path(folder))
                total = totals[forecast] = sum(costs[line] for line in LINES)
                figures = " | ".join(
                    f"{one:,.0f}" for one in (*map(costs.get, LINES), total, total - costs["least"])
                )
                print(f"| {seed} | {forecast} | {figures} |", flush=True)
            print(f"| {seed} | saved | | | | | {1 - totals['auto'] / totals['mean']:.1%} | |")


if __name__ == "__main__":
    main()
