"""Valid inputs at the edges of what the formulation and the search count with."""

import pytest

from benchmarks.shapes import make
from tests.problems import SOLVERS, offer, problem, solved, with_settings
from xlsolver.optimize.context import Context
from xlsolver.optimize.formulation import formulate
from xlsolver.optimize.solution import Control
from xlsolver.optimize.solvers import highs
from xlsolver.optimize.solving import solve
from xlsolver.problem.fleet import fleet
from xlsolver.problem.terms import Rule, RuleKind, TruckType
from xlsolver.problem.tiers import Tiers

VAN, LORRY = TruckType(50.0, Tiers.flat(100.0)), TruckType(120.0, Tiers.flat(200.0))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("pack", [500, 50_000])
def test_large_packs_can_end_exactly_at_a_break_point(solver, pack):
    quote = offer({0: 5, 2 * pack + 0.001: 4.9}, pack_size=pack)
    assert solved(problem([2 * pack], quote, whole_units=False), solver).cost == 2 * pack * 5


def test_a_small_load_gets_few_trucks_however_large_a_load_could_be():
    # A lorry and a van take 170 for 300; four vans or two lorries cost 400.
    assert fleet((VAN, LORRY), 5e7, 0.0).booking(170).tolist() == [1, 1]


def test_a_pack_that_makes_no_whole_units_is_passed_over_under_a_share_rule():
    quotes = offer(1, pack_size=0.4536), offer(3, supplier=1)
    case = problem([10], *quotes, rules=(Rule(RuleKind.LEAST_SHARE, 0.5, supplier=1),))
    assert solved(case, "cbc").cost == 10 * 3


def test_a_rebate_on_a_large_value_leaves_the_bound_of_highs_true():
    # With too fine a tolerance, HiGHS proves 160,336 here.
    case = make("framework:1x15x100+rebates")
    cheap = solve(with_settings(case, gap=0.005), Control.lasting(60))
    answer = highs.solve(formulate(Context(case)).program, Control.lasting(60), 0.01)
    assert answer.bound <= cheap.cost < 160_336
