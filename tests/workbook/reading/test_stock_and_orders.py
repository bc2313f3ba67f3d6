"""Lines of stock and of open orders. Oil costs 9, and 100 are needed in each of three months."""

import pandas as pd
import pytest

import xlsolver
from tests.workbook.reading.books import MONTHS, OIL, QUARTER, cells, table
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells


def read(*replies, **tables):
    """Each reply answers the first question that is then open."""
    source = cells({name: table(text) for name, text in ({"Prices": OIL, "Demand": MONTHS} | tables).items()})
    answers = {}
    for reply in replies:
        answers[read_cells(source, answers=answers).questions[0].id] = reply
    return read_cells(source, answers=answers)


def oil(inputs):
    return inputs.task.problem.products[0]


def arrivals(inputs):
    return [needs[0].on_order for needs in inputs.task.problem.needs]


def asked(inputs):
    (question,) = inputs.questions
    return question


@pytest.mark.parametrize(
    ("tables", "stock"),
    [
        ({"OnHand": "Product|Quantity; Oil|30; Oil|30"}, 60),
        ({"OnHand": "Product|Site|Lot|Quantity|Allocated; Oil|East|A1|30|12; Oil|West|A2|-5|"}, 30 - 12 - 5),
        ({"OnHand": "Product|Quantity|Expiry; Oil|30|@2026-12-31; Oil|7|@2027-01-01; Oil|5|"}, 12),
        ({"OnHand": "Product|Quantity|Unit; Oil|2|dozen; Oil|5|"}, 29),
        ({"OnHand": "Product|Quantity; Oil|30; Oil|30", "Products": "Product|Opening stock; Oil|60"}, 60),
        ({"Products": "Product|Site|Opening stock; Oil|East|30; Oil|West|30"}, 60),
        ({"Products": "Product|Lot|Opening stock; Oil|A1|30; Oil|A2|30"}, 60),
        ({"Products": "Item|On hand; Oil|20; Oil|35"}, 55),
        ({"Products": "Product|Opening stock; Oil|30; Oil|30"}, 30),
    ],
)
def test_lines_add_up_to_the_opening_stock(tables, stock):
    inputs = read(**tables)
    assert oil(inputs).opening_stock == stock
    assert not [one for one in inputs.questions if "count" not in one.text]


def test_two_opening_stocks_with_nothing_to_tell_them_apart_still_conflict():
    with pytest.raises(InputError, match="conflict"):
        read(Products="Product|Opening stock; Oil|30; Oil|31")


@pytest.mark.parametrize(
    ("tables", "assumed", "at_stake", "reply", "then"),
    [
        ({"Products": "Item|On hand; Oil|30; Oil|30"}, 60, 30 * 9, "each has the whole stock", 30),
        ({"OnHand": "Item|On hand|Reserved; Oil|30|4"}, 26, 4 * 9, "leave them in", 30),
        ({"Products": "Item|On hand; Oil|-8"}, -8, 8 * 9, "count it as 0", 0),
        (
            {"OnHand": "Product|Quantity; Oil|70", "Products": "Product|Opening stock; Oil|60"},
            60,
            90,
            "OnHand",
            70,
        ),
        (
            {"OnHand": "Product|Quantity|Expiry; Oil|5|@2020-01-01", "Demand": "Product|Demand; Oil|9"},
            *(5, 5 * 9, "it has expired", 0),
        ),
    ],
)
def test_a_doubt_about_the_stock_is_a_question(tables, assumed, at_stake, reply, then):
    inputs = read(**tables)
    assert (oil(inputs).opening_balance, asked(inputs).at_stake) == (assumed, at_stake)
    answered = read(reply, **tables)
    assert (oil(answered).opening_balance, answered.questions) == (then, ())


@pytest.mark.parametrize("name", ["OnHand", "Products"])
def test_counts_of_several_days_do_not_add_up_but_lots_may(name):
    def stock(*replies, dates):
        lines = "".join(f"; {day}|Oil|{units}" for day, units in zip(dates, (50, 40, 30), strict=False))
        return oil(read(*replies, **{name: f"Zorp|Item|On hand{lines}"})).opening_stock

    assert stock(dates=["@2026-12-01", "@2026-12-03", "@2026-12-02"]) == 40
    assert stock(dates=["30/11/2026", "01/12/2026", "02/12/2026"]) == 30
    assert stock(dates=["@2026-11-01", "@2026-12-03"]) == 90


def test_a_negative_total_in_our_own_words_is_owed_with_no_question():
    inputs = read(OnHand="Product|Quantity; Oil|5; Oil|-8")
    assert (oil(inputs).opening_stock, oil(inputs).opening_backorders, inputs.questions) == (0, 3, ())


def test_a_what_if_cannot_make_the_stock_negative():
    with pytest.raises(InputError, match="cannot be negative"):
        read(WhatIf="Variation|Input|Set to; Less|Opening stock|-5")


@pytest.mark.parametrize("life", ["", 3])
def test_a_lot_serves_demand_only_until_it_expires(life):
    """Of the 150 that end with January 100 are used, and the other 30 keep: 170 are bought."""
    texts = {
        "Prices": OIL,
        "Demand": MONTHS,
        "Products": f"Product|Shelf life; Oil|{life}",
        "OnHand": "Product|Quantity|Expiry; Oil|150|@2027-01-31; Oil|20|@2027-02-28; Oil|10|",
    }
    frames = {name: pd.DataFrame(table(text)[1:], columns=table(text)[0]) for name, text in texts.items()}
    assert xlsolver.solve(frames, solver="highs").cost == 170 * 9


def test_an_expiry_beside_no_stock_still_ends_the_prices():
    offers = read(Products="Product|Expiry date; Oil|@2027-02-28").task.problem.offers
    assert [offer.period for offer in offers] == [0, 1]


@pytest.mark.parametrize(
    ("lines", "first"),
    [
        ("Period|Product|Ordered|Received; Jan 2027|Oil|40|30", 10),
        ("Period|Product|Quantity|Received; Jan 2027|Oil|40|30", 10),
        ("Period|Product|Ordered|Received; Jan 2027|Oil|40|45", 0),
        ("Period|Product|Ordered|Received|Quantity; Jan 2027|Oil|40|30|6", 6),
        ("Period|Product|Order number|Quantity; Jan 2027|Oil|P1|20; Jan 2027|Oil|P2|20", 40),
        ("Period|Product|Supplier|Ordered|Received|Unit; Jan 2027|Oil|Gone Ltd|3|1|dozen", 24),
    ],
)
def test_what_is_outstanding_arrives(lines, first):
    inputs = read(OnOrder=lines)
    assert (arrivals(inputs), inputs.questions, inputs.warnings) == ([first, 0, 0], (), ())


def test_a_quantity_beside_received_may_be_net_already():
    lines = "Due date|Item|Open quantity|Received; @2027-01-04|Oil|40|30"
    assert arrivals(read(OnOrder=lines))[0] == 40 and '"Open quantity"' in asked(read(OnOrder=lines)).text
    assert arrivals(read("what was ordered", OnOrder=lines))[0] == 10


def test_overdue_lines_share_one_question_and_come_in_the_first_period():
    lines = "PO|Item|Due date|Quantity; P4|Oil|@2026-12-18|30; P4|Oil|@2026-11-02|30; P5|Oil|@2027-01-01|30"
    inputs = read(OnOrder=lines)
    assert arrivals(inputs) == [90, 0, 0]
    assert '"P4" for 30 of "Oil" was due on 2026-12-18' in asked(inputs).text
    assert asked(inputs).at_stake == 60 * 9
    answered = read("it has come, or will not", OnOrder=lines)
    assert (arrivals(answered), answered.warnings) == ([30, 0, 0], ())


@pytest.mark.parametrize(
    ("due", "stock", "expected"),
    [
        ("01-28", 0, [20, 30, 0]),
        ("01-28", 20, [20, 30, 0]),
        ("01-28", 50, [50, 0, 0]),
        ("01-05", 0, [50, 0, 0]),
    ],
)
def test_an_order_serves_no_need_that_is_due_before_it(due, stock, expected):
    """What the stock lacks on the 5th is bought. The order serves the 20 of the 30th, and then February."""
    tables = {
        "Periods": QUARTER,
        "Demand": "Item|Due date|Quantity; Oil|@2027-01-05|50; Oil|@2027-01-30|20",
        "Products": f"Product|Opening stock; Oil|{stock}",
        "OnOrder": f"Item|Due date|Quantity; Oil|@2027-{due}|50",
    }
    inputs = read(**tables)
    assert (arrivals(inputs), len(inputs.questions)) == (expected, expected[1] > 0)
    if inputs.questions:
        assert arrivals(read("the need can wait", **tables)) == [50, 0, 0]


def test_a_need_waits_for_its_order_where_nothing_can_come_sooner():
    inputs = read(
        Prices="Supplier|Product|Price|Lead time; A|Oil|9|1",
        Periods=QUARTER,
        Demand="Item|Due date|Quantity; Oil|@2027-01-05|50",
        OnOrder="Item|Due date|Quantity; Oil|@2027-01-28|50",
    )
    assert (arrivals(inputs), asked(inputs).assumed) == ([50, 0, 0], "the need can wait")


@pytest.mark.parametrize(
    ("name", "cost", "asks"),
    [
        *(("stock_equal_rows", 400, 0), ("stock_unequal_rows", 450, 0), ("stock_expiry", 2400, 0)),
        *(("stock_negative", 1080, 1), ("open_after_need", 500, 1), ("open_overdue", 500, 1)),
        ("open_part_received", 700, 0),
    ],
)
def test_the_records_cost_what_they_should(shared, name, cost, asks):
    result = xlsolver.solve(shared / "records" / f"{name}_a.xlsx", solver="highs")
    assert result.cost == cost and asks <= len(result.questions) <= asks + 1
