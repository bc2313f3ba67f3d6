"""The command as a process of its own: consoles, signals, and what it leaves running."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from threading import Thread

import psutil
import pytest
from openpyxl import load_workbook

import xlsolver
from tests import shop

XLSOLVER = [sys.executable, "-m", "xlsolver"]
PATIENCE = 120

needs_signals = pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal and POSIX signals")


def test_a_western_console_survives_any_name(tmp_path):
    prices = [("Supplier", "Product", "Unit price"), ("茶 [red]", "Tea", 8)]
    book = shop.saved(tmp_path / "my 茶.xlsx", Prices=prices, OrderCosts=[("Order cost",), (50,)])
    ran = subprocess.run(
        [*XLSOLVER, "solve", book, "--json"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout.decode("ascii"))["orders"][0]["supplier"] == "茶 [red]"
    assert b"[red]" in ran.stderr


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def is_at_work(process):
    with suppress(psutil.NoSuchProcess):
        return process.cpu_times().user > 0.2
    return False


@contextmanager
def solving_on_a_terminal(book, solver, awaited):
    """Gives the process once a solver is at work and the progress line shows `awaited`.

    Afterwards, all that it started must end.
    """
    xlsolver.new(book, example="paper")
    screen, terminal = os.openpty()
    process = subprocess.Popen(
        [*XLSOLVER, "solve", book, "--solver", solver, "--time-limit", "600", "--gap", "0", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
        # A shell starts a background job with Ctrl-C ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown, children, deadline = b"", [], time.monotonic() + PATIENCE
    try:
        # The search has no process of its own.
        while awaited not in shown or not (solver == "auto" or any(map(is_at_work, children))):
            assert time.monotonic() < deadline
            shown += os.read(screen, 4096)
            children = psutil.Process(process.pid).children(recursive=True)
        Thread(target=drain, args=(screen,), daemon=True).start()
        yield process
        deadline = time.monotonic() + 10
        while any(map(is_alive, children)):
            assert time.monotonic() < deadline, "a solver was left running"
            time.sleep(0.05)
    finally:
        for survivor in (process, *filter(is_alive, children)):
            survivor.kill()


def drain(screen):
    with suppress(OSError), os.fdopen(screen, "rb") as file:
        file.read()


@needs_signals
def test_ctrl_c_writes_the_best_plan_and_leaves_no_solver(tmp_path):
    book = tmp_path / "plan.xlsx"
    with solving_on_a_terminal(book, "auto", awaited=b"best") as process:
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, result["status"], result["stopped"]) == (0, "feasible", True)
    assert "Summary" in load_workbook(book).sheetnames


@needs_signals
def test_being_terminated_leaves_no_solver_and_the_file_as_it_was(tmp_path):
    book = tmp_path / "plan.xlsx"
    with solving_on_a_terminal(book, "cbc", awaited=b"Solving") as process:
        before = book.read_bytes()
        process.terminate()
        process.communicate(timeout=PATIENCE)
    assert process.returncode == 128 + signal.SIGTERM
    assert book.read_bytes() == before
