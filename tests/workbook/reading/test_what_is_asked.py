"""A question is asked where it could change the plan, and only once."""

import pytest

from tests.workbook.reading.asking import accepted, choosing, cost, questions, source
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells

ALDER = "Supplier|Product|Unit price; Alder|Oil|10"
HUNDRED = "Product|Demand; Oil|100"


def stock(*lines):
    return source(ALDER, HUNDRED, OnHand="; ".join(["Nimike|Saldo|Tila", *lines]))


def test_next_months_export_needs_no_answer_again_but_for_a_new_status():
    first = stock("Oil|30|vapaa", "Oil|20|estetty", "Oil|5|vapaa")
    answers = accepted(first, choosing(first, "count vapaa; leave out estetty"))
    assert cost(first, answers) == (100 - 35) * 10
    second = stock("Oil|9|estetty", "Oil|40|vapaa", "Oil|2|estetty")
    assert (cost(second, answers), questions(second, answers)) == ((100 - 40) * 10, ())
    (new,) = questions(stock("Oil|40|vapaa", "Oil|7|matkalla"), answers)
    assert "matkalla" in new.text


def test_a_wide_export_is_one_question_and_one_accept():
    headers = "|".join(f"Zq{letter}x" for letter in "abcdefghijklmnopqrst")
    rows = (
        f"Alder|{name}|{price}|" + "|".join(f"k{price}{at}" for at in range(20))
        for name, price in (("Oil", 10), ("Soap", 4))
    )
    book = source("; ".join([f"Supplier|Product|Unit price|{headers}", *rows]), HUNDRED)
    (question,) = questions(book)
    assert '"Zqax"' in question.text and '"Zqtx"' in question.text
    assert (cost(book, accepted(book)), questions(book, accepted(book))) == (100 * 10, ())


def test_the_biggest_question_comes_first_and_none_is_about_what_nobody_needs():
    prices = (
        "Supplier|Product|Unit price|Lead time;"
        " Alder|Soap|4|1 day + 2 days sea; Alder|Oil|10|1 day + 3 days sea; Alder|Wax|9|1 day + 4 days sea"
    )
    asked = questions(source(prices, "Period|Product|Demand; Jan 2027|Oil|100; Feb 2027|Soap|5"))
    assert [one.at_stake for one in asked] == [100 * 10, 5 * 4]


def test_a_bad_row_of_a_product_that_nobody_needs_bars_no_plan():
    assert cost(source(f"{ALDER}; Alder|Wax|-3", HUNDRED)) == 100 * 10
    assert cost(source(f"{ALDER}; Alder|Wax|-3", f"{HUNDRED}; Wax|1")) is None


def test_a_price_that_names_no_product_holds_for_all_only_in_our_own_words():
    demand = "Product|Demand; Oil|100; Soap|1"
    assert (
        cost(source("Supplier|Product|Unit price; Alder|Oil|10; Alder|Soap|4; Birch|All|2", demand))
        == 101 * 2
    )
    export = "Vendor|Item|Cost; Alder|Oil|10; Alder|Soap|4; Birch||2"
    assert cost(source(export, demand)) in (None, 100 * 10 + 4)
    assert questions(source(export, demand))


def test_a_missing_exchange_rate_is_one_message():
    rows = [f"Alder|P{at}|{at + 1}|{'USD' if at else 'EUR'}" for at in range(36)]
    demand = "; ".join(["Product|Demand", *(f"P{at}|1" for at in range(36))])
    book = source(
        "; ".join(["Supplier|Product|Unit price|Currency", *rows]), demand, Currencies="Currency|Rate; EUR|1"
    )
    with pytest.raises(InputError) as raised:
        read_cells(book)
    (problem,) = raised.value.problems
    assert "USD" in problem.cause


def test_a_product_named_like_a_unit_is_no_row_of_units():
    book = source(
        "Supplier|Product|Unit price; A|Box|2; A|Lid|3",
        "Product|Demand; Box|10; Lid|1",
        Products="Product|Lot|Last price|Incumbent; Box|Cartons|new|A; Lid|Cartons|2.5|A",
    )
    assert not [one for one in read_cells(book).as_read if one.meaning == "a row of units"]


@pytest.mark.parametrize(
    "prices",
    [
        # A value that is one of our words, beside figures, makes no header.
        "Kodo|Kosto|Speco; Oil|7,50|Article; Soap|4,25|Article",
        # Nor do numbered columns above the true one.
        "sarake 1|sarake 2|sarake 3; Nimike|Hinta|Laji; Oil|7.5|a1; Soap|4.25|b2",
        # Line numbers with a gap are no prices.
        "Nro|Nimike|Summa; 1|Oil|7.5; 2|Soap|4; 3|Wax|5; 4|Tar|8; 5|Ink|6; 9|Dye|7",
    ],
)
def test_the_header_and_the_price_are_found_by_the_cells(prices):
    assert cost(source(prices, HUNDRED)) == 100 * 7.5


@pytest.mark.parametrize(
    "header", ["Vendor|Item|Unit cost|Lead time （days）", "Vendor|Item|Unit cost|Lead time (days); -|-|-|-"]
)
def test_marks_around_a_header_do_not_hide_it(header):
    book = source(f"{header}; Alder|Oil|5|40; Birch|Oil|7|0", "Period|Product|Demand; Jan 2027|Oil|10")
    assert (cost(book), questions(book)) == (10 * 7, ())


def test_containers_and_their_room_are_among_the_first_choices():
    book = source(
        ALDER,
        HUNDRED,
        Transport="Supplier|Kontti|Truck capacity|Cost per truck; Alder|20ft|28|2100; Alder|40ft|58|3300",
        Products="Product|Aa|Bb|Tila (m3); Oil|3|4|0.5",
    )
    # 50 cubic metres fit the large one.
    assert cost(book, choosing(book, "Tila=Size", among=2)) == 100 * 10 + 3300


def test_a_short_name_in_a_later_round_is_asked_about_and_taken_for_that_bidder():
    book = source(
        "Supplier|Product|Unit price|Round; Delta Pack|Oil|10|1; Birch|Oil|11|1; Delta|Oil|9|2",
        HUNDRED,
        Suppliers="Supplier|Order cost; Delta Pack|50; Birch|0",
    )
    assert cost(book) == 100 * 9 + 50
    assert cost(book, choosing(book, "Delta=two different ones")) == 100 * 9
