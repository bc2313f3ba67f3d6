"""An award, line by line, and what each bidder would have to bid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlsolver.analysis.tenders.moves import Move
from xlsolver.analysis.tenders.outsiders import Entry
from xlsolver.analysis.tenders.reasons import why
from xlsolver.analysis.tenders.trials import Award
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import Remark


class Awarded(NamedTuple):
    """One winner's part of one line. Prices are for one of the product's own units, in the home currency."""

    product: int
    supplier: int
    quantity: float
    value: float
    last_price: float | None
    runner_up: Move | None
    why: Remark

    @property
    def unit_price(self) -> float:
        return self.value / self.quantity

    @property
    def last_value(self) -> float | None:
        return None if self.last_price is None else self.last_price * self.quantity

    @property
    def saving(self) -> float | None:
        return None if self.last_value is None else self.last_value - self.value


class Target(NamedTuple):
    """In the bidder's own currency and unit."""

    supplier: int
    product: int
    offer: int
    quantity: float
    price: float
    target: float | None
    obstacle: Remark | None


class RoundGain(NamedTuple):
    number: int
    cost_before: float
    gain: float
    doubt: float
    """How much of the gain may come from the solver's gap."""
    new_prices: Mapping[int, int]
    """By bidder, the number of its lines."""
    lines_moved: int
    money_gain: float
    """The gain without weighting."""


@dataclass(frozen=True, eq=False)
class Tender:
    lines: Sequence[Awarded]
    targets: Sequence[Target]
    outsiders: Sequence[Entry]
    round: RoundGain | None = None

    @property
    def saving(self) -> float | None:
        """On the lines that have a last price."""
        savings = [line.saving for line in self.lines if line.saving is not None]
        return sum(savings) if savings else None


def saving_on_last_prices(problem: Problem, plan: Plan, price: Price) -> float | None:
    """As `Tender.saving`, for any plan."""
    savings = [
        terms.last_price * units - float(price.purchase[position])
        for product, terms in enumerate(problem.products)
        if terms.last_price is not None
        for position, units in plan.placed(problem, product)
    ]
    return sum(savings) if savings else None


def awarded_lines(award: Award, moves: Sequence[Mapping[int, Move]], doubt: float) -> list[Awarded]:
    problem, lines = award.problem, list[Awarded]()
    for product, terms in enumerate(problem.products):
        won: dict[int, tuple[float, float]] = {}
        for position, units in award.plan.placed(problem, product):
            quantity, value = won.get(supplier := problem.offers[position].supplier, (0.0, 0.0))
            won[supplier] = quantity + units, value + float(award.price.purchase[position])
        if won:
            losers = (move for supplier, move in moves[product].items() if supplier not in won)
            second = min(losers, key=_next_best, default=None)
            reason = why(award, product, won, moves[product], doubt)
            ranked = sorted(won.items(), key=lambda winner: -winner[1][0])
            lines += (Awarded(product, who, *part, terms.last_price, second, reason) for who, part in ranked)
    return lines


def _next_best(move: Move) -> tuple:
    """The least extra cost, of those who may take the line, and if possible all of it."""
    return (
        move.obstacle is not None,
        not move.is_whole,
        move.extra if move.is_whole else move.extra / move.units,
    )


def targets(award: Award, moves: Sequence[Mapping[int, Move]]) -> list[Target]:
    found = []
    for move in (move for line in moves for move in line.values()):
        quoted = award.problem.offers[move.offer].quoted
        quantity, price = quoted.quantity(move.units), quoted.price(move.price)
        target = None if move.factor is None else price * move.factor
        found.append(Target(move.supplier, move.product, move.offer, quantity, price, target, move.obstacle))
    return sorted(found, key=lambda one: (one.supplier, one.product))
