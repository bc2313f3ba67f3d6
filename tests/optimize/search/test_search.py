"""Solver auto as a whole, on generated problems too large for brute force."""

import itertools
import operator
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.shapes import make
from tests.problems import offer, plan, problem, solved, truck
from xlsolver.optimize.context import Context
from xlsolver.optimize.search import auto, compiled
from xlsolver.optimize.search.annealing import AnnealRun
from xlsolver.optimize.search.by_product import ByProduct
from xlsolver.optimize.search.model import SearchModel
from xlsolver.optimize.search.parameters import PARAMETERS, Ascent
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.problem.pricing import price


def first_run(case):
    model = SearchModel(Context(case))
    relaxation = ByProduct(model, PARAMETERS.by_product)
    relaxation.ascend(Ascent(30, 1.0, 30, None, 0.1), Control.lasting(600))
    return model, AnnealRun(model.packed, model.limits, relaxation.guide(), (0,))


@pytest.mark.parametrize(
    "shape",
    [
        "large:4x4x6+carried",
        "tight-budget:4x4x6",
        "dual-sourced:4x4x6",
        "high-minimums:4x4x6+packs",
        "wholesaler:8x3x10+trucks+rejects+rebates",
        "wholesaler:12x3x10+perishable",
        "tender:1x6x20",
        "award:1x8x20",
    ],
)
def test_after_many_moves_the_search_has_the_price_of_its_plan(shape):
    case = make(shape)
    model, run = first_run(case)
    start = run.laid_out(model.locked_orders, run.guide.usage > 0.4)
    outcome = replace(run, start=start, work=0.1, temperatures=(30.0, 30.0)).run()
    for state in (outcome.best, outcome.last):
        priced = price(case, model.plan(state.amounts))
        assert state.is_valid == (not priced.breaches)
        assert state.cost == pytest.approx(priced.total, rel=1e-7)


def test_the_search_takes_over_a_plan_that_orders_far_more_than_is_of_use():
    case = problem([100], offer(2), trucks=(truck(50, 100),))
    model, run = first_run(case)
    start = run.laid_out(model.orders(plan(case, [3000])))
    assert start.cost == price(case, model.plan(start.amounts)).total < 3000 * 2


def cheapest_over_every_set_of_suppliers(case):
    costs = np.zeros((len(case.suppliers), len(case.products)))
    for one in case.offers:
        costs[one.supplier, one.product] = one.prices.rates[0] * case.needs[0][one.product].demand.mean
    contracts = np.array([supplier.contract_cost for supplier in case.suppliers])
    sets = (np.array(chosen) for chosen in itertools.product([False, True], repeat=len(contracts)))
    return min(contracts[chosen].sum() + costs[chosen].min(axis=0).sum() for chosen in sets if chosen.any())


@pytest.mark.parametrize("shape", ["framework", "sites-on-a-map", "sites-that-trade-off", "sites-all-alike"])
def test_the_search_proves_the_best_set_of_suppliers(shape):
    case = make(f"{shape}:1x12x60", seed=1)
    solution, optimum = solved(case, seconds=1e6), cheapest_over_every_set_of_suppliers(case)
    assert solution.status == "optimal"
    assert solution.bound - 1e-6 <= optimum == pytest.approx(solution.cost, rel=case.settings.gap)


class Counting(ThreadPoolExecutor):
    """Asks for Stop once it has been handed a few runs."""

    def __init__(self, stop):
        super().__init__(2)
        self.stop, self.submitted = stop, 0

    def submit(self, *arguments):
        self.submitted += 1
        if self.submitted > 6:
            self.stop.set()
        return super().submit(*arguments)


def test_the_search_runs_on_a_callers_executor_and_leaves_it_open():
    case, stop = make("medium"), threading.Event()
    with Counting(stop) as executor:
        solution = solve(case, replace(Control.lasting(120), stop=stop, executor=executor))
        assert executor.submitted > 6
        assert executor.submit(operator.add, 1, 2).result() == 3
    assert solution.stopped
    assert not price(case, solution.plan).breaches


def test_without_numba_auto_is_plain_highs(monkeypatch):
    monkeypatch.setattr(auto, "can_compile", lambda: False)
    monkeypatch.setattr(auto, "warm_up", None)
    assert solved(make("framework:1x4x6")).status == "optimal"


def test_compiling_takes_nothing_from_the_time_limit(monkeypatch):
    monkeypatch.setattr(compiled, "_load", lambda: False)
    monkeypatch.setattr(compiled, "_compile_side_by_side", lambda control: control.stop.wait(0.3))
    stages = []
    whole = replace(Control.lasting(100), report=lambda progress: stages.append(progress.stage))
    compiled.warm_up(whole.within(50))
    assert stages == ["Preparing the solver, once only"]
    assert sum(whole.pauses) >= 0.3
    assert whole.remaining >= replace(whole, pauses=[]).remaining + 0.29
