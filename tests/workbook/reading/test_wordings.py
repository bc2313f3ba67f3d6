"""Ways to word a price, a minimum or a line that would give a wrong plan if taken at first sight."""

import pytest

from tests.workbook.reading.books import MONTHS, QUARTER, demands, offers, prices, refusal, typed, warned


def quoted(header, *cells):
    """One supplier for each cell, each at a price of 2."""
    rows = (f"S{number}|Oil|2|{cell}" for number, cell in enumerate(cells))
    return "; ".join([f"Supplier|Product|Price|{header}", *rows])


@pytest.mark.parametrize("unit", ["C.Y.", "c y", "Cu. Yd.", "S.Y.", "L.F.", "size C", "kg gross", "L.S."])
def test_a_letter_among_others_is_no_count(unit):
    assert prices(typed(quoted("Unit", unit))) == {"S0": {0: 2}}


def test_cubic_yards_and_acres_convert_by_their_sizes():
    assert prices(typed(quoted("Unit", "C.Y."), Products="Product|Unit; Oil|cu ft"))["S0"] == {
        0: pytest.approx(2 / 27)
    }
    assert prices(typed(quoted("Unit", "acre"), Products="Product|Unit; Oil|sq ft"))["S0"] == {
        0: pytest.approx(2 / 43_560)
    }


@pytest.mark.parametrize(("per", "count"), [("C", 100), ("per C", 100), ("per M", 1000)])
def test_a_letter_alone_is_a_count(per, count):
    assert prices(typed(quoted("Per", per))) == {"S0": {0: 2 / count}}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Price", cell) for cell in ("3 for $6", "3/$6", "3 pcs for £6.00", "$6 for 3", "200p", "200¢")),
        *((header, "200") for header in ("Price (p)", "Price (pence)", "Price in cents", "Price (cents/pc)")),
    ],
)
def test_each_of_these_is_a_price_of_two(header, cell):
    assert prices(typed(f"Supplier|Product|{header}; A|Oil|{cell}")) == {"A": {0: 2}}


def test_two_bare_numbers_do_not_say_which_is_the_price():
    assert "not a number" in refusal("Supplier|Product|Price; A|Oil|3 for 6")


@pytest.mark.parametrize("suppliers", ["Supplier|Minimum order ($); A|300", "Supplier|MOQ; A|$300"])
def test_a_minimum_in_money_is_a_value(suppliers):
    problem = typed(Suppliers=suppliers).task.problem
    assert (problem.deliveries[0][0].minimum_order_value, problem.offers[0].minimum_order) == (300, 0)


def test_a_suppliers_bare_minimum_is_a_quantity_with_a_warning():
    read = typed(Suppliers="Supplier|Minimum order; A|300")
    assert read.task.problem.offers[0].minimum_order == 300
    assert "Minimum order value" in warned(read)


@pytest.mark.parametrize("cell", ["500+", ">=500", "≥ 500", "0.5k", "500 pcs minimum"])
def test_a_minimum_may_say_at_least(cell):
    assert offers(quoted("MOQ", cell))[0].minimum_order == 500


def test_a_discount_column_with_a_number_above_one_is_in_percent_throughout():
    read = typed(quoted("Discount", 25, 0.5))
    assert prices(read) == {"S0": {0: 2 * 0.75}, "S1": {0: 2 * 0.995}}
    assert "25% off" in warned(read)


@pytest.mark.parametrize(
    "rows",
    [
        "Up to|Price; A|Oil|99|4; A|Oil|499|2; A|Oil||1.5",
        "Max qty|Price; A|Oil|99|4; A|Oil|499|2; A|Oil|9999|1.5",
        "Qty|Price; A|Oil|0-99|4; ||100-499|2; ||500+|1.5",
        "Qty|Price; A|Oil|0|4; ||100|2; ||500|1.5",
    ],
)
def test_tiers_by_their_ends_or_bands(rows):
    assert prices(typed(f"Supplier|Product|{rows}")) == {"A": {0: 4, 100: 2, 500: 1.5}}


def test_a_short_status_ends_an_offer():
    assert list(prices(typed(quoted("Lifecycle", "EOL", "Production")))) == ["S1"]


@pytest.mark.parametrize(
    ("header", "cells", "word"), [("Phase", ("EOL", "Ramp"), "Phase"), ("Notes", ("in USD", "ok"), "in USD")]
)
def test_text_that_may_change_an_offer_is_warned_of(header, cells, word):
    assert word in warned(typed(quoted(header, *cells)))


@pytest.mark.parametrize("heading", ["Historical", "Previous PO", "ICE", "Finance target"])
def test_an_odd_heading_never_becomes_a_supplier_in_silence(heading):
    assert heading in warned(typed(f"Product|{heading}|Alder|Birch; Oil|1.9|2|3"))


def test_cancelled_lines_are_left_out_and_other_states_are_pointed_out():
    lines = "Item|Due date|Qty|Status; Oil|@2027-01-05|120|Open; Oil|@2027-01-09|50|Cancelled"
    read = typed(Demand=lines)
    assert demands(read) == [120]
    assert "cancelled are left out" in warned(read)
    assert '"Status"' in warned(typed(Demand=lines.replace("Cancelled", "Shipped")))


def test_returns_in_an_export_of_history_are_left_out():
    history = "Item|Date|Qty; Oil|@2026-11-05|30; Oil|@2026-11-09|-5; Oil|@2026-12-17|30"
    read = typed(Demand="", Periods=QUARTER, History=history)
    assert demands(read) == [30, 30, 30]
    assert "returns are left out" in warned(read)


def test_a_product_with_a_short_run_of_history_is_pointed_out():
    ink = "; ".join(f"@2026-0{month}-01|Ink|5" for month in range(1, 7))
    read = typed(
        "Supplier|Product|Price; A|Oil|2; A|Ink|2",
        MONTHS,
        History=f"Date|Product|Demand; @2026-02-01|Oil|9; @2026-03-01|Oil|9; {ink}",
    )
    assert "only 2 of History's 6 periods" in warned(read)


def test_a_fraction_of_a_measure_in_whole_units_is_pointed_out():
    tables = {"Prices": quoted("Unit", "acre"), "Demand": "Product|Demand; Oil|0.5"}
    assert "Whole units" in warned(typed(**tables))
    assert not typed(**tables, Products="Product|Whole units; Oil|no").warnings


@pytest.mark.parametrize(
    ("unit", "kilos"),
    [("1/2 kg", 0.5), ("½ kg", 0.5), ("1½ kg", 1.5), ("1 1/2 kg", 1.5), ("500gm", 0.5), ("6/2 kg", 12)],
)
def test_sizes_with_a_slash(unit, kilos):
    assert prices(typed(quoted("Unit", unit), Products="Product|Unit; Oil|kg")) == {
        "S0": {0: pytest.approx(2 / kilos)}
    }


def test_a_range_is_no_size():
    assert "is a range" in refusal(quoted("Unit", "10-12 kg", "kg"))


@pytest.mark.parametrize("unit", ["750ml", "50 LB", "4/1 GAL"])
def test_a_demand_with_no_unit_counts_the_only_size_that_is_quoted(unit):
    read = typed(quoted("Unit", unit))
    assert prices(read) == {"S0": {0: 2}}
    assert f'a number of "{unit}"' in warned(read)


@pytest.mark.parametrize(
    "units", [["A4"], ["2x4"], ["#10 can"], ["TH"], ["750ml", "1500ml"], ["each", "Gebinde 6"]]
)
def test_a_unit_whose_number_is_a_guess_is_pointed_out(units):
    assert "is read as" in warned(typed(quoted("Unit", *units)))


def test_a_size_on_a_price_list_is_what_the_price_buys():
    read = typed(quoted("Size", "5 kg", "1 kg"), Products="Product|Unit; Oil|kg")
    assert prices(read) == {"S0": {0: 0.4}, "S1": {0: 2}}


@pytest.mark.parametrize(("header", "cell"), [("Discount ($)", 0.5), ("Discount", "$1")])
def test_a_discount_in_money_is_no_share(header, cell):
    assert "a share is needed" in refusal(quoted(header, cell))


@pytest.mark.parametrize(
    "name", ["Engineer's Estimate", "Average", "Alder (withdrawn)", "Alder - non-responsive"]
)
@pytest.mark.parametrize("layout", ["Bidder|Item|Price; {}|Oil|2; Birch|Oil|3", "Item|{}|Birch; Oil|2|3"])
def test_an_estimate_or_a_withdrawn_bid_is_no_offer(layout, name):
    read = typed(layout.format(name))
    assert list(prices(read)) == ["Birch"]
    assert name in warned(read)
    assert list(prices(typed(layout.format(name), Suppliers=f"Supplier; {name}; Birch"))) == [name, "Birch"]


def test_versions_of_a_demand_do_not_add_up_in_silence():
    assert '"Version"' in warned(typed(Demand="Product|Version|Period|Qty; Oil|v1|1|100; Oil|v2|1|120"))


@pytest.mark.parametrize("total", ["Q1 total", "YTD", "Avg", "Grand total"])
def test_a_total_beside_the_periods_is_no_period(total):
    assert demands(typed(Demand=f"Product|Jan|Feb|{total}; Oil|60|40|100")) == [60, 40]


def test_a_price_that_looks_like_a_packs_is_pointed_out():
    assert "whole pack" in warned(typed("Supplier|Product|Pack size|Price; A|Oil|12|24; B|Oil|1|3"))
    assert not typed("Supplier|Product|Pack size|Price; A|Oil|12|4; B|Oil|1|3").warnings
