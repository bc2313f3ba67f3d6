"""A plan despite a shortfall, from the buyer's files to the next period."""

import json
import time

import pandas as pd
import pytest
from openpyxl import load_workbook

import xlsolver
from xlsolver.cli import app

FILES = {
    "Demand": "Period,Product,Demand\nMar 2027,All,160\nApr 2027,All,160\n",
    "Prices": "Supplier,Product,Unit price,Lead time\nA,Switch,9,2 weeks\nA,Bolt,1,2 weeks\n",
    "Products": "Product,Opening stock,Min Stock\nSwitch,213,59\nBolt,300,59\n",
}
# Nothing arrives in March, so Switch ends it with 213 - 160 = 53. April takes 160 and leaves 59 of each.
COST = (160 + 59 - 53) * 9 + (160 + 59 - 140) * 1


def execute(arguments):
    return app.execute(arguments, time.monotonic())


def imported(folder, **options):
    path = folder / "plan.xlsx"
    if options:
        xlsolver.new(path, **options)
    for table, text in FILES.items():
        (folder / f"{table}.csv").write_text(text, encoding="utf-8")
    assert execute(["import", str(path), *(str(folder / f"{table}.csv") for table in FILES)]) == 0
    return path


def test_the_refusal_offers_it_and_the_option_gives_it(tmp_path, capsys):
    solve = ["solve", str(imported(tmp_path)), "--solver", "highs"]
    assert execute(solve) == 1
    assert "--shortfalls plan" in capsys.readouterr().err
    assert execute([*solve, "--shortfalls", "plan", "--json"]) == 0
    said = capsys.readouterr()
    result = json.loads(said.out)
    (short,) = result["shortfalls"]
    assert (result["status"], result["cost"]) == ("short", COST)
    assert result["simple_policy"]["cost"] == COST
    assert [short[key] for key in ("period", "product", "kind", "quantity")] == [
        1,
        "Switch",
        "safety stock",
        6,
    ]
    assert short["help"].startswith("Ask A to deliver 6 of the 166 ordered in Mar 2027 at once")
    assert "Switch is 6 under its safety stock in Mar 2027" in said.err


def test_a_starter_plans_orders_and_rolls_despite_it(tmp_path):
    path = imported(tmp_path, starter=True)
    assert xlsolver.solve(path, output=path, solver="highs").status == "short"
    book = load_workbook(path)
    top = " ".join(str(cell.value) for row in book["Summary"]["A1:A7"] for cell in row)
    assert "Switch is 6 under its safety stock in Mar 2027. Ask A to deliver" in top
    assert "Shortfalls" in book.sheetnames
    assert execute(["orders", str(path)]) == 0
    assert execute(["roll", str(path), "--keep-end", "--output", str(tmp_path / "april.xlsx")]) == 0
    april = xlsolver.solve(tmp_path / "april.xlsx", solver="highs")
    assert (april.status, april.cost, list(april.stock["quantity"])) == ("optimal", 0, [59, 59])


def test_missed_demand_is_not_bought_elsewhere_and_a_variation_says_that_it_is_short():
    tables = {
        "Prices": [{"Supplier": "A", "Product": "Tea", "Unit price": 2, "Capacity": 6}],
        "Demand": [{"Period": 1, "Product": "Tea", "Demand": 10}],
        "WhatIf": [{"Variation": "More", "Input": "Capacity", "Set to": 20}],
    }
    frames = {name: pd.DataFrame(rows) for name, rows in tables.items()}
    result = xlsolver.solve(frames, solver="highs", shortfalls="plan")
    assert (result.cost, list(result.shortfalls["quantity"]), len(result.alternative)) == (12, [4], 0)
    compared = xlsolver.what_if(frames, solver="highs", shortfalls="plan").variations
    assert list(compared["status"]) == ["short", "optimal"]
    assert list(compared["cost"]) == pytest.approx([12, 20])
