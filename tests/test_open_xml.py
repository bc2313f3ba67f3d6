"""Every kind of file that xlsolver writes, held against the Open XML schemas and their semantic rules."""

import shutil
import zipfile
from datetime import date
from pathlib import Path

import pytest
from openxml_audit import FileFormat, OpenXmlValidator

import xlsolver
from templates.build import workbooks
from tests.excel.shop import BOLT, shop
from xlsolver.excel.building import ADDIN, add_buttons, build_addin
from xlsolver.excel.specimen import specimen
from xlsolver.workbook import report
from xlsolver.workbook.errors import Message
from xlsolver.workbook.template import starter
from xlsolver.workbook.template.adding import add_tables
from xlsolver.workbook.writing import with_layout

VALIDATOR = OpenXmlValidator(FileFormat.MICROSOFT_365, max_errors=0)
MONTHS = [date(2027, month, 1) for month in (3, 4, 5)]
EVERY_QUESTION = {
    "Demand": [
        ["Period", "Product", "Demand", "Probability"],
        *([month, BOLT, demand, 0.5] for month in MONTHS for demand in (10, 20)),
    ],
    "Alternatives": [["Product", "Alternative cost"], ["All", 50]],
    "ActualDemand": [["Scenario", "Period", "Product", "Demand"], ["Busy", MONTHS[1], BOLT, 19]],
    "OwnPlan": [["Period", "Supplier", "Product", "Quantity"], [MONTHS[0], "Acme", BOLT, 45]],
    "WhatIf": [["Variation", "Input", "Change by"], ["Dearer", "Unit price", 0.1]],
}


def is_known(error):
    """Both come from openpyxl, with its order of a font's parts and its inline texts."""
    is_font = "/fonts[1]/font[" in error.path and error.description.startswith("Unexpected element")
    return is_font or "inline-string" in error.description


def faults(path):
    errors = VALIDATOR.validate(path).errors
    return [f"{error.part_uri} {error.path}: {error.description}" for error in errors if not is_known(error)]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    (path := tmp_path_factory.mktemp("solved") / "plan.xlsm").write_bytes(add_buttons(shop(**EVERY_QUESTION)))
    xlsolver.solve(path, output=path)
    return path


def test_the_addin_and_the_templates(tmp_path):
    build_addin(tmp_path / ADDIN)
    (tmp_path / "doctor.xlsm").write_bytes(add_buttons(specimen()))
    xlsolver.new(tmp_path / "sized.xlsx", periods=2, suppliers=["A & B"], products=2, levels=2)
    for path, content in workbooks():
        (tmp_path / path.name).write_bytes(content)
    assert {path.name: found for path in tmp_path.iterdir() if (found := faults(path))} == {}


def test_results_of_every_kind(solved, tmp_path):
    assert faults(solved) == []
    again = Path(shutil.copy(solved, tmp_path))
    xlsolver.solve(again, output=again, method="adaptive", time_limit=2)
    xlsolver.what_if(again, output=again, time_limit=2)
    again.write_bytes(with_layout(again.read_bytes(), report.problems([Message("<&>", "", "Prices", "C2")])))
    assert faults(again) == []


def test_purchase_orders_and_the_next_period(solved, tmp_path):
    pages = [path for path in xlsolver.orders(solved, output=tmp_path).files if path.suffix == ".xlsx"]
    rolled = xlsolver.roll(solved, output=tmp_path / "next.xlsm").saved_to
    assert pages and [fault for path in (*pages, rolled) for fault in faults(path)] == []


def test_imports_and_added_tables(tmp_path):
    (tmp_path / "Prices.csv").write_text("Product,Unit price,Valid to,Zuschlag\n007,$5,2027-03-31,1\n")
    (tmp_path / "starter.xlsx").write_bytes(starter())
    for path in tmp_path / "made.xlsx", tmp_path / "starter.xlsx":
        xlsolver.import_files(path, [tmp_path / "Prices.csv"], supplier="Alder")
        add_tables(path, ["Settings", "Rules"])
        assert faults(path) == []


def test_results_in_workbooks_that_excel_saved_add_no_fault(shared, tmp_path):
    for path in (shared / "excel-saved").glob("*.xlsx"):
        (copy := tmp_path / path.name).write_bytes(
            with_layout(path.read_bytes(), report.problems([Message("?")]))
        )
        assert set(faults(copy)) <= set(faults(path))


def test_the_validator_finds_a_fault(solved, tmp_path):
    with zipfile.ZipFile(solved) as sound, zipfile.ZipFile(tmp_path / "broken.xlsm", "w") as broken:
        for name in sound.namelist():
            broken.writestr(name, sound.read(name).replace(b"<sheetData>", b"<drawing/><sheetData>"))
    assert faults(tmp_path / "broken.xlsm")
