"""What is worked out from a problem once, however many plans are priced."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import finalize

from xlsolver.problem.terms import Problem

_Found = TypeVar("_Found")


def once_per_problem(work_out: Callable[[Problem], _Found]) -> Callable[[Problem], _Found]:
    """The result must not refer to the problem, or neither is ever freed.

    It is kept apart from the problem, which is sent to other processes and too large to hash.
    """
    known: dict[int, _Found] = {}

    @wraps(work_out)
    def remembered(problem: Problem) -> _Found:
        if (key := id(problem)) not in known:
            known[key] = work_out(problem)
            finalize(problem, known.pop, key, None)
        return known[key]

    return remembered
