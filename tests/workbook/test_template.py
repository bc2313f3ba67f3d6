import io
import zipfile
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import xlsolver
from templates.build import workbooks
from tests.conftest import REPOSITORY
from tests.libreoffice import converted
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.schema import TABLES
from xlsolver.workbook.schema.variable import VARIABLES
from xlsolver.workbook.template import Size, template

TYPED_TABLES = [table for table in TABLES if table.name != "Matches"]


def opened(example=None, **size):
    return load_workbook(io.BytesIO(template(example, Size(**size))))


def cells(workbook, table):
    ((sheet, area),) = workbook.defined_names[table].destinations
    return workbook[sheet][area]


def fill(workbook, table, heading, value):
    """Types a value under the first such heading, in the first row that has keys."""
    rows = cells(workbook, table)
    top, column = next((i, j) for i in (0, 1) for j, cell in enumerate(rows[i]) if cell.value == heading)
    next(row for row in rows[top + 1 :] if row[0].value)[column].value = value


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        # The properties name openpyxl's version.
        return {name: package.read(name) for name in package.namelist() if not name.startswith("docProps")}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    path = tmp_path_factory.mktemp("paper") / "plan.xlsx"
    xlsolver.new(path, example="paper")
    return read_file(path)


def test_the_templates_folder_is_current():
    stale = [path.name for path, content in workbooks() if parts(path.read_bytes()) != parts(content)]
    assert not stale, "run: python templates/build.py"


def test_the_example_holds_the_appendix(paper):
    problem = paper.task.problem
    settings, last_need = problem.settings, problem.needs[5][2]
    assert (settings.whole_stock, settings.surplus, settings.time_limit) == (True, "lost", 10)
    offer = problem.offers[problem.offers_at[3, 0, 0][0]]
    assert [offer.prices.total(quantity) for quantity in (5, 6, 16)] == [5 * 20, 6 * 18, 16 * 15]
    assert (offer.capacity, offer.reject_rate, offer.reject_penalty, offer.late_penalty) == (50, 0.075, 10, 1)
    assert (last_need.demand.mean, last_need.alternative_cost) == (pytest.approx(56.625), 750)
    first, second = paper.task.scenarios
    assert first.reject_rate[problem.offers_at[5, 0, 1][0]] == 0.031
    assert second.late_rate[problem.offers_at[5, 4, 2][0]] == 0.074
    assert len(paper.task.variations) == 3 and not paper.warnings


def test_the_example_is_the_same_problem_as_in_long_form(paper, shared):
    long_form = read_file(shared / "cases" / "paper.xlsx").task.problem
    assert paper.task.problem == replace(long_form, settings=replace(long_form.settings, time_limit=10))


def test_the_assumed_capacities_are_marked():
    workbook = opened("paper")
    marked = {
        (sheet.title, cell.value)
        for sheet in workbook
        for row in sheet
        for cell in row
        if "assumed" in cell.style
    }
    assert marked == {("Settings", 50), ("Warehouse", 100)}
    assert all("assumed" in workbook[sheet]["A3"].value for sheet, _ in marked)


def test_the_business_example_has_a_plan_that_beats_its_own(tmp_path):
    xlsolver.new(tmp_path / "bakery.xlsx", example="business")
    result = xlsolver.solve(tmp_path / "bakery.xlsx", gap=0.03, solver="highs", time_limit=300)
    assert result.status == "optimal" and not result.warnings
    assert result.own_plan.saving > 0 and "budget for Dec" in result.own_plan.breaches[0]
    assert result.scenarios["scenario"].tolist() == ["Quiet Christmas", "Busy Christmas"]


def test_the_blank_one_has_a_place_for_every_term():
    workbook = opened()
    for table in TYPED_TABLES:
        texts = {cell.value for row in cells(workbook, table.name) for cell in row}
        elsewhere = (table.main, table.tier_start)
        missing = {column.name for column in table.columns if column not in elsewhere} - texts
        assert missing == ({"Contract cost"} if table.name == "Penalties" else set())


def test_period_cells_are_text_and_value_cells_are_validated():
    workbook = opened()
    for table in TYPED_TABLES:
        header, *rows = cells(workbook, table.name)
        periods = [row[i] for i, cell in enumerate(header) if cell.value == "Period" for row in rows[1:]]
        assert {cell.number_format for cell in periods} <= {"@"}
    rules = workbook["Rates"].data_validations.dataValidation
    assert [(rule.type, rule.formula1, rule.formula2) for rule in rules if "D7" in rule] == [
        ("decimal", "0", "1")
    ]


def test_the_inputs_offered_for_a_what_if_can_all_change():
    (offered,) = (rule for rule in opened()["WhatIf"].data_validations.dataValidation if "B7" in rule)
    assert set(offered.formula1.strip('"').split(",")) <= set(VARIABLES)


def test_the_untouched_blank_asks_only_for_prices_and_demand(tmp_path):
    xlsolver.new(tmp_path / "blank.xlsx")
    with pytest.raises(xlsolver.InputError) as raised:
        xlsolver.check(tmp_path / "blank.xlsx")
    assert [problem.sheet for problem in raised.value.problems] == ["Prices", "Demand"]


@pytest.mark.parametrize(
    ("size", "price_heading"),
    [
        ({"periods": 1, "suppliers": 1, "products": 1, "levels": 1}, "P1"),
        ({"periods": 1, "suppliers": 2, "products": 10, "levels": 5}, "DL1"),
        ({"periods": ["May"], "suppliers": ["Acme"], "products": ["Tea"], "levels": 2}, "DL1"),
    ],
)
def test_a_blank_of_any_size_can_be_filled_and_solved(tmp_path, size, price_heading):
    workbook = opened(**size)
    fill(workbook, "Prices", price_heading, 4)
    fill(workbook, "Demand", "Demand", 7)
    fill(workbook, "Capacity", "Pack size", 5)
    fill(workbook, "Suppliers", "Contract cost", 100)
    fill(workbook, "OrderCosts", "Order cost", 3)
    workbook.save(tmp_path / "plan.xlsx")
    assert xlsolver.solve(tmp_path / "plan.xlsx").cost == 10 * 4 + 100 + 3


def test_libreoffice_opens_each_and_saves_the_same_problem(paper, tmp_path):
    originals = sorted((REPOSITORY / "templates").glob("*.xlsx"))
    saved = {path.stem: path for path in converted(originals, tmp_path)}
    for path in saved.values():
        assert not [
            cell for sheet in load_workbook(path) for row in sheet for cell in row if cell.data_type == "e"
        ]
    assert read_file(saved["example"]).task.problem == paper.task.problem
