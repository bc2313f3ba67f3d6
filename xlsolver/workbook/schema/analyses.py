"""The tables of what the buyer asks beside the plan: scenarios, variations, and history to estimate from."""

from xlsolver.workbook.schema import needs
from xlsolver.workbook.schema.keys import PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Kind, Measure, Table
from xlsolver.workbook.schema.quoting import UNIT
from xlsolver.workbook.schema.supply import OFFER_KEYS

SCENARIO = Key("Scenario", "Any name for one course of events, or All.", blank="above")

DEMAND_SEEN = Column(
    "Demand",
    Kind.NUMBER,
    "The demand in this scenario. If blank: its mean.",
    default=None,
    term="actual_demand",
    measure=Measure.QUANTITY,
)
ACTUAL_DEMAND = Table(
    "ActualDemand",
    "Demand in each scenario, to replay the plan against. It does not change the plan.",
    (SCENARIO, PERIOD, PRODUCT),
    (DEMAND_SEEN,),
    if_absent="demand is at its mean in every scenario",
    main=DEMAND_SEEN,
    qualifiers=(UNIT,),
)

REJECTS_SEEN = Column(
    "Reject rate",
    Kind.FRACTION,
    "The share rejected in this scenario. If blank: its mean.",
    default=None,
    term="actual_reject_rate",
)
ACTUAL_REJECTS = Table(
    "ActualRejects",
    "The share of an order that is rejected in each scenario, by the period of the order.",
    (SCENARIO, *OFFER_KEYS),
    (REJECTS_SEEN,),
    if_absent="reject rates are at their means in every scenario",
    appendix="A.8",
    main=REJECTS_SEEN,
)

LATE_SEEN = Column(
    "Late rate",
    Kind.FRACTION,
    "The share late in this scenario. If blank: its mean.",
    default=None,
    term="actual_late_rate",
)
ACTUAL_LATE = Table(
    "ActualLate",
    "The share of an order that comes late in each scenario, by the period of the order.",
    (SCENARIO, *OFFER_KEYS),
    (LATE_SEEN,),
    if_absent="late rates are at their means in every scenario",
    appendix="A.9",
    main=LATE_SEEN,
)

DATE = Column(
    "Date",
    Kind.ANY,
    "When it happened: a date or any label. Dated lines add up into periods.",
    default=None,
    aliases=("Period", "Past period", "Month", "Week", "When"),
)
PAST_DEMAND = Column(
    "Demand",
    Kind.NUMBER,
    "The product's demand in one past period, or on one line.",
    default=None,
    measure=Measure.QUANTITY,
)
ORDERED = Column("Ordered", Kind.NUMBER, "The units of one past order.", default=None)
REJECTED = Column("Rejected", Kind.NUMBER, "How many of them were rejected.")
LATE = Column("Late", Kind.NUMBER, "How many of them came late.")
PAST_REJECT_RATE = Column(
    "Reject rate", Kind.FRACTION, "The share rejected, in place of Rejected.", default=None
)
PAST_LATE_RATE = Column("Late rate", Kind.FRACTION, "The share late, in place of Late.", default=None)
HISTORY = Table(
    "History",
    "Past demands and deliveries, one a row. Estimates from them fill what Demand and Rates leave blank.",
    (SUPPLIER, PRODUCT),
    (DATE, PAST_DEMAND, ORDERED, REJECTED, LATE, PAST_REJECT_RATE, PAST_LATE_RATE),
    if_absent="nothing is estimated",
    main=PAST_DEMAND,
    across=DATE,
    listed=True,
    qualifiers=(UNIT,),
    adds_up=True,
)

VARIATION = Key("Variation", "Any name. Rows with the same name act together.", blank="above")
INPUT = Column(
    "Input",
    Kind.TEXT,
    "What changes: a column such as Unit price or Demand, a setting, Budget, or Available.",
    default=None,
)
CHANGE_BY = Column(
    "Change by", Kind.FRACTION, "A relative change, such as 10% or -5%.", default=None, least=-1.0, most=100.0
)
SET_TO = Column("Set to", Kind.ANY, "The new value, in place of Change by.", default=None)
DEMAND_SHAPE = tuple(column for column in needs.DEMAND.columns if column is not needs.QUANTITY_NEEDED)
WHAT_IF = Table(
    "WhatIf",
    "Variations to solve beside the base. Each row changes one input; a blank key means all.",
    (VARIATION, *OFFER_KEYS),
    (INPUT, CHANGE_BY, SET_TO, *DEMAND_SHAPE),
    if_absent="What if compares only the methods",
    listed=True,
    needs=(VARIATION, INPUT),
)

ANALYSIS_TABLES = (ACTUAL_DEMAND, ACTUAL_REJECTS, ACTUAL_LATE, WHAT_IF, HISTORY)
