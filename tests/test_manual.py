"""The commands of the manual's pages, run in their order."""

import re
import shlex
import shutil
import time

import openpyxl
import pytest

import xlsolver
from tests.conftest import REPOSITORY
from xlsolver.cli.app import execute

DOCS = REPOSITORY / "docs"


def follow(page, options=("--solver", "highs")):
    """The `options` of its solves only save time."""
    text = (DOCS / page).read_text(encoding="utf-8")
    for line in re.findall(r"^    python run\.py (.*)", text, re.MULTILINE):
        words = shlex.split(line)
        assert execute([*words, *options * (words[0] in ("solve", "award"))], time.monotonic()) == 0, line
    return text


def shown_tabs(path):
    return [sheet.title for sheet in openpyxl.load_workbook(path) if sheet.sheet_state == "visible"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(REPOSITORY / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_weekly_ordering():
    follow("weekly.md")
    made = xlsolver.orders("week.xlsx")
    assert not made.draft and made.warnings == ()
    assert made.totals["order"].tolist() == ["CP-2027-01-04-Alder", "CP-2027-01-04-Birch"]
    assert "Flour plain 16kg" in set(made.lines["description"])
    tabs = shown_tabs("week.xlsx")
    assert tabs[:3] == ["Summary", "Questions", "Orders"] and "Trucks" not in tabs


def test_a_factorys_parts(folder):
    follow("factory.md")
    assert (folder / "pumps orders until 2027-01-31" / "RP-Feb-2027-Anglia-Seals.xlsx").exists()
    assert ["25 January" in warning for warning in xlsolver.orders("pumps.xlsx").warnings] == [True]
    assert xlsolver.questions("pumps.xlsx") == xlsolver.questions("february.xlsx") == ()
    assert openpyxl.load_workbook("february.xlsx").active.title == "Summary"
    assert "Changes" in shown_tabs("february.xlsx")


def test_a_tender(folder):
    text = follow("award.md")
    assert len(list((folder / "tender round 2").iterdir())) == 4
    lines = xlsolver.orders("tender.xlsx").lines.set_index("product")
    assert lines.loc["Carton small", ["supplier", "price"]].tolist() == ["Elm", 0.26]
    (folder / "Rules.csv").write_text(re.search(r"```csv\n(Rule,.*?)```", text, re.DOTALL)[1])
    xlsolver.import_files("tender.xlsx", "Rules.csv")
    orders = xlsolver.solve("tender.xlsx", solver="highs").orders
    assert orders["supplier"].nunique() <= 3 and orders.groupby("product").size().min() == 2


def test_the_papers_example():
    follow("paper.md", ["--gap", "3%"])
    book = openpyxl.load_workbook("paper.xlsx")
    assert book.sheetnames[0] == book.active.title == "Summary"


@pytest.mark.parametrize("page", [REPOSITORY / "README.md", *DOCS.glob("*.md")], ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    targets = re.findall(r"]\(([^):#]+)[)#]", page.read_text(encoding="utf-8"))
    assert not [target for target in targets if not (page.parent / target).exists()]
