"""The tables of how the buyer wants to plan: settings, periods, award rules and their own orders."""

from xlsolver.problem.terms import RuleKind
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, SETTING
from xlsolver.workbook.schema.parts import Column, Kind, Measure, Table
from xlsolver.workbook.schema.quoting import CURRENCY, UNIT
from xlsolver.workbook.schema.supply import OFFER_KEYS

VALUE = Column("Value", Kind.ANY, "The setting's value. If blank: its default.", default=None)
SETTINGS = Table(
    "Settings",
    "How to plan.",
    (SETTING,),
    (VALUE,),
    if_absent="the defaults",
    listed=True,
    needs=(SETTING, VALUE),
)

PERIODS = Table(
    "Periods",
    "The periods' names, such as months, in order.",
    (PERIOD,),
    (),
    if_absent="the periods are the numbers, months or dates that Demand names",
    listed=True,
    needs=(PERIOD,),
)

IGNORE = "ignore"
TOLD_TABLE = Column("Table", Kind.TEXT, "The table that has the header. If blank: any.", default=None)
TOLD_HEADER = Column(
    "Header", Kind.TEXT, "The header as it stands, or Column C where there is no header row.", default=None
)
READ_AS = Column(
    "Read as", Kind.TEXT, "One of that table's columns, such as Lead time (days), or ignore.", default=None
)
COLUMNS = Table(
    "Columns",
    "What a header of your own means. It wins over every guess.",
    (),
    (TOLD_TABLE, TOLD_HEADER, READ_AS),
    if_absent="headers are read by their names",
    listed=True,
    needs=(TOLD_HEADER, READ_AS),
    common_name=True,
)

RULE_WORDS = {
    "at least N suppliers": RuleKind.LEAST_SUPPLIERS,
    "at most N suppliers": RuleKind.MOST_SUPPLIERS,
    "share at least": RuleKind.LEAST_SHARE,
    "share at most": RuleKind.MOST_SHARE,
    "must use": RuleKind.MUST_USE,
    "never use": RuleKind.NEVER_USE,
    "budget": RuleKind.BUDGET,
    "goods budget": RuleKind.GOODS_BUDGET,
    "spend at least": RuleKind.LEAST_SPEND,
    "spend at most": RuleKind.MOST_SPEND,
    "spend share at least": RuleKind.LEAST_SPEND_SHARE,
    "spend share at most": RuleKind.MOST_SPEND_SHARE,
    "incumbents only": RuleKind.ONLY_USE,
}
EACH = "Each"
RULE = Column("Rule", Kind.TEXT, "What is asked.", default=None, choices=tuple(RULE_WORDS))
AMOUNT = Column(
    "Amount",
    Kind.ANY,
    "The number of suppliers, the share, each period's budget, or the spend over the plan.",
    default=None,
    aliases=("N", "Value"),
)
IN_VARIATION = Column(
    "Variation",
    Kind.TEXT,
    "The rule holds only in this variation of What if. If blank: always.",
    default=None,
)
RULES = Table(
    "Rules",
    "Award rules, one a row. A blank Product means all products together; Each means every one by itself."
    " It may also be a group, or Each group.",
    OFFER_KEYS,
    (RULE, AMOUNT, IN_VARIATION),
    if_absent="no rules",
    listed=True,
    needs=(RULE,),
    qualifiers=(CURRENCY,),
)

LOCKED_QUANTITY = Column(
    "Quantity",
    Kind.NUMBER,
    "The order is exactly this. 0 forbids it.",
    default=None,
    term="locked",
    measure=Measure.QUANTITY,
)
LOCKED_ORDERS = Table(
    "LockedOrders",
    "Orders that the plan must keep as they are. 0 forbids an order.",
    OFFER_KEYS,
    (LOCKED_QUANTITY,),
    if_absent="every order is free to change",
    main=LOCKED_QUANTITY,
    more_keys=(ARTICLE,),
    qualifiers=(UNIT,),
)

OWN_QUANTITY = Column(
    "Quantity", Kind.NUMBER, "What you would order.", term="own_plan", measure=Measure.QUANTITY
)
OWN_PLAN = Table(
    "OwnPlan",
    "Your own orders, to be priced beside the best plan. Orders that are not listed are 0.",
    OFFER_KEYS,
    (OWN_QUANTITY,),
    if_absent="no plan of your own is priced",
    main=OWN_QUANTITY,
    more_keys=(ARTICLE,),
    qualifiers=(UNIT,),
)
