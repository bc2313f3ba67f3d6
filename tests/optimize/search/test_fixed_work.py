"""The search as one fixed sequence. Nothing here reads a clock: runs are cut short by counting."""

import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import pytest

import xlsolver
from benchmarks.shapes import make
from tests.problems import offer, problem
from xlsolver.optimize.best import Best
from xlsolver.optimize.context import Context
from xlsolver.optimize.search import by_product, schedule, terms
from xlsolver.optimize.search.kernels import moves
from xlsolver.optimize.search.parameters import Ascent, Ascents, Parameters
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solving import solve
from xlsolver.problem.measures import Measure
from xlsolver.problem.terms import Rule, RuleKind
from xlsolver.workbook.reading import read_file

FEW_ROUNDS = Ascent(15, 0.02, 15, 1.0, 0.1)
BRIEF = Ascents(*[FEW_ROUNDS] * 5, dive_steps=2)
LITTLE_WORK = Parameters(by_product=BRIEF, by_supplier=BRIEF, total=0.3, few_offers=0)


def searched(case, parameters=LITTLE_WORK, **changes):
    control = replace(Control.lasting(1e6), **changes)
    schedule.search(Context(case), best := Best(case, control), control, parameters)
    return best.solution()


@pytest.mark.parametrize("shape", ["dual-sourced:6x5x14", "award:1x10x30"])
def test_one_thread_or_many_go_through_the_same_steps(shape, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG, "xlsolver.optimize.search")
    case, runs = make(shape), []
    for threads in (1, 3):
        monkeypatch.setattr(by_product, "threads_to_use", lambda threads=threads: threads)
        with ThreadPoolExecutor(threads) as executor:
            solution = searched(case, executor=executor)
        runs.append((solution.plan.orders.tolist(), solution.bound, caplog.messages))
        caplog.clear()
        assert solution.repeatable
    assert runs[0] == runs[1]
    assert any(line.startswith("annealing") for line in runs[0][-1])


class StopsAfter(ThreadPoolExecutor):
    def __init__(self, segments):
        super().__init__(1)
        self.left, self.stop = segments, Event()

    def submit(self, *arguments):
        self.left -= 1
        if self.left <= 0:
            self.stop.set()
        return super().submit(*arguments)


def test_a_later_cut_never_gives_a_dearer_plan():
    case, solutions = make("heavy-fixed:6x5x8"), []
    for segments in (4, 7, 9, 1000):
        with StopsAfter(segments) as executor:
            solutions.append(searched(case, executor=executor, stop=executor.stop))
    costs = [solution.cost for solution in solutions]
    assert costs == sorted(costs, reverse=True) and costs[0] > costs[-1]
    assert [solution.repeatable for solution in solutions] == [False, False, False, True]


def test_a_little_work_comes_near_the_papers_optimum_but_not_without_annealing(tmp_path, monkeypatch):
    xlsolver.new(path := tmp_path / "paper.xlsx", example="paper")
    case = read_file(path).task.problem
    # HiGHS proves that no plan costs less.
    near = 34_095 * 1.006
    assert searched(case, Parameters(total=1.5, few_offers=0), effort=0.99).cost < near
    monkeypatch.setattr(moves, "anneal", lambda *arguments: None)
    assert searched(case, Parameters(total=1.5, few_offers=0), effort=0.99).cost > near


@pytest.mark.parametrize(
    "shape", ["award:1x20x60", "fresh:10x6x30", "sites-with-capacity:1x20x60", "chemicals:16x6x14"]
)
def test_with_no_time_left_there_is_a_plan_that_keeps_the_rules(shape):
    solution = solve(make(shape, seed=2), Control(0.0))
    assert solution.plan and not solution.price.breaches
    assert solution.status == "optimal" or not solution.repeatable


def test_few_winners_must_cover_the_smallest_line_too():
    """Only the dearest of 20 bidders offers the last line. The other winner is the cheapest in all."""
    bids = [offer(10 + bidder, bidder, line) for bidder in range(20) for line in range(10)]
    case = problem(
        {line: [1000 if line < 10 else 1] for line in range(11)},
        *[{**bid, "prices": 5} if bid["supplier"] == 1 and bid["product"] < 4 else bid for bid in bids],
        offer(1, 19, 10),
        rules=[Rule(RuleKind.MOST_SUPPLIERS, 2)],
    )
    assert searched(case, effort=0.0).cost == 4000 * 5 + 6000 * 11 + 1


def test_a_plan_that_misses_a_limit_unseen_is_mended():
    """The kernels forget opening goods that will expire unused, which take 30 of the room of 50.

    So of the second product's 40 for period 2, only 20 can be bought early, at 3, and the rest cost 5.
    """
    case = problem(
        {0: [0, 0], 1: [0, 40]},
        offer([3, 5], product=1),
        opening_stock={0: 30},
        shelf_life={0: 3},
        opening_expiry={0: (0, 30)},
        shared_capacity=[50, 50],
    )
    assert searched(case, effort=0.0).cost == 20 * 3 + 20 * 5


def test_a_term_that_the_search_does_not_know_goes_to_the_whole_model(monkeypatch):
    case = make("award:1x30x40")
    monkeypatch.setattr(terms, "_MEASURES", terms._MEASURES - {Measure.CONTRACT})
    monkeypatch.setattr(schedule, "search", None)
    assert terms.unknown_terms(Context(case)) == ["CONTRACT"]
    assert solve(case, Control(0.0)).status == "no plan found"
