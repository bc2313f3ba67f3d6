import csv
import json
import time
import zipfile
from importlib.metadata import version

import pytest
from openpyxl import load_workbook

from tests import shop
from xlsolver.cli.app import execute
from xlsolver.optimize import solving
from xlsolver.optimize.solution import Solution, SolverError


@pytest.fixture
def xlsolver(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder of its own, and gives its exit status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        return execute([str(argument) for argument in arguments], time.monotonic()), *capsys.readouterr()

    return command


@pytest.fixture
def book(tmp_path):
    return shop.saved(tmp_path / "shop.xlsx")


def named_value(path, name):
    workbook = load_workbook(path, data_only=True)
    ((sheet, cell),) = workbook.defined_names[name].destinations
    return workbook[sheet][cell].value


def test_solve_writes_into_the_file_and_sums_up(xlsolver, book):
    status, output, messages = xlsolver("solve", book)
    assert (status, output) == (0, "")
    assert "Expected total cost: 480.00" in messages and str(book) in messages
    assert named_value(book, "Plan_Cost") == shop.OPTIMUM


def test_a_second_solve_replaces_the_results(xlsolver, book):
    xlsolver("solve", book)
    sheets = load_workbook(book).sheetnames
    assert xlsolver("solve", book)[0] == 0
    assert load_workbook(book).sheetnames == sheets


@pytest.mark.parametrize("solver", ["auto", "cbc", "highs"])
def test_json(xlsolver, book, solver):
    before = book.read_bytes()
    status, output, _ = xlsolver("solve", book, "--output", "copy.xlsx", "--solver", solver, "--json")
    result = json.loads(output)
    assert (status, result["status"], result["cost"]) == (0, "optimal", shop.OPTIMUM)
    assert result["bound"] == pytest.approx(shop.OPTIMUM, rel=1e-4) and 0 <= result["gap"] <= 1e-4
    assert result["seconds"] > 0
    none = dict.fromkeys(("transport", "late", "reject", "alternative", "contract"), 0)
    assert result["costs"] == {"order": 50, "purchase": 400, "holding": 30, **none}
    (order,) = result["orders"]
    assert order.items() >= {"period": 1, "supplier": "Far", "product": "Tea", "quantity": 50}.items()
    assert result["stock"][0].items() >= {"period": 1, "product": "Tea", "quantity": 30}.items()
    assert result["trucks"] == result["alternative"] == []
    assert book.read_bytes() == before
    assert named_value("copy.xlsx", "Plan_Cost") == shop.OPTIMUM


def test_flags_win_over_settings(xlsolver, tmp_path, monkeypatch):
    settings = [("Setting", "Value"), ("Solver", "cbc"), ("Time limit", 5), ("Gap", 0.5), ("Seed", 3)]
    book, seen = shop.saved(tmp_path / "shop.xlsx", Settings=settings), []
    monkeypatch.setattr(
        solving, "solve", lambda problem, *_, **__: seen.append(problem.settings) or Solution("infeasible")
    )
    xlsolver("solve", book, "--method", "recourse", "--solver", "highs", "--time-limit", 9, "--gap", 0)
    (used,) = seen
    assert (used.method, used.solver, used.time_limit, used.gap, used.seed) == ("recourse", "highs", 9, 0, 3)
    xlsolver("solve", book, "--gap", "2%")
    assert seen[-1].gap == 0.02


def test_no_plan_is_status_1_with_the_cells(xlsolver, tmp_path):
    book = shop.saved(tmp_path / "shop.xlsx", Capacity=shop.TOO_LITTLE_CAPACITY)
    before = book.read_bytes()
    status, output, messages = xlsolver("solve", book, "--json", "--csv", "orders.csv")
    result = json.loads(output)
    assert (status, result["status"], result["cost"], result["orders"]) == (1, "infeasible", None, [])
    assert "Capacity!B2" in messages
    assert list(tmp_path.iterdir()) == [book] and book.read_bytes() == before


def test_a_variation_may_have_a_plan_where_the_base_has_none(xlsolver, tmp_path):
    more = [("Variation", "Input", "Set to"), ("More", "Capacity", 100)]
    book = shop.saved(tmp_path / "shop.xlsx", Capacity=shop.TOO_LITTLE_CAPACITY, WhatIf=more)
    status, output, _ = xlsolver("what-if", book, "--json")
    assert (status, [one["cost"] for one in json.loads(output)["variations"]]) == (0, [None, shop.OPTIMUM])
    assert "Comparison" in load_workbook(book).sheetnames


def test_a_what_if_that_runs_out_of_time_says_what_to_do(xlsolver, tmp_path, monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: Solution("no plan found"))
    status, _, messages = xlsolver("what-if", shop.saved(tmp_path / "shop.xlsx", WhatIf=shop.WITHOUT_FAR))
    assert status == 1 and "more time" in messages


def test_a_dead_solver_is_a_message_and_leaves_the_file(xlsolver, book, monkeypatch):
    def die(*_, **__):
        raise SolverError("CBC ended unexpectedly.")

    monkeypatch.setattr(solving, "solve", die)
    before = book.read_bytes()
    status, output, messages = xlsolver("solve", book, "--json")
    assert (status, json.loads(output)["status"]) == (1, "no plan found")
    assert "CBC ended unexpectedly." in messages
    assert book.read_bytes() == before


@pytest.mark.parametrize("command", ["check", "solve", "what-if"])
def test_a_bad_cell_is_status_2_and_leaves_the_file(xlsolver, tmp_path, command):
    book = shop.saved(tmp_path / "shop.xlsx", Holding=[("Product", "Holding cost"), ("Tea", "[/b]tbd\u009b")])
    before = book.read_bytes()
    status, output, messages = xlsolver(command, book)
    assert (status, output) == (2, "")
    assert "Holding!B2" in messages and "[/b]tbd" in messages and "\u009b" not in messages
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.xlsx", "missing.xlsx"),
        ("check missing.xlsx", "missing.xlsx"),
        ("solve shop.xlsx --solver gurobi", "gurobi"),
        ("solve shop.xlsx --time-limit -1", "Time limit"),
        ("solve shop.xlsx --time-limit nan", "Time limit"),
        ("solve shop.xlsx --gap soon", "--gap"),
        ("solve shop.xlsx --output nowhere/copy.xlsx", "folder that exists"),
        ("solve shop.xlsx --csv shop.xlsx", "must end in .csv"),
        ("solve shop.xlsx --csv nowhere/orders.csv", "folder that exists"),
        ("price shop.xlsx", "OwnPlan"),
        ("replay shop.xlsx", "ActualDemand"),
        ("what-if shop.xlsx", "WhatIf"),
        ("export shop.xlsx shop.xlsx", "must end in .lp or .mps"),
        ("export shop.xlsx nowhere/model.lp", "model.lp"),
        ("install --output shop.xlsx", "must end in .xlam"),
        ("new shop.xlsx --example", "already exists"),
        ("new plan.xls", "must end in .xlsx or .xlsm"),
        ("new nowhere/plan.xlsx", "plan.xlsx"),
        ("new plan.xlsx --example --periods 3", "periods"),
        ("new plan.xlsx --example --business-example", "one example"),
        ("new plan.xlsx --products 0", "at least 1"),
        ("new plan.xlsx --periods 999999999", "too large"),
        ("new plan.xlsx --suppliers Acme,ACME", "only once"),
    ],
)
def test_a_bad_argument_is_status_2_and_changes_nothing(xlsolver, book, arguments, message):
    before = book.read_bytes()
    status, output, messages = xlsolver(*arguments.split())
    assert (status, output) == (2, "")
    assert message in messages
    assert list(book.parent.iterdir()) == [book] and book.read_bytes() == before


def test_check_counts_and_warns(xlsolver, tmp_path):
    prices = [("Supplier", "Product", "From quantity", "Unit price"), ("Near", "Tea", 0, 10)]
    prices += [("Near", "Tea", 5, 11), ("Far", "Tea", 0, 8)]
    status, _, messages = xlsolver("check", shop.saved(tmp_path / "shop.xlsx", Prices=prices))
    assert status == 0
    assert "2 periods, 2 suppliers, 1 product, 4 offers" in messages and "Warning: Prices!" in messages


def test_price(xlsolver, tmp_path):
    book = shop.saved(tmp_path / "shop.xlsx", OwnPlan=shop.OWN_PLAN)
    status, output, messages = xlsolver("price", book, "--json")
    assert status == 0 and "saves 30" in messages
    assert json.loads(output)["own_plan"].items() >= {"cost": 510, "saving": 30, "breaches": []}.items()


def test_replay(xlsolver, tmp_path):
    status, _, messages = xlsolver("replay", shop.saved(tmp_path / "shop.xlsx", **shop.BUSY))
    assert status == 0 and f"Scenario Busy costs {shop.BUSY_COST}.00" in messages


def test_what_if_keeps_the_last_solve(xlsolver, tmp_path):
    book = shop.saved(tmp_path / "shop.xlsx", WhatIf=shop.WITHOUT_FAR)
    xlsolver("solve", book)
    status, output, messages = xlsolver("what-if", book, "--json")
    assert status == 0 and "+30.00" in messages
    assert [(one["cost"], one["difference"]) for one in json.loads(output)["variations"]] == [
        (shop.OPTIMUM, None),
        (510, 30),
    ]
    assert {"Summary", "Comparison"} <= set(load_workbook(book).sheetnames)


def test_names_stay_text_in_csv(xlsolver, tmp_path):
    prices = [("Supplier", "Product", "Unit price"), ("=1+1", "Tea", 8)]
    book = shop.saved(tmp_path / "shop.xlsx", Prices=prices, OrderCosts=[("Order cost",), (50,)])
    assert xlsolver("solve", book, "--csv", "orders.csv")[0] == 0
    with (tmp_path / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(row["supplier"], row["quantity"]) for row in csv.DictReader(file)] == [("'=1+1", "50")]


@pytest.mark.parametrize(("name", "section"), [("model.lp", "Subject To"), ("model.mps", "ROWS")])
def test_export(xlsolver, book, name, section):
    assert xlsolver("export", book, name)[0] == 0
    model = book.with_name(name).read_text()
    assert section in model and "Far_Tea" in model


def test_import_then_solve(xlsolver, tmp_path):
    for name, rows in shop.TABLES.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(";".join(map(str, row)) for row in rows))
    assert xlsolver("import", "plan.xlsx", *(f"{name}.csv" for name in shop.TABLES))[0] == 0
    assert json.loads(xlsolver("solve", "plan.xlsx", "--json")[1])["cost"] == shop.OPTIMUM


def test_an_import_takes_one_table(xlsolver, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("Product,Demand\nTea,20\n")
    status, _, said = xlsolver(
        "import", "plan.xlsx", "a.csv", "b.csv", "--table", "History", "--table", "Demand"
    )
    assert status == 2 and "--table" in said and not (tmp_path / "plan.xlsx").exists()


def test_new_with_buttons(xlsolver):
    assert xlsolver("new", "plan.xlsm", "--business-example")[0] == 0
    with zipfile.ZipFile("plan.xlsm") as package:
        assert "xl/vbaProject.bin" in package.namelist()
    status, _, messages = xlsolver("check", "plan.xlsm")
    assert status == 0 and "6 periods, 5 suppliers, 4 products" in messages


def test_new_with_names(xlsolver):
    assert xlsolver("new", "plan.xlsx", "--suppliers", "Acme, =1+1", "--products", "2")[0] == 0
    cells = [row[0] for row in load_workbook("plan.xlsx")["Suppliers"]["A7:A8"]]
    assert [(cell.value, cell.data_type) for cell in cells] == [("Acme", "s"), ("=1+1", "s")]


def test_install_can_only_build(xlsolver):
    assert xlsolver("install", "--output", "tool.xlam")[0] == 0
    assert zipfile.is_zipfile("tool.xlam")


def test_version(xlsolver):
    assert xlsolver("--version") == (0, f"xlsolver {version('xlsolver')}\n", "")


def test_check_names_the_tables_that_hold_values(xlsolver, tmp_path):
    (tmp_path / "Prices.csv").write_text("Supplier,Product,Unit price\nNear,Tea,10\n")
    (tmp_path / "Demand.csv").write_text("Period,Product,Demand\n1,Tea,20\n")
    xlsolver("import", "tea.xlsx", "Prices.csv", "Demand.csv")
    assert "Tables with values: Prices, Demand." in xlsolver("check", "tea.xlsx")[2]
