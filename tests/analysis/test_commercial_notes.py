"""What the results say of thresholds, expiry, backorders and free stock."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from tests.analysis.cases import studied
from tests.problems import offer, plan, problem, tiers, with_settings
from xlsolver.analysis.changes import Change, changed, scaled, set_to
from xlsolver.analysis.policy import simple_plan
from xlsolver.analysis.rebates import Standing, rebate_standings
from xlsolver.problem.pricing import price
from xlsolver.problem.terms import Delivery, Offer, Settings

TENTH_FROM_100 = tiers({0: 0, 100: 0.1})

NOTES = {
    "more than is needed, for free delivery": (
        problem([18], offer(5), order_cost=25, free_from=100),
        "The order of 20 P1 from S1 in period 1 is 2 more than is needed: that tops up the order to 100 for"
        " free delivery from 100, which saves 25.",
    ),
    "more than is needed, for the plan's rebate": (
        problem([9], offer(5), plan_rebate=TENTH_FROM_100, spent=50),
        "The order of 10 P1 from S1 in period 1 is 1 more than is needed: that tops up the spend with S1 to"
        " 100 for a rebate of 10% from 100, which saves 10.",
    ),
    "early": (
        problem([18, 22], offer(5), order_cost=25, free_from=100, holding=1),
        "The order of 20 P1 from S1 in period 1 brings 2 early: that tops up the order to 100 for free"
        " delivery from 100, which saves 25.",
    ),
    "dearer": (
        problem({0: [16], 1: [1]}, offer(5), offer(20, 0, 1), offer(17, 1, 1), rebate={0: TENTH_FROM_100}),
        "The plan pays 20 for 1 P2 from S1 in period 1, where S2 asks 17: that tops up the order to 100 for"
        " a rebate of 10% from 100, which saves 10.",
    ),
    # The new goods are all needed, although as many old ones are lost in the period in which they come.
    "expiry": (
        problem([0, 0, 5], offer(5, period=1), opening_stock=5, shelf_life=2),
        "The plan loses 5 of P1 at the end of period 2: its shelf life of 2 periods has run out.",
    ),
    "a late first delivery": (
        problem([4, 6], offer(5, lead_time=1), backorder_cost=1),
        "The plan has 4 of P1 on backorder after period 1: no supplier has an offer that arrives by then.",
    ),
    "waiting for a lower price": (
        problem([4, 6], offer([8, 5]), backorder_cost=1),
        "The plan has 4 of P1 on backorder after period 1: the goods come later, and waiting costs 1 a unit"
        " and period.",
    ),
    "a line cost": (
        problem([4], offer(5, line_cost=12), alternative_cost=7),
        "even S1 would charge 8 a unit against 7.",  # (4 * 5 + 12) / 4
    ),
}


@pytest.mark.parametrize(("case", "words"), NOTES.values(), ids=NOTES)
def test_the_note_gives_the_true_reason(case, words):
    (note,) = studied(with_settings(case, solver="highs")).notes
    assert note.text.endswith(words)


def test_an_order_that_passes_a_threshold_by_itself_gets_no_note():
    assert not studied(problem([30, 30], offer(5), order_cost=25, free_from=100, holding=1)).notes


def test_free_stock_is_warned_of_only_where_the_plan_buys_far_ahead():
    free = problem([10, 10, 10], offer(5), order_cost=20)
    assert "the order of 30 P1 from S1 in period 1 lasts until period 3" in studied(free).holding_warning
    days = tuple(date(2027, 1, 1) + timedelta(days) for days in range(4))
    for case in (
        problem([10, 10, 10], offer(5), order_cost=20, holding=0.01),
        problem([10, 10, 10], offer([7, 6, 5])),
        problem([10, 10, 10], offer(5, minimum_order=30)),
        problem([10, 10], offer(5), order_cost=20),
        replace(free, period_starts=days),
    ):
        assert not studied(case).holding_warning


def test_how_far_it_is_to_the_next_rebate():
    by_plan, by_order = tiers({0: 0, 200: 0.02, 500: 0.05}), {0: TENTH_FROM_100, 2: TENTH_FROM_100}
    offers = (offer(5, supplier) for supplier in range(3))
    case = problem([0, 0, 0], *offers, plan_rebate={0: by_plan}, spent={0: 210}, rebate=by_order)
    priced = price(case, plan(case, [10, 0, 0, 22, 0, 0, 18, 0, 0]))
    assert list(rebate_standings(case, priced)) == [
        # 210 + 50 + 110 + 90; the 210 had earned their 2% before.
        Standing("S1", "plan", "", 460, pytest.approx(0.02 * 250), 500, 0.05, 40),
        Standing("S1", "order", "3", 90, pytest.approx(11), 100, 0.1, 10),
        Standing("S3", "order", "", 0, 0, 100, 0.1, 100),
    ]


def test_what_if_rebates_change_both_kinds_and_no_tier_without_one():
    case = problem([1], offer(5), rebate=TENTH_FROM_100, plan_rebate=TENTH_FROM_100)
    after = changed(case, [Change(Delivery, "rebate", lambda share: set_to(share, 0.3))])
    assert after.suppliers[0].rebate == after.deliveries[0][0].rebate == tiers({0: 0, 100: 0.3})


def test_what_if_the_holding_rate_changes_only_costs_that_come_from_it():
    case = problem({0: [1], 1: [1]}, holding={0: 2, 1: 7}, held_value={0: 10}, holding_rate=0.2)
    after = changed(case, [Change(Settings, "holding_rate", lambda rate: scaled(rate, 1.5))])
    assert [need.holding.rates for need in after.needs[0]] == [(3,), (7,)]


def test_what_if_capacity_is_shared_by_articles():
    case = problem([10], offer(5, article="loose"), offer(4, article="box"), offer(9, 1))
    after = changed(case, [Change(Offer, "capacity", lambda most: set_to(most, 6), supplier=0)])
    assert studied(after).solution.cost == 6 * 4 + 4 * 9


def test_the_simple_policy_replaces_what_expires_and_serves_what_waits():
    perishable = problem([4, 4, 4], offer(5, pack_size=12), shelf_life=2)
    late = problem([4, 6, 2], offer(5, lead_time=1), backorder_cost=1)
    for case, orders in ((perishable, [12, 0, 12]), (late, [10, 2, 0])):
        assert simple_plan(case).orders.tolist() == orders
        assert not price(case, simple_plan(case)).breaches
