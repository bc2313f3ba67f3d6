"""Simulation: what a plan costs, and how often it runs short, once demand and rates vary."""

from threading import Event

import numpy as np

from xlsolver.analysis.findings import Risk
from xlsolver.analysis.futures import Playback, has_alternative, shortfall
from xlsolver.analysis.methods import better_method
from xlsolver.problem.outcomes import Purpose, RandomDraws
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Problem
from xlsolver.problem.wording import Remark, amount, money, percent

DRAW_COUNTS = (10_000, 5_000, 2_000, 1_000, 500, 200)
_SECONDS_TO_START, _SECONDS_PER_DRAW = 1.5e-4, 1.15e-7
"""For one product in one period. Constants, not measurements, so that a rerun takes the same draws."""
_MUCH = 0.05
"""A simulated cost this far from the planned one deserves a warning."""


def simulation_seconds(problem: Problem, draws: int) -> float:
    each = _SECONDS_TO_START + _SECONDS_PER_DRAW * draws if draws else 0.0
    return each * len(problem.periods) * len(problem.products)


def affordable_draws(problem: Problem, seconds: float) -> int:
    fitting = (draws for draws in DRAW_COUNTS if simulation_seconds(problem, draws) <= seconds)
    return next(fitting, DRAW_COUNTS[-1])


def simulate(problem: Problem, plan: Plan, price: Price, draws: int, stop: Event | None = None) -> Risk:
    """Product by product, so that memory stays small. Stop cuts a long simulation down to a short one."""
    playback = Playback(problem, plan, price, RandomDraws(problem, draws, Purpose.RISK))
    demand, shortage, chance, elsewhere = np.zeros((4, len(problem.periods), len(problem.products)))
    quick = affordable_draws(problem, 0.3)
    for product in range(len(problem.products)):
        if stop and stop.is_set() and draws > quick:
            return simulate(problem, plan, price, quick)
        flow, _ = playback.play(product)
        short = shortfall(problem, product, flow)
        demand[:, product] = flow.demand.mean(axis=1)
        shortage[:, product] = short.mean(axis=1)
        elsewhere[:, product] = flow.alternative.mean(axis=1)
        chance[:, product] = np.count_nonzero(short, axis=1) / draws
    costs = {kind: float(cost.mean()) for kind, cost in playback.costs.items()}
    unpriced = float(elsewhere[~has_alternative(problem)].sum())
    return Risk(playback.totals, costs, demand, shortage, chance, unpriced, playback.overruns())


def risk_warning(problem: Problem, planned: float, risk: Risk) -> str:
    """One sentence where the simulation tells another story than the planned cost; else empty."""
    clauses, remedy, method = [], "", better_method(problem)
    difference = risk.mean - planned
    if abs(difference) > max(_MUCH * abs(planned), risk.margin):
        size = f"{abs(difference / planned):.0%}" if planned > 0 else money(abs(difference))
        direction = "more" if difference > 0 else "less"
        clauses.append(f"costs {money(round(risk.mean))} on average ({size} {direction} than planned)")
        remedy = f"set Method to {method} to plan for that, or run What if to see what it would save"
    if round(risk.unpriced_shortage, 1):
        units = amount(round(risk.unpriced_shortage, 1))
        clauses.append(f"runs {units} units short on average, which no cost includes")
        remedy = f"give an alternative cost or a service level, and set Method to {method} to plan for that"
    if not clauses:
        return ""
    sentence = f"Once demand and rates vary, this plan {' and '.join(clauses)}"
    return f"{sentence}; {remedy}." if method else f"{sentence}."


def overrun_notes(risk: Risk | None) -> tuple[Remark, ...]:
    """The limit that the levels break most often speaks for the others."""
    if risk is None or not risk.overruns:
        return ()
    first, *others = risk.overruns
    text = f"{first.asked}. The levels miss that in {percent(first.chance)} of futures"
    if others:
        text += f", and {len(others):,} other limit{'s' * (len(others) > 1)} no more often"
    return (Remark(f"{text}: see the Risk sheet.", first.facts),)
