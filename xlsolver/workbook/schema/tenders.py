"""The columns of a tender: lots, last year's terms, and rounds of bidding."""

import math
from typing import Any

from xlsolver.workbook.schema.parts import Column, Kind, Measure

# Buyers have long kept such columns for their own eyes, so an odd value in one bars no plan.
_NOTED: dict[str, Any] = {"default": None, "stands": "at home", "is_label": True, "is_forgiving": True}

GROUP = Column(
    "Group", Kind.TEXT, "Its lot or category, which a rule can name.", aliases=("Lot", "Category"), **_NOTED
)
LAST_PRICE = Column(
    "Last price",
    Kind.NUMBER,
    "What one unit cost until now. The Award measures savings against it.",
    measure=Measure.PRICE,
    **_NOTED,
)
INCUMBENT = Column("Incumbent", Kind.TEXT, "Who supplies it now.", aliases=("Current supplier",), **_NOTED)
OF_LINE = (GROUP, LAST_PRICE, INCUMBENT)

IS_INCUMBENT = Column("Incumbent", Kind.YES_NO, "yes for one that supplies you now.", **_NOTED)
SPEND_LIMIT = Column(
    "Spend limit",
    Kind.NUMBER,
    "The most that the plan's goods from it may be worth, as the rule spend at most.",
    default=math.inf,
    unlimited="no limit",
    measure=Measure.MONEY,
    stands="at home",
)
SCORE = Column(
    "Score",
    Kind.NUMBER,
    "For quality or the like; higher is better. It counts at the setting Weighting per point.",
    default=None,
    stands="at home",
    is_forgiving=True,
)
OF_BIDDER = (IS_INCUMBENT, SPEND_LIMIT, SCORE)
POINT_WEIGHTING = Column(
    "Weighting per point",
    Kind.FRACTION,
    "Each point by which a supplier's Score is below the best makes it count as dearer by this share.",
    default=None,
)

ROUND = Column(
    "Round",
    Kind.WHOLE,
    "The round of bidding. A later round's price replaces an earlier one's. If blank: 1.",
    default=None,
    stands="at home",
    is_forgiving=True,
)
LAST_BID = Column(
    "Last bid",
    Kind.NUMBER,
    "In a later round: it stands for a blank price, where another tier of the line has a new one.",
    default=None,
    stands="at home",
    is_forgiving=True,
)
VOLUME, TARGET, RANK, BAND = (
    Column(name, Kind.TEXT, f"In a bidder's file: {meaning}. It is only for the bidder to see.", **_NOTED)
    for name, meaning in (
        ("Line volume", "what you need of the line"),
        ("Target", "the price to aim for"),
        ("Rank", "its place on the line"),
        ("Band", "how far it is from the leader"),
    )
)
OF_ROUND = (ROUND, LAST_BID, VOLUME, TARGET, RANK, BAND)
