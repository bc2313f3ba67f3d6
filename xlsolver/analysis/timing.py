"""How much of a run's time goes to analysis, so that the optimiser has nearly all of it.

Estimates come from the problem's size and the time limit, never from the clock: a rerun then takes the
same number of draws, and gives the same figures.
"""

from dataclasses import dataclass, replace

from xlsolver.analysis.findings import Risk
from xlsolver.analysis.risk import affordable_draws, simulate, simulation_seconds
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.levels import reacting_products
from xlsolver.problem.terms import Problem

_RISK_SHARE = 0.03
_ALWAYS_AFFORDABLE = 0.3


@dataclass(frozen=True)
class Timing:
    problem: Problem
    seconds: float
    """The time that this problem has in all."""

    @property
    def draws(self) -> int:
        """0 where nothing is uncertain."""
        if not any(self.problem.uncertain):
            return 0
        return affordable_draws(self.problem, max(_RISK_SHARE * self.seconds, _ALWAYS_AFFORDABLE))

    def before_risk(self, control: Control) -> Control:
        # Levels have their orders' costs worked out in every future too.
        seconds = simulation_seconds(self.problem, self.draws) * (2 if reacting_products(self.problem) else 1)
        reserve = min(seconds, control.remaining / 4)
        return replace(control, deadline=control.deadline - reserve)

    def risk(self, solution: Solution, control: Control) -> Risk | None:
        if not self.draws or solution.plan is None or solution.price is None:
            return None
        return simulate(self.problem, solution.plan, solution.price, self.draws, control.stop)
