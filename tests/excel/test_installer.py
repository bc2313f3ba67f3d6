"""The files to double-click. pip and xlsolver's own commands are stood in for."""

import os
import subprocess
import sys
import tomllib
from itertools import chain
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from install import install

FOLDER = Path(install.__file__).parent
unix_only = pytest.mark.skipif(os.name == "nt", reason="it runs shell scripts")


@pytest.fixture(params=["darwin", "win32"])
def computer(request, monkeypatch, tmp_path):
    """Records what is run. A command that has one of the words in `failing` fails."""
    computer = SimpleNamespace(ran=[], failing=set())

    def call(command):
        computer.ran.append(command)
        return int(bool(computer.failing.intersection(command)))

    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Zoë's"))
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "Zoë's")
    monkeypatch.setattr(install, "sys", SimpleNamespace(platform=request.param, version_info=(3, 12)))
    monkeypatch.setattr(install.venv, "create", lambda folder, **_: None)
    monkeypatch.setattr(install.subprocess, "call", call)
    monkeypatch.setattr("builtins.input", lambda prompt: "stop")
    return computer


def environments():
    return set(install.lasting_folder().glob("python-*"))


def test_it_installs_a_copy_then_the_addin_then_tests_and_a_second_run_upgrades(computer, tmp_path):
    assert install.main() == 0
    (first,) = environments()
    assert [command[-1] for command in computer.ran] == [str(FOLDER.parent), "install", "doctor"]
    assert all(Path(command[0]).is_relative_to(first) for command in computer.ran)
    assert "--editable" not in computer.ran[0] and first.is_relative_to(tmp_path)

    assert install.main() == 0
    (second,) = environments()
    shortcuts = [file.read_text("utf-8") for file in install.lasting_folder().iterdir() if file.is_file()]
    assert second != first and len(shortcuts) == 3 and all(second.name in text for text in shortcuts)


def test_the_environment_is_as_readable_as_any_folder_of_the_users(computer):
    install.main()
    assert {one.stat().st_mode for one in environments()} == {install.lasting_folder().stat().st_mode}


@pytest.mark.parametrize(("python", "pinned"), [((3, 11), True), ((3, 14), True), ((3, 15), False)])
def test_it_installs_the_tested_versions_on_each_python_that_they_are_built_for(computer, python, pinned):
    install.sys.version_info = (*python, 1)
    install.main()
    assert (str(FOLDER / "versions.txt") in computer.ran[0]) == pinned


def test_every_library_has_a_tested_version_within_its_limits():
    project = tomllib.loads((FOLDER.parent / "pyproject.toml").read_text("utf-8"))["project"]
    lines = (FOLDER / "versions.txt").read_text("utf-8").splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    for wanted in map(
        Requirement, chain(project["dependencies"], *project["optional-dependencies"].values())
    ):
        same = (pin for pin in pins if canonicalize_name(pin.name) == canonicalize_name(wanted.name))
        assert any(str(pin.specifier).removeprefix("==") in wanted.specifier for pin in same), (
            f"{wanted} is not in versions.txt. Run the command at the top of that file."
        )


@pytest.mark.parametrize("step", ["pip", "xlsolver"])
def test_a_failed_upgrade_leaves_the_old_version(computer, step):
    install.main()
    old = environments()
    computer.failing.add(step)
    assert install.main() == 1
    assert environments() >= old and computer.ran[-1][-1] != "doctor"


@pytest.mark.parametrize(
    ("prefix", "version", "bits", "suitable"),
    [
        (r"C:\Python313", (3, 13), 64, True),
        (r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12", (3, 12), 64, False),
        (r"C:\Python310", (3, 10), 64, False),
        (r"C:\Python312-32", (3, 12), 32, False),
    ],
)
def test_which_pythons_are_suitable(monkeypatch, prefix, version, bits, suitable):
    python = SimpleNamespace(base_prefix=prefix, version_info=version, maxsize=2 ** (bits - 1) - 1)
    monkeypatch.setattr(install, "sys", python)
    assert install.is_suitable() == suitable


@unix_only
def test_the_macos_file_passes_over_an_unsuitable_python_or_says_where_to_get_one(tmp_path):
    (folder := tmp_path / "Zoë's download (1)").mkdir()
    (folder / "macOS.command").write_bytes((FOLDER / "macOS.command").read_bytes())
    (tmp_path / "python3.13").write_text("#!/bin/sh\nexit 1\n")
    (tmp_path / "python3.13").chmod(0o755)
    (tmp_path / "python3.12").symlink_to(sys.executable)

    def double_click(installer):
        (folder / "install.py").write_text(installer)
        path = {"PATH": f"{tmp_path}:/usr/bin:/bin"}
        return subprocess.run(
            ["sh", folder / "macOS.command"], env=path, capture_output=True, text=True
        ).stdout

    only_ours = (
        f"import sys\nassert {str(tmp_path)!r} in sys.executable\nsys.argv[1:] or print(sys.executable)"
    )
    assert double_click(only_ours) == f"{tmp_path / 'python3.12'}\n"
    assert "https://www.python.org/downloads/" in double_click("raise SystemExit(1)")
    assert os.access(FOLDER / "macOS.command", os.X_OK)


def test_the_windows_file_has_the_line_ends_that_its_labels_need():
    text = (FOLDER / "Windows.bat").read_bytes()
    assert text.isascii() and text.count(b"\n") == text.count(b"\r\n")
