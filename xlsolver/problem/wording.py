"""Amounts and keys as they stand in a sentence to the buyer."""

import math
from datetime import date
from typing import NamedTuple

from xlsolver.problem.terms import Fact, Offer, Problem


class Remark(NamedTuple):
    """A sentence for the buyer, with the inputs that it speaks of."""

    text: str
    facts: tuple[Fact, ...] = ()


def amount(value: float) -> str:
    """1,234.5: up to three decimals, and none that are 0."""
    return f"{round(value, 3) + 0.0:,.3f}".rstrip("0").rstrip(".")


def cents(value: float) -> str:
    """1,234.50. Half a cent rounds away from 0, as in a cell."""
    return f"{round(value + math.copysign(1e-7, value), 2) + 0.0:,.2f}"


def money(value: float) -> str:
    return cents(value).removesuffix(".00")


def percent(share: float) -> str:
    return f"{round(share * 100, 2) + 0.0:g}%"


def day_in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def when(problem: Problem, period: int) -> str:
    """Such as "period 3", or "March" where periods have names."""
    label = problem.periods[period]
    return f"period {label}" if label.isdigit() else label


def goods(problem: Problem, product: int, article: str | None) -> str:
    """Such as "P2", or "P2 (reel)" where the supplier's article has a name of its own."""
    name = problem.products[product].name
    return f"{name} ({article})" if article and article != name else name


def order(problem: Problem, offer: Offer) -> str:
    """Such as "P2 from S1 in period 3"."""
    what, supplier = goods(problem, offer.product, offer.article), problem.suppliers[offer.supplier]
    return f"{what} from {supplier.name} in {when(problem, offer.period)}"
