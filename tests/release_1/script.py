"""A user's program, written against release 1. It prints what it finds as JSON. Do not bring it up to date.

It runs in a folder with copies of the workbooks beside it. recorded.json is its output under release 1.
"""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd

import xlsolver

TABLES = ("orders", "trucks", "stock", "alternative", "scenarios", "replay", "estimates")
NAMES = ("Plan_Cost", "Plan_Status", "Plan_Orders", "Plan_Trucks", "Plan_Stock", "Plan_Suppliers")


def command(line):
    done = subprocess.run([sys.executable, "-m", "xlsolver", *line.split()], capture_output=True, text=True)
    return done.returncode, done.stdout


def records(frame):
    return json.loads(frame.to_json(orient="records"))


def named_ranges(path):
    book, found = openpyxl.load_workbook(path, data_only=True), {}
    found["sheets"] = {title: title in book for title in ("Summary", "Summary (2)", "Orders", "Mine")}
    for name in NAMES:
        ((sheet, area),) = book.defined_names[name].destinations
        cells = book[sheet][area]
        found[name] = [[cell.value for cell in row] for row in cells] if ":" in area else cells.value
    return found


def from_python():
    result = xlsolver.solve("cafe.xlsx", output="solved.xlsx", gap=0, solver="highs", time_limit=300, seed=1)
    comparison = xlsolver.what_if("cafe.xlsx", gap=0, solver="highs", time_limit=300)
    return {
        "figures": [result.status, result.cost, result.stopped, result.saved_to.name],
        "costs": result.costs,
        "emissions": result.emissions,
        "own plan": [result.own_plan.cost, result.own_plan.saving],
        "tables": {name: records(getattr(result, name)) for name in TABLES},
        "variations": records(comparison.variations[["variation", "status", "cost", "difference"]]),
        "names": named_ranges("solved.xlsx"),
    }


def from_frames():
    tables = {
        "Prices": pd.DataFrame({"Vendor": ["Near", "Far"], "Article": "Tea", "Price": [10, 8]}),
        "Suppliers": pd.DataFrame({"Supplier": ["Near", "Far"], "Lead time": [0, 1]}),
        "Demand": pd.DataFrame({"Period": [1, 2], "SKU": "Tea", "Demand": [20, 30]}),
        "Holding": pd.DataFrame({"Holding cost": [1]}),
    }
    found = {"orders": xlsolver.solve(tables, solver="cbc").orders.to_numpy().tolist()}
    tables["Demand"]["Demand"] = [20, "many"]
    try:
        xlsolver.check(tables)
    except xlsolver.InputError as error:
        found["problems"] = [[problem.sheet, problem.cell] for problem in error.problems]
    return found


def the_bakery():
    result = xlsolver.solve("bakery.xlsx", gap=0.2, solver="highs", time_limit=300)
    return {
        "warnings": list(xlsolver.check("bakery.xlsx")),
        "own plan": result.own_plan.costs,
        "in scenarios": result.scenarios["own_plan_cost"].tolist(),
    }


def from_the_command_line():
    Path("export.csv").write_text("Period;Product;Demand\nJan;Tea;40\nFeb;Coffee;12,5\n", encoding="utf-8")
    lines = [
        "new blank.xlsx --periods Jan,Feb --suppliers 2 --products Tea,Coffee --levels 2",
        "import cafe.xlsx export.csv --table Demand",
        "import cafe.xlsx export.csv --table Demand --replace",
    ]
    statuses = [command(line)[0] for line in lines]
    status, output = command(
        "solve cafe.xlsx --json --csv orders.csv --gap 0 --solver highs --time-limit 300"
    )
    answer = json.loads(output)
    return {
        "statuses": [*statuses, status],
        "keys": dict.fromkeys(answer, True),
        "json": {key: answer[key] for key in ("status", "cost", "costs", "orders", "trucks", "stock")},
        "csv": records(pd.read_csv("orders.csv").iloc[:, :9]),
    }


def findings():
    return {one.__name__: one() for one in (from_python, from_frames, the_bakery, from_the_command_line)}


if __name__ == "__main__":
    print(json.dumps(findings(), indent=1))
