"""A stand-in for EXCEL.EXE, so that the add-in can be tried on Windows' Python where there is no Excel.

pyOpenVBA's interpreter and workbook model run the installed add-in's own VBA, behind real COM and Excel's
window classes. Shell, files and xlwings' DLL are the real ones. There are no charts and no page set-up, and
a formula with one of our functions is worked out once, as it is entered.
"""

import shutil
import site
import sys
from pathlib import Path


def make_program(folder):
    """xlwings must find the process that was started, so this is Python's own program under Excel's name."""
    home = Path(sys.base_prefix)
    for library in home.glob("*.dll"):
        shutil.copy(library, folder)
    shutil.copy(home / "python.exe", program := folder / "EXCEL.EXE")
    (folder / "EXCEL._pth").write_text(f".\n{home / 'Lib'}\n{home / 'DLLs'}\nimport site\n", "utf-8")
    (folder / "sitecustomize.py").write_text(
        f"import site, sys\nsys.path.append({str(Path(__file__).parents[3])!a})\n"
        f"for folder in {site.getsitepackages()!a}: site.addsitedir(folder)\n"
        "from tests.windows.stand_in.application import main\nmain(sys.orig_argv[-1])\n"
    )
    return program
