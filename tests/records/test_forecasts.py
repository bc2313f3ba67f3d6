"""Each history is made from a known pattern, which is then the right forecast."""

import json
import math
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest

import xlsolver
from tests.cycle.books import EXACT, problem_of, solved, type_on_sheet
from tests.workbook.reading.books import cells, saved, table, warned, workbook
from xlsolver.cli.app import execute
from xlsolver.records.forecasting.auto import outlooks
from xlsolver.records.forecasting.models import models
from xlsolver.records.forecasting.outlook import likely_range
from xlsolver.workbook.errors import InputError
from xlsolver.workbook.reading import read_cells

MONTH = 365.25 / 12
SEASON = np.array([60, 70, 100, 130, 150, 140, 110, 70, 100, 100, 90, 180], float)
WEEK = np.array([40, 50, 55, 60, 110, 140, 0], float)
PRICES = table("Supplier|Product|Unit price; A|Oil|9; A|Soap|2")


def noisy(pattern, share=0.04, seed=1):
    return np.round(pattern * np.random.default_rng(seed).normal(1, share, len(pattern)), 2)


def ahead(history, days, count):
    (outlook,) = outlooks([history], days, count)
    return outlook, outlook.demands([(i, i + 1) for i in range(count)])


def means(demands):
    return [demand.mean for demand in demands]


def by_month(figures, last=(2026, 12), product="Oil"):
    first = last[0] * 12 + last[1] - len(figures)
    return [[datetime(i // 12, i % 12 + 1, 1), product, one] for i, one in enumerate(figures, first)]


def by_day(figures, first, step=1):
    return [[first + timedelta(i * step), "Oil", one] for i, one in enumerate(figures)]


def tables(history, settings, **others):
    rows = [["Date", "Product", "Demand"], *history]
    return {"Prices": PRICES, "History": rows, "Settings": table(f"Setting|Value; {settings}"), **others}


def read(history, settings, answers=None, **others):
    return read_cells(cells(tables(history, f"Forecast|auto; {settings}", **others)), answers=answers)


def oil(inputs):
    return means(row[0].demand for row in inputs.task.problem.needs)


def test_a_model_with_a_drifting_level_is_exponential_smoothing():
    """Muth 1960: with drift q times the noise, each error moves the level by (sqrt(q^2 + 4q) - q) / 2."""
    found = models(None, 60, 61)
    gains = found.factor[:, 60, 59] / found.factor[:, 59, 59]
    for drift in (0.05, 0.25, 1.5):
        assert np.abs(gains - (math.sqrt(drift**2 + 4 * drift) - drift) / 2).min() < 1e-6


def test_the_past_error_uses_nothing_that_came_later():
    history = noisy(np.tile(SEASON, 4))
    changed = history.copy()
    changed[-2:] += 50, -50
    before, after = (one.tested for one in outlooks([history, changed], MONTH, 1))
    assert before[:-1] == pytest.approx(after[:-1], rel=1e-4) and before[-1] != after[-1]


@pytest.mark.parametrize(
    ("pattern", "follows"),
    [
        (np.tile(SEASON, 4), "season"),
        (100 + 5.0 * np.arange(48), "trend"),
        (np.tile(SEASON, 4) * 1.015 ** np.arange(48), "season"),
        (np.repeat([100.0, 160.0], [26, 22]), "recent level"),
        (np.full(48, 100.0), "steady level"),
    ],
)
def test_each_pattern_is_found_and_named(pattern, follows):
    outlook, demands = ahead(noisy(pattern)[:36], MONTH, 12)
    assert means(demands) == pytest.approx(pattern[36:], rel=0.1)
    assert follows in outlook.method


def test_noise_is_not_taken_for_a_pattern_and_its_spread_is_right():
    draws = np.random.default_rng(2).normal(100, 15, (300, 42))
    found = [one.demands([(i, i + 1) for i in range(6)]) for one in outlooks(draws[:, :36], MONTH, 6)]
    assert np.std(np.array([*map(means, found)]) - 100) < 6
    low, high = np.array([[*map(likely_range, demands)] for demands in found]).transpose(2, 0, 1)
    assert 0.75 < np.mean((low <= draws[:, 36:]) & (draws[:, 36:] <= high)) < 0.86


def test_days_follow_the_weekday_and_a_closed_one_has_nothing():
    outlook, demands = ahead(noisy(np.tile(WEEK, 12))[:-4], 1, 7)
    assert means(demands) == pytest.approx(np.roll(WEEK, -3), rel=0.05)
    assert demands[3].most == 0 and "day of the week" in outlook.method
    assert demands[2].std_dev == pytest.approx(0.04 * 140, rel=0.5)


def test_intermittent_demand_keeps_its_sizes():
    history = 50.0 * (np.random.default_rng(3).random(60) < 0.25)
    outlook, (demand,) = ahead(history, MONTH, 1)
    assert demand.outcomes == (0, 50) and 0.1 < demand.probabilities[1] < 0.4
    assert outlook.method.startswith("Intermittent")


def test_a_new_product_counts_from_its_launch():
    _, demands = ahead([0] * 30 + [40, 50, 45], MONTH, 2)
    assert means(demands) == [45, 45]


@pytest.mark.parametrize("history", [[7], [7, 7, 7], [7] * 40, [0] * 40])
@pytest.mark.parametrize("days", [None, 1, 7, MONTH, 365.25])
def test_an_unchanging_history_is_certain(history, days):
    _, demands = ahead(history, days, 9)
    assert {(one.mean, one.std_dev) for one in demands} == {(history[0], 0)}


@pytest.mark.parametrize("days", [None, 1, 7, MONTH, 3 * MONTH, 365.25])
def test_any_history_gives_sane_demands(days):
    random = np.random.default_rng(4)
    shapes = (random.lognormal(0, 3, 70), np.eye(70)[69], np.eye(70)[0] * 1e12, 2.0 ** np.arange(-30, 40))
    histories = [shape[-length:] for shape in (*shapes, np.arange(70.0)[::-1]) for length in (2, 6, 15, 70)]
    for history, outlook in zip(histories, outlooks(histories, days, 60), strict=True):
        for demand in outlook.demands([(0, 0.25), (1, 2), (50, 60)]):
            assert 0 <= demand.mean <= 700 * history.max() and math.isfinite(demand.std_dev)


@pytest.mark.parametrize(
    ("last", "settings", "first_month"),
    [
        ((2026, 12), "Periods|3; Start date|@2027-01-01; Period length|month", 0),
        ((2026, 12), "Periods|3; Start date|@2027-04-01; Period length|month", 3),
        ((2026, 12), "Periods|3; Start date|@2026-11-01; Period length|month", 10),
        ((2026, 12), "Periods|3", 0),
    ],
)
def test_the_season_falls_on_the_plans_dates(last, settings, first_month):
    inputs = read(by_month(np.tile(SEASON, 3), last), settings)
    assert oil(inputs) == pytest.approx(np.roll(SEASON, -first_month)[:3], rel=0.02)


def test_months_with_no_year_and_history_with_no_dates():
    history = np.tile(SEASON, 3)
    named = read(by_month(history), "Seed|0", Periods=table("Period; Apr; May"))
    assert oil(named) == pytest.approx(SEASON[3:5], rel=0.02)
    newest_first = [[number, "Oil", one] for number, one in enumerate(history, 1)][::-1]
    assert oil(read(newest_first, "Periods|2; Period length|month")) == pytest.approx(SEASON[:2], rel=0.02)


def test_days_add_up_into_weeks_and_weeks_are_spread_over_days():
    monday = datetime(2026, 10, 5)
    start = "Start date|@2026-12-31; Period length"
    daily = by_day(np.tile(WEEK, 12), monday)
    assert oil(read(daily, f"Periods|4; {start}|1 day")) == pytest.approx(WEEK[3:])
    assert oil(read(daily, f"Periods|2; {start}|week")) == pytest.approx([WEEK.sum()] * 2)
    assert oil(read(by_day([70] * 12, monday, 7), f"Periods|2; {start}|1 day")) == [10, 10]


def test_a_month_that_the_lines_only_begin_is_no_fall_in_demand():
    first = datetime(2026, 1, 1)
    lines = [row for i, row in enumerate(by_day([10] * 342, first)) if i % 5 in (0, 2)]
    assert lines[-1][0].date() == date(2026, 12, 7)
    inputs = read(lines, "Periods|1; Start date|@2027-01-01; Period length|month")
    assert oil(inputs) == pytest.approx([4 * MONTH], rel=0.05)


def test_what_is_typed_wins():
    demand = table("Period|Product|Demand|Std dev; Jan 2027|Oil|5; Feb 2027|Oil||3")
    needs = read(by_month(noisy(np.tile(SEASON, 3))), "Seed|0", Demand=demand).task.problem.needs
    assert (needs[0][0].demand.mean, needs[0][0].demand.std_dev) == (5, 0)
    assert (needs[1][0].demand.mean, needs[1][0].demand.std_dev) == (pytest.approx(70, rel=0.08), 3)


def test_figures_that_stop_early_are_a_question():
    history = by_month([30] * 14, (2026, 4)) + by_month([5] * 22, product="Soap")
    inputs = read(history, "Periods|1")
    (question,) = inputs.questions
    assert oil(inputs) == [30] and "Oil" in question.text
    assert oil(read(history, "Periods|1", {question.id: "There was no demand"}))[0] < 0.05 * 30


def test_a_plan_centuries_after_its_history_is_refused():
    with pytest.raises(InputError, match="History ends in Dec 2026"):
        read(by_month(SEASON), "Periods|1; Start date|@2207-01-01; Period length|month")


def test_an_old_workbook_keeps_the_mean_and_is_told_where_auto_is_better():
    seasonal = noisy(np.tile(SEASON, 3))
    history = by_month(seasonal) + by_month(noisy(np.full(36, 50.0)), product="Soap")
    old, chosen = (read_cells(cells(tables(history, f"Periods|2{more}"))) for more in ("", "; Forecast|mean"))
    assert oil(old) == oil(chosen) == pytest.approx([seasonal.mean()] * 2)
    assert "For Oil, Forecast auto would" in warned(old) and not chosen.warnings


def test_a_roll_forecasts_the_new_period_and_learns_from_the_actual_demand(tmp_path):
    given = tables(
        by_month(noisy(np.tile(SEASON, 3))), "Forecast|auto", Periods=table("Period; Jan 2027; Feb 2027")
    )
    given["Settings"] += EXACT[1:]
    rolled = xlsolver.roll(solved(tmp_path, given | dict.fromkeys(("Demand", "Holding", "OrderCosts"), ())))
    assert any("forecast" in line and "Mar 2027" in line for line in rolled.to_do)
    before = means(row[0].demand for row in problem_of(rolled.saved_to).needs)
    assert before == pytest.approx(SEASON[1:3], rel=0.08)
    type_on_sheet(rolled.saved_to, "Actual demand", 75)
    after = means(row[0].demand for row in problem_of(rolled.saved_to).needs)
    assert before[1] < after[1] < 1.3 * before[1]


def factory():
    history = [["Date", "Product", "Demand"], *by_month(noisy(np.tile(SEASON, 3)), product="Pizza 12*")]
    history += by_month([5] * 36, product="Soap")
    return {
        "Prices": PRICES,
        "History": history,
        "Recipes": table("Parent|Component|Quantity; Pizza 12*|Oil|0.5"),
        "Periods": table("Period; Jan 2027; Feb 2027"),
        "Settings": [*EXACT, ("Forecast", "auto")],
    }


def test_the_command_and_python_give_the_same_figures_and_sheets(tmp_path, capsys):
    path = saved(workbook(Demand=None, **factory()), tmp_path)
    made = xlsolver.forecast(path)
    assert made.saved_to is None and "Forecast" not in openpyxl.load_workbook(path).sheetnames
    pizzas = made.forecasts[made.forecasts["product"] == "Pizza 12*"]
    assert list(pizzas["mean"]) == pytest.approx(SEASON[:2], rel=0.1)
    assert (pizzas["low"] < pizzas["mean"]).all() and (pizzas["mean"] < pizzas["high"]).all()
    oils = made.needs[made.needs["product"] == "Oil"]
    assert list(oils["quantity"]) == list(pizzas["mean"] / 2) and set(oils["source"]) == {"Pizza 12*"}

    assert execute(["forecast", str(path), "--json"], 0.0) == 0
    assert json.loads(capsys.readouterr().out)["forecasts"] == made.forecasts.to_dict("records")
    book = openpyxl.load_workbook(path)
    assert len(book["Forecast"]._charts) == 1
    assert {"Plan_Forecast", "Plan_ForecastMethods", "Plan_Needs", "Plan_NeedSources"} <= {
        *book.defined_names
    }

    stock = xlsolver.solve(path, output=path).stock
    assert list(stock[stock["product"] == "Oil"]["demand"]) == pytest.approx(list(oils["quantity"]))
    assert {"Forecast", "Needs", "Summary"} <= {*openpyxl.load_workbook(path).sheetnames}
