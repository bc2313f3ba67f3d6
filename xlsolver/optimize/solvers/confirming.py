"""A solver's "infeasible", and its "optimal" where numbers are large, stand only if a second way agrees."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np

from xlsolver.optimize.program import Answer, Kind, Program
from xlsolver.optimize.solution import relative_gap
from xlsolver.problem.tiers import Floats

_USUAL_SIZE, _MOST_WHOLE = 1e3, 1e6
_EXTREME = 1e9
"""Beyond this, presolve and cuts have raised a bound tenfold, so an unfinished run is checked too."""
_NO_DIFFERENCE = 1e-5
"""A share of the cost. Fractions of very many units may save about this much."""


class Run(Protocol):
    def __call__(
        self, program: Program, start: Floats | None, watch: Callable[[Answer], None] | None, is_wary: bool
    ) -> Answer:
        """A wary run does without the solver's presolve, where most false verdicts arise."""


def confirmed(
    run: Run, program: Program, gap: float, start: Floats | None, watch: Callable[[Answer], None] | None
) -> Answer:
    if not program.has_large_numbers:
        first = run(program, start, watch, False)
        return _counting(run(program, start, watch, True), first) if first.infeasible else first
    # A bound that may be withdrawn is not passed on meanwhile.
    is_extreme = program.largest_weight > _EXTREME
    first = run(program, start, watch and (lambda news: watch(replace(news, bound=None))), is_extreme)
    if not (is_extreme or program.is_solved_by(first, gap)):
        return first
    second = run(_rescaled(program), None, None, first.infeasible or is_extreme)
    if first.infeasible and second.infeasible:
        return _counting(second, first)
    if second.infeasible and not is_extreme:
        second = _counting(run(_rescaled(program), None, None, True), second)
    claimed = None if first.values is None else program.cost(first.values)
    if (left := relative_gap(claimed, second.bound)) is not None and left <= 1.05 * gap + _NO_DIFFERENCE:
        return _counting(first, second)
    plans = [first.values]
    if second.values is not None:
        # Its values are too rough for a plan, but what it chose may lead to one.
        chosen = np.where(program.kinds == Kind.CHOICE, np.round(second.values), program.lower)
        third = run(replace(program, lower=chosen.clip(program.lower, program.upper)), None, None, True)
        plans, second = [*plans, third.values], _counting(second, third)
    cheapest = min((values for values in plans if values is not None), key=program.cost, default=None)
    bound = (
        second.bound
        if cheapest is None or second.bound is None
        else min(second.bound, program.cost(cheapest))
    )
    return Answer(cheapest, bound, polls=first.polls + second.polls)


def _counting(answer: Answer, other: Answer) -> Answer:
    return replace(answer, polls=answer.polls + other.polls)


def _rescaled(program: Program) -> Program:
    """A relaxation in which no weight or fraction is above a thousand. Powers of 2 lose no digits."""
    from scipy.sparse import diags_array

    kinds = np.where((program.kinds == Kind.UNITS) & (program.upper > _MOST_WHOLE), 0, program.kinds)
    weights, is_bounded = abs(program.matrix), np.isfinite(program.upper)
    # A column with no upper bound is about as large as the others in its rows.
    sizes = np.where(is_bounded, program.upper, 0.0)
    in_rows = (weights @ diags_array(sizes)).max(axis=1).toarray().ravel()
    in_rows = np.maximum(in_rows, np.nan_to_num(abs(program.row_lower), posinf=0.0))
    sizes = np.where(is_bounded, sizes, (diags_array(in_rows) @ (weights > 0)).max(axis=0).toarray().ravel())
    units = np.where(kinds == 0, _power_of_two(np.maximum(sizes / _USUAL_SIZE, 1.0)), 1.0)
    matrix = program.matrix @ diags_array(units)
    largest = abs(matrix).max(axis=1).toarray().ravel()
    rows = _power_of_two(np.where(largest > 0, largest / _USUAL_SIZE, 1.0))
    return replace(
        program,
        costs=program.costs * units,
        lower=program.lower / units,
        upper=program.upper / units,
        kinds=kinds.astype(np.int8),
        matrix=(diags_array(1.0 / rows) @ matrix).tocsr(),
        row_lower=program.row_lower / rows,
        row_upper=program.row_upper / rows,
        largest_amount=float(program.upper[is_bounded].max(initial=1.0)),
    )


def _power_of_two(amounts: Floats) -> Floats:
    return 2.0 ** np.ceil(np.log2(amounts))
