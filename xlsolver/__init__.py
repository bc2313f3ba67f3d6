"""A purchasing planner that runs in a spreadsheet: what to order, from whom and when.

What this module exports is the whole public Python interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlsolver.api.asking import answer, questions
    from xlsolver.api.awarding import Award, award
    from xlsolver.api.bidding import NextRound, next_round
    from xlsolver.api.filling import add_tables, import_files
    from xlsolver.api.forecasting import Forecast, forecast
    from xlsolver.api.functions import check, export_model, new, solve, what_if
    from xlsolver.api.matching import Matching, match
    from xlsolver.api.ordering import PurchaseOrders, orders
    from xlsolver.api.results import Comparison, OtherPlan, Result, Risk
    from xlsolver.api.rolling import Rolled, roll
    from xlsolver.api.sites import SiteOrders, sites
    from xlsolver.optimize.solution import Progress, SolverError
    from xlsolver.workbook.errors import InputError
    from xlsolver.workbook.questions import Question

__all__ = [
    "Award",
    "Comparison",
    "Forecast",
    "InputError",
    "Matching",
    "NextRound",
    "OtherPlan",
    "Progress",
    "PurchaseOrders",
    "Question",
    "Result",
    "Risk",
    "Rolled",
    "SiteOrders",
    "SolverError",
    "add_tables",
    "answer",
    "award",
    "check",
    "export_model",
    "forecast",
    "import_files",
    "match",
    "new",
    "next_round",
    "orders",
    "questions",
    "roll",
    "sites",
    "solve",
    "what_if",
]

_HOMES = (
    "workbook.errors",
    "workbook.questions",
    "optimize.solution",
    "api.functions",
    "api.results",
    "api.asking",
    "api.filling",
    "api.ordering",
    "api.rolling",
    "api.matching",
    "api.forecasting",
    "api.sites",
    "api.awarding",
    "api.bidding",
)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Names load on first use: each search process imports this package, and needs none of them."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        homes = (import_module(f"{__name__}.{home}") for home in _HOMES)
        return next(getattr(home, name) for home in homes if hasattr(home, name))

    def __dir__() -> list[str]:
        return __all__
