"""Cases with a published optimum."""

import pytest

from tests.problems import SOLVERS, offer, problem, solved, tiers
from xlsolver.problem.amounts import discrete
from xlsolver.workbook.reading import read_file

TYPED = {
    # Wagner and Whitin (1958), Dynamic version of the economic lot size model, Management Science 5(1).
    "wagner-whitin": problem(
        [69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56],
        offer(0),
        order_cost=[85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114],
        holding=1,
    ),
    # Pochet and Wolsey (2006), Production Planning by Mixed Integer Programming, section 1.1.
    "bicycles": problem(
        [400, 400, 800, 800, 1200, 1200, 1200, 1200],
        offer(100),
        opening_stock=200,
        order_cost=5000,
        holding=5,
    ),
    # IBM's OPL example Sailco, with a piecewise linear cost.
    "sailco": problem(
        [40, 60, 75, 25], offer(tiers({0: 400, 40: 350}, incremental=True)), opening_stock=10, holding=20
    ),
    # Postek, Zocca, Gromicho and Kantor, Hands-On Mathematical Optimization with Python, chapter 9.
    # A lost sale forgoes 40 - 2, so the book's profit of 8,920 is a cost of 38 * 365 - 8,920.
    "pop-up-shop": problem(
        [discrete([(650, 0.1), (400, 0.6), (200, 0.3)])],
        offer(10),
        alternative_cost=38,
        method="recourse",
        surplus="lost",
    ),
}
OPTIMA = {
    "wagner-whitin": 864,
    "bicycles": 736_000,
    "sailco": 72_200,
    "pop-up-shop": 4_950,
    # Beasley's OR-Library, with warehouses read as suppliers.
    "orlib-cap41": 1_040_444.375,
    "orlib-cap71": 932_615.75,
    "orlib-cap133": 893_076.7125,
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", TYPED)
def test_a_textbook_case(name, solver):
    solution = solved(TYPED[name], solver)
    assert solution.status == "optimal"
    assert solution.cost == pytest.approx(OPTIMA[name], abs=0.005)


def test_the_pop_up_shop_orders_400():
    assert solved(TYPED["pop-up-shop"]).plan.orders.tolist() == [400]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("name", OPTIMA)
def test_a_reference_workbook(shared, name, solver):
    solution = solved(read_file(shared / "cases" / f"{name}.xlsx").task.problem, solver)
    assert solution.status == "optimal"
    assert solution.cost == pytest.approx(OPTIMA[name], abs=0.005)
