"""These tests need Windows' Python. `.ci/windows` runs them under Wine."""

import os
import sys
from contextlib import suppress

import psutil
import pytest

from tests.windows.stand_in import make_program

collect_ignore_glob = [] if sys.platform == "win32" else ["*"]

IS_DISPOSABLE = bool(os.environ.get("XLSOLVER_DISPOSABLE_WINDOWS"))
"""Windows.bat has just installed xlsolver here, and the registry may be changed."""
disposable_only = pytest.mark.skipif(not IS_DISPOSABLE, reason="it needs a Windows that is thrown away")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """The stand-in's EXCEL.EXE, with an add-in to load. Whatever it starts is ended afterwards."""
    from xlsolver.excel import host, installing

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(host, "PATIENCE_SECONDS", 120)
        if not IS_DISPOSABLE:
            patch.setenv("APPDATA", str(tmp_path_factory.mktemp("appdata")))
            installing.install()
        yield make_program(tmp_path_factory.mktemp("office"))
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
