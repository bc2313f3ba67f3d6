"""The room that share rules leave for overbuying: enough for the best plan, and no huge number."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks.shapes import make
from tests.problems import offer, problem, solved, tiers
from xlsolver.optimize import upper_bounds
from xlsolver.problem.terms import Rule, RuleKind

SHARES = [RuleKind.LEAST_SHARE, RuleKind.MOST_SHARE, RuleKind.LEAST_SPEND_SHARE, RuleKind.MOST_SPEND_SHARE]


def forced_to_overbuy(seed):
    """Locks, minimums and packs upset the shares, and no capacity limits what may restore them."""
    dice = Random(seed)
    suppliers = range(dice.choice([2, 3, 4]))

    def rule():
        kind = dice.choice(SHARES)
        whose = dice.choice([None, None, 0, 1] if "most" in kind else [0, 1])
        return Rule(kind, dice.choice([0.2, 0.35, 0.5, 0.6, 0.8]), whose, dice.choice([None, 0, 1]))

    def terms():
        return dice.choice(
            [{}, {}, {"locked": 30}, {"minimum_order": 25}, {"pack_size": dice.choice([7, 11])}]
        )

    return problem(
        {product: [dice.randint(0, 20)] for product in range(2)},
        *(
            offer(dice.randint(1, 9), supplier, product, **terms())
            for supplier in suppliers
            for product in (0, 1)
        ),
        minimum_order_value={1: dice.choice([0, 200])},
        plan_rebate={0: tiers({0: 0, 300: dice.choice([0, 0.3])})},
        rules=[rule() for _ in range(dice.choice([1, 1, 2]))],
    )


@pytest.mark.parametrize("seed", range(30))
def test_more_room_gives_no_cheaper_plan(seed, monkeypatch):
    case = forced_to_overbuy(seed)
    found = solved(case, "highs")
    monkeypatch.setattr(upper_bounds, "with_room_for_shares", lambda _, plain, wanted: wanted + 20_000)
    roomy = solved(case, "highs")
    assert (found.status, found.cost) == (roomy.status, pytest.approx(roomy.cost))


def test_a_share_of_each_item_leaves_a_tender_with_bounds_like_those_without_it():
    tender = make("award")
    ruled, free = (upper_bounds.upper_bounds(one).orders for one in (tender, replace(tender, rules=())))
    assert (np.array(ruled) < 2 * np.array(free)).all()
