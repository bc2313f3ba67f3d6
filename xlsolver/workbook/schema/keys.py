"""The keys that the tables share."""

from xlsolver.workbook.schema.parts import Key

PERIOD = Key(
    "Period",
    "A number such as 3, a band such as 1-4, a month or date, a label from the Periods table, or All.",
    aliases=("Time period", "Month", "Week"),
    blank="above",
)
SUPPLIER = Key(
    "Supplier",
    "A supplier's name, or All.",
    aliases=("Supplier name", "Supplier code", "Supplier ID", "Vendor", "Supp."),
)
PRODUCT = Key(
    "Product",
    "A product's name, or All.",
    aliases=("Product name", "Product code", "Product ID", "Item", "SKU", "Article"),
)
ARTICLE = Key("Article", "The supplier's own code or packaging. Each article is an offer of its own.")
TRUCK_TYPE = Key("Truck type", "Any name, such as Van. Only for a supplier with several types.", blank="own")
TIERS_OF = Key("Tiers of", "Prices, Trucks or Holding.", aliases=("Table", "For"), blank="above")
SETTING = Key("Setting", "The setting's name.")
PARAMETER = Key("Parameter", "In appendix form, the column that a row's values belong to.")
