from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from tests.problems import offer, problem
from tests.workbook.packages import named, opened
from tests.workbook.report.test_sheets import answer, reported
from xlsolver.analysis.findings import Findings
from xlsolver.api import frames
from xlsolver.problem.terms import Quoted
from xlsolver.workbook.report.order_lines import order_line

MONTHS = tuple(date(2027, month, 1) for month in (1, 2, 3, 4))
# 24 USD a dozen at 0.7 GBP is 1.40 GBP each.
DOZENS = offer(1.4, article="B-12", quoted=Quoted("dozen", 12, 1, "USD", 0.7, lead_days=7))
HUNDREDS = offer(0.09, supplier=1, quoted=Quoted(per=100))
SHOP = replace(problem([120, 1000, 0], DOZENS, HUNDREDS, unit="each"), period_starts=MONTHS, currency="GBP")
SOLVED = answer(SHOP, [120, 0, 0, 1000, 0, 0])


def test_the_sheet_shows_the_suppliers_words_beside_the_first_eight_columns():
    book = opened(reported(Findings(SOLVED), SHOP))
    heading, first, second = named(book, "Plan_Order_Lines")
    assert list(heading[8:14]) == ["Order by", "Our unit", "Stock", "Cover", "Why this quantity", "Article"]
    assert [*first[8:10], *first[13:]] == [date(2026, 12, 25), "each", "B-12", 10, "dozen", 24, 1, "USD", 240]
    assert [*second[8:10], *second[13:]] == [date(2027, 2, 1), "each", None, 1000, "each", 9, 100, "GBP", 90]
    assert list(named(book, "Plan_Orders")[1]) == [1, "S1", "P1", 120, 1, 1.4, pytest.approx(168), 1]


def test_a_day_stays_the_same_in_a_workbook_that_counts_from_1904(tmp_path):
    into = openpyxl.Workbook()
    into.epoch = datetime(1904, 1, 1)
    into.save(tmp_path / "mac.xlsx")
    book = opened(reported(Findings(SOLVED), SHOP, into=(tmp_path / "mac.xlsx").read_bytes()))
    assert named(book, "Plan_Order_Lines")[2][8] == date(2027, 2, 1)


def test_programs_get_the_same():
    assert frames.orders(SHOP, SOLVED).iloc[0, 9:].to_dict() == {
        "order_by": "2026-12-25",
        "unit": "each",
        "article": "B-12",
        "supplier_quantity": 10,
        "supplier_unit": "dozen",
        "supplier_price": 24,
        "per": 1,
        "currency": "USD",
        "supplier_amount": 240,
    }


@pytest.mark.parametrize(
    ("days", "periods", "day"),
    [(None, 1, date(2027, 1, 1)), (45, 2, date(2027, 1, 15)), (10, 2, date(2027, 1, 31))],
)
def test_the_day_to_order_by_brings_the_goods_in_time_and_is_never_after_its_period(days, periods, day):
    ordered = replace(SHOP.offers[0], lead_time=periods, quoted=Quoted(lead_days=days))
    assert order_line(SHOP, ordered, 1, 1).order_by == day
