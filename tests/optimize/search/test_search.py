"""The parts of Solver auto, on generated problems too large for brute force."""

import itertools
import operator
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import psutil
import pytest

from benchmarks.generate import Shape, generate, with_terms
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.processes import Workers
from xlsolver.optimize.search.annealing import Annealer
from xlsolver.optimize.search.product_bounds import product_bounds
from xlsolver.optimize.search.replanning import Brief
from xlsolver.optimize.solution import Control, SolverError
from xlsolver.optimize.solvers import highs
from xlsolver.optimize.solving import solve
from xlsolver.problem.fleet import fleet
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Rule, RuleKind, TruckType
from xlsolver.problem.tiers import Tiers

SMALL = Shape(periods=4, suppliers=4, products=4)


def with_settings(problem, **settings):
    return replace(problem, settings=replace(problem.settings, **settings))


def with_limits(problem):
    return replace(
        problem,
        offers=tuple(replace(offer, unit_emissions=1.0 + offer.supplier) for offer in problem.offers),
        deliveries=tuple(
            tuple(replace(one, minimum_order_value=1500.0) for one in row) for row in problem.deliveries
        ),
        shared_capacity=(60.0,) * len(problem.periods),
        rules=(
            Rule(RuleKind.MOST_SHARE, 0.7, product=0),
            Rule(RuleKind.MOST_SHARE, 0.5),
            Rule(RuleKind.LEAST_SUPPLIERS, 3),
            Rule(RuleKind.BUDGET, 14_000),
        ),
        settings=replace(problem.settings, emission_price=0.2, emission_cap=3000.0),
    )


VARIANTS = {
    "carried": lambda problem: problem,
    "whole stock": lambda problem: with_settings(problem, surplus="lost", whole_stock=True),
    "recourse": lambda problem: with_settings(problem, surplus="lost", method="recourse"),
    "packs": with_terms,
    "limits": with_limits,
}


def started(problem, seed=0):
    annealer = Annealer(Context(problem), [seed])
    annealer.restart(None)
    annealer.settle(Control.lasting(60), Brief(exactness=0.0))
    return annealer


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_running_price_is_the_price_after_any_move_and_after_taking_it_back(variant):
    problem = VARIANTS[variant](generate(SMALL))
    annealer = started(problem)
    running, moves = annealer.running, annealer.moves
    kinds = [
        moves.one_product,
        moves.truck_mates,
        moves.fine_tune,
        moves.drop_delivery,
        moves.change_supplier,
    ]
    for turn, move in enumerate([*kinds * 3, moves.rebalance, moves.solve_part]):
        before = running.merit
        move()
        priced = price(problem, running.plan)
        assert running.cost == pytest.approx(priced.total, rel=1e-9)
        assert bool(running.penalty) == bool(priced.breaches)
        if turn % 2:
            running.take_back()
            assert running.merit == pytest.approx(before, rel=1e-12)
        running.keep()


@pytest.mark.parametrize("variant", ["carried", "packs"])
def test_solving_a_part_leaves_the_rest_and_never_costs_more(variant):
    problem = VARIANTS[variant](generate(SMALL))
    running = started(problem).running
    free = {i for i, offer in enumerate(problem.offers) if offer.product < 2 and offer.period in (1, 2)}
    formulation = formulate(running.context, running.plan, running.part(free))
    plan = formulation.plan(highs.solve(formulation.program, Control.lasting(60), 0.0).values)

    held = [i for i in range(len(problem.offers)) if i not in free]
    assert np.array_equal(plan.orders[held], running.plan.orders[held])
    assert not price(problem, plan).breaches
    assert price(problem, plan).total <= running.cost + 1e-6


def test_product_bounds_lie_between_the_lp_and_a_checked_plan():
    problem = generate(replace(SMALL, discount=0.3))
    program = formulate(Context(problem)).program
    vertex = highs.Relaxation(program).solve(Control.lasting(60))
    *_, bound = product_bounds(program, vertex, Control.lasting(60))
    annealer = started(problem)
    plan = annealer.improve(Control.lasting(0.5), 0.0, 0.0).plan
    assert vertex.cost + 1 < bound <= price(problem, plan).total


def test_the_cheapest_trucks_match_trying_every_mix():
    vans = TruckType(12.0, Tiers((0.0, 4.0), (50.0, 30.0)))
    lorries = TruckType(35.0, Tiers((0.0, 3.0), (110.0, 120.0), incremental=True))
    for load in range(0, 150, 7):
        mixes = [(v, n) for v, n in itertools.product(range(15), range(6)) if 12 * v + 35 * n >= load]
        cheapest = min(v * (30 if v >= 4 else 50) + 110 * n + 10 * max(n - 3, 0) for v, n in mixes)
        assert fleet((vans, lorries), 150, 0.0).cost(np.array([load])) == [cheapest]


def test_merging_two_searches_is_no_worse_than_either():
    problem = generate(Shape(periods=4, suppliers=6, products=8))
    start = started(problem).standing().plan
    standings = []
    for seed, products in enumerate(([0, 1, 2, 3], [4, 5, 6, 7])):
        annealer = Annealer(Context(problem), [seed])
        annealer.resume(start)
        annealer.moves.pick.products = products
        annealer.settle(Control.lasting(60), Brief())
        standings.append(annealer.standing())
    merged = annealer.merge(start, standings)
    assert (
        price(problem, merged.plan).total <= min(price(problem, one.plan).total for one in standings) + 1e-6
    )


class Counting(ThreadPoolExecutor):
    """Asks for Stop once it has been handed a few shifts."""

    def __init__(self, stop):
        super().__init__(2)
        self.stop, self.submitted = stop, 0

    def submit(self, *arguments):
        self.submitted += 1
        if self.submitted > 2:
            self.stop.set()
        return super().submit(*arguments)


def test_the_search_runs_on_a_callers_executor_and_leaves_it_open():
    problem, stop = generate(Shape(periods=8, suppliers=8, products=10)), threading.Event()
    with Counting(stop) as executor:
        solution = solve(problem, replace(Control.lasting(120), stop=stop, executor=executor))
        assert executor.submitted > 2
        assert executor.submit(operator.add, 1, 2).result() == 3
    assert solution.stopped
    assert not price(problem, solution.plan).breaches


def test_workers_answer_raise_and_leave_no_process(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit('imported from the current folder')")
    monkeypatch.chdir(tmp_path)
    with Workers() as workers:
        worker = workers.submit(os.getpid).result()
        assert worker != os.getpid()
        with pytest.raises(ZeroDivisionError):
            workers.submit(operator.truediv, 1, 0).result()
        with pytest.raises(SolverError):
            workers.submit(os._exit, 1).result()
        second = workers.submit(os.getpid).result()
    assert not psutil.pid_exists(worker)
    assert not psutil.pid_exists(second)
