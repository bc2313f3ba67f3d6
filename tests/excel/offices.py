"""A private Excel, or else LibreOffice, with the add-in loaded."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
import xlwings

from tests.excel import calc_engine
from tests.excel.hooks import build_addin
from xlsolver.excel.building import ADDIN
from xlsolver.excel.doctor import excel_program

HERE = Path(__file__).parent
AWKWARD = "Zoë's & co (100%) $HOME"

# Stands where Python would, and gives xlwings its LibreOffice engine before the add-in's own code runs.
# A test may put code of its own in the file "prelude" beside it.
PYTHON = """#!/bin/sh
prelude=$(cat "${{0%/*}}/prelude" 2>/dev/null)
exec {python} "$1" "$2" "import runpy; runpy.run_path({engine!r})['activate_in_worker'](); $prelude$3"
"""


@contextmanager
def office(folder):
    """`folder` is also the office's current folder."""
    with (excel if excel_program() else libreoffice)(folder) as app:
        app.books.open(folder / ADDIN)
        app.macro(f"{ADDIN}!XlsolverQuiet")(True)
        yield app


@contextmanager
def excel(folder):
    build_addin(folder / ADDIN)
    with xlwings.App() as app:
        yield app


@contextmanager
def libreoffice(folder):
    soffice, python = shutil.which("soffice"), python_with_uno()
    if not (soffice and python):
        give_up = pytest.fail if os.environ.get("XLSOLVER_REQUIRE_LIBREOFFICE") else pytest.skip
        give_up("live tests need Excel, or LibreOffice Calc and a Python that has uno")
    awkward = folder / AWKWARD
    awkward.mkdir()
    stand_in = awkward / "python"
    stand_in.write_text(
        PYTHON.format(python=shlex.quote(sys.executable), engine=str(HERE / "calc_engine.py"))
    )
    stand_in.chmod(0o755)
    build_addin(folder / ADDIN, stand_in)
    # A socket's path must be short, and pytest's folders are not.
    with tempfile.TemporaryDirectory() as short, pytest.MonkeyPatch.context() as patch:
        patch.setenv(calc_engine.ADDRESS, f"{short}/calc")
        command = [python, "-I", HERE / "calc_server.py", soffice, short, f"{short}/calc"]
        # Python prefers TMPDIR. It needs one without a "%", in which lxml cannot write.
        environment = os.environ | {"TEMP": str(awkward), "TMPDIR": short, "LC_ALL": "C.UTF-8"}
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as server:
            try:
                assert server.stdout.readline() == b"ready\n"
                calc_engine.activate()
                yield xlwings.apps.active
            finally:
                end_with_children(psutil.Process(server.pid))


def python_with_uno():
    """A Linux distribution builds `uno` for its own Python only."""
    for python in filter(None, map(shutil.which, (sys.executable, "/usr/bin/python3"))):
        if subprocess.run([python, "-I", "-c", "import uno"], capture_output=True).returncode == 0:
            return python
    return None


def end_with_children(process):
    for one in [process, *process.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            one.kill()
