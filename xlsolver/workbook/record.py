"""A solved plan, kept on a hidden sheet so that it outlasts changes to the inputs.

It is JSON, packed into a few cells of plain letters: programs that save a workbook leave those as they are.
"""

import base64
import json
import zlib
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from xlsolver.problem.terms import Offer, Problem
from xlsolver.workbook import ownership
from xlsolver.workbook.cells import Area, Cells
from xlsolver.workbook.layout import Block, Content, Sheet, Style
from xlsolver.workbook.paperwork import NO_PAPERWORK, Addressee, Paperwork

PLAN = "Plan record"
"""The key of the sheet with the latest Solve."""
LAST_PLAN = "Last plan"
"""The key of the sheet with the plan that a workbook was rolled from."""

_VERSION = 1
_PURPOSE = "xlsolver keeps a plan on this sheet, for purchase orders and the next period. Do not change it."
_LETTERS_A_CELL = 4_000
_START = "x"
"""Keeps a piece from reading as a number or a formula."""
_LARGEST = 200_000_000


class Line(NamedTuple):
    """One product of an order. From `article` on it is in the supplier's words."""

    product: str
    units: float
    cost: float
    """In the home currency."""
    arrival: int
    """A position among the record's periods, or past them."""
    reject_rate: float
    late_rate: float
    article: str
    quantity: float
    unit: str
    price: float
    per: float
    currency: str
    amount: float
    is_average: bool
    """The price is the average over incremental tiers."""
    order_by: str
    """An ISO date, like `deliver_by`. Empty where periods have no dates."""
    deliver_by: str


class Charge(NamedTuple):
    """What an order costs beside its goods. A rebate is negative."""

    name: str
    quantity: float | None
    cost: float
    """In the home currency."""
    currency: str
    amount: float


class Order(NamedTuple):
    """All that is ordered from one supplier in one period."""

    period: int
    supplier: str
    is_firm: bool
    """False where its quantities are only set when its period comes."""
    lines: tuple[Line, ...]
    charges: tuple[Charge, ...]

    @property
    def cost(self) -> float:
        return sum(line.cost for line in self.lines) + sum(charge.cost for charge in self.charges)

    @property
    def placed(self) -> date | None:
        """The earliest day that any of its lines asks for."""
        day = min(line.order_by for line in self.lines)
        return date.fromisoformat(day) if day else None

    @property
    def first_delivery(self) -> date | None:
        day = min(filter(None, (line.deliver_by for line in self.lines)), default="")
        return date.fromisoformat(day) if day else None


class Closing(NamedTuple):
    """One product over the first period."""

    product: str
    opening: float
    demand: float
    stock: float
    waiting: float
    expiring: tuple[float, ...]
    """With a shelf life: the stock that can be used for one more period, for two more, and so on."""


class Record(NamedTuple):
    fingerprint: str
    """Of the inputs that were solved."""
    periods: tuple[str, ...]
    orders: tuple[Order, ...]
    closing: tuple[Closing, ...]
    spent: Mapping[str, float]
    """With each supplier, before the plan."""
    site: str = ""
    """Empty where all were pooled."""
    starts: tuple[str, ...] = ()
    """As ISO dates, each period's first day and the day after the last."""
    paperwork: Paperwork = NO_PAPERWORK
    """As it was, for when the inputs cannot be read."""

    def due_early(self, period: int) -> list[Order]:
        """The orders of later periods that must be placed before this one ends."""
        end = date.fromisoformat(self.starts[period + 1]) if self.starts else date.min
        return [one for one in self.orders if one.period > period and one.placed and one.placed < end]

    def orders_in(self, period: int) -> list[Order]:
        return [order for order in self.orders if order.period == period]

    @property
    def units(self) -> dict[tuple[str, str, str, str], float]:
        """By what `named` gives."""
        return {
            (self.periods[order.period], order.supplier, line.product, line.article): line.units
            for order in self.orders
            for line in order.lines
        }


def named(problem: Problem, offer: Offer) -> tuple[str, str, str, str]:
    """An offer's period, supplier, product and article, which stay the same when positions do not."""
    names = problem.suppliers[offer.supplier].name, problem.products[offer.product].name
    return problem.periods[offer.period], *names, offer.article


def record_sheet(key: str, record: Record) -> Sheet:
    text = base64.b64encode(zlib.compress(json.dumps([_VERSION, *record], default=dict).encode())).decode()
    pieces = (_START + text[at : at + _LETTERS_A_CELL] for at in range(0, len(text), _LETTERS_A_CELL))
    rows: list[list[Content]] = [[text] for text in (_PURPOSE, *pieces)]
    return Sheet(key, [Block(1, 1, rows, [Style()])], hidden=True)


def read_record(source: Cells, key: str) -> Record | None:
    """None where there is no such sheet, or it has been changed."""
    sheet = ownership.sheet_with(key, source.sheets(), source.defined_names())
    if sheet is None:
        return None
    grid = source.values(Area(sheet, top=2, right=1))
    text = "".join(str(grid[row][1]).removeprefix(_START) for row in sorted(grid))
    try:
        version, *parts = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), _LARGEST))
        return _record(*parts) if version == _VERSION else None
    except (ValueError, TypeError, zlib.error):
        return None


def _record(
    fingerprint: str,
    periods: list[str],
    orders: list[Any],
    closing: list[Any],
    spent: dict[str, float],
    site: str = "",
    starts: Sequence[str] = (),
    paperwork: Sequence[Any] = NO_PAPERWORK,
) -> Record:
    addressees = {name: Addressee._make([*one[:-1], tuple(one[-1])]) for name, one in paperwork[0].items()}
    return Record(
        fingerprint,
        tuple(periods),
        tuple(
            Order(period, supplier, is_firm, tuple(map(Line._make, lines)), tuple(map(Charge._make, charges)))
            for period, supplier, is_firm, lines, charges in orders
        ),
        tuple(Closing._make([*amounts, tuple(expiring)]) for *amounts, expiring in closing),
        spent,
        site,
        tuple(starts),
        Paperwork(addressees, *paperwork[1:]),
    )
