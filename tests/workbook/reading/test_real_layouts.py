"""Small lists in the layouts of public files and bug reports, each with the cost of its best plan."""

import pytest

from tests.problems import solved
from tests.workbook.reading.books import (
    file_problem,
    file_problems,
    refusal,
    saved,
    table,
    typed,
    warned,
    workbook,
)

CASES = {
    "dates_as_text": (
        60 * 9,
        {
            "Demand": "Period|Product|Demand; 01/01/2027|Oil|20; 01/02/2027|Oil|20; 01/03/2027|Oil|20",
        },
    ),
    "demand_lines_add_up": (
        (30 + 40) * 9,
        {
            "Demand": "Period|Product|Demand|Site; 1|Oil|30|North; 1|Oil|40|South",
        },
    ),
    "demand_no_period": (
        10 * 9,
        {
            "Demand": "Product|Quantity; Oil|10",
        },
    ),
    "discount_percent": (
        10 * 110 * 0.8,
        {
            "Prices": "Supplier|Product|Price|Discount (%); Alder|Pump|100|0; Birch|Pump|110|20",
            "Demand": "Period|Product|Demand; 1|Pump|10",
        },
    ),
    "export_data_row_as_header": (
        10 * 9,
        {
            "Prices": "item_code|rate|uom|supplier; Rent|500|Month|Birch; Oil|9|Litre|Alder",
            "Demand": "Period|Product|Demand; 1|Oil|10",
        },
    ),
    "export_three_decimals": (
        100 * 1.375,
        {
            "Prices": "Supplier|Product|Price; Alder|Fuel|1.375",
            "Demand": "Period|Product|Demand; 1|Fuel|100",
        },
    ),
    "export_usual_headers": (
        10 * 9,
        {
            "Prices": "Vendor Name|Item Code|Unit Cost; Alder|Oil|9",
            "Demand": "Period|Product|Demand; 1|Oil|10",
        },
    ),
    "flag_inactive": (
        10 * 12,
        {
            "Prices": "Supplier|Product|Price|Active; Alder|Oil|9|FALSE; Birch|Oil|12|TRUE",
            "Demand": "Period|Product|Demand; 1|Oil|10",
        },
    ),
    "history_skips_months": (
        3 * (4 * 300 / 12) * 4,
        {
            "Prices": "Supplier|Product|Price; Alder|Oil|4",
            "Periods": "Period; Jan 2027; Feb 2027; Mar 2027",
            "History": "Date|Product|Demand; @2026-01-01|Oil|300; @2026-04-01|Oil|300;"
            " @2026-08-01|Oil|300; @2026-12-01|Oil|300",
            "Demand": "",
        },
    ),
    "history_weekly_plan_monthly": (
        90 * (70 / 7) * 4,
        {
            "Prices": "Supplier|Product|Price; Alder|Oil|4",
            "Periods": "Period; Jan 2027; Feb 2027; Mar 2027",
            "History": "Date|Product|Demand; @2026-11-02|Oil|70; @2026-11-09|Oil|70; @2026-11-16|Oil|70;"
            " @2026-11-23|Oil|70; @2026-11-30|Oil|70",
            "Demand": "",
        },
    ),
    "lead_time_by_product": (
        10 * 5 + 10 * 10,
        {
            "Prices": "Supplier|Product|Price|Lead time; Alder|Pen|5|0; Alder|Ink|5|2; Birch|Pen|10|0;"
            " Birch|Ink|10|0",
            "Demand": "Period|Product|Demand; 1|Pen|10; 1|Ink|10",
        },
    ),
    "lead_time_days_header": (
        100 * 11,
        {
            "Prices": "Supplier|Product|Price; Alder|Oil|11; Birch|Oil|20",
            "Suppliers": "Supplier|Lead time (days); Alder|7; Birch|0",
            "Demand": "Period|Product|Demand; Jan 2027|Oil|0; Feb 2027|Oil|0; Mar 2027|Oil|100",
        },
    ),
    "lead_time_text": (
        100 * 20,
        {
            "Prices": "Supplier|Product|Price|Lead time; Alder|Chip|11|26 weeks; Birch|Chip|20|In stock",
            "Demand": "Period|Product|Demand; Jan 2027|Chip|100; Feb 2027|Chip|0; Mar 2027|Chip|0",
        },
    ),
    "min_qty_one_row": (
        20 * 1.5,
        {
            "Prices": "Supplier|Product|Price|min_qty; Alder|Label|1|500; Birch|Label|1.5|10",
            "Demand": "Period|Product|Demand; 1|Label|20",
        },
    ),
    "moq_in_prices": (
        20 * 1.5,
        {
            "Prices": "Supplier|Product|Price|MOQ; Alder|Label|1|500; Birch|Label|1.5|10",
            "Demand": "Period|Product|Demand; 1|Label|20",
        },
    ),
    "reel_and_loose": (
        3000 * 0.04 + 1000 * 0.1,
        {
            "Prices": "Supplier|Product|Price|Article|Pack size; Alder|Diode|0.1|D-L|1;"
            " Alder|Diode|0.04|D-R|3000",
            "Demand": "Period|Product|Demand; 1|Diode|4000",
        },
    ),
    "sheet_bidders_higher_up": (
        4 * 290 + 15 * 40,
        {
            "Prices": "Depot fence|Alder|Birch; Tender 7||; ||; Item|Unit Price|Unit Price;"
            " Gate|310|290; Post|40|44",
            "Demand": "Period|Product|Demand; 1|Gate|4; 1|Post|15",
        },
    ),
    "sheet_due_dates": (
        (30 + 40) * 9,
        {
            "Periods": "Period; @2027-01-01; @2027-02-01; @2027-03-01; @2027-04-01; @2027-05-01;"
            " @2027-06-01; @2027-07-01",
            "Demand": "Period|Product|Demand; @2027-01-07|Oil|30; @2027-02-16|Oil|40",
        },
    ),
    "sheet_multiple_text": (
        200 * 0.02,
        {
            "Prices": "Supplier|Product|Price|Min/Mult; Alder|Diode|0.02|100/100",
            "Demand": "Period|Product|Demand; 1|Diode|150",
        },
    ),
    "sheet_price_unit": (
        1000 * 9 / 100,
        {
            "Prices": "Supplier|Product|Price|Price Unit; Alder|Clip|0.25|1; Birch|Clip|9|100",
            "Demand": "Period|Product|Demand; 1|Clip|1000",
        },
    ),
    "sheet_whole_number_column": (
        10 * 9,
        {
            "Prices": "Supplier|Product|Price|Shelf; Alder|Oil|9|14",
            "Demand": "Period|Product|Demand; 1|Oil|10",
        },
    ),
    "term_free_shipping": (
        22 * 5,
        {
            "Prices": "Supplier|Product|Price; Alder|Ink|5; Birch|Ink|5.5",
            "OrderCosts": "Supplier|Order cost|Free over; Alder|15|100; Birch|0|",
            "Demand": "Period|Product|Demand; 1|Ink|22",
        },
    ),
    "term_line_fee_two_lines": (
        20 * 0.8,
        {
            "Prices": "Supplier|Product|Price; Alder|Lamp|0.5; Birch|Lamp|0.8; Alder|Fuse|0.5;"
            " Birch|Fuse|0.8",
            "OrderCosts": "Supplier|Product|Order cost; Alder|Lamp|4; Alder|Fuse|4",
            "Demand": "Period|Product|Demand; 1|Lamp|10; 1|Fuse|10",
        },
    ),
    "term_shelf_life": (
        3 * 100 * 2,
        {
            "Prices": "Supplier|Product|From quantity|Price; Alder|Cream|0|2; Alder|Cream|300|1.5",
            "Products": "Product|Shelf life; Cream|10 days",
            "Demand": "Period|Product|Demand; Jan 2027|Cream|100; Feb 2027|Cream|100; Mar 2027|Cream|100",
        },
    ),
    "term_spend_cap": (
        100 * 5 + 100 * 6,
        {
            "Prices": "Supplier|Product|Price; Alder|Ink|5; Birch|Ink|6",
            "Rules": "Rule|Amount|Supplier; budget|500|Alder",
            "Demand": "Period|Product|Demand; 1|Ink|200",
        },
    ),
    "term_spend_rebate": (
        200 * 6 * 0.9,
        {
            "Prices": "Supplier|Product|Price; Alder|Ink|6; Alder|Pen|6; Birch|Ink|5.7; Birch|Pen|5.7",
            "Suppliers": "Supplier|Rebate from|Rebate; Alder|1000|10%; Birch||",
            "Demand": "Period|Product|Demand; 1|Ink|100; 1|Pen|100",
        },
    ),
    "total_and_unit_rows": (
        70 * 9,
        {
            "Demand": "Period|Product|Demand; ||litres; 1|Oil|30; 2|Oil|40; Total||70",
        },
    ),
    "two_articles": (
        10 * 7,
        {
            "Prices": "Supplier|Product|Price|Their code; Alder|Glue|9|G-A; Alder|Glue|7|G-B",
            "Demand": "Period|Product|Demand; 1|Glue|10",
        },
    ),
    "unit_column": (
        10 * 24,
        {
            "Prices": "Supplier|Product|Price|Unit of Measure; Alder|Glove|3|Each; Birch|Glove|24|Dozen",
            "Demand": "Period|Product|Demand; 1|Glove|120",
        },
    ),
    "unit_in_header": (
        10 * 6,
        {
            "Prices": "Supplier|Product|Price (per box of 50); Alder|Screw|6",
            "Demand": "Period|Product|Demand (pieces); 1|Screw|500",
        },
    ),
    "unit_pack_price": (
        4 * 14,
        {
            "Prices": "Supplier|Product|Price|Pack Quantity; Alder|Tube|2|1; Birch|Tube|14|10",
            "Demand": "Period|Product|Demand; 1|Tube|40",
        },
    ),
    "unit_per_100_number": (
        1000 * 9 / 100,
        {
            "Prices": "Supplier|Product|Price|Per; Alder|Clip|0.25|1; Birch|Clip|9|100",
            "Demand": "Period|Product|Demand; 1|Clip|1000",
        },
    ),
    "valid_from_future": (
        200 * 12 + 100 * 9,
        {
            "Prices": "Supplier|Product|Price|Start Date|End Date; Alder|Oil|9|2027-03-01|;"
            " Birch|Oil|12|2026-07-01|",
            "Demand": "Period|Product|Demand; Jan 2027|Oil|100; Feb 2027|Oil|100; Mar 2027|Oil|100",
        },
    ),
    "valid_to_expired": (
        300 * 12,
        {
            "Prices": "Supplier|Product|Price|Valid from|Valid to; Alder|Oil|9|@2026-01-01|@2026-06-30;"
            " Birch|Oil|12|@2026-07-01|@2027-12-31",
            "Demand": "Period|Product|Demand; Jan 2027|Oil|100; Feb 2027|Oil|100; Mar 2027|Oil|100",
        },
    ),
    "wide_breaks_as_suppliers": (
        5 * 1.2,
        {
            "Prices": "Product|1+|10+|100+; Relay|1.2|0.9|0.5",
            "Demand": "Period|Product|Demand; 1|Relay|5",
        },
    ),
    "wide_dash_no_bid": (
        4 * 290 + 15 * 40,
        {
            "Prices": "Item|Alder|Birch; Gate|-|290; Post|40|No Bid",
            "Demand": "Period|Product|Demand; 1|Gate|4; 1|Post|15",
        },
    ),
    "wide_estimate_as_supplier": (
        4 * 290 + 15 * 40,
        {
            "Prices": "Item|Estimate|Alder|Birch; Gate|250|310|290; Post|45|40|44",
            "Demand": "Period|Product|Demand; 1|Gate|4; 1|Post|15",
        },
    ),
    "wide_qty_price_pairs": (
        5 * 1.2,
        {
            "Prices": "Supplier|Product|Qty 1|Price 1|Qty 2|Price 2; Alder|Relay|1|1.2|10|0.9",
            "Demand": "Period|Product|Demand; 1|Relay|5",
        },
    ),
}
PUMPS = {"Demand": table("Period|Product|Demand; 1|Pump|10")}
RATES = "Currency|Rate; GBP|1; USD|0.7"


def cost(problem):
    return solved(problem, "highs").cost


@pytest.mark.parametrize("name", CASES)
def test_the_list_gives_its_cost(name):
    expected, tables = CASES[name]
    assert cost(typed(**tables).task.problem) == pytest.approx(expected)


def test_a_column_of_currencies_needs_their_rates():
    prices = "Supplier|Product|Price|Currency Code; Alder|Oil|85|GBP; Birch|Oil|100|USD"
    assert "different currencies, GBP and USD" in refusal(prices)
    assert cost(typed(prices, Currencies=RATES).task.problem) == pytest.approx(10 * 100 * 0.7)


def test_so_do_currencies_in_number_formats(tmp_path):
    def book(**tables):
        made = workbook(
            Prices=table("Supplier|Product|Price; Alder|Pump|85; Birch|Pump|100"), **PUMPS, **tables
        )
        made["Prices"]["C2"].number_format = "[$£-809]#,##0.00"
        made["Prices"]["C3"].number_format = "[$$-409]#,##0.00"
        return made

    assert all("different currencies" in one.cause for one in file_problems(saved(book(), tmp_path)))
    assert cost(file_problem(book(Currencies=table(RATES)), tmp_path)) == pytest.approx(10 * 100 * 0.7)


def test_a_bare_lead_time_stays_periods_with_a_warning():
    read = typed(
        "Supplier|Product|Price; Alder|Oil|11; Birch|Oil|20",
        "Period|Product|Demand; Jan 2027|Oil|0; Feb 2027|Oil|0; Mar 2027|Oil|100",
        Suppliers="Supplier|Lead time; Alder|7; Birch|0",
    )
    assert cost(read.task.problem) == 100 * 20
    assert "Suppliers!B2: A lead time of 7 is read as 7 periods" in warned(read)


def test_a_lone_price_of_zero_is_warned_of():
    read = typed("Supplier|Product|Price; Alder|Washer|0; Alder|Bolt|2", "Product|Demand; Washer|50; Bolt|10")
    assert "The price of Washer is 0" in warned(read)
