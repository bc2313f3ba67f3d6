"""The simulation against a replay that follows every single unit and every waiting customer."""

from collections import deque
from random import Random

import numpy as np
import pytest

from tests.problems import offer, plan, problem, solved
from xlsolver.analysis.replay import replay
from xlsolver.problem.outcomes import GivenDemand, play
from xlsolver.problem.task import Scenario

PERIODS = 8


def line_by_line(case, orders, demands):
    """By period: (stock, waiting, bought elsewhere, lost)."""
    product, lines = case.products[0], []
    life = product.shelf_life or PERIODS + 1
    shelf = deque(last for last, units in enumerate(product.opening_expiry) for _ in range(units))
    shelf.extend([life - 1] * (product.opening_stock - len(shelf)))
    queue = product.opening_backorders
    for t, (need,) in enumerate(case.needs):
        arriving = need.on_order
        for one, units in zip(case.offers, orders, strict=True):
            due, late = one.period + one.lead_time, round(units * one.late_rate)
            arriving += {due: units - late, due + 1: late}.get(t, 0)
        shelf.extend([t + life - 1] * arriving)
        queue += demands[t]
        while queue and shelf:
            shelf.popleft()
            queue -= 1
        lost = bought = 0
        while shelf and (shelf[0] <= t or len(shelf) > need.warehouse_capacity):
            shelf.popleft()
            lost += 1
        if (
            product.backorder_cost is None
            or t == PERIODS - 1
            or need.alternative_cost <= product.backorder_cost
        ):
            bought, queue = queue, 0
        lines.append((len(shelf), queue, bought, lost))
    return lines


@pytest.mark.parametrize("seed", range(60))
def test_stock_ages_and_demand_waits_as_unit_by_unit(seed):
    dice = Random(seed)
    life = dice.choice([None, 1, 2, 3, 5])
    case = problem(
        [5] * PERIODS,
        offer(1),
        offer(1, 1, lead_time=1, late_rate=0.25),
        method="recourse",
        shelf_life=life,
        backorder_cost=dice.choice([None, 2, 2]),
        opening_stock=9,
        opening_expiry=dice.choice([(), (3,), (2, 4)])[: life or 0],
        opening_backorders=dice.choice([0, 0, 11]),
        on_order=[dice.choice([0, 0, 3]) for _ in range(PERIODS)],
        alternative_cost=[dice.choice([9, 9, 9, 1]) for _ in range(PERIODS)],
        warehouse_capacity=[dice.choice([99, 99, 6]) for _ in range(PERIODS)],
    )
    orders = [dice.choice([0, 0, 0, 4, 16]) for _ in case.offers]
    futures = [[dice.randint(0, 10) for _ in range(PERIODS)] for _ in range(20)]
    flow = play(case, plan(case, orders), 0, GivenDemand(np.array(futures, float).T))
    simulated = np.array([flow.stock, flow.waiting, flow.alternative, flow.surplus]).T
    assert simulated.tolist() == np.array([line_by_line(case, orders, one) for one in futures]).tolist()


@pytest.mark.parametrize("surplus", ["carried", "lost"])
def test_a_replay_at_the_means_costs_what_was_planned(surplus):
    case = problem(
        [6, 4, 0, 9, 5],
        offer(2, lead_time=2, pack_size=10, line_cost=1),
        shelf_life=2,
        backorder_cost=2,
        alternative_cost=[3, 20, 20, 20, 20],
        holding=0.5,
        surplus=surplus,
    )
    best = solved(case, "highs")
    assert best.price.waiting.any() and best.price.alternative.any() and best.price.surplus.any()
    (at_means,) = replay(case, best.plan, best.price, [Scenario("means")])
    assert at_means.costs == pytest.approx(best.price.costs)
