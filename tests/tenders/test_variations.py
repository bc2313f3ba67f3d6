"""The usual variations and the cost of each rule, against every way to award three lines."""

from itertools import product

import pytest

from tests.workbook.reading.books import typed
from xlsolver.analysis import study
from xlsolver.analysis.tenders.starts import few_winners
from xlsolver.optimize.solution import Control
from xlsolver.problem.pricing import price

BIDS = {"A": (10, 4, 6), "B": (9, 5, 7), "C": (8, None, 9), "D": (None, 3, 5)}
CONTRACTS = {"A": 0, "B": 4, "C": 15, "D": 12}
TABLES = {
    "Prices": "Product|A|B|C|D; Box|10|9|8|; Lid|4|5||3; Tape|6|7|9|5",
    "Demand": "Product|Demand; Box|10; Lid|10; Tape|10",
    "Products": "Product|Group|Incumbent; Box|Cartons|A; Lid|Cartons|B; Tape|Tapes|A",
    "Suppliers": "Supplier|Contract cost; A|0; B|4; C|15; D|12",
    "Settings": "Setting|Value; Solver|highs; Gap|0",
}


def cheapest(allows=lambda *winners: True):
    return min(
        sum(10 * BIDS[who][line] for line, who in enumerate(winners))
        + sum(CONTRACTS[who] for who in set(winners))
        for winners in product(BIDS, repeat=3)
        if all(BIDS[who][line] for line, who in enumerate(winners)) and allows(*winners)
    )


def compared(**tables):
    inputs = typed(**TABLES | tables)
    return inputs, study.what_if(inputs.task, Control.lasting(600))


def test_a_tender_with_no_table_gets_the_usual_variations():
    assert {one.name: one.solution.cost for one in compared()[1].what_ifs} == {
        "Base": cheapest(),
        "Lowest bid for each line": 80 + 30 + 50 + 15 + 12,
        "Incumbents only": cheapest(lambda *winners: set(winners) <= {"A", "B"}),
        "No change of supplier": 100 + 50 + 60 + 4,
        "Best single supplier": cheapest(lambda *winners: len(set(winners)) == 1),
        "Best 2 suppliers": cheapest(lambda *winners: len(set(winners)) <= 2),
        "Best 3 suppliers": cheapest(),
        "One winner for each lot": cheapest(lambda box, lid, tape: box == lid),
        # 7 units of each line go to the cheapest of A, B and D, and 3 to the next. C would save 10 for 15.
        "Two sources for each line": 7 * (9 + 3 + 5) + 3 * (10 + 4 + 6) + 4 + 12,
    }


def test_where_no_bidder_covers_a_lot_it_goes_to_as_few_as_do():
    found = {
        one.name: one for one in compared(Prices="Product|A|B|C; Box|10||8; Lid||5|; Tape|6|7|9")[1].what_ifs
    }
    assert found["Best single supplier"].solution.reasons[0].text.startswith("It takes at least 2 bidders")
    assert "Nobody has bid for all of Cartons" in found["One winner for each lot"].changes
    assert found["One winner for each lot"].solution.cost == 80 + 50 + 60 + 15 + 4


def test_the_usual_variations_know_what_each_bidder_can_supply():
    limited = "Supplier|Total capacity; A|12; B|12; C|4; D|12"
    found = {one.name: one.solution for one in compared(Suppliers=limited)[1].what_ifs}
    assert found["Best 2 suppliers"].reasons[0].text == "It takes at least 3 bidders to have the capacity."
    assert found["Lowest bid for each line"].cost == (4 * 8 + 6 * 9) + 10 * 3 + (2 * 5 + 8 * 6)


def test_the_start_for_few_winners_covers_every_line():
    # C and D are the cheapest, but each leaves a line out.
    problem = typed(**TABLES, Rules="Rule; at most 1 supplier").task.problem
    (priced,) = (price(problem, plan) for plan in few_winners(problem))
    assert (priced.breaches, priced.total) == ((), cheapest(lambda *winners: len(set(winners)) == 1))


def test_each_written_rule_costs_what_solving_without_it_saves():
    _, found = compared(Rules="Rule|Supplier|Product; never use|D|; at most 1 supplier||Each group")
    both = cheapest(lambda box, lid, tape: box == lid and "D" not in (box, tape))
    assert {one.name: one.saving for one in found.without_rules} == pytest.approx(
        {
            "never use (D)": both - cheapest(lambda box, lid, tape: box == lid),
            "at most 1 supplier (Each group)": both - cheapest(lambda *winners: "D" not in winners),
        }
    )
    assert [one.name for one in found.what_ifs if one.breaks_rules] == ["Lowest bid for each line"]


def test_a_variation_with_no_plan_names_its_own_rules_cells():
    inputs, found = compared(
        Rules="Variation|Rule|Supplier; One|at most 1 supplier|; Clash|must use|C; |never use|C"
    )
    (reason,) = found.what_ifs[2].solution.reasons
    assert inputs.describe(reason).endswith("(Rules!A3:C3, B4:C4).")


def test_a_token_second_source_is_pointed_out_with_the_rule_that_mends_it():
    def notes(rules):
        task = typed(**TABLES, Rules=f"Rule|Amount|Product; at least N suppliers|2|Each{rules}").task
        return [note.text for note in study.solve(task, Control.lasting(600)).notes if "token" in note.text]

    (note,) = notes("")
    assert "gets 1 of 10 units" in note
    assert 'add the rule "share at most" with the Amount 80%' in note
    assert notes("; share at most|80%|Each") == []
