"""What Match says of each line."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from xlsolver.workbook.cells import Value
from xlsolver.workbook.errors import Message
from xlsolver.workbook.reading.values.names import Names, some_of


class Proposal(NamedTuple):
    supplier: str
    article: str
    wording: str
    product: str
    """Empty where none is like it."""
    confirmed: bool | None
    verdict: str
    others: tuple[str, ...] = ()
    is_sure: bool = False
    contents: float | str | None = None
    """In `unit`, or as the buyer typed it where that cannot be worked out."""
    unit: str = ""
    pack: str = ""
    price_each: float | None = None
    others_price: float | None = None
    suggested: str = ""
    note: Value | None = None
    is_new: bool = False
    """Matches had no row for it."""
    is_shown: bool = True
    """False for the unlikely lines of a long list, which the sheet leaves out."""
    is_listed: bool = True
    """False for a line that is only remembered, as its supplier's list no longer has it."""

    @property
    def is_open(self) -> bool:
        return self.confirmed is None and bool(self.product) and self.is_shown


@dataclass(frozen=True)
class Proposals:
    lines: tuple[Proposal, ...]
    products: Names
    """The buyer's."""
    priced_for_all: bool
    """Some price holds for every product."""
    warnings: tuple[Message, ...]

    @property
    def unmatched(self) -> list[str]:
        """The products that no confirmed line offers."""
        offered = {self.products.find(one.product) for one in self.lines if one.confirmed and one.is_listed}
        unmatched = [name for position, name in enumerate(self.products.spelled) if position not in offered]
        return [] if self.priced_for_all else unmatched

    @property
    def sure(self) -> int:
        """How many wait only to be confirmed."""
        return sum(one.is_open and one.is_sure for one in self.lines)

    def in_words(self) -> list[str]:
        counts = Counter(state_of(one) for one in self.lines if one.is_listed and one.is_shown)
        parts = ", ".join(f"{counts[state]:,} {state}" for state in STATES if counts[state])
        lines = [f"Suppliers' lines: {parts}."]
        if unlikely := sum(not one.is_shown for one in self.lines):
            lines.append(f"{unlikely:,} more are unlikely to be your products, and are not listed.")
        if unmatched := self.unmatched:
            counted = f"{len(unmatched):,} products have" if unmatched[1:] else "1 product has"
            lines.append(f"{counted} no confirmed supplier: {some_of(unmatched)}.")
        return lines


STATES = ("to check", "sure but not confirmed", "with no suggestion", "confirmed", "turned down")
"""In the order in which the sheet lists them."""


def state_of(line: Proposal) -> str:
    if line.confirmed is not None:
        return STATES[3] if line.confirmed else STATES[4]
    return STATES[2] if not line.product else STATES[1] if line.is_sure else STATES[0]
