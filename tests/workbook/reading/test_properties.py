"""Any problem reads back equal however it is written, and no input raises anything but an input error."""

import itertools
import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.workbook.reading.books import cells, inputs
from xlsolver.problem.amounts import discrete, normal
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Supplier, TruckType
from xlsolver.problem.tiers import Tiers
from xlsolver.workbook.cells import UNSAVED, Fault, Place
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells
from xlsolver.workbook.reading.log import CellError
from xlsolver.workbook.reading.values.given import Given
from xlsolver.workbook.reading.values.parsing import Cell, parse
from xlsolver.workbook.reading.values.periods import Numbered, implied_by
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.settings import SETTING_ROWS

SUPPLIERS = ["Müller & Co", "NA", "1001", "供应商", "S/1"]
PRODUCTS = ["Product A", "Crème", "2", "a<b", "Milk (3%)"]
STARTS = (0, 6, 16)


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def random_problem(random):
    def money():
        return random.randrange(100, 300_000) / 100

    def tiers():
        starts = STARTS[: random.randint(1, 3)]
        return Tiers(starts, tuple(money() for _ in starts))

    def demand():
        if random.random() < 0.5:
            return normal(random.randrange(90), random.randrange(3))
        return discrete(zip(random.sample(range(90), 2), (0.25, 0.75), strict=True))

    periods = range(random.randint(1, 3))
    suppliers = tuple(Supplier(name, money()) for name in random.sample(SUPPLIERS, random.randint(1, 3)))
    products = tuple(
        Product(name, random.randrange(9)) for name in random.sample(PRODUCTS, random.randint(1, 3))
    )
    keys = list(itertools.product(periods, range(len(suppliers)), range(len(products))))
    offers = tuple(
        Offer(*key, tiers(), random.choice([math.inf, 50, 1200]), late_rate=random.randrange(200) / 1000)
        for key in keys
        if key == keys[0] or random.random() < 0.8
    )
    needs = tuple(tuple(Need(demand(), alternative_cost=money()) for _ in products) for _ in periods)
    deliveries = tuple(
        tuple(Delivery(money(), (TruckType(40, tiers()),)) for _ in suppliers) for _ in periods
    )
    return Problem(
        tuple(str(period + 1) for period in periods), suppliers, products, offers, needs, deliveries
    )


class Typist:
    """Writes a problem's tables, choosing at random among the ways that mean the same."""

    def __init__(self, problem, random):
        self.problem, self.random = problem, random

    def tables(self):
        problem = self.problem
        offers = [(self.keys(one.period, one.supplier, one.product), one) for one in problem.offers]
        needs = [
            (self.keys(t, product=p), one) for t, row in enumerate(problem.needs) for p, one in enumerate(row)
        ]
        hauls = [
            (self.keys(t, s), one) for t, row in enumerate(problem.deliveries) for s, one in enumerate(row)
        ]
        return {
            "Settings": [["Setting", "Value"], ["Truck capacity", 40]],
            "Suppliers": [
                ["Supplier", "Contract cost"],
                *([one.name, one.contract_cost] for one in problem.suppliers),
            ],
            "Products": [
                ["Product", "Opening stock"],
                *([one.name, one.opening_stock] for one in problem.products),
            ],
            "Breaks": [["Tiers of", "DL1", "DL2"], ["Prices", "up to 5", 15], ["Trucks", 5, "up to 15"]],
            "Prices": self.tiered(
                [(keys, one.prices) for keys, one in offers], "From quantity", "Unit price"
            ),
            "Transport": self.tiered(
                [(k, one.trucks[0].costs) for k, one in hauls], "From trucks", "Cost per truck"
            ),
            "Capacity": self.plain([(keys, one.capacity) for keys, one in offers], "Capacity"),
            "Rates": self.long([keys | {"Late rate": one.late_rate} for keys, one in offers]),
            "OrderCosts": self.plain([(keys, one.order_cost) for keys, one in hauls], "Order cost"),
            "Alternatives": self.plain(
                [(keys, one.alternative_cost) for keys, one in needs], "Alternative cost"
            ),
            "Demand": self.long([keys | row for keys, one in needs for row in self.demand(one.demand)]),
        }

    def keys(self, period, supplier=None, product=None):
        keys = {"Period": str(period + 1)}
        keys |= {} if supplier is None else {"Supplier": self.problem.suppliers[supplier].name}
        return keys | ({} if product is None else {"Product": self.problem.products[product].name})

    def demand(self, amount):
        if len(getattr(amount, "outcomes", ())) < 2:
            return [{"Demand": amount.mean, "Std dev": amount.std_dev}]
        return [
            {"Demand": a, "Probability": b}
            for a, b in zip(amount.outcomes, amount.probabilities, strict=True)
        ]

    def tiered(self, facts, start, rate):
        if self.random.random() < 0.5:
            return self.across(
                [(keys, level, r) for keys, one in facts for level, r in enumerate(one.rates, 1)]
            )
        return self.long(
            [
                keys | {start: a, rate: b}
                for keys, one in facts
                for a, b in zip(one.starts, one.rates, strict=True)
            ]
        )

    def plain(self, facts, column):
        if self.random.random() < 0.5:
            return self.across([(keys, 0, value) for keys, value in facts])
        return self.long([keys | {column: value} for keys, value in facts])

    def long(self, records):
        header = list(dict.fromkeys(name for record in records for name in record))
        self.random.shuffle(header)
        return self.untidy(
            [header], [[self.typed(one.get(name), name) for name in header] for one in records]
        )

    def across(self, facts):
        key = self.random.choice(list(facts[0][0]))
        down = [name for name in facts[0][0] if name != key]
        levels = sorted({level for _, level, _ in facts})
        columns = list(itertools.product(dict.fromkeys(keys[key] for keys, _, _ in facts), levels))
        lines = {}
        for keys, level, value in facts:
            lines.setdefault(tuple(keys[name] for name in down), {})[keys[key], level] = value
        header = [[*down, *(member if level == levels[0] else None for member, level in columns)]]
        header += [[None] * len(down) + [f"DL{level}" for _, level in columns]] if levels[0] else []
        rows = [
            [*map(self.typed, keys, down), *(self.typed(line.get(column), "") for column in columns)]
            for keys, line in lines.items()
        ]
        return self.untidy(header, rows)

    def untidy(self, header, rows):
        random = self.random
        rows += random.sample(rows, random.randint(0, 1)) + [[]] * random.randint(0, 2)
        random.shuffle(rows)
        header = [[self.respelled(cell) if isinstance(cell, str) else cell for cell in row] for row in header]
        if random.random() < 0.3:
            header[0].append("Checked by")
            rows = [[*row, "Sales"] if row else row for row in rows]
        return random.choice([[], [["Quotation"], []], [["Prices"]]]) + header + rows

    def respelled(self, text):
        return self.random.choice(
            [text, text.upper(), f" {text}\u00a0", float(text) if text.isdigit() else text]
        )

    def typed(self, value, column):
        if isinstance(value, str):
            return (
                f"{value}–{value}"
                if column == "Period" and self.random.random() < 0.2
                else self.respelled(value)
            )
        if value == math.inf:
            return "no limit"
        if value is None or self.random.random() < 0.5:
            return value
        if column in ("Late rate", "Probability"):
            return f"{value * 100:.1f} %".replace(".", self.random.choice(".,"))
        english = f"{value:,.2f}"
        return self.random.choice([english, f"${english}", english.replace(",", " ").replace(".", ",")])


@seeded(80)
@given(st.randoms(use_true_random=True))
def test_a_problem_reads_back_equal(random):
    problem = random_problem(random)
    read = read_cells(cells(Typist(problem, random).tables())).task.problem
    assert read in (problem, replace(problem, currency="$"))


WORDS = [
    "All",
    "Each",
    "S1",
    "S2",
    "P1",
    "P2",
    "P1/S1",
    "-/S2",
    "DL1",
    "DL2",
    "Parameter",
    "Prices",
    "Trucks",
]
WORDS += [
    "1-2",
    "Jan",
    "Dec-Feb",
    "Feb 2027",
    "up to 5",
    "5%",
    "budget",
    "must use",
    "uniform",
    "no limit",
    "Seed",
]
VALUES = st.one_of(
    st.sampled_from([*WORDS, True, UNSAVED, Fault("#N/A"), 0.0, 0.5, 1.0, 2.0, 3.0, datetime(2027, 1, 1)]),
    st.text("0123456789.,-–% '$()eto", max_size=12),
    st.text("aZé ²٣１\u00a0\u200b\0/:", max_size=6),
    st.floats(allow_nan=False),
    st.datetimes(),
)
COLUMNS = [*SETTING_ROWS, *(column for table in TABLES for column in table.columns)]


@seeded(300)
@given(VALUES, st.sampled_from(COLUMNS), st.booleans())
def test_a_cell_gives_a_value_within_its_limits_or_an_error(value, column, in_percent):
    with suppress(CellError):
        parsed = parse(Cell(value, Place("S", 1, 1), Given(in_percent)), column, lambda _: "General")
        if isinstance(parsed, float) and parsed is not value:
            assert column.least <= parsed <= column.highest


@seeded(200)
@given(st.lists(VALUES, min_size=1, max_size=4), st.sampled_from([None, 1, 1000]))
def test_a_period_gives_a_band_or_an_error(values, count):
    for calendar in (Numbered(3), implied_by(values, count)):
        assert 1 <= len(calendar.labels) <= 1000
        for value in values:
            with suppress(CellError):
                assert len(calendar.span(value)) >= 1


def random_rows(table, random):
    words = [*WORDS, *(part.name for part in table.parts)]
    values = [*words, *[None, 0, 0.5, 1, 2, 3] * 9, -1, 1e300, True, UNSAVED, datetime(2027, 1, 1)]
    header = random.sample([part.name for part in table.parts], random.randint(1, len(table.parts)))
    header += random.choices([*words, None, 1], k=random.choice([0, 0, 1, 3]))
    usual = {"Period": ["All", 1, "1-2"], "Supplier": ["All", "S1", "S2"], "Product": ["All", "P1", "P2"]}
    rows = [
        [
            random.choice(usual.get(name, values[-59:-5]) if random.random() < 0.8 else values)
            for name in header
        ]
        for _ in range(random.randint(0, 4))
    ]
    return [
        header,
        *[random.choices([None, "DL1", "DL2", *words], k=len(header))] * (random.random() < 0.2),
        *rows,
    ]


@seeded(300)
@given(st.randoms(use_true_random=True))
def test_a_table_gives_a_problem_or_an_input_error(random):
    tables = {table.name: random_rows(table, random) for table in random.sample(TABLES, random.randint(1, 3))}
    try:
        read = inputs(**tables).task.problem
    except InputError as error:
        assert error.problems
        assert all(message.cause and message.remedy for message in error.problems)
    else:
        assert all(
            offer.reject_rate + offer.late_rate <= 1 and min(offer.prices.rates) >= 0 for offer in read.offers
        )
