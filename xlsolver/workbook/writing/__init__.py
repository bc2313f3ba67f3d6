"""Results into the user's file, and new files beside it, without harming any."""

from xlsolver.workbook.writing.files import SaveError, ensure_writable, keep_copy, write_file, write_files
from xlsolver.workbook.writing.grafting import with_layout
from xlsolver.workbook.writing.saving import Destination, Saved, open_destination

__all__ = [
    "Destination",
    "SaveError",
    "Saved",
    "ensure_writable",
    "keep_copy",
    "open_destination",
    "with_layout",
    "write_file",
    "write_files",
]
