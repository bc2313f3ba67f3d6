from pathlib import Path

import pytest

from xlsolver.optimize.search import compiled

REPOSITORY = Path(__file__).resolve().parents[1]


def pytest_sessionstart(session):
    """Compiles the search once, before the tests are shared out, so that no test waits for it."""
    if (
        not hasattr(session.config, "workerinput")
        and not compiled.warm_up()
        and not compiled.has_no_numba_wheel()
    ):
        pytest.exit(compiled.failure())


@pytest.fixture(scope="session")
def shared():
    """A folder of larger workbooks that may lie beside the checkout."""
    folder = REPOSITORY.parent / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("there are no reference workbooks beside the checkout")
    return folder
