"""The example of Sutrisno et al. (2023), doi 10.18280/jesa.560417: section 4.1 and Tables A.1 to A.9."""

from collections.abc import Mapping, Sequence

from xlsolver.workbook.template.forms import (
    Across,
    Book,
    Entry,
    Form,
    form,
    levels,
    penalties,
    settings,
    written_once,
)

SUPPLIERS = ("S1", "S2", "S3", "S4", "S5")
PRODUCTS = ("P1", "P2", "P3")
PERIODS = ("1", "2", "3", "4", "5", "6")

Rows = Sequence[Sequence[float]]

_PRICES = {
    "1-4": [
        (20, 18, 15, 15, 15, 15, 50, 50, 50),
        (20, 20, 20, 20, 20, 20, 50, 45, 45),
        (19, 18, 18, 15, 15, 15, 50, 50, 50),
        (21, 20, 19, 15, 15, 15, 45, 45, 45),
        (21, 20, 20, 15, 15, 15, 45, 45, 45),
    ],
    "5-6": [
        (18, 18, 15, 15, 15, 14, 50, 50, 50),
        (18, 18, 18, 20, 20, 18, 50, 45, 45),
        (20, 18, 18, 15, 15, 15, 50, 50, 45),
        (20, 20, 18, 15, 15, 15, 45, 45, 40),
        (20, 20, 20, 15, 15, 14, 45, 45, 40),
    ],
}
_TRANSPORT = {
    "1-4": [(200, 175, 175), (200, 180, 175), (180, 180, 175), (200, 190, 180), (200, 190, 180)],
    "5-6": [(210, 200, 190), (200, 200, 190), (190, 190, 190), (200, 180, 180), (210, 200, 180)],
}
_HOLDING = {
    "1-4": [(1.5, 1, 1), (1, 0.5, 0.5), (1.5, 1.5, 1)],
    "5-6": [(1.5, 1, 1), (1.5, 1, 0.5), (1.75, 1.5, 1.5)],
}
_CAPACITY = {
    "1-4": [(50, 45, 120), (75, 50, 100), (50, 40, 80), (20, 50, 50), (25, 20, 25)],
    "5-6": [(25, 50, 50), (20, 40, 30), (25, 35, 55), (35, 30, 75), (45, 50, 10)],
}
_ORDER_COSTS = {"1-4": [(50,), (55,), (60,), (50,), (75,)], "5-6": [(50,), (75,), (75,), (50,), (55,)]}
_ALTERNATIVES = [
    (50, 100, 175),
    (55, 100, 175),
    (55, 110, 175),
    (75, 125, 175),
    (75, 125, 175),
    (50, 100, 750),
]
_MEMBERSHIP = {30: 0.1, 35: 0.2, 40: 0.4, 45: 0.55, 50: 0.75, 55: 0.85, 60: 1, 65: 0.75, 70: 0.5, 75: 0.25}

_REJECTED_PERCENT = {
    "1": [*[(4.6, 3.6, 6)] * 5, (5.3, 3.1, 5.2)],
    "2": [(5.2, 6.2, 3.6), (5.2, 6.2, 3.7), *[(5.2, 6.2, 3.6)] * 3, (4.7, 5.1, 4.4)],
}
_LATE_PERCENT = {
    "1": [(7.3, 7.9, 7.1), (7.2, 7.9, 7.1), (7.8, 7, 8.7), (7.2, 7.9, 7.1), (7.3, 7.9, 7.1), (7, 7, 8.8)],
    "2": [(7.8, 7, 8.7), (7.8, 7, 8.7), (7.2, 7.9, 7.1), (7.8, 7, 8.7), (7.8, 7, 8.7), (7.3, 8.2, 7.4)],
}
_MADE_UP_DEMAND = {
    "1": [(50, 60, 45), (55, 40, 60), (60, 55, 50), (35, 60, 55), (60, 50, 65), (55, 45, 50)],
    "2": [(60, 65, 70), (70, 60, 55), (65, 75, 60), (60, 55, 70), (75, 65, 60), (50, 70, 65)],
}


def book() -> Book:
    return Book(
        "The paper's example",
        "Five suppliers, three products and six periods, from Sutrisno et al. (2023),"
        " doi 10.18280/jesa.560417. The paper gives no truck or warehouse capacity, so those two are assumed."
        " The actual demands and the variations are made up.",
        [*_section_4_1(), *_appendix(), *_analyses()],
    )


def _section_4_1() -> list[Form]:
    chosen = {"Periods": 6, "Surplus": "lost", "Whole stock": "yes", "Time limit": 10}
    return [
        settings(
            chosen | {"Truck capacity": Entry(50, look="assumed")},
            without=("Emission price", "Emission cap"),
            tip="The truck capacity of 50 is assumed: the paper gives none.",
        ),
        form(
            "Suppliers", ["Supplier", "Contract cost"], zip(SUPPLIERS, (100, 120, 110, 100, 120), strict=True)
        ),
        form("Products", ["Product", "Opening stock"], [(product, 0) for product in PRODUCTS]),
        form(
            "Breaks",
            ["Tiers of", *levels(2)],
            [("Prices", 5, 15), ("Trucks", 2, 5), ("Holding", 10, 15)],
            "DL3 is everything above DL2. For rows of their own, add a Supplier or Product column.",
            spare_rows=0,
        ),
        form(
            "Warehouse",
            ["Period", Across(PRODUCTS)],
            [("All", *[Entry(100, look="assumed")] * 3)],
            "The capacity of 100 is assumed: the paper gives none.",
        ),
        form(
            "Demand",
            ["Period", "Membership", Across(PRODUCTS)],
            written_once({"All": [(degree, *[demand] * 3) for demand, degree in _MEMBERSHIP.items()]}),
            "Each row is one possible demand. 60 is the most plausible, and 56.625 the expected value.",
        ),
        form(
            "Rates",
            ["Supplier", "Reject rate", "Reject std dev", "Late rate", "Late std dev"],
            [("All", 0.075, 0.01, 0.05, 0.01)],
            "Add a row to give one supplier rates of its own.",
        ),
    ]


def _appendix() -> list[Form]:
    by_offer = ["Period", "Supplier"]
    return [
        form("Prices", [*by_offer, Across(PRODUCTS, levels(3))], _named(SUPPLIERS, _PRICES)),
        form("Transport", [*by_offer, *levels(3)], _named(SUPPLIERS, _TRANSPORT)),
        form("Holding", ["Period", "Product", *levels(3)], _named(PRODUCTS, _HOLDING)),
        penalties({"P1": 10, "P2": 12, "P3": 10}, {"S1": 1, "S2": 2, "S3": 1, "S4": 2, "S5": 3}),
        form("Capacity", [*by_offer, Across(PRODUCTS)], _named(SUPPLIERS, _CAPACITY)),
        form("OrderCosts", [*by_offer, "Order cost"], _named(SUPPLIERS, _ORDER_COSTS)),
        form(
            "Alternatives",
            ["Period", Across(PRODUCTS)],
            [(period, *costs) for period, costs in zip(PERIODS, _ALTERNATIVES, strict=True)],
            "The 750 for P3 in period 6 is as the paper prints it.",
        ),
    ]


def _analyses() -> list[Form]:
    by_scenario: list[str | Across] = ["Scenario", "Period", Across(PRODUCTS)]
    as_printed = "As the paper prints them, although its text expects 7.5% rejected and 5% late."
    return [
        form(
            "ActualDemand",
            by_scenario,
            _named(PERIODS, _MADE_UP_DEMAND),
            "These demands are made up: the paper shows its own only in a picture.",
        ),
        form("ActualRejects", by_scenario, _named(PERIODS, _fractions(_REJECTED_PERCENT)), as_printed),
        form("ActualLate", by_scenario, _named(PERIODS, _fractions(_LATE_PERCENT)), as_printed),
        form(
            "WhatIf",
            ["Variation", "Input", "Period", "Supplier", "Product", "Change by", "Set to"],
            [
                ("S1 10% dearer", "Unit price", None, "S1", None, 0.1),
                ("Without S4", "Available", None, "S4", None, None, "no"),
                ("Demand up 20%", "Demand", None, None, None, 0.2),
            ],
        ),
    ]


def _named(names: Sequence[str], groups: Mapping[str, Rows]) -> list[list[object]]:
    return written_once(
        {key: [(name, *row) for name, row in zip(names, rows, strict=True)] for key, rows in groups.items()}
    )


def _fractions(groups: Mapping[str, Rows]) -> dict[str, Rows]:
    return {key: [[round(cell / 100, 3) for cell in row] for row in rows] for key, rows in groups.items()}
