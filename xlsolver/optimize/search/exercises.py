"""Calls every kernel once on a tiny problem, which compiles or loads it. numba is imported only then."""

from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from xlsolver.optimize.context import Context
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import certain
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Supplier
from xlsolver.problem.tiers import Tiers

if TYPE_CHECKING:
    from xlsolver.optimize.search.multipliers import Multipliers


def _multipliers() -> "Multipliers":
    from xlsolver.optimize.search.model import SearchModel
    from xlsolver.optimize.search.multipliers import Multipliers

    offers, needs = (Offer(0, 0, 0, Tiers.flat(1.0)),), ((Need(certain(1.0)),),)
    return Multipliers(
        SearchModel(
            Context(Problem(("1",), (Supplier(""),), (Product(""),), offers, needs, ((Delivery(),),)))
        )
    )


@cache
def run_pricing() -> None:
    multipliers = _multipliers()
    multipliers.ascend(1, 1.0, 1.0, 1.0, Control.lasting(1e9))
    multipliers.bound(Control.lasting(1e9))


@cache
def run_moves() -> None:
    from xlsolver.optimize.search.annealing import AnnealRun

    multipliers = _multipliers()
    run = AnnealRun(multipliers.packed, multipliers.model.limits, multipliers.guide(), (0,))
    replace(run.laid_out(multipliers.model.locked_orders, multipliers.usage > 0), seconds=1e-3).run()
