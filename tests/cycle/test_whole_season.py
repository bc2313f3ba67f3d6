"""Planning again each period costs what the first optimal plan does, where nothing turns out otherwise."""

import random

import pytest

import xlsolver
from tests import shop
from tests.cycle.books import EXACT

PERIODS = 5
CONTRACTS, HOLDING, WAITING = {"Near": 40, "Far": 90}, 0.6, 1.5
REBATE_FROM, REBATE = 700, 0.12


def season(seed, more):
    draw = random.Random(seed)
    periods, products = range(1, PERIODS + 1), ("Tea", "Milk")
    keeps, waits = (2, WAITING) if more == "perishable" else (None, None)
    rules = [("must use", None, "Near", "Milk"), ("share at least", 0.4, "Near", "Tea")]
    rules.append(("spend at least", 200, "Far", "Milk"))
    return {
        "Prices": [
            ("Period", "Supplier", "Product", "Unit price"),
            *((t, s, p, draw.randint(8, 12)) for t in periods for s in CONTRACTS for p in products),
        ],
        "Suppliers": [("Supplier", "Contract cost", "Lead time"), ("Near", 40, 0), ("Far", 90, 2)],
        "Products": [
            ("Product", "Opening stock", "Shelf life", "Backorder cost"),
            ("Tea", 12, None, waits),
            ("Milk", 30, keeps and keeps + 1, None),
        ],
        "Rebates": [("Supplier", "From value", "Rebate", "Over"), ("Far", REBATE_FROM, REBATE, "plan")],
        "OrderCosts": [("Supplier", "Order cost"), ("Near", 45), ("Far", 20)],
        "Holding": [("Holding cost",), (HOLDING,)],
        "Demand": [("Period", *products), *((t, draw.randint(5, 30), draw.randint(5, 30)) for t in periods)],
        "Rules": [("Rule", "Amount", "Supplier", "Product"), *(rules if more == "rules" else [])],
    }


def cost_in_all(path, tables, result):
    """Of the orders that are sent, with the stock, contracts and rebate worked out here."""
    total, spent, arriving = 0.0, dict.fromkeys(CONTRACTS, 0.0), {}
    balance = {product: stock for product, stock, *_ in tables["Products"][1:]}
    for period, *needs in tables["Demand"][1:]:
        if period > 1:
            path = xlsolver.roll(path, keep_end=True).saved_to
            result = xlsolver.solve(path, output=path)
            assert result.status == "optimal"
        sent = xlsolver.orders(path)
        total += sent.totals["total"].sum()
        for line in sent.lines.query("kind == 'goods'").itertuples():
            spent[line.supplier] += line.amount
            key = line.product, period + 2 * (line.supplier == "Far")
            arriving[key] = arriving.get(key, 0) + line.quantity
        expired = result.stock.query("period == 1").set_index("product")["surplus"]
        for product, need in zip(balance, needs, strict=True):
            balance[product] += arriving.get((product, period), 0) - need - expired[product]
            total += max(HOLDING * balance[product], -WAITING * balance[product])
    assert min(balance.values()) > -1e-6
    total += sum(cost for supplier, cost in CONTRACTS.items() if spent[supplier])
    return total - REBATE * spent["Far"] * (spent["Far"] >= REBATE_FROM)


@pytest.mark.parametrize(("seed", "more"), [(0, ""), (0, "rules"), (0, "perishable")])
def test_rolling_through_a_season_costs_what_the_first_plan_does(tmp_path, seed, more):
    tables = season(seed, more)
    path = shop.saved(tmp_path / "plan.xlsx", Settings=EXACT, **tables)
    first = xlsolver.solve(path, output=path)
    assert first.status == "optimal"
    assert first.costs["rebate"] < 0 and first.costs["contract"] == sum(CONTRACTS.values())
    assert cost_in_all(path, tables, first) == pytest.approx(first.cost)
