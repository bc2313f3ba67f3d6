"""The table of what dishes and finished goods are made of."""

from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure, Table
from xlsolver.workbook.schema.quoting import UNIT

PARENT = Key("Parent", "What you make: a dish, a finished good or a sub-assembly.", blank="above")
COMPONENT = Key("Component", "A product that you buy, or another parent.")
QUANTITY_IN_PARENT = Column(
    "Quantity",
    Kind.NUMBER,
    "How much of the component goes into one of the parent.",
    default=None,
    term="quantity_in_parent",
    measure=Measure.QUANTITY,
    stands="at home",
)
SCRAP = Column(
    "Scrap %", Kind.FRACTION, "Added on top, for what is wasted.", most=10.0, term="scrap", stands="at home"
)
MAKES = Column(
    "Makes",
    Kind.NUMBER,
    "For a recipe of a whole batch: how many of the parent it gives. One of its rows may say it.",
    default=1.0,
    positive=True,
    stands="at home",
)
DESCRIBED_AS = Column(
    "Description",
    Kind.TEXT,
    "The component in words. It is not used.",
    default=None,
    stands="at home",
    is_label=True,
)
RECIPES = Table(
    "Recipes",
    "What goes into what you make. The demand for a parent, less its stock, becomes its components'.",
    (PARENT, COMPONENT),
    (QUANTITY_IN_PARENT, SCRAP, MAKES, DESCRIBED_AS),
    if_absent="demand is for what you buy",
    aliases=("BOM", "Bill of materials"),
    needs=(PARENT, COMPONENT, QUANTITY_IN_PARENT),
    qualifiers=(UNIT,),
    common_name=True,
)
