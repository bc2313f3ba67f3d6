"""Lists as they come: other systems' headers, other layouts, and the buyer's word on a header."""

import pytest

from tests.workbook.reading.books import MONTHS, OIL, QUARTER, demands, offers, prices, refusal, typed, warned

HEAD = "Supplier|Product|Price"
TOLD = "Table|Header|Read as"


@pytest.mark.parametrize(
    "export",
    [
        "partner_id|product_tmpl_id|product_code|min_qty|price|currency_id|delay|date_end;"
        " A|[O1] Oil|AO|0|9|EUR|40|; A|[O1] Oil|AO|100|8|EUR|40|",
        "Vendor|Product Template|Vendor Product Code|Quantity|Unit of Measure|Price|Delivery Lead Time;"
        " A|Oil|AO|0|Units|9|40; A|Oil|AO|100|Units|8|40",
        "Item Code|Item Name|UOM|Buying|Supplier|Rate|Min Qty|Valid Upto|Lead Time in days;"
        " Oil|Olive oil|Nos|1|A|9|0||40; Oil|Olive oil|Nos|1|A|8|100||40; Oil|Olive oil|Nos|0||19|0||0",
        "Vendor No.|Item No.|Starting Date|Direct Unit Cost|Minimum Quantity|Unit of Measure Code|Lead"
        " Time Calculation;"
        " A|Oil|@2026-01-01|9|0|PCS|40D; A|Oil|@2026-06-01|8|100|PCS|40D",
        "Vendor|Material|Material Description|Net Price|Price unit|Order Unit|Planned Deliv."
        " Time|Scale quantity|Valid to;"
        " A|000123|Oil|900|100|PC|40|0|31.12.9999; A|000123|Oil|800|100|PC|40|100|31.12.9999",
        "LIFNR|MATNR|NETPR|PEINH|APLFZ|Staffelmenge|LOEKZ; A|Oil|900,00|100|40|0|;"
        " A|Oil|800,00|100|40|100|; B|Oil|1,00|1|0|0|X",
        "Distributor|Mfr Part Number|Quantity 1|Unit Price 1|Quantity 2|Unit Price 2|Quantity 3|Unit"
        " Price 3|Lead Time in Weeks;"
        " A|Oil|0|$9.00|100|$8.00|0|0|6",
    ],
    ids=["Odoo fields", "Odoo", "ERPNext", "Business Central", "SAP", "SAP fields", "distributor"],
)
def test_a_systems_export(export):
    read = typed(export, MONTHS)
    assert (prices(read), read.warnings) == ({"A": {0: 9, 100: 8}}, ())
    assert read.task.problem.offers[0].lead_time == 2


@pytest.mark.parametrize(
    "headings",
    [
        *[
            "1+|10+|100+",
            "1-9|10-99|100+",
            "Price 1+|Price 10+|Price 100+",
            "≥1|≥10|≥100",
            "Qty 1|Qty 10|Qty 100",
        ],
        *[
            "Price|10+|100+",
            "price_1|price_10|price_100",
            "<10|10-99|>=100",
            "up to 9|up to 99|over 99",
            "1|10|100",
        ],
    ],
)
def test_breaks_across_the_columns(headings):
    (offer,) = offers(f"Supplier|Product|{headings}|Min qty; A|Oil|3|2|1|4")
    assert (offer.prices.starts[1:], offer.prices.rates, offer.least_order) == ((10, 100), (3, 2, 1), 4)


@pytest.mark.parametrize(
    "rows",
    [
        "Qty|Price|Qty|Price; A|Oil|5|3|20|2",
        "Price|Qty|Price|Qty; A|Oil|3|5|2|20",
        "Break 1|Cost 1|Break 2|Cost 2; A|Oil|5|3|20|2",
        "Tier 1 Qty|Tier 1 Price|Tier 2 Qty|Tier 2 Price; A|Oil|5|3|20|2",
        "Price|MOQ; A|Oil|3|5; A|Oil|2|20",
        "Price|Quantity; A|Oil|3|5-19; A|Oil|2|20+",
        "Price|Min qty|Max qty; A|Oil|3|5|19; A|Oil|2|20|",
    ],
)
def test_other_ways_to_give_tiers(rows):
    (offer,) = offers(f"Supplier|Product|{rows}")
    assert (offer.prices.starts, offer.prices.rates, offer.capacity) == ((5, 20), (3, 2), float("inf"))


@pytest.mark.parametrize(
    "bids",
    [
        "Item|Qty|Unit|Budget|Alder|Birch|Lowest; Oil|10|ea|5|9|10|9; Total|||50|90|100|90",
        "No.|Description|Alder|Birch|Cedar|Weight kg; 1|Oil|9|10|No bid|0.2",
        "Item|Alder price|Birch price|Last price; Oil|9|10|8",
        "Item|Price (Alder)|Price (Birch); Oil|9|10",
        "|Alder||Birch||Engineer's Estimate|; Item|Rate|Amount|Rate|Amount|Rate|Amount;"
        " Oil|9|90|10|100|1|10; Subtotal||90||100",
        "||Bidder 1||Bidder 2|; ||Alder||Birch|; ||12 Main St||PO Box 4410|;"
        " Item|Qty|Rate|Total|Rate|Total; Oil|10|9|90|10|100",
        "|Alder|||Birch||; Item|Qty|Unit price|Total|Qty|Unit price|Total; Oil|10|9|90|10|10|100",
    ],
)
def test_only_bidders_become_suppliers(bids):
    assert prices(typed(bids)) == {"Alder": {0: 9}, "Birch": {0: 10}}


def test_a_heading_with_little_to_vouch_for_it_is_warned_of():
    assert '"Gewicht" is read as a supplier' in warned(typed("Item|Alder|Birch|Gewicht; Oil|9|10|0.2"))
    assert typed("Item|Alder|Budget; Oil|9|10", Suppliers="Supplier; Alder; Budget").warnings == ()


def test_a_name_that_reads_like_one_of_our_words_stays_a_name():
    metals = typed("Supplier|Oil|Lead; A|9|2").task.problem
    assert [one.name for one in metals.products] == ["Oil", "Lead"]
    assert prices(typed(f"{HEAD}; Total|Oil|9; Shell|Oil|10; Grand total||19")) == {
        "Total": {0: 9},
        "Shell": {0: 10},
    }


def test_captions_and_a_row_of_units_hold_for_every_row():
    read = typed(
        "Supplier:|Acme; All prices in USD; Valid until|@2027-01-31; ; Item|Price|Lead time; |per"
        " 100|days; Oil|1000|45",
        MONTHS,
        Currencies="Currency|Rate; GBP|1; USD|0.7",
    )
    assert prices(read) == {"Acme": {0: 7}}
    assert [(one.period, one.lead_time) for one in read.task.problem.offers] == [(0, 2)]


def test_an_id_beside_a_name():
    rows = "Vendor ID|Vendor Name|Item ID|Item Name|Price; V1|Alder|7|Oil|9; V2|Birch|7|Oil|8"
    for demand in ("Item ID|Qty; 7|10", "Product|Demand; Oil|10"):
        assert [
            one.capacity for one in offers(rows, demand, Capacity="Supplier|Capacity; V1|3; Birch|4")
        ] == [3, 4]
    assert "several products" in refusal("Vendor|Item ID|Item Name|Price; A|7|Oil|9; A|8|Oil|8")


def test_an_sku_that_no_two_suppliers_share_is_an_article():
    found = offers("supplier|part|SKU|price; A|Oil|a1|9; A|Oil|a2|8; B|Oil|b1|7")
    assert [(one.product, one.article) for one in found] == [(0, "a1"), (0, "a2"), (0, "b1")]


def test_a_list_of_some_products_leaves_room_for_the_rest_but_not_for_a_slip():
    listed = "Product|Opening stock; Oil|2; Flour|1"
    assert 'does not list "Gas"' in warned(typed(f"{OIL}; A|Gas|3", Products=listed))
    assert 'Did you mean "Flour"' in refusal(f"{OIL}; A|Fluor|3", Products=listed)


@pytest.mark.parametrize(
    ("lines", "by_period"),
    [
        ("Due date|Item|Qty; @2027-01-07|Oil|30; @2027-01-07|Oil|30; @2027-03-16|Oil|40", [60, 0, 40]),
        ("Date|Product|Demand; 13/01/2027|Oil|30; 02/03/2027|Oil|40", [30, 0, 40]),
        ("Period|Product|Demand; 01/04/2027|Oil|1; 01/11/2027|Oil|2; 01/18/2027|Oil|3", [1, 2, 3]),
        ("Week|Product|Forecast; 2027-W01|Oil|1; 2027-W03|Oil|2; 2027-W04|Oil|3", [1, 0, 2, 3]),
        ("Month|Year|Product|Demand; 12|2026|Oil|30; 1|2027|Oil|40", [30, 40]),
        ("Period|Product|Demand|Order no; 1|Oil|30|1; 1|Oil|30|2", [60]),
        ("Period|Product|Demand|Supplier; 1|Oil|30|A; 1|Oil|30|B", [30]),
        ("Site|Product|Jan 2027|Feb 2027|Total; N|Oil|1|-|1; S|Oil|1|2|3; |Total|2|2|4", [2, 2]),
        ("Period|Product|Demand; 1|Oil|30; 2|Oil|40; Q1 total||70; 3|Oil|5; ||75", [30, 40, 5]),
        ("Product|Qty|Unit; Oil|3|dozen", [36]),
    ],
)
def test_lines_add_up_into_periods(lines, by_period):
    assert demands(typed(Demand=lines)) == by_period


def test_lines_go_into_periods_of_the_length_that_is_set():
    lines = "Date|Product|Qty; @2027-01-07|Oil|3; @2027-01-08|Oil|3; @2027-01-20|Oil|3"
    assert demands(typed(Demand=lines, Settings="Setting|Value; Period length|week")) == [6, 0, 3]


def test_rows_that_state_the_same_demand_again_do_not_add_up():
    assert "conflict" in refusal(OIL, "Period|Product|Demand|Version; 1|Oil|30|old; 1|Oil|40|new")


@pytest.mark.parametrize(
    ("history", "by_period"),
    [
        (
            "Date|Product|Qty; @2026-01-15|Oil|300; @2026-04-03|Oil|300; @2026-04-03|Oil|300;"
            " @2026-12-09|Oil|300",
            [100] * 3,
        ),
        ("Date|Product|Qty; @2026-01-15|Gas|5; @2026-04-03|Oil|400; @2026-02-04|Gas|5", [100] * 3),
        ("Month|Product|Demand; Jan 2026|Oil|100; Feb 2026|Oil|100; Apr 2026|Oil|200", [100] * 3),
        ("Date|Product|Demand; @2026-01-01|Oil|300; @2026-04-01|Oil|300; @2026-07-01|Oil|300", [100] * 3),
        ("Week|Product|Demand; 1|Oil|70; 2|Oil|70", [310, 280, 310]),
        ("Date|Product|Demand; @2026-11-01|Oil|10; @2026-11-02|Oil|10; @2026-11-03|Oil|10", [310, 280, 310]),
    ],
)
def test_history_is_restated_for_the_plans_periods(history, by_period):
    assert demands(typed(Demand="", History=history, Periods=QUARTER)) == pytest.approx(by_period)


def test_the_buyers_word_wins_over_every_guess():
    told = (
        f"{TOLD}; Prices|Firma|Supplier; |Ware|Product; Prices|Netto|Unit price; Prices|Tage|Lead time"
        " (days); Prices|MOQ|ignore"
    )
    read = typed("Firma|Ware|Price|Netto|Tage|MOQ; A|Oil|10|9|45|500", MONTHS, Columns=told)
    offer = read.task.problem.offers[0]
    assert (offer.prices.rates, offer.lead_time, offer.minimum_order, read.warnings) == ((9,), 2, 0, ())
    assert 'Did you mean "Minimum order"' in refusal(Columns=f"{TOLD}; Prices|Menge|Minimun order")


def test_a_list_with_no_header_is_told_by_position():
    told = f"{TOLD}; Prices|B|Product; Prices|Column C|Supplier; Prices|4|Price"
    assert prices(typed("1|Oil|A|9; 2|Oil|B|8", Columns=told)) == {"A": {0: 9}, "B": {0: 8}}


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [
        ("Notes", "MOQ 500 pcs", "MOQ 500 pcs"),
        ("Note: MOQ", 500, "is a note"),
        ("Geprüft", "@2026-01-01", '"Geprüft"'),
        ("Lieferbar", "FALSE", '"Lieferbar"'),
        ("Valuta", "USD", '"Valuta"'),
        ("Status", "Draft", '"Status"'),
        ("Lead time", "call", '"call"'),
        ("Shelf", 1, '"Shelf"'),
    ],
)
def test_a_column_that_may_matter_is_warned_of_whatever_its_cells(header, cell, words):
    text = warned(typed(f"{HEAD}|{header}; A|Oil|9|{cell}"))
    assert words in text
    assert "Period" not in text and 'header with "Note' not in text


def test_a_sheet_of_the_buyers_own_may_have_a_new_tables_name():
    read = typed(Units="Metric; kg; g", Currencies="EUR; USD", Rebates="Notes; none", Columns="a|b; 1|2")
    assert read.task == typed().task


def test_as_read_lists_columns_conversions_and_what_is_left_out():
    read = typed(
        "Vendor|Item|Price|UoM|Active|Colour; A|Oil|108|dozen|yes|red; B|Oil|1|each|no|red;"
        " C|Oil|-|each|yes|red"
    )
    lines = {(one.step, one.found, one.meaning, one.cells) for one in read.as_read}
    assert lines >= {
        ("column", "Vendor", "Supplier", "Prices!A1"),
        ("column", "UoM", "Unit", "Prices!D1"),
        ("conversion", 'One "dozen"', "12 units", "Prices!C2"),
        ("left out", 'Column "Colour"', "not one of our columns", "Prices!F1"),
        ("left out", "Price", "not active", "Prices!C3"),
        ("left out", "Price", "no bid", "Prices!C4"),
    }
