"""Ways to watch a click while it runs."""

import sys
import time

import psutil
import pytest

from xlsolver.excel.host import run_macro


def until(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def status_bar(app):
    """LibreOffice shows the text but does not give it back."""
    return run_macro(app, "XlsolverShown")


def settings_of(app):
    return (
        app.calculation,
        app.enable_events,
        app.screen_updating,
        sys.platform == "darwin" or app.interactive,
    )


def started_by(app, words):
    """A process of this test's own office."""
    if sys.platform == "darwin":
        pytest.skip("on macOS the worker is not a child of Excel")

    def find():
        for process in psutil.Process(app.pid).children(recursive=True):
            try:
                if words in " ".join(process.cmdline()):
                    return process
            except psutil.Error:
                continue

    return until(find)
