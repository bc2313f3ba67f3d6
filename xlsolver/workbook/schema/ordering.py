"""What a purchase order says beside its goods. None of it bars a plan."""

from xlsolver.workbook.schema.lines import label
from xlsolver.workbook.schema.parts import Column, Kind

ADDRESS = label("Address", "For its purchase orders.")
EMAIL = label("Email", "For its purchase orders.")
INCOTERM = label("Incoterm", "Printed on its orders. Under EXW, FCA, FAS or FOB you pay a carrier.")
TAX_RATE = Column(
    "Tax %",
    Kind.FRACTION,
    "Added to its orders' totals. You get it back, so it is no cost of the plan.",
    default=None,
    stands="at home",
    is_label=True,
    is_forgiving=True,
)
OF_ORDER = (ADDRESS, EMAIL, INCOTERM, TAX_RATE)

PAID_TO = Column(
    "Paid to",
    Kind.CHOICE,
    "carrier keeps the cost out of the supplier's order. If blank: by its Incoterm, or else supplier.",
    default=None,
    choices=("supplier", "carrier"),
    stands="at home",
    is_label=True,
    is_forgiving=True,
)
ORDER_PREFIX = Column(
    "Order prefix", Kind.TEXT, "What your order numbers start with. If blank: PO.", default=None
)
