import itertools

import pytest

from tests.excel.offices import office
from xlsolver.excel.building import add_buttons

_numbers = itertools.count()


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("office")


@pytest.fixture(scope="session")
def app(folder):
    with office(folder) as app:
        yield app


@pytest.fixture
def open_book(app, folder):
    """Opens a workbook under an awkward name. Unless it is `plain`, it gets buttons first.

    Open all of a test's workbooks before its first click: LibreOffice can crash if a timer fires as it loads.
    """
    opened = []

    def open_book(xlsx, plain=False, has_buttons=False):
        path = folder / f"Zoë's $(plan) & 100% {next(_numbers)}.{'xlsx' if plain else 'xlsm'}"
        path.write_bytes(xlsx if plain or has_buttons else add_buttons(xlsx))
        opened.append(path.name)
        return app.books.open(path)

    yield open_book
    app.macro("xlsolver.xlam!XlsolverAbandon")()
    for book in list(app.books):
        if book.name in opened:
            book.close()
