"""Calls every kernel once on a tiny problem, which compiles or loads it. numba is imported only then."""

from functools import cache
from typing import TYPE_CHECKING

from xlsolver.optimize.context import Context
from xlsolver.optimize.search.parameters import PARAMETERS, Ascent
from xlsolver.optimize.solution import Control
from xlsolver.problem.amounts import certain
from xlsolver.problem.terms import Delivery, Need, Offer, Problem, Product, Supplier
from xlsolver.problem.tiers import Tiers

if TYPE_CHECKING:
    from xlsolver.optimize.search.model import SearchModel


def _model() -> "SearchModel":
    from xlsolver.optimize.search.model import SearchModel

    offers, needs = (Offer(0, 0, 0, Tiers.flat(1.0)),), ((Need(certain(1.0)),),)
    return SearchModel(
        Context(Problem(("1",), (Supplier(""),), (Product(""),), offers, needs, ((Delivery(),),)))
    )


@cache
def run_pricing() -> None:
    from xlsolver.optimize.search.by_product import ByProduct
    from xlsolver.optimize.search.by_supplier import BySupplier

    for relaxation in (
        ByProduct(_model(), PARAMETERS.by_product),
        BySupplier(_model(), PARAMETERS.by_supplier),
    ):
        relaxation.ascend(Ascent(1, 1.0, 1, 1.0, 1.0), Control.lasting(1e9))
        relaxation.bound(Control.lasting(1e9))


@cache
def run_moves() -> None:
    from xlsolver.optimize.search.annealing import AnnealRun
    from xlsolver.optimize.search.by_product import ByProduct

    model = _model()
    run = AnnealRun(model.packed, model.limits, ByProduct(model, PARAMETERS.by_product).guide(), (0,))
    run.laid_out(model.locked_orders)
    run.run()
