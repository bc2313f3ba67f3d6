"""A mixed-integer program as plain arrays, so that no solver's types reach the formulation."""

import math
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from xlsolver.optimize.solution import Control, relative_gap
from xlsolver.problem.tiers import Floats

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Sum = dict[int, float]
"""A linear expression: weights by column. The weight of `ONE` is its constant."""
ONE = -1
SHARED = -1
"""The owner of columns that belong to no single product."""

Name = tuple[object, ...]

_LARGE = 1e5


class Kind(IntEnum):
    FRACTION = 0
    UNITS = 1
    """Whole, but large enough that a model which ignores this is nearly right."""
    CHOICE = 2


def add(total: Sum, part: Sum, weight: float = 1.0) -> Sum:
    for column, value in part.items():
        total[column] = total.get(column, 0.0) + weight * value
    return total


def minus(left: Sum, right: Sum) -> Sum:
    return add(dict(left), right, -1.0)


def evaluate(expression: Sum, values: Floats) -> float:
    return float(sum(weight * (1.0 if i == ONE else values[i]) for i, weight in expression.items()))


@dataclass(frozen=True, eq=False)
class Answer:
    """What a solver says. Its values are a claim until the pricing has checked them."""

    values: Floats | None = None
    bound: float | None = None
    infeasible: bool = False
    """Only where a second run, by another way, has said so too."""
    polls: int = 0
    """How often HiGHS has asked whether to go on. Unlike seconds, that is the same in every run."""


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `constant + costs @ x` with `row_lower <= matrix @ x <= row_upper`."""

    constant: float
    costs: Floats
    lower: Floats
    upper: Floats
    kinds: NDArray[np.int8]
    owners: NDArray[np.int32]
    matrix: "csr_array"
    row_lower: Floats
    row_upper: Floats
    most_steps: float = math.inf
    """The work that a solver may spend on it, the same on any computer: CBC's nodes, or HiGHS's polls."""
    largest_amount: float = 1.0
    """Where columns were scaled down: the largest that one stands for."""

    def limited(self, most_steps: float) -> Self:
        return replace(self, most_steps=min(most_steps, self.most_steps))

    def cost(self, values: Floats) -> float:
        return self.constant + float(self.costs @ values)

    def is_solved_by(self, answer: Answer, gap: float) -> bool:
        """Whether the solver has ended for want of anything to gain, and not at a limit."""
        left = relative_gap(None if answer.values is None else self.cost(answer.values), answer.bound)
        return answer.infeasible or (left is not None and left <= 1.05 * gap + 1e-7)

    @property
    def has_large_numbers(self) -> bool:
        """A solver's tolerances then come to amounts that count."""
        return self.largest_weight > _LARGE

    @property
    def largest_weight(self) -> float:
        return float(np.abs(self.matrix.data).max(initial=0.0))

    @property
    def whole_tolerance(self) -> float:
        """How far from whole a column may be: "nearly no" times a large order must stay far below 1."""
        largest = float(self.upper[np.isfinite(self.upper)].max(initial=self.largest_amount))
        return min(max(1e-3 / max(largest, 1.0), 1e-9), 1e-6)

    def holds_once_rounded(self, values: Floats) -> bool:
        """False where "nearly no" has let through an amount that counts."""
        sums = self.matrix @ np.where(self.kinds > 0, np.round(values), values)
        # A row may be scaled down, so a miss is weighed against its smallest weight.
        allowed, entries = np.full(len(sums), 1e-4), self.matrix.tocoo()
        np.minimum.at(allowed, entries.row, np.where(entries.data, 1e-3 * np.abs(entries.data), 1.0))
        return bool((np.maximum(self.row_lower - sums, sums - self.row_upper) <= allowed).all())

    def answer_without_columns(self) -> Answer:
        """Solvers refuse a program that leaves nothing to decide."""
        if (self.row_lower > 1e-9).any() or (self.row_upper < -1e-9).any():
            return Answer(infeasible=True)
        return Answer(np.zeros(0), self.constant)

    def relaxed(self, kind: Kind) -> Self:
        """With columns of this kind and below allowed to be fractions."""
        return replace(self, kinds=np.where(self.kinds > kind, self.kinds, 0).astype(np.int8))

    def fixed(self, columns: NDArray[np.bool_], values: Floats) -> Self:
        whole = np.round(values)
        return replace(
            self, lower=np.where(columns, whole, self.lower), upper=np.where(columns, whole, self.upper)
        )


class OutOfTimeError(Exception):
    """Time ran out, or the buyer stopped the run, in the middle of a step."""


def check_time(control: Control) -> None:
    if not control.remaining:
        raise OutOfTimeError


@dataclass
class Builder:
    control: Control | None = None
    """With one, a new row raises `OutOfTimeError` once it has no time left."""
    owner: int = SHARED
    """The product that new columns belong to."""
    objective: Sum = field(default_factory=dict)
    column_names: list[Name] = field(default_factory=list)
    row_names: list[Name] = field(default_factory=list)
    start: list[float] = field(default_factory=list)
    """Whole columns' values in the plan that the model was built around."""
    _columns: list[tuple[float, float, int, int]] = field(default_factory=list)
    _limits: list[tuple[float, float]] = field(default_factory=list)
    _row_starts: list[int] = field(default_factory=lambda: [0])
    _indices: list[int] = field(default_factory=list)
    _weights: list[float] = field(default_factory=list)

    def column(
        self, name: Name, most: float, kind: Kind = Kind.FRACTION, least: float = 0.0, start: float = 0.0
    ) -> int:
        self.column_names.append(name)
        self._columns.append((least, most, kind, self.owner))
        self.start.append(start)
        return len(self._columns) - 1

    def row(self, name: Name, expression: Sum, least: float = -math.inf, most: float = math.inf) -> int:
        if self.control and len(self._limits) % 200 == 199 and not self.control.remaining:
            raise OutOfTimeError
        constant = 0.0
        for column, weight in expression.items():
            if column == ONE:
                constant = weight
            elif abs(weight) > 1e-12:
                self._indices.append(column)
                self._weights.append(weight)
        self.row_names.append(name)
        self._row_starts.append(len(self._indices))
        self._limits.append((least - constant, most - constant))
        return len(self._limits) - 1

    def pay(self, expression: Sum, rate: float = 1.0) -> None:
        if rate:
            add(self.objective, expression, rate)

    def build(self) -> Program:
        # Imported here, since a run that builds no model need not wait for it.
        from scipy.sparse import csr_array

        columns, limits = np.array(self._columns).reshape(-1, 4), np.array(self._limits).reshape(-1, 2)
        costs = np.zeros(len(columns) + 1)
        costs[list(self.objective)] = list(self.objective.values())
        matrix = csr_array(
            (
                np.array(self._weights, float),
                np.array(self._indices, np.int32),
                np.array(self._row_starts, np.int32),
            ),
            shape=(len(limits), len(columns)),
        )
        lower, upper, kinds, owners = columns.T.copy()
        row_lower, row_upper = limits.T.copy()
        return Program(
            float(costs[ONE]),
            costs[:ONE],
            lower,
            upper,
            kinds.astype(np.int8),
            owners.astype(np.int32),
            matrix,
            row_lower,
            row_upper,
        )
