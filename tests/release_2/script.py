"""A user's program, written against release 2. It prints what it finds as JSON. Do not bring it up to date.

It runs in a folder with copies of the workbooks beside it. recorded.json is its output under release 2.
"""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd

import xlsolver

EXACT = {"gap": 0, "solver": "highs", "time_limit": 300}
NAMES = ("Plan_Cost", "Plan_Status", "Plan_Orders", "Plan_Stock", "Plan_Suppliers")


def command(*words):
    done = subprocess.run([sys.executable, "-m", "xlsolver", *words], capture_output=True, text=True)
    return done.returncode, json.loads(done.stdout or "null")


def records(frame):
    return json.loads(frame.to_json(orient="records", date_format="iso"))


def cells_of(sentences):
    """The wording may change."""
    return sorted(sentence.partition(": ")[0] for sentence in sentences)


def plan_of(source, **more):
    result = xlsolver.solve(source, **EXACT, **more)
    tables = {name: records(getattr(result, name)) for name in ("orders", "stock", "changes")}
    return {"figures": [result.status, result.cost], "costs": result.costs, **tables}


def orders_of(path):
    made = xlsolver.orders(path)
    goods = made.lines[made.lines["kind"] == "goods"].drop(columns=["order", "order_by", "delivery"])
    return {"cost": made.cost, "goods": records(goods), "warnings": list(made.warnings)}


def named_ranges(path):
    """Tables are read by their headers."""
    book, found = openpyxl.load_workbook(path, data_only=True), {}
    for name in NAMES:
        ((sheet, area),) = book.defined_names[name].destinations
        if ":" in area:
            header, *rows = ([cell.value for cell in row] for row in book[sheet][area])
            found[name] = records(pd.DataFrame(rows, columns=header))
        else:
            found[name] = book[sheet][area].value
    return found


def with_columns():
    """The stored plan's orders come first: they must not say that the inputs have changed."""
    return {
        "stored orders": orders_of("workshop.xlsx"),
        "warnings": cells_of(xlsolver.check("workshop.xlsx")),
        "plan": plan_of("workshop.xlsx", output="workshop.xlsx"),
        "names": named_ranges("workshop.xlsx"),
    }


def next_months_list():
    text = "Artikel;Netto A;Laden;Gebinde;Frist\nGlue;4,90;7,90;6;0\nScrews;0,07;0,20;500;1\n"
    Path("nord.csv").write_text(text, encoding="utf-8")
    xlsolver.import_files("workshop.xlsx", "nord.csv", table="Prices", supplier="Nord", replace=True)
    return plan_of("workshop.xlsx")


def rolled_then():
    found = {"stored orders": orders_of("rolled.xlsx"), "plan": plan_of("rolled.xlsx")}
    again = xlsolver.roll("rolled.xlsx", keep_end=True)
    return found | {"periods": list(again.periods), "next plan": plan_of(again.saved_to)}


def the_templates():
    bakery = xlsolver.solve("bakery.xlsx", gap=0.2, solver="highs", time_limit=300)
    found = {"warnings": list(bakery.warnings), "own plan": bakery.own_plan.costs}
    book = openpyxl.load_workbook("starter.xlsx")
    typed = {
        "Prices": {"Supplier": "Near", "Product": "Tea", "Unit price": 4},
        "Demand": {"Period": "1", "Product": "Tea", "Demand": 9},
    }
    for table, values in typed.items():
        ((sheet, area),) = book.defined_names[table].destinations
        header, first, *_ = book[sheet][area]
        for heading, cell in zip(header, first, strict=True):
            cell.value = values.get(heading.value)
    book.save("starter.xlsx")
    return found | {"starter": plan_of("starter.xlsx")}


def from_the_command_line():
    solved, answer = command("solve", "rolled.xlsx", "--json", "--gap", "0", "--solver", "highs")
    ordered, orders = command("orders", "rolled.xlsx", "--json", "--output", "orders")
    return {
        "statuses": [solved, ordered],
        "keys": dict.fromkeys([*answer, *orders], True),
        "json": {key: answer[key] for key in ("status", "cost", "costs", "orders")},
        "orders": [orders["cost"], len(orders["files"]), orders["warnings"]],
    }


PARTS = (with_columns, next_months_list, rolled_then, the_templates, from_the_command_line)

if __name__ == "__main__":
    workbooks = {path: path.read_bytes() for path in Path().glob("*.xlsx")}
    findings = {}
    for part in PARTS:
        for path, content in workbooks.items():
            path.write_bytes(content)
        findings[part.__name__] = part()
    print(json.dumps(findings, indent=1))
