"""A made-up bakery that buys its ingredients for half a year."""

from xlsolver.workbook.template.forms import (
    NOTE,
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

MONTHS = ("Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
PRODUCTS = FLOUR, SUGAR, BUTTER, CHOCOLATE = "Flour", "Sugar", "Butter", "Chocolate"
VALLEY, STONEFIELD, MEADOW = "Valley Mill", "Stonefield Mill", "Meadow Dairy"
CACAO, CITY = "Cacao Direct", "City Wholesale"

_NOT_SOLD = (None, None, None)


def book() -> Book:
    return Book(
        "A bakery's half-year",
        "A bakery buys four ingredients from five suppliers, from July to its Christmas peak."
        " The business, its suppliers and all figures are made up.",
        [*_suppliers(), *_quotations(), *_needs(), *_stores(), *_decisions(), *_analyses()],
    )


def _suppliers() -> list[Form]:
    return [
        form(
            "Suppliers",
            ["Supplier", "Contract cost", "Lead time", "Minimum order value", NOTE],
            [
                (VALLEY, 100, 0, None, "Local, and reliable"),
                (STONEFIELD, 250, 1, None, "Cheaper flour, from further away"),
                (MEADOW, 50, 0, 1500, "Raises its price for the winter"),
                (CACAO, 120, 1, 2000, "Importer; delivers free"),
                (CITY, 0, 0, 400, "Has everything, at a price"),
            ],
        ),
        form(
            "Transport",
            ["Period", "Supplier", "Truck type", "Truck capacity", "Truck emissions", "Cost per truck"],
            [
                ("All", VALLEY, "Van", 40, 12, 45),
                ("All", VALLEY, "Lorry", 160, 35, 120),
                ("All", STONEFIELD, "Lorry", 160, 140, 190),
                ("All", MEADOW, "Chilled van", 30, 18, 40),
                ("All", CITY, "Van", 50, 8, 30),
            ],
            "Room is counted in sacks, emissions in kg of CO2. Cacao Direct has no row: it delivers free.",
        ),
        form(
            "OrderCosts",
            ["Period", "Supplier", "Order cost", "Free from"],
            [("All", "All", 25), ("All", CACAO, 90, 4000)],
            "The row for one supplier wins over the row for All.",
        ),
        form(
            "Rebates",
            ["Supplier", "From value", "Rebate", "Over", NOTE],
            [(MEADOW, 15_000, 0.02, "plan", "Paid back at the end of the year")],
        ),
        form(
            "Rates",
            ["Supplier", "Reject rate", "Reject std dev", "Late rate", "Late std dev"],
            [("All", 0, 0, 0, 0), (STONEFIELD, 0.02, 0.005, 0.1, 0.03), (CACAO, 0, 0, 0.05, 0.02)],
        ),
        penalties(
            {FLOUR: 4, SUGAR: 4, BUTTER: 8, CHOCOLATE: 6},
            {VALLEY: 1, STONEFIELD: 1, MEADOW: 3, CACAO: 2, CITY: 1},
        ),
    ]


def _quotations() -> list[Form]:
    city = (21.5, 20.9, None, 24, 23.2, None, 79, 77, None, 58, 56, None)
    return [
        form(
            "Prices",
            ["Period", "Supplier", "Discount", Across(PRODUCTS, levels(3))],
            [
                ("All", VALLEY, "all units", 19.5, 18.6, 17.9),
                ("All", STONEFIELD, "all units", 18, 16.9, 15.8),
                ("Jul-Sep", MEADOW, "all units", *_NOT_SOLD * 2, 70, 67, 65),
                ("Oct-Dec", MEADOW, "all units", *_NOT_SOLD * 2, 76, 73, 71),
                ("All", CACAO, "incremental", *_NOT_SOLD, 22, 20.5, 19.5, *_NOT_SOLD, 52, 47, 43),
                ("All", CITY, "all units", *city),
            ],
        ),
        form(
            "Breaks",
            ["Tiers of", "Product", *levels(2)],
            [("Prices", "All", 19, 49), ("Prices", FLOUR, 39, 119)],
            "DL3 is everything above DL2.",
        ),
        form(
            "Capacity",
            ["Period", "Supplier", "Product", "Capacity", "Minimum order", "Pack size"],
            [
                ("All", VALLEY, FLOUR, 160, 20, 10),
                ("All", STONEFIELD, FLOUR, 240, 40, 40),
                ("All", MEADOW, BUTTER, 70, None, 2),
                ("All", CACAO, SUGAR, 120, 20, 10),
                ("All", CACAO, CHOCOLATE, 100, 12, 4),
            ],
        ),
        form(
            "Emissions",
            ["Supplier", Across(PRODUCTS)],
            [("All", 15, 20, 95, 30), (STONEFIELD, 19), (MEADOW, None, None, 80)],
            "Here in kg of CO2. A blank cell takes the figure for All.",
        ),
    ]


def _needs() -> list[Form]:
    low_likely_high = [
        (100, 110, 125, 24, 28, 32, 30, 34, 38, 12, 14, 18),
        (90, 100, 115, 22, 26, 30, 28, 32, 36, 10, 12, 16),
        (115, 125, 140, 26, 30, 36, 32, 36, 42, 14, 18, 22),
        (120, 135, 150, 30, 34, 40, 36, 40, 46, 18, 22, 28),
        (130, 145, 165, 38, 44, 54, 44, 50, 60, 26, 32, 42),
        (150, 175, 210, 50, 62, 78, 60, 72, 90, 40, 52, 68),
    ]
    return [
        settings({"Time limit": 20, "Gap": 0.005}, without=("Periods", "Truck capacity")),
        form("Periods", ["Period"], [(month,) for month in MONTHS]),
        form(
            "Products",
            ["Product", "Opening stock", "Size", "Closing stock", "Salvage value", "Shelf life", NOTE],
            [
                (FLOUR, 60, 1, 40, 12, None, "25 kg sack"),
                (SUGAR, 35, 1, 15, 16, None, "25 kg sack"),
                (BUTTER, 8, 0.5, 6, 30, 2, "10 kg case"),
                (CHOCOLATE, 6, 0.25, 6, 32, None, "5 kg box"),
            ],
        ),
        form(
            "Demand",
            ["Period", Across(PRODUCTS, ("Low", "Likely", "High"))],
            [(month, *demand) for month, demand in zip(MONTHS, low_likely_high, strict=True)],
        ),
        form(
            "Alternatives",
            ["Period", Across(PRODUCTS)],
            [("All", 34, 36, 115, 90), ("Dec", None, None, 140, 110)],
            "The cash-and-carry's prices. In December butter and chocolate cost more there.",
        ),
    ]


def _stores() -> list[Form]:
    return [
        form("Holding", ["Period", Across(PRODUCTS)], [("All", 0.4, 0.3, 2.5, 0.8)]),
        form(
            "Warehouse",
            ["Product", "Warehouse capacity", "Safety stock", "Storage emissions"],
            [(FLOUR, None, 20), (SUGAR, None, 5), (BUTTER, 40, 4, 1.5), (CHOCOLATE, 80, 4)],
        ),
        form("SharedWarehouse", ["Period", "Shared capacity"], [("All", 180)]),
        form("OnOrder", ["Period", "Product", "Quantity"], [("Jul", CHOCOLATE, 16)]),
    ]


def _decisions() -> list[Form]:
    by_order = ["Period", "Supplier", "Product", "Quantity"]
    return [
        form(
            "Rules",
            ["Rule", "Amount", "Supplier", "Product", "Period", NOTE],
            [
                ("at least N suppliers", 2, None, FLOUR, None, "Never depend on one mill"),
                (
                    "share at least",
                    Entry(0.3, number_format="0%"),
                    VALLEY,
                    FLOUR,
                    None,
                    "We sell a local loaf",
                ),
                ("never use", None, CITY, BUTTER, None, "Failed our baking test"),
                ("budget", 12_000, None, None, "All", "What the account can bear in one month"),
            ],
        ),
        form("LockedOrders", [*by_order, NOTE], [("Jul", VALLEY, FLOUR, 80, "Already agreed")]),
        form(
            "OwnPlan",
            ["Supplier", "Product", Across(MONTHS)],
            [
                (VALLEY, FLOUR, 80, 100, 130, 140, 150, 160),
                (CITY, FLOUR, None, None, None, None, None, 30),
                (MEADOW, BUTTER, 30, 32, 36, 42, 56, 70),
                (CITY, SUGAR, None, 25, 31, 34, 45, 73),
                (CITY, CHOCOLATE, None, 9, 18, 23, 33, 55),
            ],
            "How the bakery has always bought: each month's need, from the suppliers that it knows.",
        ),
    ]


def _analyses() -> list[Form]:
    return [
        form(
            "ActualDemand",
            ["Scenario", "Period", Across(PRODUCTS)],
            written_once(
                {
                    "Quiet Christmas": [("Nov", 135, 40, 45, 28), ("Dec", 155, 52, 62, 42)],
                    "Busy Christmas": [("Nov", 160, 52, 58, 40), ("Dec", 205, 75, 88, 66)],
                }
            ),
        ),
        form(
            "WhatIf",
            ["Variation", "Input", "Period", "Supplier", "Product", "Change by", "Set to"],
            [
                ("Butter 15% dearer", "Unit price", None, None, BUTTER, 0.15),
                ("Without Stonefield", "Available", None, STONEFIELD, None, None, "no"),
                ("Christmas up 10%", "Demand", "Nov-Dec", None, None, 0.1),
                ("Carbon price", "Emission price", None, None, None, None, 0.08),
            ],
        ),
    ]
