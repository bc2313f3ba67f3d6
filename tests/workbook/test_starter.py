"""The short start, and tables added to it."""

import pytest
from openpyxl import load_workbook

import xlsolver
from tests.workbook.packages import assert_sound
from tests.workbook.test_template import cells
from xlsolver.cli.app import execute
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.schema import TABLES

QUOTATIONS = [
    {"Supplier": "Near", "Product": "Tea", "Unit price": 10},
    {"Supplier": "Far", "Product": "Tea", "Unit price": 96, "Unit": "dozen", "Lead time (days)": 7},
]
DEMAND = [
    {"Period": "Jan 2027", "Product": "Tea", "Demand": 20},
    {"Period": "Feb 2027", "Product": "Tea", "Demand": 28},
]


def type_in(path, **tables):
    workbook = load_workbook(path)
    for table, entries in tables.items():
        header, *rows = cells(workbook, table)
        for row, entry in zip(rows, entries, strict=False):
            for heading, value in entry.items():
                row[[cell.value for cell in header].index(heading)].value = value
    workbook.save(path)


@pytest.fixture
def path(tmp_path):
    xlsolver.new(tmp_path / "plan.xlsx", starter=True)
    return tmp_path / "plan.xlsx"


def test_a_quotation_is_one_row_of_six_tabs(path):
    assert load_workbook(path).sheetnames == [
        "Start",
        "Prices",
        "Demand",
        "Products",
        "Suppliers",
        "Settings",
    ]
    products, suppliers = (
        [{"Product": "Tea", "Holding cost": 1}],
        [{"Supplier": "Near"}, {"Supplier": "Far", "Order cost": 50}],
    )
    type_in(path, Prices=QUOTATIONS, Demand=DEMAND, Products=products, Suppliers=suppliers)
    result = xlsolver.solve(path, solver="highs")
    # Four dozen at once, with 28 kept for a month, beat Near's 480.
    assert (result.cost, result.warnings) == (4 * 96 + 50 + 28, ())


def test_an_imported_list_and_typed_quotations_are_read_together(path, tmp_path):
    (tmp_path / "list.csv").write_text("Vendor,Item,Price\nCedar,Tea,11")
    assert xlsolver.import_files(path, tmp_path / "list.csv", table="Prices") == ()
    assert load_workbook(path).sheetnames[:3] == ["Start", "Prices CSV", "Prices"]
    type_in(path, Prices=QUOTATIONS, Demand=DEMAND)
    assert {one.name for one in read_file(path).task.problem.suppliers} == {"Near", "Far", "Cedar"}


def test_every_other_table_can_be_added_and_changes_nothing_while_empty(path):
    type_in(path, Prices=QUOTATIONS, Demand=DEMAND)
    before = read_file(path)
    xlsolver.add_tables(path, *(table.name for table in TABLES if table.name not in before.ranges))
    assert_sound(path.read_bytes())
    after = read_file(path)
    assert after.ranges.keys() == {table.name for table in TABLES}
    assert (after.task, after.warnings) == (before.task, ())


def test_an_added_table_is_read_and_never_replaced(path, capsys):
    assert execute(["add", str(path), "rules", "Currencies"], 0) == 0
    dollars = {"Supplier": "Abroad", "Product": "Tea", "Unit price": 12, "Currency": "USD"}
    rates = [{"Currency": "GBP", "Rate": 1}, {"Currency": "USD", "Rate": 0.75}]
    rule = {"Rule": "never use", "Supplier": "Far"}
    type_in(path, Prices=[*QUOTATIONS, dollars], Demand=DEMAND, Currencies=rates, Rules=[rule])
    assert xlsolver.solve(path, solver="highs").cost == 48 * 12 * 0.75
    sheet = load_workbook(path)["Rules"]
    (choices,) = sheet.data_validations.dataValidation
    assert "A7" in choices and "never use" in [cell.value for (cell,) in sheet[choices.formula1]]
    before = path.read_bytes()
    assert execute(["add", str(path), "Rules", "Transprot"], 0) == 2
    messages = capsys.readouterr().err
    assert "already has the table Rules" in messages and 'Did you mean "Transport"' in messages
    assert path.read_bytes() == before


def test_a_new_starter_takes_settings_from_a_script_until_they_are_changed(tmp_path):
    (file := tmp_path / "Settings.csv").write_text("Setting,Value\nGap,0.01\n")
    path = tmp_path / "new.xlsx"
    assert execute(["new", str(path), "--starter"], 0) == execute(["add", str(path), "Settings"], 0) == 0
    xlsolver.import_files(path, file)
    with pytest.raises(xlsolver.InputError, match="already has the table Settings"):
        xlsolver.import_files(path, file)
