"""Names, numbers and periods as people type them give the clean workbook's answer, or a message."""

from dataclasses import replace
from datetime import datetime

import pytest

from tests.workbook.reading.books import DEMAND, PRICES, inputs, offer, only, problem, problems


def priced(*prices):
    return [PRICES[0], *([*row[:2], price] for row, price in zip(PRICES[1:], prices, strict=False))]


def demand_in(*periods):
    return [DEMAND[0], *([periods[row[0] - 1], *row[1:]] for row in DEMAND[1:])]


def undated(read):
    """Without what follows from the periods' dates and length."""
    needs = tuple(tuple(replace(need, held_value=0.0) for need in row) for row in read.needs)
    return replace(read, needs=needs, period_starts=())


def test_case_spaces_and_underscores_do_not_matter():
    demand = [
        [" PERIOD", "Pro duct\u00a0", "demand_"],
        [1, "p1 ", 10],
        ["2", "P\u00a01", 30],
        [3, "Ｐ１", 5],
        [3, "p_2\u200b", 7],
    ]
    assert problem(Demand=None, **{"de mand": demand}) == problem()


@pytest.mark.parametrize(
    ("first", "again"),
    [
        ("Müller", "MU\u0308LLER"),
        ("Müller", "Muller"),
        ("Straße", "STRASSE"),
        ("Поставщик", "ПОСТАВЩИК"),
        ("供应商", " 供应商"),
        (1001, "1001"),
        ("007", 7),
        ("NA", "na"),
        ("None", "NONE"),
        ("O’Neil – West", "O'Neil - West"),
    ],
)
def test_a_name_is_shown_as_first_spelled(first, again):
    read = problem(Prices=[*PRICES[:3], [first, "P1", 22]], Capacity=[["Suppliér", "Capacity"], [again, 9]])
    assert read.suppliers[1].name == str(first)
    assert offer(read, 0, 1, 0).capacity == 9


def test_listed_names_that_differ_by_an_accent_stay_apart():
    prices = [PRICES[0], ["Cote", "P1", 20], ["Côte", "P2", 15]]
    assert len(problem(Prices=prices, Suppliers=[["Supplier"], ["Côte"], ["Cote"]]).suppliers) == 2
    only(inputs(Prices=prices).warnings, "Prices!A3", 'is read as the supplier "Cote"')


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[
            ("1,5", 1.5),
            ("1 200,50", 1200.5),
            ("1\u202f200,50 €", 1200.5),
            ("1,200.50", 1200.5),
            ("1.200,50", 1200.5),
        ],
        *[("$20", 20), ("EUR 20,-", 20), ("1'200.50", 1200.5), ("1,234,567", 1234567), ("1,20,000", 120000)],
        *[("0,075", 0.075), ("1234,567", 1234.567), (" 20 ", 20), ("1.5E+3", 1500), (".5", 0.5), ("٢٠", 20)],
    ],
)
def test_numbers_stored_as_text(text, number):
    assert problem(Prices=priced(text, 15)).offers[0].prices.rates == (number,)


@pytest.mark.parametrize(("neighbour", "number"), [("2,5", 1.2), ("2.5", 1200), ("3,400.10", 1200)])
def test_the_column_settles_a_lone_separator(neighbour, number):
    assert problem(Prices=priced("1,200", neighbour)).offers[0].prices.rates == (number,)


@pytest.mark.parametrize("prices", [("1,200", 2.5), ("1.200", "15"), ("1,200", "2,5", "3.5")])
def test_an_unsettled_separator_is_refused(prices):
    only(problems(Prices=priced(*prices)), "Prices!C2", "1.2 or 1200")


@pytest.mark.parametrize(
    "text", ["tbd", "1,2,3", "1.2.3", "12 5", "20-25", "nan", "inf", "1_000", "20k", "5%"]
)
def test_what_is_no_price_is_refused(text):
    only(problems(Prices=priced(text, 15)), "Prices!C2", text)


def test_two_currencies_are_refused_without_a_rate():
    messages = problems(Prices=priced("$20", "15 USD", "€22"))
    assert [message.where for message in messages] == ["Prices!C2", "Prices!C3", "Prices!C4"]
    assert all("different currencies, EUR and USD" in message.cause for message in messages)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Reject rate", "7.5 %"),
        ("Reject rate", "7,5%"),
        ("Reject rate (%)", 7.5),
        ("Reject rate %", "7,5"),
        ("Reject rate (%)", "7.5%"),
    ],
)
def test_rates(header, cell):
    assert problem(Rates=[[header], [cell]]).offers[0].reject_rate == 0.075


def test_a_rate_that_may_be_a_percentage():
    only(problems(Rates=[["Late rate"], [7.5]]), "Rates!A2", "7.5%", "0.075")
    only(inputs(Rates=[["Late rate"], [1]]).warnings, "Rates!A2", "100%")
    only(inputs(Rates=[["Late rate (%)"], [0.075]]).warnings, "Rates!A2", "0.075%")


@pytest.mark.parametrize("band", ["1-2", "1–2", "1 — 2", "1 to 2", "1..2", " 01 - 02", "Periods 1-2"])
def test_bands(band):
    read = problem(OrderCosts=[["Period", "Order cost"], [band, 5], ["all", 9]])
    assert [deliveries[0].order_cost for deliveries in read.deliveries] == [5, 5, 9]


@pytest.mark.parametrize(
    ("periods", "band", "labels"),
    [
        (("March", "apr", "MAY"), "Mar to Apr", ("March", "apr", "MAY")),
        (("Okt", "Nov", "Dez"), "Jan-November", ("Okt", "Nov", "Dez")),
        (("Dec 2026", "Jan 2027", "2027-02"), "Dec–Jan", ("Dec 2026", "Jan 2027", "2027-02")),
        ([datetime(2027, month, 1) for month in (1, 2, 3)], "Jan-Feb", ("Jan 2027", "Feb 2027", "Mar 2027")),
        (
            [datetime(2027, 1, 31), datetime(2027, 2, 28), "31.03.2027"],
            "Jan-Feb",
            ("Jan 2027", "Feb 2027", "Mar 2027"),
        ),
        (
            [datetime(2027, 1, day) for day in (4, 11, 18)],
            "2027-01-04 to 2027-01-11",
            ("2027-01-04", "2027-01-11", "2027-01-18"),
        ),
    ],
)
def test_months_and_dates_order_themselves(periods, band, labels):
    header, *rows = demand_in(*periods)
    read = problem(
        Demand=[header, *reversed(rows)], OrderCosts=[["Period", "Order cost"], [band, 5], ["All", 9]]
    )
    clean = problem(OrderCosts=[["Period", "Order cost"], ["1-2", 5], ["All", 9]])
    assert undated(read) == replace(clean, periods=labels)


@pytest.mark.parametrize(
    ("listed", "typed"),
    [
        (("Nov", "Dec", "Jan"), ("November", datetime(2026, 12, 1), 3)),
        ((52, 1, 2), ("52", 1, 2)),
        (("Week 2-a", "Spring", "Late"), ("week 2-A", "Spring", "Late")),
    ],
)
def test_the_periods_table_gives_the_order(listed, typed):
    read = problem(Periods=[["Period"], *([one] for one in listed)], Demand=demand_in(*typed))
    assert undated(read) == replace(problem(), periods=tuple(map(str, listed)))


@pytest.mark.parametrize(
    "periods",
    [
        ("Nov", "Dec", "Jan"),
        ("Jan", "Apr", "Jul"),
        ("Spring", "Summer", "Autumn"),
    ],
)
def test_periods_in_doubt_ask_for_the_periods_table(periods):
    messages = problems(Demand=demand_in(*periods))
    assert [message.where for message in messages] == ["Demand!A2", "Demand!A3", "Demand!A4", "Demand!A5"]
    assert all("table named Periods" in message.remedy for message in messages)


def test_a_whole_year_that_starts_in_april_asks_too():
    months = ["Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar"]
    assert (
        "wrap round the year"
        in problems(Demand=[["Period", "Demand"], *([month, 5] for month in months)])[0].cause
    )


@pytest.mark.parametrize("mangled", [datetime(2026, 1, 4), "4-Jan", "Jan-04"])
def test_a_band_that_became_a_date(mangled):
    only(
        problems(Holding=[["Period", "Holding cost"], [mangled, 1]]),
        "Holding!A2",
        "turned into a date",
        "Periods",
    )


def test_a_number_among_months_that_start_late_is_refused():
    holding = [["Period", "Holding cost"], [3, 1]]
    only(problems(Demand=demand_in("Mar", "Apr", "May"), Holding=holding), "Holding!A2", "Periods")


@pytest.mark.parametrize(("period", "words"), [("3-1", "ends before"), (0, "from 1"), (1.5, "not a period")])
def test_what_is_no_period_is_refused(period, words):
    only(problems(Holding=[["Period", "Holding cost"], [period, 1]]), "Holding!A2", words)


def test_rows_past_the_last_period_are_left_out_with_a_warning():
    read = inputs(
        Settings=[["Setting", "Value"], ["Periods", 2]], Holding=[["Period", "Holding cost"], ["1-12", 1]]
    )
    assert read.task.problem.periods == ("1", "2")
    only(read.warnings, "Demand!A4", "outside the plan")
