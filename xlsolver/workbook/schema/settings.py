"""The settings: one row each in the Settings table."""

import math
from typing import get_args

from xlsolver.problem.terms import Method, Settings, Shortfalls, Solver, Surplus
from xlsolver.workbook.schema.limits import FORMAT, MOST_PERIODS
from xlsolver.workbook.schema.ordering import ORDER_PREFIX
from xlsolver.workbook.schema.parts import Column, Kind, Measure
from xlsolver.workbook.schema.tenders import POINT_WEIGHTING

_USUAL = Settings()

PERIOD_COUNT = Column(
    "Periods",
    Kind.WHOLE,
    "How many periods to plan. If blank: all of the Periods table, or up to the last that Demand names.",
    default=None,
    least=1,
    most=MOST_PERIODS,
)
PERIOD_LENGTH = Column(
    "Period length",
    Kind.DURATION,
    "Such as month, week or 14 days. Needed only where the periods' names do not show it.",
    default=None,
    positive=True,
)
START_DATE = Column(
    "Start date",
    Kind.DATE,
    "The first period's first day, where the periods' names are no dates.",
    default=None,
)
HOME_CURRENCY = Column(
    "Currency",
    Kind.CURRENCY,
    "The currency of the results. If blank: the one with the rate 1, or the only one named.",
    aliases=("Home currency",),
    default=None,
)
HOLDING_RATE = Column(
    "Holding rate",
    Kind.FRACTION,
    "The yearly cost of stock as a share of its value, for products with no holding cost.",
    most=10.0,
    aliases=("Carrying rate",),
)
COST_OF_CAPITAL = Column(
    "Cost of capital", Kind.FRACTION, "What money costs you in a year. It gives Payment days their worth."
)
USUAL_TRUCK_CAPACITY = Column(
    "Truck capacity",
    Kind.NUMBER,
    "The room in one truck, for suppliers that have transport costs and no capacity of their own.",
    default=None,
    positive=True,
)
FORECAST = Column(
    "Forecast",
    Kind.CHOICE,
    "How History becomes demand: auto follows trend, season and intermittent demand; mean takes the average.",
    default="mean",
    choices=("mean", "auto"),
)
SHORTFALLS = Column(
    "Shortfalls",
    Kind.CHOICE,
    "Where demand, safety stock or closing stock cannot be met: refuse gives no plan; plan misses as little"
    " as possible, and lists it.",
    default=_USUAL.shortfalls,
    choices=get_args(Shortfalls),
)
COMPANY = Column("Company", Kind.TEXT, "Your firm's name, for purchase orders.", default=None)
DELIVER_TO = Column("Deliver to", Kind.TEXT, "Your address, for purchase orders.", default=None)
PLANNED_SITE = Column(
    "Site",
    Kind.TEXT,
    "Plan for the rows of this site, in every table that has a column Site. If blank: all are pooled.",
    default=None,
)
FORMAT_VERSION = Column("Format", Kind.WHOLE, "The version of the workbook format.", default=FORMAT, least=1)

SETTING_ROWS = (
    PERIOD_COUNT,
    PERIOD_LENGTH,
    START_DATE,
    HOME_CURRENCY,
    HOLDING_RATE,
    COST_OF_CAPITAL,
    POINT_WEIGHTING,
    USUAL_TRUCK_CAPACITY,
    FORECAST,
    Column(
        "Method",
        Kind.CHOICE,
        "expected plans for the mean of each uncertain amount; recourse also prices running short;"
        " adaptive also sets each later quantity when it is ordered.",
        default=_USUAL.method,
        choices=get_args(Method),
    ),
    Column(
        "Surplus",
        Kind.CHOICE,
        "carried keeps all leftovers in stock; lost lets the plan drop them.",
        default=_USUAL.surplus,
        choices=get_args(Surplus),
    ),
    SHORTFALLS,
    Column("Whole stock", Kind.YES_NO, "Whether stock is kept in whole units.", default=_USUAL.whole_stock),
    Column(
        "Solver",
        Kind.CHOICE,
        "auto suits most problems; cbc and highs give the whole model to that solver.",
        default=_USUAL.solver,
        choices=get_args(Solver),
    ),
    Column(
        "Time limit",
        Kind.NUMBER,
        "Seconds for the whole run. The best plan found by then is kept.",
        default=_USUAL.time_limit,
        positive=True,
    ),
    Column(
        "Use whole time",
        Kind.YES_NO,
        "yes searches until the time limit, even when nothing is improving.",
        default=_USUAL.use_whole_time,
    ),
    Column(
        "Gap",
        Kind.FRACTION,
        "Stop once no plan can be cheaper by more than this share.",
        default=_USUAL.gap,
    ),
    Column(
        "Seed", Kind.WHOLE, "The same seed gives the same random draws.", default=_USUAL.seed, most=2**31 - 1
    ),
    Column("Emission price", Kind.NUMBER, "The cost of one unit of emissions.", measure=Measure.MONEY),
    Column(
        "Emission cap",
        Kind.NUMBER,
        "The most emissions over all periods.",
        default=math.inf,
        unlimited="no limit",
    ),
    COMPANY,
    DELIVER_TO,
    ORDER_PREFIX,
    PLANNED_SITE,
    FORMAT_VERSION,
)
