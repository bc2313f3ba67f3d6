"""A later stage may come to doubt what a column holds. The next reading follows the answer."""

from collections.abc import Sequence

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.schema.parts import Table


def ask_about_column(
    tables: Tables, table: Table, place: Place, text: str, options: Sequence[str], even_ours: bool = False
) -> bool:
    """Of the column that holds this cell. `options` are columns' names, first the one that it is read as.

    False where the buyer has said what it is, so that no warning is due either.
    """
    for layout in (one for one in tables.loader.layouts[table] if one.sheet == place.sheet):
        column = next((one for one in layout.columns if one.column == place.column), None)
        if column and (place.row in layout.lines or place.row == layout.header_row):
            if not column.is_told and (even_ours or not column.is_ours):
                rows = (number for number, line in layout.lines.items() if line.get(place.column))
                question, products = f'{text} It stands under "{column.header}".', layout.products_on(rows)
                tables.log.ask(
                    column.about,
                    table.name,
                    [layout.place_of(place.column)],
                    question,
                    options,
                    products=products,
                    share=0.0,
                )
            return not column.is_told
    return True
