"""What tells a supplier's line from others, and the table that says which of our products it is."""

from xlsolver.workbook.schema.lines import label
from xlsolver.workbook.schema.parts import Column, Kind, Table

DESCRIPTION = label("Description", "In Prices, the supplier's wording of the line. In Products, your own.")
BARCODE = label("Barcode", "An EAN, UPC or GTIN. Equal ones make a sure match.")
MAKERS_NUMBER = label("Maker's part number", "Equal ones make a sure match.")
IDENTIFIERS = (DESCRIPTION, BARCODE, MAKERS_NUMBER)


def _text(name: str, meaning: str) -> Column:
    return Column(name, Kind.TEXT, meaning, default=None)


def _shown(name: str, meaning: str) -> Column:
    return Column(name, Kind.ANY, meaning, default=None, is_label=True)


LINE_SUPPLIER = _text("Supplier", "Whose line it is. If blank: any supplier's.")
LINE_ARTICLE = _text("Article", "The supplier's code, by which the match is remembered.")
WORDING = _text("Wording", "The supplier's words. A line with no code is remembered by them.")
MATCHED_PRODUCT = _text("Product", "Which of your products the line is.")
MATCHED_CONTENTS = Column(
    "Contents",
    Kind.UNIT,
    "What one of the line holds: a number of your unit, or such as 6 x 2.5 kg. If blank: as the list says.",
    default=None,
)
CONFIRMED = Column(
    "Confirmed",
    Kind.YES_NO,
    "yes: the line is an offer. no: it is none of your products. If blank: it is only suggested.",
    default=None,
)
CONTENTS_UNIT = _text("Unit", "What Contents counts. If blank: the product's own unit.")
LINE_PACK = _text("Pack", "The pack as the list gave it. You are asked when that changes.")
SUGGESTED = _shown("Suggested", "What Match last suggested. Another Product is your choice, and is kept.")
LINE_PRICE = _shown("Price", "For one of the line, in the home currency.")
PRICE_EACH = _shown("Price each", "For one of your unit.")
OTHERS_PRICE = _shown("Others' price", "The middle one of the other suppliers' prices for the product.")
VERDICT = _shown("Verdict", "Why the suggestion is sure, or what to look at.")
NOTE = _shown("Note", "Your own, which is kept.")
MATCHES = Table(
    "Matches",
    "Which of your products a supplier's line is. Match fills it in, and only a confirmed line is an offer.",
    (),
    (LINE_SUPPLIER, LINE_ARTICLE, WORDING, MATCHED_PRODUCT, MATCHED_CONTENTS, CONFIRMED),
    if_absent="Prices must name your products as you do",
    listed=True,
    needs=(MATCHED_PRODUCT,),
    qualifiers=(CONTENTS_UNIT, LINE_PACK, LINE_PRICE, PRICE_EACH, OTHERS_PRICE, VERDICT, SUGGESTED, NOTE),
    common_name=True,
)
