"""The price of a plan against arithmetic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.problems import offer, plan, problem, tiers, truck
from xlsolver.problem.amounts import discrete, normal
from xlsolver.problem.pricing import price

COIN = discrete([(4, 0.5), (10, 0.5)])


def with_stock(case, orders, stock, alternative=None):
    column = np.array([stock, alternative or [0] * len(stock)], float)[:, :, None]
    return replace(plan(case, orders), stock=column[0], alternative=column[1])


def broken(case, decisions):
    return [fact.term for breach in price(case, decisions).breaches for fact in breach.facts]


def test_the_eight_costs():
    case = problem(
        [10, 30],
        offer({0: 10, 16: 8}, reject_rate=0.1, late_rate=0.05, reject_penalty=3, late_penalty=2),
        offer(1, supplier=1),
        order_cost=7,
        contract_cost=100,
        trucks=(truck(8, {0: 50, 3: 40}),),
        holding=tiers({0: 2, 6: 1}),
        alternative_cost=25,
    )
    # Period 1: 17 arrive and 7 stay. Period 2: 8.5 arrive with 1 late, so 30 - 7 - 9.5 are bought elsewhere.
    priced = price(case, plan(case, [20, 0, 10, 0]))
    assert priced.breaches == ()
    assert priced.arrivals[:, 0] == pytest.approx([17, 9.5])
    assert priced.costs == pytest.approx(
        {
            "order": 2 * 7,
            "purchase": 20 * 8 + 10 * 10,
            "transport": 3 * 40 + 2 * 50,
            "late": 30 * 0.05 * 2,
            "reject": 30 * 0.1 * 3,
            "alternative": 13.5 * 25,
            "holding": 7 * 1,
            "contract": 100,
        }
    )


def test_lead_time_shifts_arrivals_and_what_comes_too_late_is_still_paid_for():
    case = problem([0, 0, 0], offer([1, 2, 3], late_rate=0.25, lead_time=1), on_order=[5, 0, 0])
    priced = price(case, plan(case, [8, 4, 10]))
    assert priced.arrivals[:, 0] == pytest.approx([5, 6, 2 + 3])
    assert priced.total == 8 + 8 + 30


def test_emissions_are_reported_and_priced():
    case = problem(
        [6],
        offer(0, unit_emissions=2),
        trucks=(truck(4, 0, truck_emissions=9),),
        storage_emissions=0.5,
        emission_price=3,
    )
    priced = price(case, plan(case, [10]))
    assert priced.emissions == {"units": 20, "trucks": 27, "storage": 2}
    assert priced.total == priced.costs["emissions"] == 3 * 49


def test_salvage_is_earned_by_what_is_lost_and_what_is_left_at_the_end():
    case = problem([2, 2], offer(0), surplus="lost", salvage_value=3)
    assert price(case, with_stock(case, [10, 0], [5, 1])).costs["salvage"] == -3 * (3 + 2 + 1)


def test_stock_cannot_serve_twice():
    case = problem([10, 10], offer(1), surplus="lost")
    assert broken(case, with_stock(case, [10, 0], [10, 0])) == ["demand"]


@pytest.mark.parametrize(
    ("settings", "stock", "breaches"),
    [
        ({"surplus": "lost"}, 0, []),
        ({}, 2.5, []),
        ({}, 2, ["surplus"]),
        ({"whole_stock": True}, 2, []),
        ({"whole_stock": True}, 1, ["surplus"]),
        ({"whole_stock": True}, 2.5, ["whole_stock"]),
    ],
)
def test_what_may_be_dropped_of_a_surplus_of_two_and_a_half(settings, stock, breaches):
    case = problem([7.5], offer(1), **settings)
    assert broken(case, with_stock(case, [10], [stock])) == breaches


@pytest.mark.parametrize(
    ("part", "value"),
    [
        ("orders", -1),
        ("orders", np.nan),
        ("trucks", 1),
        ("trucks", 2.5),
        ("stock", -3),
        ("stock", np.nan),
        ("alternative", -1),
        ("alternative", np.nan),
    ],
)
def test_nonsense_is_a_breach(part, value):
    case = problem([10], offer(1), trucks=(truck(5, 1),), alternative_cost=9, holding=1, surplus="lost")
    decisions = with_stock(case, [10], [0], [20])
    assert not broken(case, decisions)
    getattr(decisions, part).fill(value)
    assert broken(case, decisions)


def test_recourse_with_surplus_lost_fixes_the_stock_ahead():
    case = problem([COIN, COIN], offer(0), alternative_cost=10, holding=1, method="recourse", surplus="lost")
    priced = price(case, with_stock(case, [9, 5], [2, 0]))
    # 7 are there for each period, so each is 3 short half of the time.
    assert priced.total == pytest.approx(2 * 1.5 * 10 + 2)
    assert priced.surplus[:, 0] == pytest.approx([1.5, 1.5])


def test_recourse_with_surplus_carried_follows_every_future():
    case = problem(
        [COIN, COIN], offer(0), alternative_cost=10, holding=1, warehouse_capacity=4, method="recourse"
    )
    priced = price(case, plan(case, [9, 5]))
    # Period 1 leaves 4 (1 lost) or is 1 short. Period 2 then has 9 or 5, for a demand of 4 or 10.
    assert priced.alternative[:, 0] == pytest.approx([1 / 2, (1 + 5) / 4])
    assert priced.stock[:, 0] == pytest.approx([4 / 2, (4 + 1) / 4])
    assert priced.total == pytest.approx(2 * 10 + 3.25)
    assert priced.sampling_error == 0


@pytest.mark.parametrize("surplus", ["lost", "carried"])
def test_recourse_with_uncertain_demand_and_rejects_is_a_normal_loss(surplus):
    rejecting = offer(0, reject_rate=0.2, reject_std_dev=0.04)
    case = problem([normal(75, 3)], rejecting, alternative_cost=1, method="recourse", surplus=surplus)
    priced = price(case, with_stock(case, [100], [0]))
    # Supply less demand is normal with mean 80 - 75 and standard deviation hypot(4, 3).
    expected = 5 * (stats.norm.pdf(1) - stats.norm.sf(1))
    assert priced.total == pytest.approx(expected, abs=4 * priced.sampling_error + 1e-5)
    assert priced.sampling_error < 0.02 * expected


@pytest.mark.parametrize("surplus", ["lost", "carried"])
def test_recourse_with_no_alternative_must_cover_the_rarest_demand(surplus):
    rare = discrete([(4, 0.9999), (10, 0.0001)])
    case = problem([rare], offer(1), method="recourse", surplus=surplus)
    assert broken(case, with_stock(case, [9], [0])) == ["demand"]
    assert broken(case, with_stock(case, [10], [0])) == []
