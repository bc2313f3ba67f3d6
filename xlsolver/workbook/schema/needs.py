"""The tables of what the buyer needs and can store."""

import math
from typing import Any

from xlsolver.workbook.schema.keys import PERIOD, PRODUCT
from xlsolver.workbook.schema.limits import MOST_PERIODS
from xlsolver.workbook.schema.lines import LOT, ORDER_NUMBER, ORDERED_FROM, SITE, STATUS
from xlsolver.workbook.schema.matching import IDENTIFIERS
from xlsolver.workbook.schema.parts import Column, Kind, Measure, Table
from xlsolver.workbook.schema.quoting import CONDITIONS, CURRENCY, UNIT
from xlsolver.workbook.schema.tenders import OF_LINE

NEED_KEYS = (PERIOD, PRODUCT)

WHOLE_UNITS = Column("Whole units", Kind.YES_NO, "no for goods bought by weight or volume.", default=True)
OWN_UNIT = Column(
    "Unit",
    Kind.UNIT,
    "The unit that you count it in, such as kg. Quotations in other units are converted to it.",
    default=None,
    term="own_unit",
    stands="at home",
)
SHELF_LIFE = Column(
    "Shelf life",
    Kind.DURATION,
    "Goods serve demand in this many periods, that of their arrival included. Or such as 45 days.",
    default=None,
    most=MOST_PERIODS,
)
STOCK_VALUE = Column(
    "Value",
    Kind.NUMBER,
    "What one unit is worth, for the setting Holding rate. If blank: its lowest first-tier price.",
    default=None,
    term="held_value",
    measure=Measure.PRICE,
    stands="at home",
)
OPENING_STOCK = Column(
    "Opening stock",
    Kind.NUMBER,
    "In stock before the first period. A negative one is owed.",
    least=-math.inf,
    measure=Measure.QUANTITY,
)
EXPIRY = Column(
    "Expiry", Kind.DATE, "The last day on which the line's stock can be used.", default=None, stands="at home"
)
ALLOCATED = Column(
    "Allocated",
    Kind.NUMBER,
    "The part of the line's stock that is promised to needs outside Demand. It is taken off.",
    measure=Measure.QUANTITY,
    stands="at home",
)
PRODUCTS = Table(
    "Products",
    "What you buy.",
    (PRODUCT,),
    (
        OPENING_STOCK,
        WHOLE_UNITS,
        Column(
            "Size", Kind.NUMBER, "The room that one unit takes in a truck or a shared warehouse.", default=1.0
        ),
        Column(
            "Salvage value",
            Kind.NUMBER,
            "Earned by each unit lost as surplus or left at the end. Negative for a cost of disposal.",
            least=-math.inf,
            measure=Measure.PRICE,
        ),
        Column(
            "Closing stock",
            Kind.NUMBER,
            "The least stock at the end of the last period.",
            measure=Measure.QUANTITY,
        ),
        Column(
            "Service level",
            Kind.FRACTION,
            "The least expected share of demand met without alternative purchases.",
        ),
        OWN_UNIT,
        SHELF_LIFE,
        Column(
            "Backorder cost",
            Kind.NUMBER,
            "Lets demand wait, at this cost for one unit and one period.",
            default=None,
            measure=Measure.PRICE,
            per_period=True,
        ),
        Column(
            "Opening backorders",
            Kind.NUMBER,
            "Demand from before the plan that still waits.",
            measure=Measure.QUANTITY,
        ),
        STOCK_VALUE,
        *OF_LINE,
    ),
    if_absent="the products are those in Prices",
    qualifiers=(CURRENCY, *CONDITIONS, SITE, EXPIRY, ALLOCATED, *IDENTIFIERS),
    hosts=True,
)

_OF_DEMAND: dict[str, Any] = {"measure": Measure.QUANTITY, "stands": "at home"}
QUANTITY_NEEDED = Column(
    "Demand",
    Kind.NUMBER,
    "The quantity needed: certain, one outcome, the mean, or the most likely one.",
    aliases=("Likely", "Likely from", "Mean"),
    **_OF_DEMAND,
)
MEMBERSHIP = Column(
    "Membership",
    Kind.FRACTION,
    "How possible this outcome is, from 0 to 1. The largest must be 1.",
    default=None,
    stands="at home",
)
PROBABILITY = Column(
    "Probability",
    Kind.FRACTION,
    "This outcome's chance. They must add up to 1.",
    default=None,
    stands="at home",
)
STD_DEV = Column(
    "Std dev",
    Kind.NUMBER,
    "The standard deviation of the demand.",
    aliases=("Standard deviation",),
    **_OF_DEMAND,
)
LOW = Column("Low", Kind.NUMBER, "The least that demand can be.", default=None, **_OF_DEMAND)
LIKELY_TO = Column(
    "Likely to",
    Kind.NUMBER,
    "For a trapezoid: demand most likely lies from Demand to this.",
    default=None,
    **_OF_DEMAND,
)
HIGH = Column("High", Kind.NUMBER, "The most that demand can be.", default=None, **_OF_DEMAND)
DISTRIBUTION = Column(
    "Distribution",
    Kind.CHOICE,
    "Needed only for lognormal: the others follow from the columns that are filled in.",
    default=None,
    choices=("normal", "lognormal", "uniform", "triangular", "trapezoidal"),
    stands="at home",
)
DEMAND = Table(
    "Demand",
    "What you need in each period. With Membership or Probability, give one row for each outcome.",
    NEED_KEYS,
    (QUANTITY_NEEDED, MEMBERSHIP, PROBABILITY, STD_DEV, LOW, LIKELY_TO, HIGH, DISTRIBUTION),
    main=QUANTITY_NEEDED,
    qualifiers=(UNIT,),
    hosts=True,
    adds_up=True,
)

FROM_STOCK = Column(
    "From quantity",
    Kind.NUMBER,
    "The cost applies to all stock, from this quantity on.",
    aliases=("From", "From qty"),
    measure=Measure.QUANTITY,
    stands="at home",
)
HOLDING_COST = Column(
    "Holding cost",
    Kind.NUMBER,
    "The cost of one unit in stock at a period's end.",
    gaps="refused",
    term="holding",
    measure=Measure.PRICE,
    per_period=True,
)
HOLDING = Table(
    "Holding",
    "The cost of keeping one unit in stock for one period, at each discount level.",
    NEED_KEYS,
    (FROM_STOCK, HOLDING_COST),
    if_absent="0",
    appendix="A.3",
    main=HOLDING_COST,
    tier_start=FROM_STOCK,
    qualifiers=(CURRENCY, UNIT),
    hosts=True,
)

ALTERNATIVE_COST = Column(
    "Alternative cost",
    Kind.NUMBER,
    "The cost of one unit bought elsewhere. Without one, demand must be met.",
    default=math.inf,
    unlimited="none",
    gaps="warned",
    measure=Measure.PRICE,
)
ALTERNATIVES = Table(
    "Alternatives",
    "The cost of one unit bought elsewhere when you run short.",
    NEED_KEYS,
    (ALTERNATIVE_COST,),
    if_absent="demand must be met",
    appendix="A.7",
    main=ALTERNATIVE_COST,
    qualifiers=(CURRENCY, UNIT),
    hosts=True,
)

WAREHOUSE_CAPACITY = Column(
    "Warehouse capacity",
    Kind.NUMBER,
    "The most stock at a period's end.",
    default=math.inf,
    unlimited="no limit",
    gaps="warned",
    measure=Measure.QUANTITY,
)
SAFETY_STOCK = Column(
    "Safety stock", Kind.NUMBER, "The least stock at a period's end.", measure=Measure.QUANTITY
)
STORAGE_EMISSIONS = Column(
    "Storage emissions",
    Kind.NUMBER,
    "Emissions of one unit in stock for one period.",
    measure=Measure.PER_UNIT,
)
WAREHOUSE = Table(
    "Warehouse",
    "How much of each product you can keep in stock.",
    NEED_KEYS,
    (WAREHOUSE_CAPACITY, SAFETY_STOCK, STORAGE_EMISSIONS),
    if_absent="no limit",
    main=WAREHOUSE_CAPACITY,
    qualifiers=(UNIT,),
    hosts=True,
)

SHARED_CAPACITY = Column(
    "Shared capacity",
    Kind.NUMBER,
    "The room for all stock together. Each unit takes its product's Size.",
    default=math.inf,
    unlimited="no limit",
    gaps="warned",
)
SHARED_WAREHOUSE = Table(
    "SharedWarehouse",
    "The room in a warehouse that all products share.",
    (PERIOD,),
    (SHARED_CAPACITY,),
    if_absent="no limit",
    main=SHARED_CAPACITY,
)

QUANTITY_ON_HAND = Column(
    "Quantity",
    Kind.NUMBER,
    "In stock before the first period. A product's negative total is owed.",
    least=-math.inf,
    term="on_hand",
    measure=Measure.QUANTITY,
)
ON_HAND = Table(
    "OnHand",
    "Your stock, one line for each site or lot. The lines add up to the Opening stock.",
    (PRODUCT,),
    (QUANTITY_ON_HAND, SITE, LOT, EXPIRY, STATUS, ALLOCATED),
    if_absent="the Opening stock in Products holds",
    listed=True,
    needs=(PRODUCT, QUANTITY_ON_HAND),
    qualifiers=(UNIT,),
    common_name=True,
    adds_up=True,
)

QUANTITY_ON_ORDER = Column(
    "Quantity",
    Kind.NUMBER,
    "Arrives in this period. Beside Received alone, it is what was ordered.",
    term="on_order",
    measure=Measure.QUANTITY,
)
QUANTITY_ORDERED = Column(
    "Ordered", Kind.NUMBER, "The whole line, if Quantity is blank.", default=None, measure=Measure.QUANTITY
)
QUANTITY_RECEIVED = Column(
    "Received", Kind.NUMBER, "What has come already, and so is not to arrive.", measure=Measure.QUANTITY
)
ON_ORDER = Table(
    "OnOrder",
    "Orders already placed and paid for, by the period or the day on which they are due.",
    NEED_KEYS,
    (QUANTITY_ON_ORDER, ORDER_NUMBER, ORDERED_FROM, QUANTITY_ORDERED, QUANTITY_RECEIVED, STATUS),
    if_absent="nothing is on its way",
    main=QUANTITY_ON_ORDER,
    qualifiers=(UNIT, SITE),
    adds_up=True,
)
