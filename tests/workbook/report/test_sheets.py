from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from tests.conftest import REPOSITORY
from tests.libreoffice import converted
from tests.problems import offer, problem, tiers, truck
from tests.workbook.packages import assert_sound, named, opened, parts_of, saved
from xlsolver.analysis import study
from xlsolver.analysis.findings import Findings, Risk, Rival
from xlsolver.optimize.completion import keeping_leftovers
from xlsolver.optimize.solution import Control, Solution
from xlsolver.problem.pricing import price
from xlsolver.problem.task import Task
from xlsolver.problem.wording import Remark
from xlsolver.workbook.errors import Message
from xlsolver.workbook.ownership import PRIVATE, PUBLIC
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.reading.inputs import Inputs
from xlsolver.workbook.report import problems, report
from xlsolver.workbook.report.status import status_sentence
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.template import template
from xlsolver.workbook.writing import with_layout

SHOP = problem(
    [10, 20],
    offer({0: 5, 20: 4}),
    offer(tiers({0: 9, 2: 6}, incremental=True), supplier=1),
    trucks={0: (truck(16, 30),)},
    contract_cost={1: 7},
    holding=1,
    order_cost=2,
)
ORDERS = [24, 0, 0, 6]
"""24 from S1 in period 1, in 2 trucks, and 6 from S2 in period 2."""
TOTAL = 2 * 2 + (24 * 4 + 2 * 9 + 4 * 6) + 2 * 30 + 14 * 1 + 7


def answer(asked=SHOP, orders=ORDERS, status="feasible", **more):
    plan = keeping_leftovers(asked, np.array(orders, float))
    return Solution(status, plan, price(asked, plan), **more)


def reported(findings, asked=SHOP, warnings=(), into=None):
    inputs = Inputs(Task(asked), warnings, "fingerprint", {}, {}, lambda fact: (), cycle=None)
    content = with_layout(into or saved(openpyxl.Workbook()), report(inputs, findings))
    assert_sound(content)
    return content


def texts(sheet):
    return "\n".join(value for row in sheet.values for value in row if isinstance(value, str))


@pytest.fixture(scope="module")
def book():
    return opened(reported(Findings(answer(bound=0.9 * TOTAL))))


def test_the_summary_has_the_costs_and_the_suppliers(book):
    figures = [named(book, f"Plan_{name}") for name in ("Cost", "Status", "Gap", "Bound")]
    assert figures == [TOTAL, "feasible", pytest.approx(0.1), pytest.approx(0.9 * TOTAL)]
    assert [row[1] for row in named(book, "Plan_Costs")] == ["Amount", 4, 138, 60, 0, 0, 0, 14, 7]
    assert named(book, "Plan_Suppliers")[1:] == [
        ("S1", 96, 96 / 138, 1, 1, 60, 0),
        ("S2", 42, 42 / 138, 1, 1, 0, 7),
    ]


def test_orders_show_their_tier_and_average_price(book):
    assert named(book, "Plan_Orders") == [
        ("Period", "Supplier", "Product", "Quantity", "Tier", "Unit price", "Amount", "Arrives"),
        (1, "S1", "P1", 24, 2, 4, 96, 1),
        (2, "S2", "P1", 6, 2, (2 * 9 + 4 * 6) / 6, 42, 2),
    ]
    assert list(book["Order grid"].values)[-2:] == [("P1", "S1", 24, None, 24), ("P1", "S2", None, 6, 6)]


def test_trucks_show_their_fill(book):
    assert named(book, "Plan_Trucks")[1:] == [(1, "S1", None, 2, 32, 24, 24 / 32, 60)]


def test_stock_follows_the_goods(book):
    assert named(book, "Plan_Stock") == [
        ("Period", "Product", "Opening", "Arrivals", "Alternative", "Demand", "Surplus lost", "Closing"),
        (1, "P1", 0, 24, 0, 10, 0, 14),
        (2, "P1", 14, 6, 0, 20, 0, 0),
    ]


def test_three_sheets_have_a_chart(book):
    assert [sheet.title for sheet in book if sheet._charts] == ["Summary", "Order grid", "Stock"]


def test_the_summary_sets_the_plan_in_context(book):
    solution, nothing = answer(), np.zeros((2, 1))
    findings = Findings(
        solution,
        risk=Risk(np.array([200.0, 300.0]), solution.price.costs, nothing, nothing, nothing, 0.0),
        risk_warning="It costs more on average.",
        policy=Rival(solution.plan, solution.price, {"purchase": 5, "order": 3}, "It beats the policy."),
        notes=(Remark("It overbuys."),),
    )
    fuller = opened(reported(findings, warnings=(Message("An odd price.", "", "Prices", "D7"),)))
    figures = dict(named(fuller, "Plan_Figures"))
    assert (figures["Planned cost"], figures["Simulated cost"]) == (TOTAL, 250)
    assert figures["Saving against the simple policy"] == 8
    for sentence in ("more on average.", "beats the policy.", "It overbuys.", "Prices!D7: An odd price."):
        assert sentence in texts(fuller["Summary"])
    assert "Risk" in fuller.sheetnames
    assert opened(reported(Findings(solution), into=saved(fuller))).sheetnames == book.sheetnames


def test_with_no_plan_no_old_order_stays():
    findings = Findings(Solution("infeasible", reasons=(Remark("P1 needs 10."),)))
    book = opened(reported(findings, into=reported(Findings(answer()))))
    assert book.sheetnames == ["Summary", "Sheet", "As read", "Plan check"]
    assert "P1 needs 10." in texts(book["Summary"]) and named(book, "Plan_Cost") == "–"


def test_the_summary_starts_with_what_to_order_and_hides_what_is_nothing(book):
    summary = book["Summary"]
    shown = [row for row in summary.rows if not summary.row_dimensions[row[0].row].hidden]
    firsts = [row[0].value for row in shown]
    assert firsts[2] == "What to do now"
    assert [cell.value for cell in shown[5][:3]] == ["S1", 96 + 2 + 60, 1]
    assert "Transport" in firsts and "Late penalties" not in firsts and "Status" not in firsts


def test_the_answers_go_in_front_and_the_users_sheets_keep_their_order_and_names():
    own = openpyxl.Workbook()
    own.create_sheet("Notes").print_area = "A1:B2"
    own.active, own["Sheet"].sheet_view.tabSelected, own["Notes"].sheet_view.tabSelected = 1, False, True
    book = opened(reported(Findings(answer()), into=saved(own)))
    assert book.sheetnames[:8] == [
        *("Summary", "Orders", "Order grid", "Trucks", "Stock"),
        "Sheet",
        "Notes",
        "As read",
    ]
    assert book["Notes"].print_area == "'Notes'!$A$1:$B$2" and book["Orders"].print_area.startswith(
        "'Orders'"
    )
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [book.active.title] == ["Notes"]


def test_results_move_to_the_front_once_and_then_stay_where_the_user_puts_them():
    earlier = (REPOSITORY / "tests/release_2/workshop.xlsx").read_bytes()
    assert opened(earlier).sheetnames[0] != "Summary"
    book = opened(reported(Findings(answer()), into=earlier))
    assert book.sheetnames[:3] == ["Summary", "Orders", "Order grid"]
    book.move_sheet("Summary", 6)
    assert opened(reported(Findings(answer()), into=saved(book))).sheetnames == book.sheetnames


def test_a_sheet_is_hidden_only_while_it_is_empty_or_the_user_hid_it():
    no_trucks = Findings(answer(orders=[0, 10, 0, 20]))
    empty = reported(no_trucks)
    assert opened(empty)["Trucks"].sheet_state == "hidden"
    book = opened(filled := reported(Findings(answer()), into=empty))
    assert book["Trucks"].sheet_state == "visible"
    assert opened(reported(no_trucks, into=filled))["Trucks"].sheet_state == "hidden"
    book["Trucks"].sheet_state = "hidden"
    assert opened(reported(Findings(answer()), into=saved(book)))["Trucks"].sheet_state == "hidden"


@pytest.mark.parametrize(
    ("terms", "units", "cover", "reason"),
    [
        ({}, 30, 2, "Need of period 1 to 2"),
        ({"pack_size": 12}, 36, 2 + 6 / 15, "Need of period 1 to 2; packs of 12"),
        ({"minimum_order": 45}, 45, 3, "Need of period 1 to 2; minimum order of 45"),
        ({"prices": {0: 5, 33: 4}}, 33, 2 + 3 / 15, "Need of period 1 to 2; price break at 33"),
        ({"capacity": 30}, 30, 2, "Need of period 1 to 2; all that the supplier can deliver"),
        ({}, 60, 4, "Need of period 1 to 2; 30 more than needed"),
    ],
)
def test_an_order_shows_its_stock_its_cover_and_its_reason(terms, units, cover, reason):
    asked = problem([10, 20], offer(terms.pop("prices", 5), **terms))
    header, line = named(opened(reported(Findings(answer(asked, [units, 0])), asked)), "Plan_Order_Lines")
    said = dict(zip(header, line, strict=True))
    assert (said["Stock"], said["Cover"], said["Why this quantity"]) == (0, pytest.approx(cover), reason)


def test_a_plan_that_orders_nothing():
    idle = problem([0], offer(5))
    book = opened(reported(Findings(answer(idle, [0])), idle))
    assert named(book, "Plan_Cost") == 0 and named(book, "Plan_Orders")[1:] == [(None,) * 8]


@pytest.mark.parametrize(("count", "series"), [(12, 10), (60, 1)])
def test_many_products_share_a_few_series_and_none_is_lost(count, series):
    many = problem({p: [0, p + 100] for p in range(count)}, *(offer(1, product=p) for p in range(count)))
    bought = [p + 100 for p in range(count)]
    content = reported(Findings(answer(many, bought + [0] * count)), many)
    assert parts_of(content)["xl/charts/chart2.xml"].count(b"<c:ser>") == series
    first_period = next(row for row in opened(content)["Stock"].values if row[0] == "1")
    assert sum(filter(None, first_period[1:])) == sum(bought)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"status": "optimal", "bound": TOTAL}, "proven that no plan costs less"),
        ({"status": "optimal", "bound": TOTAL * (1 - 1e-6)}, "settings ask: no plan can be more than 0.01%"),
        ({"bound": TOTAL * (1 - 0.004)}, "no plan can be more than 0.4% cheaper"),
        ({"bound": TOTAL * (1 - 0.00401)}, "no plan can be more than 0.41% cheaper"),
        ({"bound": TOTAL * 0.9, "stopped": True}, "10% cheaper. You stopped"),
        ({"bound": TOTAL * 0.9, "repeatable": False}, "prove more. The time limit cut it short"),
        ({"bound": TOTAL * 0.9, "stalled": True}, "10% cheaper. The search ended early, as neither"),
        ({}, "no proof"),
    ],
)
def test_the_status_promises_no_more_than_was_proven(changes, words):
    assert words in status_sentence(replace(answer(), **changes))


def test_problems_link_to_their_cells_and_go_once_mended():
    messages = [Message('"tbd" is no price.', "Type one.", "Sheet", "D7"), Message("Demand is missing.")]
    listed = with_layout(reported(Findings(answer())), problems(messages))
    book = opened(listed)
    assert list(book["Problems"].values)[-2:] == [
        ("Sheet!D7", '"tbd" is no price.', "Type one.", "must mend"),
        (None, "Demand is missing.", None, "must mend"),
    ]
    assert book["Problems"]["A5"].hyperlink.location == "'Sheet'!D7" and named(book, "Plan_Cost") == TOTAL
    assert "Problems" not in opened(with_layout(listed, problems([]))).sheetnames
    assert "Problems" not in opened(reported(Findings(answer()), into=listed)).sheetnames


def test_the_solved_examples_recalculate_with_no_error_and_read_as_before(tmp_path):
    fingerprints = {}
    for example in ("paper", "business"):
        path = tmp_path / f"{example}.xlsx"
        path.write_bytes(template(example))
        inputs = read_file(path, {})
        findings = study.solve(inputs.task, Control.lasting(1))
        path.write_bytes(with_layout(path.read_bytes(), report(inputs, findings)))
        assert_sound(path.read_bytes())
        fingerprints[path] = inputs.fingerprint
    for before, after in zip(fingerprints, converted(list(fingerprints), tmp_path / "out"), strict=True):
        book = opened(after.read_bytes())
        assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "e"]
        assert not named(book, "Plan_Notice")
        added = book.defined_names.keys() - {table.name for table in TABLES}
        assert all(name.startswith((*PUBLIC, PRIVATE)) for name in added)
        assert read_file(before, {}).fingerprint == read_file(after, {}).fingerprint == fingerprints[before]
