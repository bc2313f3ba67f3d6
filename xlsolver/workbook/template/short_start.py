"""The short start: four lists in long form, where a quotation is one row, and the settings."""

from dataclasses import replace

from xlsolver.workbook.template.forms import NOTE, Book, Form, form, settings

_SPARE_ROWS = 15


def new_settings() -> Form:
    return settings({"Shortfalls": "plan"})


def book() -> Book:
    return Book(
        "Your purchasing plan",
        "Start from the price lists that you have, and say what you need. Only Prices and Demand must be"
        " filled in. For trucks, exchange rates or rules, click Add table, or run:"
        "  xlsolver add FILE TABLE",
        [
            _list(
                "Prices",
                "Supplier, Product, Unit price, From quantity, Minimum order, Pack size, Lead time (days),"
                " Article, Unit, Per, Currency, Valid to",
                "What your suppliers quote. Give each quotation, and each price break, a row.",
                "Only the first three columns are needed. Imported lists count too, on their own sheets.",
            ),
            _list(
                "Demand",
                "Period, Product, Demand, Low, High",
                "What you need, and when. If you are unsure, add Low and High.",
                "A period is a month such as Jan 2027, a date or a number. For one purchase, leave it blank.",
            ),
            _list(
                "Products",
                "Product, Unit, Opening stock, Safety stock, Holding cost, Alternative cost",
                "What you have in stock, and what it costs to hold it or to run short.",
                "Optional. A row for All holds for every product that has no figure of its own.",
            ),
            _list(
                "Suppliers",
                "Supplier, Order cost, Free from, Minimum order value, Contract cost",
                "What each supplier asks for a whole order, over all products.",
                "Optional. A row for All holds for every supplier that has no figure of its own.",
            ),
            new_settings(),
        ],
        first_step="Type or paste into the yellow cells. Or click Import, or run:"
        "  xlsolver import FILE LIST --table Prices",
    )


def _list(name: str, headings: str, about: str, tip: str) -> Form:
    return replace(form(name, [*headings.split(", "), NOTE], (), tip, _SPARE_ROWS), about=about)
