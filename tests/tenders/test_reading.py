"""Lots, last year's terms, rules by variation, and rounds of bidding, from cells."""

import pytest

from tests.workbook.reading.books import prices, refusal, typed, warned
from xlsolver.problem.terms import Rule, RuleKind

BIDS = "Product|A|B|C; Box|10|9|8; Lid|2|3|4; Tape|5|5|6"
VOLUMES = "Product|Demand; Box|10; Lid|10; Tape|10"
LINES = "Product|Lot|Last price|Incumbent; Box|Cartons|11|a; Lid|cartons|2.5|B; Tape|Tapes||Gone Ltd"


def tender(**tables):
    return typed(**{"Prices": BIDS, "Demand": VOLUMES, "Products": LINES} | tables)


def rules(text, **tables):
    return tender(Rules=f"Rule|Amount|Supplier|Product; {text}", **tables).task.problem.rules


def test_lines_have_a_group_a_last_price_and_an_incumbent():
    lines = [(one.group, one.last_price, one.incumbent) for one in tender().task.problem.products]
    assert lines == [("Cartons", 11, "A"), ("Cartons", 2.5, "B"), ("Tapes", None, "Gone Ltd")]


def test_a_bidders_own_row_may_mark_it_as_the_incumbent():
    read = typed("Supplier|Product|Price|Incumbent|Category; A|Oil|9|no|Fats; B|Oil|8|yes|Oils")
    # The two suppliers' own categories are no group of ours.
    assert [(one.incumbent, one.group) for one in read.task.problem.products] == [("B", "")]


def test_a_last_price_in_another_unit_is_pointed_out():
    assert "far from the lowest bid, 8" in warned(tender(Products=LINES.replace("|11|", "|1100|")))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "at most 1 supplier|||Each group",
            [Rule(RuleKind.MOST_SUPPLIERS, 1, group=one) for one in ("Cartons", "Tapes")],
        ),
        ("spend share at most|60%|A|CARTONS", [Rule(RuleKind.MOST_SPEND_SHARE, 0.6, 0, group="Cartons")]),
        ("spend share at least|0.1|C|", [Rule(RuleKind.LEAST_SPEND_SHARE, 0.1, 2)]),
        ("incumbents only|||", [Rule(RuleKind.ONLY_USE, allowed=(0, 1))]),
        ("incumbents only|||Each", [Rule(RuleKind.ONLY_USE, product=i, allowed=(i,)) for i in (0, 1)]),
    ],
)
def test_rules(text, expected):
    assert list(rules(text)) == expected


def test_rules_that_name_nothing_known_are_refused():
    def refused(rule, lines=LINES):
        return refusal(BIDS, VOLUMES, Products=lines, Rules=f"Rule|Product; {rule}")

    assert 'Did you mean "Cartons"?' in refused("at most 1 supplier|Carton")
    assert "No product has a group" in refused("at most 1 supplier|Each group", None)
    assert "No bidder is an incumbent" in refused("incumbents only|", None)


def test_a_spend_limit_is_a_rule_with_its_cell():
    read = tender(Suppliers="Supplier|Max annual value; A|; B|50; C|")
    assert read.task.problem.rules == (Rule(RuleKind.MOST_SPEND, 50, 1),)
    assert read.task.rule_words == ("Spend limit of B",)


def test_a_score_counts_once_a_point_has_a_worth():
    scores = "Supplier|Quality score; A|90; B|70; C|85"
    (question,) = tender(Suppliers=scores).questions
    assert (question.assumed, question.figure) == ("scores do not count", "%")
    read = tender(Suppliers=scores, Settings="Setting|Value; Weighting per point|0.2%")
    by_supplier = {one.supplier: one.weighting for one in read.task.problem.offers}
    assert (by_supplier, read.questions) == (pytest.approx({0: 0, 1: 20 * 0.002, 2: 5 * 0.002}), ())


def test_payment_terms_give_the_days_or_are_asked_about():
    terms = "Supplier|Payment terms|Payment days; A|Net 60|; B|Net 60|45; C|end of month|"
    assert tender(Suppliers=terms).questions == ()
    read = tender(Suppliers=terms, Settings="Setting|Value; Cost of capital|8%")
    assert [one.payment_days for one in read.task.problem.suppliers] == [60, 45, 0]
    assert [one.text for one in read.questions] == [
        'After how many days is C paid? Its Payment terms are "end of month".'
    ]


def test_odd_values_in_a_buyers_own_columns_bar_no_plan():
    read = tender(
        Products=LINES.replace("|2.5|", "|new|"), Suppliers="Supplier|Score|Incumbent; A|good|; B||2019; C||"
    )
    assert [one.last_price for one in read.task.problem.products] == [11, None, None]


def test_a_rule_for_a_variation_holds_only_there():
    task = tender(
        Rules="Rule|Supplier|Variation; never use|C|; at most 1 supplier||One; must use|B|dear",
        WhatIf="Variation|Input|Change by; Dear|Unit price|10%",
    ).task
    ban = Rule(RuleKind.NEVER_USE, supplier=2)
    assert task.problem.rules == (ban,)
    assert {one.name: (one.changes, one.build().rules) for one in task.variations} == {
        "Dear": ("Unit price up 10%; Rule: must use (B)", (ban, Rule(RuleKind.MUST_USE, supplier=1))),
        "One": ("Rule: at most 1 supplier", (ban, Rule(RuleKind.MOST_SUPPLIERS, 1))),
    }


ROUND_1 = (
    "Supplier|Product|From quantity|Price|Minimum order|Currency|Round|Last bid;"
    " A|Oil|0|9|4|EUR||; A|Oil|50|8||EUR||; B|Oil|0|7||GBP||"
)
RATES = "Currency|Rate; GBP|1; EUR|0.5"


@pytest.mark.parametrize(
    ("later", "expected"),
    [
        ("A|Oil||6|||2|", {0: 3}),
        ("A|Oil|50|6|||2|", {0: 4.5, 50: 3}),
        ("A|Oil|0|8.5||EUR|2|9; A|Oil|50|||EUR|2|8", {0: 4.25, 50: 4}),
        ("A|Oil|0|||EUR|2|9; A|Oil|50|||EUR|2|8", {0: 4.5, 50: 4}),
        ("A|Oil||5|||3|; A|Oil||6|||2|", {0: 2.5}),
        ("A|Oil||No bid|||2|", None),
    ],
)
def test_a_later_round_replaces_the_price_and_keeps_the_currency_and_the_minimum(later, expected):
    read = typed(f"{ROUND_1}; {later}", Currencies=RATES)
    assert (prices(read).get("A"), prices(read)["B"], warned(read)) == (expected, {0: 7}, "")
    assert [one.minimum_order for one in read.task.problem.offers if one.supplier == 0] == [4] * bool(
        expected
    )


def test_the_round_before_is_kept_to_compare_with():
    task = typed(f"{ROUND_1}; A|Oil||6|||2|", Currencies=RATES).task
    assert (task.round, task.round_before.offers[0].prices.rates) == (2, (4.5, 4))
