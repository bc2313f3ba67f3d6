"""The tables of what suppliers quote."""

import math

from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER, TIERS_OF, TRUCK_TYPE
from xlsolver.workbook.schema.limits import MOST_PERIODS
from xlsolver.workbook.schema.matching import IDENTIFIERS
from xlsolver.workbook.schema.ordering import OF_ORDER, PAID_TO
from xlsolver.workbook.schema.parts import Column, Kind, Measure, Table
from xlsolver.workbook.schema.quoting import (
    CONDITIONS,
    CONTENTS,
    CURRENCY,
    DISCOUNTS,
    PER,
    TAX_INCLUDED,
    UNIT,
)
from xlsolver.workbook.schema.tenders import OF_BIDDER, OF_LINE, OF_ROUND

OFFER_KEYS = (PERIOD, SUPPLIER, PRODUCT)
DELIVERY_KEYS = (PERIOD, SUPPLIER)

CONTRACT_COST = Column(
    "Contract cost", Kind.NUMBER, "Paid once if the supplier gets any order.", measure=Measure.MONEY
)
SUPPLIER_TRUCK_CAPACITY = Column(
    "Truck capacity",
    Kind.NUMBER,
    "The room in one truck. If blank: the setting.",
    default=None,
    positive=True,
)
LEAD_TIME = Column(
    "Lead time",
    Kind.DURATION,
    "From an order to its arrival: a number of periods, or such as 10 days or 3 weeks.",
    default=0,
    most=MOST_PERIODS,
    keys=(*OFFER_KEYS, ARTICLE),
)
MINIMUM_ORDER_VALUE = Column(
    "Minimum order value",
    Kind.NUMBER,
    "The least that one period's order may be worth, over all products.",
    measure=Measure.MONEY,
    keys=DELIVERY_KEYS,
)
TOTAL_CAPACITY = Column(
    "Total capacity",
    Kind.NUMBER,
    "The most in one period over all products. Each unit takes its product's Size.",
    default=math.inf,
    unlimited="no limit",
    per_period=True,
    keys=DELIVERY_KEYS,
)
SPENT = Column(
    "Spent so far",
    Kind.NUMBER,
    "Bought before the plan. It counts towards a rebate over the plan, and towards spend rules.",
    term="spent",
    measure=Measure.MONEY,
)
DUTY = Column(
    "Duty %",
    Kind.FRACTION,
    "A share of the goods' value that is paid to someone else, such as customs.",
    most=10.0,
    term="duty",
    keys=(*OFFER_KEYS, ARTICLE),
)
PAYMENT_DAYS = Column(
    "Payment days",
    Kind.DAYS,
    "From delivery to payment; below 0 if paid in advance. It counts at the setting Cost of capital.",
    least=-365.0,
    most=730.0,
)
PAYMENT_TERMS = Column(
    "Payment terms",
    Kind.TEXT,
    "In words, such as Net 30. They give the Payment days where those are blank.",
    default=None,
    stands="at home",
    is_label=True,
)
WEIGHTING = Column(
    "Weighting %",
    Kind.FRACTION,
    "Makes an offer count as dearer by this share, or below 0 as cheaper,"
    " for quality or risk. Nobody is paid it.",
    least=-1.0,
    most=10.0,
    term="weighting",
    keys=(*OFFER_KEYS, ARTICLE),
)
DELIVERY_DAYS = Column(
    "Delivery days",
    Kind.TEXT,
    "Such as Tue, Thu or Mon-Sat. Nothing arrives on other days. A number is read as a lead time in days.",
    default=None,
    stands="at home",
)
CUT_OFF = Column(
    "Cut-off",
    Kind.TEXT,
    "Beside Delivery days, when an order must be in: such as 4pm day before, or 2 days before.",
    default=None,
    stands="at home",
    is_label=True,
)
SUPPLIERS = Table(
    "Suppliers",
    "Who you can buy from.",
    (SUPPLIER,),
    (
        CONTRACT_COST,
        SUPPLIER_TRUCK_CAPACITY,
        LEAD_TIME,
        MINIMUM_ORDER_VALUE,
        TOTAL_CAPACITY,
        SPENT,
        DUTY,
        PAYMENT_DAYS,
        PAYMENT_TERMS,
        WEIGHTING,
        DELIVERY_DAYS,
        CUT_OFF,
        *OF_BIDDER,
        *OF_ORDER,
    ),
    if_absent="the suppliers are those in Prices",
    qualifiers=(CURRENCY, *CONDITIONS),
    hosts=True,
)

FROM_QUANTITY = Column(
    "From quantity",
    Kind.NUMBER,
    "The price applies from this quantity on. A first tier that starts above 1 is a minimum order.",
    aliases=("From", "From qty"),
    measure=Measure.QUANTITY,
    stands="at home",
)
UNIT_PRICE = Column(
    "Unit price",
    Kind.NUMBER,
    "The price of one unit. No price, no offer.",
    default=None,
    aliases=("Price",),
    gaps="warned",
    term="prices",
    measure=Measure.PRICE,
    # Prices are often copied into other tables only to be seen.
    stands="at home",
)
DISCOUNT = Column(
    "Discount",
    Kind.CHOICE,
    "all units: a tier prices the whole quantity. incremental: only the part above its start.",
    default="all units",
    choices=("all units", "incremental"),
    stands="at home",
)
LINE_COST = Column(
    "Line cost", Kind.NUMBER, "Paid for each product ordered, in each period.", measure=Measure.MONEY
)
PRICES = Table(
    "Prices",
    "The price of one unit at each discount level. No price, no offer.",
    OFFER_KEYS,
    (FROM_QUANTITY, UNIT_PRICE, DISCOUNT, LINE_COST),
    appendix="A.1",
    main=UNIT_PRICE,
    tier_start=FROM_QUANTITY,
    needs=(UNIT_PRICE,),
    more_keys=(ARTICLE,),
    qualifiers=(
        CURRENCY,
        PER,
        UNIT,
        CONTENTS,
        *CONDITIONS,
        *DISCOUNTS[1:],
        TAX_INCLUDED,
        *IDENTIFIERS,
        *OF_ROUND,
        *OF_LINE,
    ),
    hosts=True,
)

UP_TO = Column(
    "Up to", Kind.BREAK, "The last quantity of a discount level.", default=None, aliases=("Breaks",)
)
BREAKS = Table(
    "Breaks",
    "Where each discount level ends. Further rows may give a supplier or product its own.",
    (TIERS_OF, *OFFER_KEYS),
    (UP_TO,),
    if_absent="needed only by tables with DL2, DL3, ... columns",
    main=UP_TO,
    needs=(TIERS_OF, UP_TO),
)

FROM_TRUCKS = Column(
    "From trucks", Kind.NUMBER, "The cost applies to all trucks, from this many on.", aliases=("From",)
)
COST_PER_TRUCK = Column(
    "Cost per truck",
    Kind.NUMBER,
    "The cost of one truck.",
    gaps="refused",
    term="trucks",
    measure=Measure.MONEY,
)
TRUCK_CAPACITY = Column(
    "Truck capacity",
    Kind.NUMBER,
    "The room in one truck of this type. If blank: the supplier's, or else the setting.",
    default=None,
    positive=True,
)
TRUCK_EMISSIONS = Column("Truck emissions", Kind.NUMBER, "Emissions of one truck's trip.")
TRANSPORT = Table(
    "Transport",
    "The cost of one truck at each discount level.",
    (PERIOD, SUPPLIER, TRUCK_TYPE),
    (FROM_TRUCKS, COST_PER_TRUCK, TRUCK_CAPACITY, TRUCK_EMISSIONS, PAID_TO),
    if_absent="delivery is free",
    appendix="A.2",
    main=COST_PER_TRUCK,
    tier_start=FROM_TRUCKS,
    qualifiers=(CURRENCY,),
    hosts=True,
)

REJECT_PENALTY = Column(
    "Reject penalty",
    Kind.NUMBER,
    "The cost of each rejected unit.",
    gaps="refused",
    aliases=("Penalty cost for rejected goods",),
    measure=Measure.PRICE,
    ours=True,
)
LATE_PENALTY = Column(
    "Late penalty",
    Kind.NUMBER,
    "The cost of each late unit.",
    gaps="refused",
    aliases=("Penalty cost for late delivered goods",),
    measure=Measure.PRICE,
    ours=True,
)
PENALTIES = Table(
    "Penalties",
    "What each rejected or late unit costs you, on top of its price.",
    OFFER_KEYS,
    (REJECT_PENALTY, LATE_PENALTY, CONTRACT_COST),
    if_absent="0",
    appendix="A.4",
    more_keys=(ARTICLE,),
    qualifiers=(CURRENCY,),
    hosts=True,
)

ORDER_CAPACITY = Column(
    "Capacity",
    Kind.NUMBER,
    "The most that can be ordered in one period.",
    default=math.inf,
    unlimited="no limit",
    gaps="warned",
    measure=Measure.QUANTITY,
    per_period=True,
)
MINIMUM_ORDER = Column(
    "Minimum order",
    Kind.NUMBER,
    "An order is 0, or at least this.",
    aliases=("MOQ",),
    measure=Measure.QUANTITY,
)
PACK_SIZE = Column(
    "Pack size", Kind.NUMBER, "An order is a multiple of this. 0 for no packs.", measure=Measure.QUANTITY
)
CAPACITY = Table(
    "Capacity",
    "The most that a supplier can deliver of a product in one period.",
    OFFER_KEYS,
    (ORDER_CAPACITY, MINIMUM_ORDER, PACK_SIZE),
    if_absent="no limit",
    appendix="A.5",
    main=ORDER_CAPACITY,
    more_keys=(ARTICLE,),
    qualifiers=(CURRENCY, UNIT),
    hosts=True,
)

ORDER_COST = Column(
    "Order cost",
    Kind.NUMBER,
    "Paid in each period with any order.",
    gaps="refused",
    measure=Measure.MONEY,
    keys=DELIVERY_KEYS,
)
FREE_FROM = Column(
    "Free from",
    Kind.NUMBER,
    "An order worth at least this pays no order cost.",
    default=math.inf,
    unlimited="none",
    measure=Measure.MONEY,
    keys=DELIVERY_KEYS,
)
ORDER_COSTS = Table(
    "OrderCosts",
    "The fixed cost of ordering from a supplier in a period, whatever the quantity.",
    DELIVERY_KEYS,
    (ORDER_COST, FREE_FROM),
    if_absent="0",
    appendix="A.6",
    main=ORDER_COST,
    more_keys=(PRODUCT,),
    qualifiers=(CURRENCY,),
    hosts=True,
)

FROM_VALUE = Column(
    "From value",
    Kind.NUMBER,
    "The rebate applies from this value of goods on.",
    aliases=("From",),
    measure=Measure.MONEY,
    stands="by its keys",
)
REBATE = Column("Rebate", Kind.FRACTION, "The share of the value that is paid back.", stands="by its keys")
OVER = Column(
    "Over",
    Kind.CHOICE,
    "order: each order's value counts. plan: the value of all orders together.",
    default="order",
    choices=("order", "plan"),
    stands="by its keys",
)
REBATE_DISCOUNT = Column(
    "Discount",
    Kind.CHOICE,
    "all units: the share is of the whole value. incremental: only of the part above From value.",
    default=DISCOUNT.default,
    choices=DISCOUNT.choices,
    stands="by its keys",
)
REBATES = Table(
    "Rebates",
    "A share off the value of all of a supplier's products together. Give one row for each tier.",
    (SUPPLIER,),
    (FROM_VALUE, REBATE, OVER, REBATE_DISCOUNT),
    if_absent="no rebates",
    tier_start=FROM_VALUE,
    needs=(REBATE,),
    common_name=True,
    qualifiers=(CURRENCY,),
    hosts=True,
)

REJECT_RATE = Column(
    "Reject rate", Kind.FRACTION, "The share of an order that is rejected, and still paid for.", gaps="warned"
)
REJECT_STD_DEV = Column("Reject std dev", Kind.FRACTION, "The standard deviation of the reject rate.")
LATE_RATE = Column(
    "Late rate", Kind.FRACTION, "The share of an order that comes one period late.", gaps="warned"
)
LATE_STD_DEV = Column("Late std dev", Kind.FRACTION, "The standard deviation of the late rate.")
RATES = Table(
    "Rates",
    "The shares of an order that are rejected or late, such as 7.5%, and how much they vary.",
    OFFER_KEYS,
    (REJECT_RATE, REJECT_STD_DEV, LATE_RATE, LATE_STD_DEV),
    if_absent="0",
    more_keys=(ARTICLE,),
    hosts=True,
)

UNIT_EMISSIONS = Column(
    "Unit emissions", Kind.NUMBER, "Emissions of one unit ordered.", gaps="warned", measure=Measure.PER_UNIT
)
EMISSIONS = Table(
    "Emissions",
    "The emissions of one unit ordered, in a measure of your choice, such as kg of CO2.",
    OFFER_KEYS,
    (UNIT_EMISSIONS,),
    if_absent="0",
    main=UNIT_EMISSIONS,
    more_keys=(ARTICLE,),
    hosts=True,
)
