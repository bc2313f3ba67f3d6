"""One place where a plan does what may look wrong."""

from typing import NamedTuple

from xlsolver.problem.terms import Fact
from xlsolver.problem.wording import amount

VISIBLE = 0.005
"""Fewer units than this show as 0."""


class Case(NamedTuple):
    reason: str
    """Cases with the same reason share one note."""
    size: float
    text: str
    facts: tuple[Fact, ...] = ()


class Cause(NamedTuple):
    reason: str
    clause: str
    facts: tuple[Fact, ...] = ()

    def explains(self, what: str, size: float) -> Case:
        return Case(self.reason, size, f"{what}: {self.clause}.", self.facts)


def units(quantity: float) -> str:
    """Expected amounts are fractions, of which a buyer needs two decimals at most."""
    return amount(round(quantity, 2))
