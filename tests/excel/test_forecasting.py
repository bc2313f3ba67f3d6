"""The button Forecast, and the drop-down of its chart, in a live workbook."""

from tests.excel.shop import BOLT, click, named, shop


def test_the_button_draws_both_sheets_and_the_chart_follows_the_drop_down(open_book):
    history = [[week, name, units] for name, units in (("Kit A", 90), ("Kit*", 40)) for week in (1, 2, 3)]
    book = open_book(
        shop(
            Settings=[["Setting", "Value"], ["Forecast", "auto"]],
            Recipes=[["Parent", "Component", "Quantity"], ["Kit A", BOLT, 2], ["Kit*", BOLT, 1]],
            History=[["Date", "Product", "Demand"], *history],
        )
    )
    assert "2 products are forecast" in click(book, "ForecastButton")
    # 2 x 90 + 40 for the kits, and the bolt's own 10 and 20.
    assert named(book, "Plan_Needs")[-1][-2:] == [230, 240]

    def charted():
        rows = book.sheets["Forecast"].range("A1:C60").value
        top = next(number for number, row in enumerate(rows) if row[1:] == ["History", "Forecast"])
        return [row[1:] for row in rows[top + 1 : top + 6]]

    assert charted() == [[90, 0]] * 3 + [[0, 90]] * 2
    book.sheets["Forecast"].range("B5").value = "Kit*"
    assert charted() == [[40, 0]] * 3 + [[0, 40]] * 2
