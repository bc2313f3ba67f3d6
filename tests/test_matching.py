"""From suppliers' own wordings to orders.

32 kg of flour, 16 of Parmesan and 16 of pine nuts are needed. Alder, in our names, asks 0.90, 16 and 28:
28.80 + 256 + 448 = 732.80. Bidwell's flour is 12.80 for 16 kg, which makes it 25.60 + 256 + 448 = 729.60.
"""

import json

import openpyxl
import pandas as pd
import pytest

import xlsolver
from xlsolver.cli.app import execute

PRODUCTS = "Product,Unit\nFlour,kg\nParmesan,kg\nPine nuts,kg\n"
DEMAND = "Product,Unit,Demand\nFlour,kg,32\nParmesan,kg,16\nPine nuts,kg,16\n"
ALDER = "Product,Unit,Unit price\nFlour,kg,0.90\nParmesan,kg,16.00\nPine nuts,kg,28.00\n"
HEADER = "Article,Description,Unit price\n"
FLOUR = "B1,CHEFS CHOICE FLOUR 16kg,12.80\n"
OTHERS = "B2,CHEFS CHOICE PARMESAN 1kg,17.00\nB3,CHEFS CHOICE PINE NUTS 500g,15.00\n"


def bring(path, table, text, **options):
    (file := path.with_name(f"{table}.csv")).write_text(text, encoding="utf-8")
    xlsolver.import_files(path, file, **options)


def bidwell(path, lines):
    bring(path, "Prices", HEADER + lines, supplier="Bidwell", replace=True)


def solved(path):
    return xlsolver.solve(path, solver="highs")


def rows(path):
    """The sheet's cells by article and header, and a way to save them."""
    book = openpyxl.load_workbook(path)
    header, *body = book["Matches"][book.defined_names["Matches"].attr_text.partition("!")[2]]
    named = [{head.value: cell for head, cell in zip(header, row, strict=True)} for row in body]
    return {row["Article"].value: row for row in named}, lambda: book.save(path)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "plan.xlsx"
    bring(path, "Products", PRODUCTS)
    bring(path, "Demand", DEMAND)
    bring(path, "Prices", ALDER, supplier="Alder")
    bidwell(path, FLOUR + OTHERS)
    return path


def frames(lines, products=(("Flour", "kg"),), demand=32, **more):
    tables = {
        "Prices": lines,
        "Products": [("Product", "Unit"), *products],
        "Demand": [("Product", "Demand"), (products[0][0], demand)],
    }
    return {name: pd.DataFrame(its[1:], columns=its[0]) for name, its in (tables | more).items()}


def test_nothing_unconfirmed_is_ordered_and_its_lines_are_a_question(path):
    for _ in ("before Match", "after it"):
        result = solved(path)
        (question,) = result.questions
        assert result.cost == pytest.approx(732.80) and "Bidwell has 3 lines" in question.text
        made = xlsolver.match(path).matches.query("supplier == 'Bidwell'")
    assert made[["product", "contents", "sure"]].values.tolist() == [
        ["Flour", 16, True],
        ["Parmesan", 1, True],
        ["Pine nuts", 0.5, True],
    ]
    assert made["price_each"].tolist() == pytest.approx([0.8, 17, 30])
    assert made["others_price"].tolist() == pytest.approx([0.9, 16, 28])
    xlsolver.answer(path, {question.id: question.options[1]})
    with pytest.raises(xlsolver.InputError, match="not matched yet"):
        solved(path)


def test_accepted_matches_are_ordered_in_the_suppliers_words(path, capsys):
    assert execute(["match", str(path), "--accept", "--json"], 0) == 0
    assert {one["confirmed"] for one in json.loads(capsys.readouterr().out)["matches"]} == {True}
    result = xlsolver.solve(path, output=path, solver="highs")
    assert result.cost == pytest.approx(729.60) and not result.questions and not result.warnings
    (line,) = xlsolver.orders(path).lines.query("supplier == 'Bidwell'").itertuples()
    assert (line.article, line.quantity, line.unit, line.price) == ("B1", 2, "16kg", 12.8)


def test_next_months_list_is_known_by_its_codes_and_only_a_new_line_is_open(path):
    xlsolver.match(path, accept=True, confirm={"B2": False})
    bidwell(path, "B1,CC Flour NEW 16kg,12.00\nB2,Parmesan 1kg,1.00\nB4,Nuts pine 1kg,20.00\n")
    result = solved(path)
    assert result.cost == pytest.approx(24 + 256 + 448)
    assert ['"Nuts pine 1kg"' in one.text for one in result.questions] == [True]
    made = xlsolver.match(path).matches
    assert made[made["confirmed"].isna()]["article"].tolist() == ["B4"]
    assert rows(path)[0]["B3"]["Confirmed"].value == "yes"


def test_a_changed_pack_is_not_priced_as_the_old_one(path):
    xlsolver.match(path, accept=True)
    bidwell(path, "B1,CHEFS CHOICE FLOUR 8kg,8.00\n" + OTHERS)
    result = solved(path)
    assert result.cost == pytest.approx(732.80) and result.questions[0].options[:2] == ("8", "16")
    again = xlsolver.match(path, accept=True).matches.set_index("article").loc["B1"]
    assert (again["contents"], again["confirmed"], again["sure"]) == (8, None, False)


def test_a_code_that_is_given_to_another_thing_is_a_question(path):
    xlsolver.match(path, accept=True)
    bidwell(path, "B1,CHEFS CHOICE SALT 16kg,3.00\n" + OTHERS)
    (question,) = xlsolver.questions(path)
    xlsolver.answer(path, {question.id: question.options[1]})
    assert solved(path).cost == pytest.approx(732.80)


def test_the_buyers_edits_count_and_outlast_the_next_match(path):
    bidwell(path, "B1,Farina tipo 0,12.80\n" + OTHERS)
    xlsolver.match(path)
    cells, save = rows(path)
    for header, value in {"Product": "flour", "Contents": 16, "Note": "=asked Ann"}.items():
        cells["B1"][header].value, cells["B1"][header].data_type = value, "n" if value == 16 else "s"
    save()
    xlsolver.match(path, accept=True)
    cells, save = rows(path)
    kept = [cells["B1"][header].value for header in ("Product", "Contents", "Confirmed", "Note")]
    assert kept == ["Flour", 16, None, "=asked Ann"]
    cells["B1"]["Confirmed"].value = "yes"
    save()
    assert solved(path).cost == pytest.approx(729.60)


def test_a_sheet_that_cannot_be_read_whole_is_not_written_over(path):
    xlsolver.match(path)
    cells, save = rows(path)
    cells["B1"]["Confirmed"].value = "perhaps"
    save()
    before = path.read_bytes()
    with pytest.raises(xlsolver.InputError, match="neither yes nor no"):
        xlsolver.match(path)
    assert path.read_bytes() == before


def test_a_far_price_is_unsure_and_a_product_with_no_supplier_is_listed(path):
    bidwell(path, "B1,CHEFS CHOICE FLOUR 16kg,128.00\n" + OTHERS)
    bring(path, "Products", PRODUCTS + "Saffron,g\n", replace=True)
    made = xlsolver.match(path, accept=True)
    flour = made.matches.set_index("article").loc["B1"]
    assert (flour["sure"], flour["confirmed"]) == (False, None) and "far" in flour["verdict"]
    assert made.unmatched == ("Saffron",) and "No supplier" in openpyxl.load_workbook(path).sheetnames


@pytest.mark.parametrize(
    ("header", "line", "unit", "contents", "cost"),
    [
        # 32 are needed, in whole packs.
        ((), ("Farina 2x5kg", 7), "kg", None, 4 * 7),
        ((), ("Farina 2x5kg", 7), "kg", "20 kg", 2 * 7),
        ((), ("Farina 2x5kg", 7), "g", None, 7),
        (("Unit",), ("Farina 2x5kg", 0.5, "kg"), "kg", None, 32 * 0.5),
        (("Unit",), ("Farina 2x5kg", 7, "case"), "kg", None, 4 * 7),
        (("Unit",), ("Farina", 7, "4x3kg"), "kg", None, 3 * 7),
        (("Per",), ("Farina 2x5kg", 0.5, "kg"), "kg", None, 40 * 0.5),
        ((), ("Farina 1x60", 7), "dozen", None, 7 * 7),
        ((), ("Farina", 7), "pack", 5, 7 * 7),
    ],
)
def test_contents_come_from_matches_or_the_unit_or_the_wording(header, line, unit, contents, cost):
    prices = [("Supplier", "Article", "Description", "Unit price", *header), ("B", "7", *line)]
    matches = [
        ("Supplier", "Article", "Product", "Contents", "Confirmed"),
        ("B", 7, "Flour", contents, "yes"),
    ]
    result = xlsolver.solve(frames(prices, [("Flour", unit)], Matches=matches), solver="highs")
    assert result.cost == pytest.approx(cost) and not result.questions


def test_a_lines_tiers_count_its_packs():
    prices = [("Supplier", "Article", "Description", "From quantity", "Unit price")]
    prices += [("B", "7", "Farina 10kg", 1, 8), ("B", "7", "Farina 10kg", 4, 7), ("B", "8", "Sale 1kg", 1, 1)]
    matches = [("Article", "Product", "Confirmed"), ("7", "Flour", "yes")]
    assert xlsolver.solve(frames(prices, Matches=matches), solver="highs").cost == pytest.approx(4 * 7)


def test_prices_are_compared_in_the_home_currency_after_discount():
    prices = [("Supplier", "Description", "Unit price", "Currency", "Discount %")]
    prices += [("A", "Flour 10kg", 8, "EUR", None), ("B", "Flour 5kg", 50, "SEK", "20%")]
    rates = [("Currency", "Rate"), ("EUR", 1), ("SEK", 0.1)]
    made = xlsolver.match(frames(prices, Currencies=rates)).matches
    assert made["price_each"].tolist() == pytest.approx([0.8, 50 * 0.8 * 0.1 / 5]) and made["sure"].all()


def test_a_barcode_matches_where_the_words_do_not():
    prices = [("Supplier", "Description", "Barcode", "Unit price"), ("A", "Farina 10kg", "4006381333931", 8)]
    tables = frames(prices, Products=[("Product", "Unit", "Barcode"), ("Flour", "kg", 4006381333931)])
    assert xlsolver.match(tables).matches[["product", "sure"]].values.tolist() == [["Flour", True]]


@pytest.mark.parametrize("header", ["Product", "Item"])
def test_a_catalogue_in_our_own_names_is_no_question(header):
    names = ["Flour", "Rye flour", *(f"Bolt M{size}" for size in range(3, 30))]
    prices = [("Supplier", header, "Unit price"), *(("A", name, 1) for name in names)]
    prices += [("B", name, 1) for name in names if name != "Bolt M6"]
    demand = [("Product", "Demand"), ("Flour", 1), ("Bolt M6", 1)]
    tables = {name: frames(prices, Demand=demand)[name] for name in ("Prices", "Demand")}
    assert not xlsolver.questions(tables)


def test_components_are_matched_and_made_goods_are_not():
    tables = frames(
        [("Supplier", "Description", "Unit price"), ("A", "Flour 10kg", 8), ("A", "Loaves x6", 9)],
        Demand=[("Product", "Demand"), ("Loaf", 10)],
        Recipes=[("Parent", "Component", "Quantity", "Unit"), ("Loaf", "Flour", 0.5, "kg")],
    )
    for given in (tables, {name: tables[name] for name in tables if name != "Products"}):
        made = xlsolver.match(given, accept=True)
        assert made.matches["product"].dropna().tolist() == ["Flour"]
        assert made.matches["contents"][0] == 10 and not made.unmatched


def test_the_others_prices_tell_what_a_pack_size_with_a_unit_is_for(path):
    lines = "B1,CHEFS CHOICE FLOUR,16kg,12.80\nB2,CHEFS CHOICE PARMESAN,4kg,17.00\n"
    bring(
        path, "Prices", "Article,Description,Pack size,Unit price\n" + lines, supplier="Bidwell", replace=True
    )
    made = xlsolver.match(path, accept=True).matches.query("supplier == 'Bidwell'")
    assert made["sure"].tolist() == [True, False]
    assert solved(path).cost == pytest.approx(729.60)


def test_a_supplier_in_a_shared_list_who_sells_other_things_is_no_question():
    prices = [("Supplier", "Item", "Unit price"), ("A", "Flour", 1), ("B", "Paint", 1), ("C", "Nails", 1)]
    assert not xlsolver.questions(frames(prices))
