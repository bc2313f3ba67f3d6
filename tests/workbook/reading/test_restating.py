"""A problem restated in other currencies, units, price bases and tables costs the same."""

from random import Random

import pytest

from tests.problems import solved
from tests.workbook.reading.books import cells
from xlsolver.workbook.reading import read_cells

RATES = {"GBP": 1, "USD": 0.8, "EUR": 0.625, "JPY": 0.005}
SUPPLIERS, MONTHS = ["Alder", "Birch"], ["Jan 2027", "Feb 2027", "Mar 2027"]
OWN_UNITS = {"Flour": "kg", "Syrup": "litre", "Lid": "each"}
MEASURES = {
    "Flour": {"kg": 1, "g": 0.001, "t": 1000},
    "Syrup": {"litre": 1, "ml": 0.001, "hl": 100},
    "Lid": {"each": 1},
}


def drawn(random):
    """In the home currency and the products' own units."""
    quotes = {}
    for supplier in SUPPLIERS:
        for product in OWN_UNITS:
            price = random.randint(8, 14)
            quotes[supplier, product] = {
                "tiers": {0: price, random.choice([24, 48]): price - random.randint(1, 3)},
                "Minimum order": random.choice([0, 12, 24]),
                "Pack size": random.choice([0, 6, 12]),
                "Capacity": random.choice([48, 96]),
            }
    suppliers = {
        name: (random.randint(10, 90), i and random.randint(0, 1)) for i, name in enumerate(SUPPLIERS)
    }
    holding = {product: random.choice([0.5, 2]) for product in OWN_UNITS}
    demand = {(month, product): random.randint(0, 45) for month in MONTHS for product in OWN_UNITS}
    return quotes, suppliers, holding, demand


def rows(records):
    header = list(dict.fromkeys(name for record in records for name in record))
    return [header, *([record.get(name) for name in header] for record in records)]


def plainly(quotes, suppliers, holding, demand):
    prices = [[*pair, *tier] for pair, quote in quotes.items() for tier in quote["tiers"].items()]
    sizes = ["Minimum order", "Pack size", "Capacity"]
    return {
        "Prices": [["Supplier", "Product", "From quantity", "Unit price"], *prices],
        "Capacity": [
            ["Supplier", "Product", *sizes],
            *([*pair, *map(one.get, sizes)] for pair, one in quotes.items()),
        ],
        "Suppliers": [["Supplier", "Lead time"], *([name, lead] for name, (_, lead) in suppliers.items())],
        "OrderCosts": [["Supplier", "Order cost"], *([name, cost] for name, (cost, _) in suppliers.items())],
        "Holding": [["Product", "Holding cost"], *map(list, holding.items())],
        "Demand": [["Period", "Product", "Demand"], *([*key, amount] for key, amount in demand.items())],
    }


def restated(quotes, suppliers, holding, demand, random):
    tables = {
        name: [] for name in ("Prices", "Capacity", "Suppliers", "OrderCosts", "Products", "Holding", "Units")
    }
    billing = {name: random.choice(list(RATES)) for name in suppliers}
    lead_in_prices = {name: random.random() < 0.5 for name in suppliers}
    for name, (cost, lead) in suppliers.items():
        own = {"Supplier": name, "Currency": billing[name]}
        tables["Suppliers"].append(own | ({} if lead_in_prices[name] else {"Lead time": f"{4 * lead} weeks"}))
        charge = {"Order cost": cost / RATES[billing[name]]}
        if random.random() < 0.5:
            tables["Suppliers"][-1] |= charge
        else:
            tables["OrderCosts"].append({"Supplier": name} | charge)
    for product, unit in OWN_UNITS.items():
        tables["Products"].append({"Product": product, "Unit": unit})
        tables[random.choice(["Products", "Holding"])].append(
            {"Product": product, "Holding cost": holding[product]}
        )
    for (supplier, product), quote in quotes.items():
        lead = {"Lead time": f"{30 * suppliers[supplier][1]} days"} if lead_in_prices[supplier] else {}
        _restate_quote(
            tables, {"Supplier": supplier, "Product": product}, quote, billing[supplier], lead, random
        )
    lines = []
    for (month, product), amount in demand.items():
        unit, size = random.choice(list(MEASURES[product].items()))
        part = random.randint(0, amount)
        lines += [
            [f"{day} {month}", product, one / size, unit] for day, one in ((3, part), (20, amount - part))
        ]
    return {name: rows(records) for name, records in tables.items() if records} | {
        "Currencies": [["Currency", "Rate"], *map(list, RATES.items())],
        "Periods": [["Period"], *([month] for month in MONTHS)],
        "Demand": [["Due date", "Product", "Quantity", "Unit"], *lines],
    }


def _restate_quote(tables, keys, quote, billing, lead, random):
    sizes = {name: quote[name] for name in ("Minimum order", "Pack size", "Capacity")}
    unit, size = random.choice(list(MEASURES[keys["Product"]].items()))
    if sizes["Pack size"] and random.random() < 0.6:
        # A counted unit says the pack size by itself.
        size = sizes.pop("Pack size")
        unit = random.choice([f"box of {size} {OWN_UNITS[keys['Product']]}", f"{keys['Supplier']} crate"])
        if "crate" in unit:
            tables["Units"].append({"Product": keys["Product"], "Unit": unit, "Equals": size})
    on_the_row = {name: sizes.pop(name) / size for name in list(sizes) if random.random() < 0.5}
    if sizes:
        tables["Capacity"].append(keys | sizes)
    currency = random.choice([billing, *RATES])
    per, discount = random.choice([1, 10, 100]), random.choice([0, 20, 50])
    for start, price in quote["tiers"].items():
        listed = price * size * per / RATES[currency] / (1 - discount / 100)
        row = keys | {"From quantity": start / size, "Unit": unit, "Per": per, "Discount %": discount}
        marked = [{"Price": listed, "Currency": currency}, {"Price": f"{listed:.10f} {currency}"}]
        row |= random.choice(marked + [{"Price": listed}] * (currency == billing))
        tables["Prices"].append(row | on_the_row | lead)


def cost(tables):
    solution = solved(read_cells(cells(tables), {"gap": 0}).task.problem, "highs")
    assert solution.status == "optimal"
    return solution.cost


@pytest.mark.parametrize("seed", range(6))
def test_the_cost_is_the_same(seed):
    random = Random(seed)
    facts = drawn(random)
    expected = cost(plainly(*facts))
    assert [cost(restated(*facts, random)) for _ in range(2)] == pytest.approx([expected] * 2, rel=1e-9)
