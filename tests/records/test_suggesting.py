"""Which product a line is, and when that is sure."""

import csv
from pathlib import Path

import pytest

from xlsolver.records.matching.names import Item
from xlsolver.records.matching.prices import Priced, beside_others
from xlsolver.records.matching.suggesting import suggest
from xlsolver.workbook.reading.values.measures import measure_of

SHARED = Path(__file__).parents[3] / "shared" / "matching"
PRODUCTS = [
    *(
        "Salted butter",
        "Unsalted butter",
        "Garlic",
        "Chopped tomatoes",
        "Chicken breast",
        "Breadcrumbs",
        "Yoghurt",
    ),
    *(
        "Hex bolt M6x20",
        "Hex bolt M8x20",
        "Washer M6",
        'Drill 1 1/16"',
        'Drill 11/16"',
        "Cola 330ml",
        "Cola 1.5 l",
    ),
    *("Red pepper", "Vitamin C", "Lemons", "Canon ink cartridge PGI520BK", "Coffee", "Lamp 12V"),
]


def first(wording, products=PRODUCTS):
    (found,) = suggest([Item(wording)], [*map(Item, products)], measure_of)
    return None if found.product is None else products[found.product], found.is_sure


@pytest.mark.parametrize(
    ("wording", "product"),
    [
        ("BUTTER UNSALTED 40x250g", "Unsalted butter"),
        ("Butter, salted", "Salted butter"),
        ("Tomato chopped 6x2.5kg", "Chopped tomatoes"),
        ("CHKN BRST 2x2.5KG", "Chicken breast"),
        ("Bread crumbs 5kg", "Breadcrumbs"),
        ("Yogurt 5 kg", "Yoghurt"),
        ("Bolt hex M8 x 20mm", "Hex bolt M8x20"),
        ("Drill 1-1/16in", 'Drill 1 1/16"'),
        ("Cola 24x33cl", "Cola 330ml"),
        ("Cola 6 x 1500 ml", "Cola 1.5 l"),
        ("Canon PGI-520BK black ink tank", "Canon ink cartridge PGI520BK"),
    ],
)
def test_the_same_thing_in_other_words_is_sure(wording, product):
    assert first(wording) == (product, True)


@pytest.mark.parametrize(
    "wording",
    [
        *("Butter 250g", "Garlic powder", "Garlic bread 1kg", "Hex bolt M6", "Hex bolt M6x25", "Washer M8"),
        *("Cola 500ml", "Green pepper", "Vitamin A", "Lemonade", "Coffee decaf", "Lamp 24V", "Drill 1/16in"),
        *("Refurbished Canon ink cartridge PGI520BK", "Chip resetter for Canon ink PGI520BK"),
    ],
)
def test_another_size_or_variant_is_never_sure(wording):
    assert not first(wording)[1]


@pytest.mark.parametrize(
    ("wording", "product"),
    [("Butter unsalted", "Salted butter"), ("Washer M8", "Washer M6"), ("Paint", "Rice")],
)
def test_a_line_that_is_plainly_another_thing_gets_no_product(wording, product):
    assert first(wording, [product, "Sugar"]) == (None, False)


def test_a_suppliers_own_brand_is_overlooked_but_not_a_variant_on_as_many_lines():
    products = ["Flour", "Peas", "Spinach"]
    for word, is_sure in (("Chefs Choice", True), ("Frozen", False)):
        found = suggest([Item(f"{word} {one}") for one in products], [*map(Item, products)], measure_of)
        assert [(one.product, one.is_sure) for one in found] == [(at, is_sure) for at in range(3)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (Item("Zucker fein", ("036000291452",)), (0, True)),
        (Item("Widerstand", ("rc-0603 x",)), (1, True)),
        (Item("Sugar", ("4006381333931",)), (0, False)),
        (Item("Rice", ("17",)), (2, True)),
        (Item("Paint", ("17",)), (1, False)),
    ],
)
def test_codes_outweigh_words_unless_they_are_short_numbers(line, expected):
    products = [Item("Sugar", ("36000291452",)), Item("Resistor", ("RC0603X", "17")), Item("Rice")]
    (found,) = suggest([line], products, measure_of)
    assert (found.product, found.is_sure) == expected


def test_one_price_far_from_two_others_does_not_make_theirs_far():
    lines = [
        Priced(supplier, "Rice", price, True) for supplier, price in zip("ABC", (2.0, 2.2, 12.0), strict=True)
    ]
    assert [one.is_far for one in beside_others(lines)] == [False, False, True]


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the Abt-Buy names")
def test_two_shops_names_for_the_same_products():
    products, pairs = (
        list(csv.reader((SHARED / name).read_text(encoding="utf-8").splitlines()))[1:]
        for name in ("products.csv", "expected.csv")
    )
    found = suggest([Item(wording) for wording, _ in pairs], [Item(name) for (name,) in products], measure_of)
    places = [
        [products[at][0] == right for at in (one.product, *one.others) if at is not None]
        for one, (_, right) in zip(found, pairs, strict=True)
    ]
    sure = [place[0] for place, one in zip(places, found, strict=True) if one.is_sure]
    assert sum(any(place[:1]) for place in places) >= 0.93 * len(pairs)
    assert sum(any(place[:3]) for place in places) >= 0.97 * len(pairs)
    assert len(sure) >= len(pairs) / 2 and sum(sure) >= 0.99 * len(sure)
