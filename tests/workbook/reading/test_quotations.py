"""A quotation is one row: its terms, article, currency, unit, discount and dates."""

import math
from datetime import date

import pytest

from tests.workbook.reading.books import MONTHS, offers, prices, refusal, typed, warned
from xlsolver.problem.terms import Fact, Quoted

HEAD = "Supplier|Product|Price"
RATES = "Currency|Rate; GBP|1; USD|0.7; EUR|0.85"


def test_the_narrowest_row_wins_across_tables():
    read = typed(
        f"{HEAD}|MOQ|Lead time; A|Oil|9|30|; A|Gas|9||2; B|Oil|9||",
        Suppliers="Supplier|Lead time|Minimum order|Order cost; A|1|20|15; B|||",
        Products="Product|Holding cost|Safety stock|Alternative cost; Oil|0.5|3|40; Gas|||",
        Capacity="Minimum order; 10",
    )
    problem = read.task.problem
    assert [(one.minimum_order, one.lead_time) for one in problem.offers] == [(30, 1), (20, 2), (10, 0)]
    assert [one.order_cost for one in problem.deliveries[0]] == [15, 0]
    need = problem.needs[0][0]
    assert (need.holding.rates, need.safety_stock, need.alternative_cost) == ((0.5,), 3, 40)
    assert [read.cells_of(Fact("minimum_order", 0, 0, product)) for product in (0, 1)] == [
        "Prices!D2",
        "Suppliers!C2",
    ]


def test_two_tables_must_agree_on_the_same_keys():
    message = refusal(f"{HEAD}|MOQ; A|Oil|9|30", Capacity="Supplier|Product|MOQ; A|Oil|20")
    assert "Prices!D2" in message and "Capacity!C2" in message


def test_a_suppliers_term_on_its_price_rows_must_agree():
    assert typed(f"{HEAD}|Order cost; A|Oil|9|5; A|Gas|9|").task.problem.deliveries[0][0].order_cost == 5
    assert '"Line cost"' in refusal(f"{HEAD}|Order cost; A|Oil|9|5; A|Gas|9|6")


def test_articles_have_their_own_tiers_and_share_a_capacity():
    loose, reel = offers(
        f"{HEAD}|From quantity|Article; A|Oil|9|0|L; A|Oil|8|50|; A|Oil|7|0|R",
        Capacity="Supplier|Product|Article|Capacity|Pack size; A|Oil||70|; A|Oil|R|40|20",
        LockedOrders="Supplier|Article|Quantity; A|R|20",
    )
    assert (loose.article, loose.prices.rates, loose.capacity, loose.pack_size, loose.locked) == (
        "L",
        (9, 8),
        70,
        0,
        None,
    )
    assert (reel.article, reel.prices.rates, reel.capacity, reel.pack_size, reel.locked) == (
        "R",
        (7,),
        40,
        20,
        20,
    )
    assert loose.joint_capacity == reel.joint_capacity == 70


@pytest.mark.parametrize("table", ["LockedOrders", "OwnPlan"])
def test_an_order_must_name_one_of_several_articles(table):
    two = f"{HEAD}|Article; A|Oil|9|L; A|Oil|7|R"
    assert "which of the supplier's articles" in refusal(two, **{table: "Supplier|Product|Quantity; A|Oil|2"})
    assert '"X"' in refusal(two, **{table: "Supplier|Product|Article|Quantity; A|Oil|X|2"})


@pytest.mark.parametrize(
    ("column", "cells", "articles"),
    [
        ("Unit", ("each", "box of 50"), ["each", "box of 50"]),
        ("Pack size", (1, 50), ["", "pack of 50"]),
        ("Lead time", ("3 days", "40 days"), ["3 days", "40 days"]),
    ],
)
def test_rows_that_cannot_be_tiers_are_offers_of_their_own(column, cells, articles):
    found = offers(f"{HEAD}|{column}; A|Oil|9|{cells[0]}; A|Oil|8|{cells[1]}", MONTHS)
    assert [one.article for one in found if one.period == 0] == articles


@pytest.mark.parametrize(
    "tables",
    [
        {"Prices": f"{HEAD}|Currency; A|Oil|10|usd; B|Oil|10|; C|Oil|10|€"},
        {"Prices": f"{HEAD}; A|Oil|$10; B|Oil|£10; C|Oil|10,00 EUR"},
        {"Prices": "Item|A (USD)|B|C (€); Oil|10|10|10"},
        {
            "Prices": "Supplier|Product|Price (USD)|Price (GBP)|Price (EUR); A|Oil|10||; B|Oil||10|;"
            " C|Oil|||10"
        },
        {
            "Prices": f"{HEAD}; A|Oil|10; B|Oil|10; C|Oil|10",
            "Suppliers": "Supplier|Currency; A|USD; B|; C|Euro",
        },
    ],
)
def test_a_currency_may_stand_anywhere(tables):
    read = typed(**tables, Currencies=RATES)
    assert prices(read) == {"A": {0: 7}, "B": {0: 10}, "C": {0: 8.5}}
    problem = read.task.problem
    assert (problem.currency, problem.offers[0].quoted) == ("GBP", Quoted(currency="USD", rate=0.7))


def test_a_suppliers_currency_is_that_of_its_charges_but_not_of_our_costs():
    problem = typed(
        Suppliers="Supplier|Currency|Order cost|Late penalty; A|USD|100|10",
        Rebates="Supplier|From value|Rebate; A|1000|2%",
        Rules="Rule|Amount; budget|500; goods budget|€100",
        Currencies="Currency|Rate; USD|0.7; EUR|0.85",
        Settings="Setting|Value; Currency|GBP",
    ).task.problem
    delivery = problem.deliveries[0][0]
    assert (delivery.order_cost, delivery.rebate.starts, problem.offers[0].late_penalty) == (70, (0, 700), 10)
    assert [rule.amount for rule in problem.rules] == [500, 85]


def test_currencies_in_doubt():
    assert "names no currency" in warned(typed(f"{HEAD}|Currency; A|Oil|10|USD; B|Oil|10|"))
    assert "no rate for the currency CHF" in refusal(f"{HEAD}; A|Oil|CHF 10", Currencies=RATES)
    assert "CAD" in refusal(f"{HEAD}; A|Oil|$10", Currencies=f"{RATES}; CAD|0.5")
    assert "marked EUR" in refusal(f"{HEAD}|Currency; A|Oil|€10|USD", Currencies=RATES)


@pytest.mark.parametrize(
    "unit",
    [
        "dozen",
        "Doz.",
        "box of 12",
        "12/box",
        "BX/12",
        "Case (12)",
        "12-pack",
        "pack of 12 pcs",
        "12",
        "12 x 1 l",
        "case",
    ],
)
def test_a_counted_unit_is_ordered_whole(unit):
    first, _ = offers(f"{HEAD}|UoM|MOQ; A|Oil|108|{unit}|2; B|Oil|10|ea|", Units="Unit|Equals; case|12")
    assert (first.prices.rates, first.pack_size, first.minimum_order) == ((9,), 12, 24)
    assert (first.quoted.unit, first.quoted.quantity(24), first.quoted.price(9)) == (unit, 2, 108)


@pytest.mark.parametrize(
    ("unit", "kilograms", "pack"),
    [
        ("t", 1000, 0),
        ("g", 0.001, 0),
        ("lb", 0.45359237, 0),
        ("25 kg bag", 25, 25),
        ("2.5 kg tin", 2.5, 2.5),
        ("pallet", 1000, 1000),
    ],
)
@pytest.mark.parametrize(
    "ours", [{"Products": "Product|Unit; Oil|kg"}, {"Demand": "Product|Demand (kg); Oil|10"}]
)
def test_weights_are_converted(unit, kilograms, pack, ours):
    units = "Product|Unit|Equals; Oil|pallet|40 bags; Oil|bag|25"
    (offer,) = offers(f"{HEAD}|Unit; A|Oil|90|{unit}", Units=units, **ours)
    assert (offer.prices.rates[0], offer.pack_size) == (pytest.approx(90 / kilograms), pack)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        *[
            ("Price|Per", "900|100 pcs"),
            ("Price|Price unit", "900|100"),
            ("Price per 100", "900"),
            ("Price/C", "900"),
        ],
        *[
            ("Price (EUR/100 pcs)", "900"),
            ("Price (100 pcs)", "900"),
            ("Price", "€900 / 100"),
            ("Price", "108/doz"),
        ],
        *[
            ("Price|Discount", "10|10%"),
            ("Price|Disc %", "10|10"),
            ("Net price|List price|Discount %", "9|10|10"),
        ],
    ],
)
def test_a_price_base_or_a_discount_changes_the_price_alone(headers, cells):
    (offer,) = offers(f"Supplier|Product|{headers}|MOQ; A|Oil|{cells}|5")
    assert (offer.prices.rates, offer.minimum_order, offer.pack_size) == ((9,), 5, 0)


@pytest.mark.parametrize("unit", ["kg", "case", "LS"])
def test_one_unit_throughout_needs_no_conversion(unit):
    read = typed(f"{HEAD}|Unit; A|Oil|9|{unit}; B|Oil|8|{unit}")
    assert (prices(read), read.warnings) == ({"A": {0: 9}, "B": {0: 8}}, ())


def test_units_that_nothing_relates_are_refused_where_they_matter():
    assert 'one "case"' in refusal(f"{HEAD}|Unit; A|Oil|9|case; B|Oil|8|each")
    assert "nothing says which" in refusal(f"{HEAD}|Unit; A|Oil|9|kg; B|Oil|8|t")
    assert len(offers(f"{HEAD}|Unit; A|Oil|9|each; A|Gas|9|case; B|Gas|8|each")) == 2


@pytest.mark.parametrize(
    ("header", "off", "on"),
    [
        ("Active", "N", "Y"),
        ("is_active", 0, 1),
        ("Discontinued", "TRUE", "FALSE"),
        ("Blocked", "x", ""),
        ("Status", "Obsolete", "Active"),
    ],
)
def test_a_row_that_is_switched_off_is_no_offer(header, off, on):
    assert prices(typed(f"{HEAD}|{header}; A|Oil|1|{off}; B|Oil|2|{on}")) == {"B": {0: 2}}


def test_a_suppliers_conditions_hold_for_all_its_prices():
    suppliers = "Supplier|Active|Discount %; A|no|; B||10"
    assert prices(typed(f"{HEAD}|Active; A|Oil|1|yes; B|Oil|10|yes", Suppliers=suppliers)) == {"B": {0: 9}}


@pytest.mark.parametrize(
    "day",
    ["31/01/2027", "1/31/27", "Jan 2027", "'2027-01-31", "31 Jan 2027", "20270131", "46418", "@2027-01-01"],
)
def test_a_price_holds_until_its_last_day(day):
    assert [one.period for one in offers(f"{HEAD}|Valid until; A|Oil|1|{day}", MONTHS)] == [0]


def test_the_later_start_wins_from_its_own_first_tier_up():
    rows = "A|Oil|9|0|@2026-01-01; A|Oil|8|50|@2026-01-01; A|Oil|7|20|@2027-02-01; A|Oil|10|0|@2027-02-15"
    found = offers(f"{HEAD}|From quantity|Valid from; {rows}", MONTHS)
    assert [one.prices.rates for one in found] == [(9, 8), (9, 7), (10,)]


def test_dates_in_doubt():
    assert "1 Feb or 2 Jan" in refusal(f"{HEAD}|Valid to; A|Oil|1|01/02/2027", MONTHS)
    assert len(offers(f"{HEAD}|Valid to (day first); A|Oil|1|01/02/2027", MONTHS)) == 2
    undated = typed(f"{HEAD}|Valid to; A|Oil|1|@2020-01-01; B|Oil|2|")
    assert prices(undated) == {"B": {0: 2}} and "expired on 2020-01-01" in warned(undated)


@pytest.mark.parametrize(
    ("text", "in_months", "in_weeks"),
    [
        *[("In stock", 0, 0), ("48h", 0, 0), ("7D", 0, 1), ("8 days", 0, 2), ("10 working days", 1, 2)],
        *[("2-3 weeks", 1, 3), ("31 days", 1, 5), ("45 days", 2, 7), ("2 months", 2, 9), ("2", 2, 2)],
    ],
)
def test_days_become_periods(text, in_months, in_weeks):
    for length, periods in (("month", in_months), ("week", in_weeks)):
        settings = f"Setting|Value; Periods|12; Period length|{length}"
        assert offers(f"{HEAD}|Lead time; A|Oil|9|{text}", Settings=settings)[0].lead_time == periods


def test_days_need_the_length_of_a_period():
    days, two = f"{HEAD}|Lead time; A|Oil|9|10 days", "Product|Demand; 1|Oil|5; 2|Oil|5"
    assert "Period length" in refusal(days, f"Period|{two}")
    offer = offers(days, f"Week|{two}")[0]
    assert (offer.lead_time, offer.quoted.lead_days) == (2, 10)


def test_the_settings_can_date_numbered_periods():
    settings = "Setting|Value; Periods|2; Period length|2 weeks; Start date|@2027-01-04"
    problem = typed(Settings=settings).task.problem
    assert problem.period_starts == (date(2027, 1, 4), date(2027, 1, 18), date(2027, 2, 1))


def test_an_amount_for_a_year_is_restated_for_a_period():
    problem = typed(Demand=MONTHS, Products="Product|Holding cost (per year); Oil|24").task.problem
    assert math.isclose(problem.needs[0][0].holding.rates[0], 2)
