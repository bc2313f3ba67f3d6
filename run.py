"""Runs xlsolver from this checkout, installing what it needs into `.venv` first.

python run.py                    solve the example, in plan.xlsx
python run.py test [OPTIONS]     run the tests
python run.py COMMAND [OPTIONS]  any xlsolver command, such as `install`
"""

import hashlib
import os
import subprocess
import sys
import venv
from importlib.util import find_spec
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parent
ENVIRONMENT = CHECKOUT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
XLSOLVER = [PYTHON, "-P", "-m", "xlsolver"]


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("xlsolver needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        return call([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]], CHECKOUT)
    install("")
    if arguments:
        return call([*XLSOLVER, *arguments])
    if not Path("plan.xlsx").exists() and (status := call([*XLSOLVER, "new", "plan.xlsx", "--example"])):
        return status
    return call([*XLSOLVER, "solve", "plan.xlsx"])


def install(extras):
    """Does nothing while the last install is still current."""
    from install.install import VERSIONS, tested_versions

    stamp = ENVIRONMENT / f"installed{extras}"
    recipe = (CHECKOUT / "pyproject.toml").read_bytes() + VERSIONS.read_bytes()
    wanted = hashlib.sha256(bytes(CHECKOUT) + recipe).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}", file=sys.stderr, flush=True)
    options = ["--quiet", "--disable-pip-version-check", *tested_versions(), "--editable", f".{extras}"]
    if call([*prepared_pip(), "install", *options], CHECKOUT):
        sys.exit(f"The install failed. Check the network connection, delete {ENVIRONMENT}, and try again.")
    print("Preparing the solver, once only", file=sys.stderr, flush=True)
    # If this fails or is interrupted, the first solve does it.
    call([PYTHON, "-P", "-c", "from xlsolver.optimize.search.compiled import warm_up; warm_up()"])
    stamp.write_text(wanted)


def prepared_pip():
    # Debian and Ubuntu ship Python without ensurepip; their own pip can still fill the environment.
    has_own_pip = find_spec("ensurepip") is not None
    if not has_own_pip and find_spec("pip") is None:
        sys.exit("This Python has no pip. On Debian or Ubuntu, run: sudo apt install python3-venv")
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=has_own_pip, symlinks=os.name != "nt", clear=True)
    return [PYTHON, "-m", "pip"] if has_own_pip else [sys.executable, "-m", "pip", "--python", PYTHON]


def call(command, folder=None):
    with subprocess.Popen(command, cwd=folder) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                # The command had the Ctrl-C too, and needs a moment to save its best plan.
                continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
