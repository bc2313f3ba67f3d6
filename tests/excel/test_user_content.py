"""A click destroys nothing of the user's. shop.py works out the expected costs."""

import io

import openpyxl
from openpyxl.chart import BarChart, Reference
from openpyxl.workbook.defined_name import DefinedName

import xlsolver
from tests.excel.shop import BOLT, click, named, sheet_names, shop
from xlsolver.workbook.ownership import marker


def solved_before(titles, change):
    """The shop with result sheets of an earlier run, each holding 7 in B2."""
    book = openpyxl.load_workbook(io.BytesIO(shop()))
    for title in titles:
        book.create_sheet(title)["B2"] = 7
        book.defined_names.add(DefinedName(marker(title), attr_text=f"'{title}'!$A$1"))
    change(book)
    book.save(package := io.BytesIO())
    return package.getvalue()


def chart_of(sheet):
    chart = BarChart()
    chart.add_data(Reference(sheet, 2, 2, 2, 3))
    return chart


def test_a_sheet_that_the_user_refers_to_is_emptied_and_not_deleted(open_book):
    def refer(book):
        book["Start"]["B1"] = "='Own plan priced'!B2"
        book.defined_names.add(DefinedName("Mine", attr_text="Risk!$B$2"))
        book.defined_names.add(DefinedName("Risk_Figures", attr_text="Risk!$B$2"))
        book.defined_names.add(DefinedName("Replay_Costs", attr_text="Replay!$B$2"))

    book = open_book(solved_before(["Own plan priced", "Risk", "Replay"], refer))
    assert "180" in click(book, "SolveButton")
    assert "Replay" not in sheet_names(book)
    for title in ("Own plan priced", "Risk"):
        assert "does not apply" in book.sheets[title].range("A1").value
        assert book.sheets[title].range("B2").value is None
    assert "'Own plan priced'!B2" in str(book.sheets["Start"].range("B1").formula)
    assert book.names["Mine"].refers_to == "=Risk!$B$2"
    assert "Risk!" not in book.names["Risk_Figures"].refers_to


def test_a_sheet_with_the_users_chart_is_neither_replaced_nor_deleted(open_book):
    def add_charts(book):
        for title in ("Summary", "Risk"):
            book[title].add_chart(chart_of(book[title]), "D4")

    book = open_book(solved_before(["Summary", "Risk"], add_charts))
    assert "180" in click(book, "SolveButton")
    for title in ("Summary", "Risk"):
        assert (book.sheets[title].range("B2").value, len(book.sheets[title].charts)) == (7, 1)
    assert "Summary (2)" in book.names["Plan_Cost"].refers_to


def test_plan_for_risk_and_replay_replace_our_own_charts_whether_drawn_offline_or_live(open_book, tmp_path):
    """Period 2 needs 12 or 20, and a bolt that is short costs 50. Two orders from Acme stay best."""
    demand = [["Period", "Product", "Demand", "Probability"], [1, BOLT, 10, 1]]
    tables = {
        "Demand": [*demand, [2, BOLT, 12, 0.5], [2, BOLT, 20, 0.5]],
        "Alternatives": [["Product", "Alternative cost"], ["All", 50]],
        "ActualDemand": [["Scenario", "Period", "Product", "Demand"], ["Busy", 2, BOLT, 19]],
    }
    (path := tmp_path / "solved.xlsx").write_bytes(shop(**tables))
    xlsolver.solve(path, output=path)
    book = open_book(path.read_bytes())
    assert any(len(sheet.charts) for sheet in book.sheets)

    click(book, "PlanForRiskButton")  # It orders 20, and half the time holds 8.
    assert named(book, "Plan_Cost") == 30 * 5 + 2 * 15 + 8 / 2
    assert "Expected total cost" in click(book, "PlanToAdaptButton")
    assert "adaptive" in str(book.sheets["Summary"].used_range.value)
    click(book, "ReplayButton")  # It orders the mean, 16, and is 3 short.
    assert named(book, "Replay_Scenarios")[1][:2] == ["Busy", 26 * 5 + 2 * 15 + 3 * 50]
    assert not [title for title in sheet_names(book) if title.endswith("(2)")]
