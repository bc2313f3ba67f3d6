"""The short start: four lists in long form, where a quotation is one row."""

from xlsolver.workbook.template.forms import NOTE, Book, form

_SPARE_ROWS = 20


def book() -> Book:
    quotation = ["Supplier", "Product", "Unit price", "From quantity", "Minimum order", "Pack size"]
    quotation += ["Lead time (days)", "Article", "Unit", "Per", "Currency", "Valid to", NOTE]
    stock = ["Product", "Unit", "Opening stock", "Safety stock", "Holding cost", "Alternative cost", NOTE]
    deliveries = ["Supplier", "Order cost", "Free from", "Minimum order value", "Contract cost", NOTE]
    sheets = {
        "Prices": (
            quotation,
            "A row for each quotation and price break. Only the first three columns are needed.",
        ),
        "Demand": (
            ["Period", "Product", "Demand", "Low", "High", NOTE],
            "A period is a month such as Jan 2027, a date or a number. For one purchase, leave it blank.",
        ),
        "Products": (stock, "Optional. A row for All holds for every product that has no figure of its own."),
        "Suppliers": (deliveries, "Optional. What a supplier asks for a whole order, over all products."),
    }
    return Book(
        "Your purchasing plan",
        "Start from the price lists that you have, and say what you need. Only Prices and Demand must be"
        " filled in. For trucks, exchange rates, rules or settings, click Add table, or run:"
        "  xlsolver add FILE TABLE",
        [form(name, headings, (), tip, _SPARE_ROWS) for name, (headings, tip) in sheets.items()],
        first_step="Type or paste into the yellow cells. Or click Import, or run:  xlsolver import FILE LIST"
        " --table Prices",
    )
