"""Every command that writes, against a kill at each step, a full disk, and a file that is held open."""

import io
import itertools
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

import xlsolver
from tests import shop
from tests.cycle.books import EXACT, edited
from xlsolver.cli.app import execute
from xlsolver.workbook.writing import swapping

UNFINISHED = "Unfinished - run the command again"
COMMANDS = {
    "import": "import plan.xlsx next.csv --table Prices --supplier Third --replace",
    "import, new": "import new.xlsx next.csv --table Prices --supplier Third",
    "add": "add plan.xlsx Transport",
    "answer": "answer asking.xlsx --accept",
    "solve": "solve plan.xlsx --csv next.csv",
    "solve, over another": "solve plan.xlsx --output asking.xlsx",
    "orders": "orders plan.xlsx --output new",
    "orders, again": "orders plan.xlsx --output orders --replace",
    "roll": "roll plan.xlsx",
}
each_command = pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    """A solved plan with two suppliers' orders and an edited import, and a workbook with a question."""
    folder = tmp_path_factory.mktemp("prepared")
    capacity = [("Supplier", "Capacity"), ("All", 15)]
    plan = shop.saved(folder / "plan.xlsx", Settings=EXACT, Capacity=capacity)
    (folder / "next.csv").write_text("Product,Unit price\nTea,99\n")
    xlsolver.import_files(plan, folder / "next.csv", table="Prices", supplier="Third")
    edited(plan, lambda book: book["Prices Third"].cell(2, 2, 98))
    xlsolver.solve(plan, output=plan)
    edited(plan, lambda book: book["Sheet"].cell(1, 1, "so that the next solve changes the file"))
    for path in xlsolver.orders(plan, output=folder / "orders").files:
        path.write_bytes(b"of an earlier plan: " + path.read_bytes())
    (folder / "orders" / "notes.txt").write_text("the buyer's own")
    on_order = [("Period", "Product", "Qty", "Received"), (1, "Tea", 10, 4)]
    assert xlsolver.questions(shop.saved(folder / "asking.xlsx", OnOrder=on_order))
    return folder


@pytest.fixture
def before(prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(swapping, "_PAUSE_SECONDS", 0)
    return on_disk()


def run(command):
    return execute(command.split(), time.monotonic() + 600)


def on_disk():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def visible(files):
    return {name: content for name, content in files.items() if ".xlsolver-" not in name}


def restore(files):
    for path in Path().iterdir():
        (shutil.rmtree if path.is_dir() else os.remove)(path)
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content)


@contextmanager
def after_each_step():
    """Gives what a kill would leave: the folder as it stands after each call that can change a file."""
    states, steps = (
        {},
        {"open", "flush", "close", "__exit__", "replace", "rename", "unlink", "remove", "link"},
    )

    def look(frame, event, called):
        if event == "c_return" and called.__name__ in steps:
            owner = getattr(called, "__self__", None)
            if isinstance(owner, io.BufferedWriter | type(os)):
                files = on_disk()
                states[frozenset(visible(files).items())] = files

    sys.setprofile(look)
    try:
        yield states.values()
    finally:
        sys.setprofile(None)


@each_command
def test_a_kill_at_any_step_leaves_every_file_whole_and_the_retry_works(before, command):
    with after_each_step() as states:
        assert run(command) == 0
    after = on_disk()
    assert after != before and after == visible(after)
    for left in states:
        files = {name: content for name, content in visible(left).items() if UNFINISHED not in name}
        assert files.keys() >= before.keys()
        assert all(content in (before.get(name), after.get(name)) for name, content in files.items())
        if "orders" in command and files not in (before, after):
            assert any(UNFINISHED in name for name in left)
            assert set(left.values()) >= set(before.values())
        if visible(left) != after:
            restore(left)
            assert run(command) == 0
            assert visible(on_disk()).keys() >= after.keys() and not list(Path().rglob(UNFINISHED))


def test_after_a_real_kill_between_two_orders_the_next_run_puts_the_earlier_ones_back(before):
    dying = (
        "import os, sys; from xlsolver.cli import main; from xlsolver.workbook.writing import files as f;"
        "swap = f.swap; f.swap = lambda new, path, check:"
        " os._exit(9) if path.suffix == '.csv' else swap(new, path, check); main()"
    )
    command = COMMANDS["orders, again"]
    assert subprocess.run([sys.executable, "-c", dying, *command.split()]).returncode == 9
    assert Path("orders", UNFINISHED).is_dir()
    assert run(command.removesuffix(" --replace")) == 2
    assert visible(on_disk()) == before
    assert run(command) == 0 and on_disk().keys() == before.keys()


class Overflowing(io.FileIO):
    def write(self, content):
        super().write(content[: len(content) // 2])
        raise OSError(28, "No space left on device")


@contextmanager
def room_for(files):
    """Then every disk is full."""
    count, really_open = itertools.count(), io.open

    def open_file(path, mode="r", *more, **named):
        if mode in ("wb", "xb") and next(count) >= files:
            return Overflowing(path, mode)
        return really_open(path, mode, *more, **named)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(io, "open", open_file)
        yield


@each_command
def test_a_disk_that_fills_at_any_file_changes_none_and_the_retry_works(before, command):
    command = command.removesuffix(" --csv next.csv")
    for files in itertools.count():
        with room_for(files):
            if (status := run(command)) == 0:
                break
        assert status == 2 and on_disk() == before
    assert files > 0 and on_disk() != before


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
@pytest.mark.parametrize("lets_others_write", [False, True], ids=["as Excel does", "as a scanner does"])
@pytest.mark.parametrize(
    ("name", "held"),
    [
        *((name, "plan.xlsx") for name in ("import", "add", "solve", "roll")),
        *((name, "asking.xlsx") for name in ("answer", "solve, over another")),
        ("orders, again", "orders/Order lines.csv"),
    ],
)
def test_a_file_that_is_held_open_stays_as_it_is_and_the_retry_works(before, name, held, lets_others_write):
    import win32file as api

    command = COMMANDS[name].removesuffix(" --csv next.csv")
    sharing = api.FILE_SHARE_READ | api.FILE_SHARE_WRITE * lets_others_write
    handle = api.CreateFile(held, api.GENERIC_READ, sharing, None, api.OPEN_EXISTING, 0, None)
    try:
        assert run(command) == (2 if name in ("orders, again", "answer") else 0)
    finally:
        handle.Close()
    new = dict(on_disk().items() - before.items())
    # `answer` refuses at once where it can tell. Otherwise it too leaves its work in a copy.
    made = {"orders, again": 0, "answer": lets_others_write}.get(name, 1)
    assert on_disk().items() >= before.items() and len(new) == made
    assert all(openpyxl.load_workbook(io.BytesIO(content)) for content in new.values())
    if name != "roll":
        assert run(command) == 0 and on_disk()[held] != before[held]


def test_a_csv_file_that_is_open_is_told_of_before_the_solve(before, capsys):
    Path("~$next.csv").touch()
    assert run(COMMANDS["solve"]) == 2
    assert "next.csv is open in Excel" in capsys.readouterr().err
    assert on_disk().items() >= before.items()


def test_an_output_keeps_a_copy_of_any_workbook_but_its_own_untouched_forerunner(before, capsys):
    command = COMMANDS["solve, over another"]
    assert run(command) == 0
    assert "asking (replaced).xlsx" in capsys.readouterr().err
    assert on_disk()["asking (replaced).xlsx"] == before["asking.xlsx"]

    edited("plan.xlsx", lambda book: book["Demand"].cell(2, 3, 21))
    assert run(command) == 0 and not Path("asking (replaced 2).xlsx").exists()

    edited("asking.xlsx", lambda book: book["Demand"].cell(2, 5, "checked"))
    annotated = Path("asking.xlsx").read_bytes()
    assert run(command) == 0 and on_disk()["asking (replaced 2).xlsx"] == annotated
