"""The parts that a table's declaration is made of."""

import math
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import Any, Literal


class Kind(Enum):
    """What a cell holds. The value is how the table reference says it."""

    NUMBER = "number"
    WHOLE = "whole number"
    FRACTION = "fraction or percentage"
    YES_NO = "yes or no"
    CHOICE = "choice"
    BREAK = '"up to N" or N'
    DURATION = "periods, or days or weeks"
    DAYS = "days"
    DATE = "date"
    UNIT = "unit"
    CURRENCY = "currency"
    TEXT = "text"
    ANY = "number or text"


class Measure(Enum):
    """What a number counts, which says how a currency and a unit restate it."""

    NONE = auto()
    MONEY = auto()
    PRICE = auto()
    """Money for one unit."""
    QUANTITY = auto()
    PER_UNIT = auto()


@dataclass(frozen=True, eq=False)
class Key:
    """A column that says what a row is about."""

    name: str
    help: str
    _: KW_ONLY
    aliases: tuple[str, ...] = ()
    blank: Literal["above", "own", "ask"] = "ask"
    """What a blank cell means: the same as the one above, a name of its own, or nothing certain."""


@dataclass(frozen=True, eq=False)
class Column:
    """A column of values, or a setting."""

    name: str
    kind: Kind
    help: str
    _: KW_ONLY
    default: Any = 0.0
    """None where there is no default; infinite for no limit."""
    least: float = 0.0
    most: float = math.inf
    positive: bool = False
    """The value must be above 0."""
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    unlimited: str = ""
    """The word that stands for an infinite value, with which a narrow row lifts what a wider row says."""
    gaps: Literal["allowed", "warned", "refused"] = "allowed"
    """What happens where a value is given for some periods and not for others."""
    term: str = ""
    """The field of the problem that the column fills, where it is not the name in snake case."""
    measure: Measure = Measure.NONE
    per_period: bool = False
    """It grows with a period's length, so a header such as "(per year)" restates it."""
    ours: bool = False
    """A cost of the buyer's own, though it goes by supplier: a quotation's currency and unit do not apply."""
    keys: tuple[Key, ...] = ()
    """What the term goes by, where that is not its table's keys."""
    stands: Literal["anywhere", "by its keys", "at home"] = "anywhere"
    """Which other tables may hold it: any with its supplier or product, those with no other key, or none."""
    is_label: bool = False
    """It tells one line from another, as an order number does, and gives no figure."""
    is_forgiving: bool = False
    """A value that cannot be read is left out, and only As read says so."""

    @property
    def field(self) -> str:
        return self.term or self.name.lower().replace(" ", "_")

    @property
    def highest(self) -> float:
        return 1.0 if self.kind is Kind.FRACTION and self.most == math.inf else self.most


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    help: str
    keys: tuple[Key, ...]
    columns: tuple[Column, ...]
    _: KW_ONLY
    if_absent: str = "required"
    aliases: tuple[str, ...] = ()
    appendix: str = ""
    """Its number in the paper's appendix, such as "A.1"."""
    main: Column | None = None
    """What the cells hold when products, suppliers, periods or DL1, DL2, ... run across the columns."""
    across: Column | None = None
    """A column that is no key, but whose values may head the columns, as periods do."""
    tier_start: Column | None = None
    """In long form, where each tier of the main column starts."""
    listed: bool = False
    """The rows are a plain list: none inherits from another, and a blank key means all."""
    needs: tuple[Key | Column, ...] = ()
    """Headers that the table cannot do without."""
    more_keys: tuple[Key, ...] = ()
    """Keys that few workbooks need. A blank one means all."""
    qualifiers: tuple[Column, ...] = ()
    """Columns that say how to take a row's other cells, such as Currency."""
    hosts: bool = False
    """It takes other tables' terms, and they take its own."""
    common_name: bool = False
    """Buyers give sheets and lists of their own this name, so one without its header is only warned of."""
    adds_up: bool = False
    """Its rows may be lines, such as orders with due dates, that add up into periods."""

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.aliases)

    @property
    def required(self) -> bool:
        return self.if_absent == "required"

    @property
    def all_keys(self) -> tuple[Key, ...]:
        return (*self.keys, *self.more_keys)

    @property
    def parts(self) -> tuple[Key | Column, ...]:
        return (*self.keys, *self.columns)

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
