"""Which row wins, and the two forms of a table."""

import math
from dataclasses import replace

import pytest

from tests.workbook.reading.books import inputs, offer, only, problem, problems
from xlsolver.problem.amounts import certain, fuzzy, normal
from xlsolver.problem.terms import Need, Offer, Settings
from xlsolver.problem.tiers import JUST_ABOVE, Tiers
from xlsolver.workbook.reading import read_file
from xlsolver.workbook.template import Size, template

LEVELS = [
    ["Period", "Supplier", "P1", None, None, "P2", None, None],
    [None, None, "DL1", "DL2", "DL3", "DL1", "DL2", "DL3"],
    ["1-2", "S1", 20, 18, 15, 15, None, None],
    [None, "S2", 22, None, 19, None, None, None],
    [3, "S1", 21, 20, None, 16, 14, None],
]
BREAKS = [["Tiers of", "Supplier", "Product", "DL1", "DL2"], ["Prices", None, None, "up to 5", 15]]


def test_the_two_required_tables_are_enough():
    read = problem()
    assert (read.periods, read.settings) == (("1", "2", "3"), Settings())
    assert read.offers == tuple(
        Offer(period, supplier, product, Tiers.flat(price))
        for period in range(3)
        for supplier, product, price in [(0, 0, 20), (0, 1, 15), (1, 0, 22)]
    )
    assert read.needs == tuple((Need(certain(a)), Need(certain(b))) for a, b in [(10, 0), (30, 0), (5, 7)])


def test_the_narrowest_row_wins_column_by_column():
    read = problem(
        Capacity=[
            ["Period", "Supplier", "Capacity", "Minimum order"],
            [2, "S1", "no limit", None],
            ["All", "All", 100, 10],
            ["1-2", "S1", 50, None],
        ]
    )
    assert [offer(read, t, 0, 0).capacity for t in range(3)] == [50, math.inf, 100]
    assert offer(read, 0, 1, 0).capacity == 100
    assert {one.minimum_order for one in read.offers} == {10}


def test_a_band_of_all_periods_is_as_wide_as_all():
    read = problem(Capacity=[["Period", "Supplier", "Capacity"], ["1-3", "All", 100], ["All", "S2", 50]])
    assert (offer(read, 0, 0, 0).capacity, offer(read, 0, 1, 0).capacity) == (100, 50)


def test_overlapping_rows_conflict_until_a_third_settles_them():
    rows = [["Supplier", "Product", "Capacity"], ["S1", "All", 100], ["All", "P1", 50]]
    (message,) = problems(Capacity=rows)
    assert "Capacity!C2" in str(message)
    assert "Capacity!C3" in str(message)
    assert offer(problem(Capacity=[*rows, ["S1", "P1", 70]]), 0, 0, 0).capacity == 70


def test_rows_with_the_same_keys_must_agree():
    only(problems(Capacity=[["Supplier", "Capacity"], ["S1", 9], ["s1", 8]]), "Capacity!B3", "Capacity!B2")


def test_a_set_of_tiers_is_replaced_whole_and_its_discount_inherits():
    header = ["Period", "Supplier", "Product", "From quantity", "Unit price", "Discount"]
    rows = [
        ["All", "S1", "All", 10, 8, None],
        ["All", "S1", "All", 0, 9, "Incremental"],
        [2, "S1", "P1", 5, 7, None],
    ]
    read = problem(Prices=[header, *rows], Products=[["Product"], ["P1"], ["P2"]])
    assert offer(read, 0, 0, 0).prices == offer(read, 1, 0, 1).prices == Tiers((0, 10), (9, 8), True)
    assert offer(read, 1, 0, 0).prices == Tiers((5,), (7,), True)
    assert offer(read, 0, 0, 0).prices is offer(read, 2, 0, 1).prices


def test_a_set_of_outcomes_is_replaced_whole_and_a_std_dev_inherits():
    header = ["Period", "Product", "Demand", "Membership", "Std dev"]
    rows = [["All", "P1", 10, 1, None], ["All", "P1", 20, 0.5, None], [2, "P1", 40, None, None]]
    read = problem(Demand=[header, *rows, ["All", "P2", 5, None, 2], [2, "P2", 6, None, None]])
    assert [need.demand for need in read.needs[0]] == [fuzzy([(10, 1), (20, 0.5)]), normal(5, 2)]
    assert [need.demand for need in read.needs[1]] == [certain(40), normal(6, 2)]


def test_discount_levels_start_after_their_breaks():
    read = problem(Prices=LEVELS, Breaks=BREAKS)
    assert {(one.period, one.supplier, one.product): one.prices for one in read.offers if one.period} == {
        (1, 0, 0): Tiers((0, 6, 16), (20, 18, 15)),
        (1, 0, 1): Tiers.flat(15),
        (1, 1, 0): Tiers((0, 16), (22, 19)),
        (2, 0, 0): Tiers((0, 6), (21, 20)),
        (2, 0, 1): Tiers((0, 6), (16, 14)),
    }


def test_breaks_depend_on_the_product_the_supplier_and_the_kind_of_discount():
    prices = [[*LEVELS[0], "Discount"], *LEVELS[1:4], [*LEVELS[4], "incremental"]]
    read = problem(
        Prices=prices,
        Breaks=[*BREAKS, ["Prices", "S2", None, 50, 80]],
        Products=[["Product", "Whole units"], ["P1", "no"], ["P2", "yes"]],
    )
    assert offer(read, 0, 0, 0).prices.starts == (0, 5 + JUST_ABOVE, 15 + JUST_ABOVE)
    assert offer(read, 0, 1, 0).prices.starts == (0, 80 + JUST_ABOVE)
    assert offer(read, 2, 0, 1).prices == Tiers((0, 5), (16, 14), True)


@pytest.mark.parametrize(("whole", "start"), [("yes", 11), ("no", 10 + JUST_ABOVE)])
def test_holding_breaks_follow_whole_stock(whole, start):
    read = problem(
        Holding=[["Product", "DL1", "DL2"], ["P1", 2, 1]],
        Breaks=[["Tiers of", "Up to"], ["holding", "up to 10, up to 15, above 15"]],
        Settings=[["Setting", "Value"], ["Whole stock", whole]],
    )
    assert read.needs[0][0].holding == Tiers((0, start), (2, 1))


def test_a_level_without_a_break_is_refused():
    messages = problems(Prices=LEVELS, Breaks=[["Tiers of", "DL1"], ["Prices", 5]])
    assert [message.where for message in messages] == ["Prices!E3", "Prices!E4"]
    only(problems(Prices=LEVELS, Breaks=[BREAKS[0], ["Prices", None, None, 15, 5]]), "Breaks!E2", "rise")


def test_the_headers_of_the_printed_appendix():
    printed = [
        [None, None, None, None, "Goods"],
        ["Time period", "Supp.", None, "P1", None, None, "P2", None],
        *LEVELS[1:],
    ]
    assert problem(Prices=printed, Breaks=BREAKS) == problem(Prices=LEVELS, Breaks=BREAKS)


@pytest.mark.parametrize(
    "penalties",
    [
        [
            ["Parameter", "P1/S1", "P2/S2"],
            ["Reject penalty", 10, 12],
            ["Late penalty", 1, 2],
            ["Contract cost", 7, 8],
        ],
        [
            ["Parameter", "P1", "P2", "S1", "S2"],
            ["Reject penalty", 10, 12],
            ["Late penalty", None, None, 1, 2],
            ["Contract cost", None, None, 7, 8],
        ],
    ],
)
def test_one_header_serves_products_and_suppliers(penalties):
    read = problem(Penalties=penalties)
    assert [(one.reject_penalty, one.late_penalty) for one in read.offers[:3]] == [(10, 1), (12, 1), (10, 2)]
    assert [supplier.contract_cost for supplier in read.suppliers] == [7, 8]


@pytest.mark.parametrize(
    "demand",
    [
        [["Period", "P1", "P2"], [1, 10], [2, 30], [3, 5, 7]],
        [["Product", 1, 2, 3, "Total"], ["P1", 10, 30, 5, 45], ["P2", None, None, 7, 7]],
        [
            ["Period", "P1", None, "P2", None],
            [None, *["Demand", "Std dev"] * 2],
            [1, 10],
            [2, 30],
            [3, 5, 0, 7],
        ],
        [["Period", "Parameter", "P1", "P2"], [1, "Demand", 10], [2, "Demand", 30], [3, "Demand", 5, 7]],
    ],
)
def test_products_or_periods_run_across(demand):
    assert problem(Demand=demand) == problem()


def test_suppliers_run_across():
    assert problem(Prices=[["Product", "S1", "S2"], ["P1", 20, 22], ["P2", 15]]) == problem()


def test_comment_columns_are_told_from_products():
    prices = [["Supplier", "Note pads", "Note: old price", "Discount comment"], ["S1", 4, 5, "ask"]]
    read = inputs(Prices=prices, Demand=[["Period", "Note pads"], [1, 9]])
    assert ([one.name for one in read.task.problem.products], read.warnings) == (["Note pads"], ())


def test_an_ordinary_column_applies_to_the_whole_row():
    read = problem(Demand=[["Period", "Membership", "P1", "P2"], [1, 1, 10, 3], [None, 0.5, 20]])
    assert [need.demand for need in read.needs[0]] == [fuzzy([(10, 1), (20, 0.5)]), certain(3)]


def test_a_blank_key_repeats_only_where_that_is_certain():
    header = ["Supplier", "Product", "From quantity", "Unit price"]
    rows = [header, ["S1", "P1", 0, 20], [None, None, 6, 18], ["S1", "P2", 0, 15]]
    assert offer(problem(Prices=rows), 0, 0, 0).prices == Tiers((0, 6), (20, 18))
    only(
        problems(Capacity=[["Supplier", "Product", "Capacity"], ["S1", "P1", 5], [None, "P2", 6]]),
        "Capacity!A3",
        "All",
    )


def test_a_row_for_all_leaves_the_list_of_suppliers_open():
    read = problem(Suppliers=[["Supplier", "Contract cost"], ["S2", 9], ["All", 4]])
    assert [(one.name, one.contract_cost) for one in read.suppliers] == [("S2", 9), ("S1", 4)]


def test_a_table_without_values_counts_as_absent():
    blank = inputs(
        Capacity=[["Period", "Supplier", "P1", "P2"], ["All", "S1"]],
        Penalties=[["Parameter", "P1", "S1"], ["Reject penalty"], ["Late penalty"]],
        OwnPlan=[["Period", "Supplier", "Product", "Quantity"]],
    )
    assert (blank.task, blank.warnings) == (inputs().task, ())


def test_the_example_is_the_appendix_in_long_form(shared, tmp_path):
    (tmp_path / "example.xlsx").write_bytes(template("paper", Size()))
    example, long = read_file(tmp_path / "example.xlsx"), read_file(shared / "cases" / "paper.xlsx")
    expected = long.task.problem
    assert example.task.problem == replace(expected, settings=replace(expected.settings, time_limit=10))
    assert example.warnings == long.warnings == ()
    assert expected.needs[0][0].demand.mean == pytest.approx(56.625)
