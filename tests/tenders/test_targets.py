"""Targets, reasons and cuts, against the brute force's own arithmetic."""

import math
from dataclasses import replace
from random import Random

import pytest

from tests.optimize import brute_force
from tests.optimize.tiny import tiny
from tests.problems import offer, problem, solved, tiers
from tests.tenders.seeded import GROUPS, award_rule
from xlsolver.analysis.changes import scaled
from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.tenders.award import awarded_lines, targets
from xlsolver.analysis.tenders.moves import all_moves
from xlsolver.analysis.tenders.outsiders import entries
from xlsolver.analysis.tenders.trials import Award
from xlsolver.optimize.completion import keep_leftovers, keeping_leftovers
from xlsolver.optimize.solution import Control
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Quoted, Rule, RuleKind

HAIR = 1e-3


def awarded(case):
    best = solved(case, "highs")
    return best.plan and Award(case, best.plan, best.price)


def seeded(seed, rules=0):
    """Three lines and three bidders, with contracts, rebates, duty, payment days and free delivery."""
    dice, three = Random(seed), range(3)
    duty = [dice.choice([0, 0.05, 0.2]) for _ in three]
    return problem(
        {line: [dice.randint(1, 2)] for line in three},
        *(
            offer(dice.randint(8, 14), s, line, capacity=2, duty=duty[s])
            for s in three
            for line in three
            if dice.random() < 0.8 or not s
        ),
        group=GROUPS,
        contract_cost={s: dice.choice([0, 2, 5]) for s in three},
        plan_rebate={
            s: tiers({0: 0, dice.randint(15, 50): dice.choice([0.1, 0.3])}) for s in dice.sample(three, 2)
        },
        payment_days={s: dice.choice([0, 30, 90]) for s in three},
        cost_of_capital=0.1,
        order_cost={0: 3},
        free_from={0: 25},
        rules=[award_rule(dice, 3) for _ in range(rules)],
    )


def repriced(case, factor, supplier, product=None):
    def is_meant(one):
        return one.supplier == supplier and product in (None, one.product)

    return replace(
        case,
        offers=tuple(
            replace(one, prices=scaled(one.prices, factor)) if is_meant(one) else one for one in case.offers
        ),
    )


def cost_if_moved(award, target, bid):
    """The whole line goes to the bidder at this price, and every other order stays."""
    case = repriced(award.problem, bid / target.price, target.supplier, target.product)
    need = case.needs[0][target.product].demand.mean
    orders = [
        units if one.product != target.product else need * (one.supplier == target.supplier)
        for one, units in zip(case.offers, award.plan.orders.tolist(), strict=True)
    ]
    return brute_force.Judge(case).cheapest(orders)


@pytest.mark.parametrize("rules", [0, 1])
def test_just_under_a_target_the_move_is_no_dearer_and_at_any_price_over_it_dearer(rules):
    checked = 0
    for award in filter(None, (awarded(seeded(seed, rules)) for seed in range(12))):
        cost, moves = brute_force.cost_of(award.problem, award.plan), all_moves(award)
        for target in targets(award, moves):
            if target.target is not None and not moves[target.product][target.supplier].is_whole:
                continue
            if target.target is not None:
                assert cost_if_moved(award, target, target.target - HAIR) <= cost + 1e-6
                checked += 1
            # A rebate can make a higher price the cheaper one, so many are tried.
            for more in (HAIR, *range(1, 30, 2)):
                assert cost_if_moved(award, target, (target.target or 0) + more) > cost
    assert checked > 30


@pytest.mark.parametrize("seed", range(4))
def test_just_under_a_target_the_cheapest_award_is_no_dearer(seed):
    award = awarded(seeded(seed))
    for target in targets(award, all_moves(award)):
        if target.target is not None:
            case = repriced(
                award.problem, (target.target - HAIR) / target.price, target.supplier, target.product
            )
            assert solved(case, "highs").cost <= award.price.total + 1e-6


def test_an_outsider_gets_in_just_past_its_cut_and_not_just_short_of_it():
    checked = 0
    for award in filter(None, (awarded(seeded(seed, rules=seed % 2)) for seed in range(9))):
        case = replace(award.problem, settings=replace(award.problem.settings, solver="highs"))
        award = Award(case, award.plan, award.price)
        for entry in entries(award, all_moves(award), Control.lasting(600)):
            if entry.cut:
                deeper, shallower = (
                    solved(repriced(case, 1 - entry.cut + hair, entry.supplier)) for hair in (-HAIR, HAIR)
                )
                assert deeper.cost < award.price.total
                assert not entry.is_least or shallower.cost >= award.price.total - 1e-6
                checked += entry.is_least
    assert checked > 5


def test_a_target_is_in_the_bidders_own_terms():
    # S2 may cost 100 x 5 = 500 with its contract of 60 and 10% duty: 4 a unit, or 96 in its currency a dozen.
    dozens = Quoted("dozen", 12, 1, "EUR", 0.5)
    award = awarded(problem([100], offer(5), offer(4.5, 1, duty=0.1, quoted=dozens), contract_cost={1: 60}))
    (target,) = targets(award, all_moves(award))
    assert (target.price, target.target) == pytest.approx((108, 96))


def test_over_many_periods_a_target_counts_deliveries_packs_and_stock():
    # Now 30 x 5 = 150. S2 sends two packs of 15: two deliveries at 6, and 5 + 10 units held at 1.
    award = awarded(problem([10, 10, 10], offer(5), offer(6, 1, pack_size=15), order_cost={1: 6}, holding=1))
    (target,) = targets(award, all_moves(award))
    assert (target.quantity, target.target) == pytest.approx((30, (150 - 12 - 15) / 30))


def test_under_a_share_rule_a_target_is_for_one_winners_part():
    case = problem(
        [100], offer(5), offer(6, 1), offer(7, 2), rules=[Rule(RuleKind.MOST_SHARE, 0.7, product=0)]
    )
    award = awarded(case)
    by_supplier = {one.supplier: (one.quantity, one.target) for one in targets(award, all_moves(award))}
    assert by_supplier == {0: (100, None), 1: (100, None), 2: (30, pytest.approx(6))}


@pytest.mark.parametrize(
    ("low", "terms", "why"),
    [
        ({}, {}, "Lowest bid."),
        (
            {},
            {"contract_cost": {1: 150}},
            "S2 bid 4.00 (100 less on this line), but it adds 150 for contract cost: 50 more in all.",
        ),
        ({"duty": 0.3}, {}, "S2 bid 4.00 (100 less on this line), but it adds 120 for duty: 20 more in all."),
        (
            {},
            {"plan_rebate": {0: tiers({0: 0, 500: 0.25})}},
            "but it adds 125 in rebates lost: 25 more in all.",
        ),
        ({"minimum_order": 130}, {}, "but it adds 120 for the extra units that it takes: 20 more in all."),
        ({"capacity": 40}, {}, "S2 bid 4.00 (60 less on the rest), but it can supply only 40."),
        ({}, {"rules": [Rule(RuleKind.NEVER_USE, supplier=1)]}, "but a rule says that S2 may not be used."),
    ],
)
def test_why_the_lowest_bid_lost(low, terms, why):
    award = awarded(problem([100], offer(5), offer(4, 1, **low), **terms))
    assert awarded_lines(award, all_moves(award), doubt=0.0)[0].why.text.endswith(why)


def test_a_difference_within_the_gap_is_called_so():
    award = awarded(problem([100], offer(5), offer(4, 1), contract_cost={1: 101}))
    texts = [awarded_lines(award, all_moves(award), doubt)[0].why.text for doubt in (0.5, 2, math.inf)]
    assert ["within the solver's gap" in text for text in texts] == [False, True, True]


@pytest.mark.parametrize("recourse", [False, True])
def test_with_any_terms_a_move_costs_what_the_whole_plans_price_says(recourse):
    checked = 0
    for seed in range(250):
        case = tiny(seed, 0.15, recourse, most_plans=10**9, commercial=0.3)
        if (priced := price(case, simple := simple_plan(case))).breaches:
            continue
        moves = all_moves(award := Award(case, simple, priced))
        assert awarded_lines(award, moves, 0.0) or not award.plan.orders.any()
        for move in (move for line in moves for move in line.values()):
            plan = award.plan.copy()
            plan.orders[list(move.trial.orders)] = list(move.trial.orders.values())
            plan.trucks[:] = keeping_leftovers(case, plan.orders).trucks
            if move.trial.goods is not None:
                keep_leftovers(case, plan, move.product)
            held = price(case, replace(award.plan, trucks=keeping_leftovers(case, award.plan.orders).trucks))
            moved = price(case, plan)
            assert move.extra == pytest.approx(moved.total - held.total, abs=1e-6)
            assert held.breaches or bool(move.obstacle) == bool(moved.breaches)
            if move.factor is not None:
                cheaper = price(repriced(case, move.factor * (1 - 1e-4), move.supplier, move.product), plan)
                assert cheaper.total <= held.total + 1e-6
                checked += 1
    assert checked > 15
