import sys
from logging.handlers import BufferingHandler
from pathlib import Path

import pytest

from xlsolver.optimize.best import FALSE_BOUNDS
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


@pytest.fixture(autouse=True)
def no_bound_above_a_checked_plan():
    FALSE_BOUNDS.addHandler(told := BufferingHandler(sys.maxsize))
    yield
    FALSE_BOUNDS.removeHandler(told)
    assert not told.buffer, told.buffer[0].getMessage()


@pytest.fixture(scope="session")
def shared():
    """A folder of larger workbooks that may lie beside the checkout."""
    folder = REPOSITORY.parent / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("there are no reference workbooks beside the checkout")
    return folder
