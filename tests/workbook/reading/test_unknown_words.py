"""Whatever a header is called, the cost is the right one, or a question is open whose answer restores it."""

import random

import pytest

from tests.workbook.reading.asking import accepted, cost, questions, source

# Each term bears on the cost, so that leaving any column unread shows.
BOOKS = {
    # Oil: 100 less 30 in stock is three of Alder's packs, a tenth off, and 10 from Birch. Soap: the minimum.
    "long list": (
        60 * 5 * 0.9 + 10 * 7.5 + 50 * 2,
        {
            "Prices": "Supplier|Product|Unit price|Pack size|Minimum order|Discount %;"
            " Alder|Oil|5|20||10; Birch|Oil|7.5|||; Birch|Soap|2||50|; Alder|Soap|3.5|||",
            "Demand": "Product|Demand; Oil|100; Soap|40",
            "OnHand": "Product|Quantity; Oil|12; Oil|18",
        },
    ),
    # Alder is too slow for January, and its price ends before March, when storage is too dear.
    "dates": (
        10 * 7.5 + (20 - 6) * 5 + 30 * 7.5,
        {
            "Prices": "Supplier|Product|Unit price|Lead time (days)|Valid to;"
            " Alder|Oil|5|28|2027-01-31; Birch|Oil|7.5||",
            "Demand": "Period|Product|Demand; Jan 2027|Oil|10; Feb 2027|Oil|20; Mar 2027|Oil|30",
            "OnOrder": "Product|Period|Quantity; Oil|2027-02-01|6",
            "Holding": "Holding cost; 9",
        },
    ),
    # 120 reach the second tier. Birch's dollars are worth half.
    "tiers and currencies": (
        120 * 4.25 + 10 * 6 * 0.5,
        {
            "Prices": "Supplier|Product|From quantity|Unit price|Currency;"
            " Alder|Oil|0|5.5|EUR; Alder|Oil|100|4.25|EUR; Alder|Oil|500|3.5|EUR; Birch|Soap|0|6|USD",
            "Demand": "Product|Demand; Oil|120; Soap|10",
            "Currencies": "Currency|Rate; EUR|1; USD|0.5",
        },
    ),
    # Birch is dearer by the unit, but Alder charges 100 for an order.
    "bidders across": (
        10 * 6.5 + 20 * 2.5,
        {
            "Prices": "Product|Alder|Birch; Oil|5.5|6.5; Soap|2.25|2.5",
            "Demand": "Product|Demand; Oil|10; Soap|20",
            "Suppliers": "Supplier|Order cost; Alder|100; Birch|0",
        },
    ),
}


def made_up(dice):
    return "".join(dice.choice("bdfgklmnprtvz") + dice.choice("aeiou") for _ in range(4)).title()


def with_header(text, position, word):
    head, rows = text.split(";", 1)
    headers = head.split("|")
    return ";".join(["|".join([*headers[:position], word, *headers[position + 1 :]]), rows])


def restores(book, right):
    """Whether one answer does, to any open question."""
    options = ((one.id, option) for one in questions(book) for option in one.options if option != one.assumed)
    return any(cost(book, {name: option}) == pytest.approx(right) for name, option in options)


def check(book, right):
    found = cost(book)
    assert found == pytest.approx(right) or restores(book, right), (found, questions(book))
    if found is not None:
        assert cost(book, accepted(book)) == pytest.approx(found)


@pytest.mark.parametrize("name", BOOKS)
def test_our_own_words_ask_nothing(name):
    right, tables = BOOKS[name]
    assert (cost(source(**tables)), questions(source(**tables))) == (pytest.approx(right), ())


@pytest.mark.parametrize(
    ("name", "title", "position"),
    [
        (name, title, position)
        for name, (_, tables) in BOOKS.items()
        for title, text in tables.items()
        for position, header in enumerate(text.split(";")[0].split("|"))
        if header not in ("Alder", "Birch")
    ],
)
def test_any_header_may_be_a_made_up_word(name, title, position):
    right, tables = BOOKS[name]
    word = made_up(random.Random(f"{name} {title} {position}"))
    check(source(**tables | {title: with_header(tables[title], position, word)}), right)


VOID_LINES = {
    "long list": {"Prices": "Cedar|Oil|1|||", "Demand": "Soap|500", "OnHand": "Oil|60"},
    "dates": {"Prices": "Cedar|Oil|1||", "Demand": "Mar 2027|Oil|7", "OnOrder": "Oil|2027-03-01|25"},
    "tiers and currencies": {"Prices": "Alder|Soap|0|1|EUR"},
}


@pytest.mark.parametrize("marks", ["words", "digits", "blank counts", "blank is void"])
@pytest.mark.parametrize(("name", "title"), [(name, one) for name, its in VOID_LINES.items() for one in its])
def test_a_made_up_column_may_say_which_lines_count(name, title, marks):
    right, tables = BOOKS[name]
    dice = random.Random(f"{name} {title} {marks}")
    header, one, other = (made_up(dice) for _ in range(3))
    counts, void = {
        "words": (one, other),
        "digits": ("0", "1"),
        "blank counts": ("", other),
        "blank is void": (one, ""),
    }[marks]
    head, *rows = tables[title].split("; ")
    rows = [f"{row}|{counts}" for row in rows]
    rows.insert(dice.randrange(len(rows) + 1), f"{VOID_LINES[name][title]}|{void}")
    check(source(**tables | {title: "; ".join([f"{head}|{header}", *rows])}), right)
