"""The form in which vba/addin/Drawing.bas is told what to do: a step to a line, in plain ASCII."""

from collections.abc import Iterable

from xlsolver.excel.mailbox import to_hex

Step = tuple[str | float, ...]


def listed(steps: Iterable[Step]) -> bytes:
    return "".join("\t".join(map(_field, step)) + "\r\n" for step in steps).encode("ascii")


def colour(digits: str) -> int | str:
    """From "RRGGBB", or nothing."""
    return digits and int.from_bytes(bytes.fromhex(digits), "little")


def _field(field: str | float) -> str:
    if not isinstance(field, str):
        return str(int(field) if isinstance(field, bool) else field)
    is_plain = field.isascii() and field.isprintable() and not field.startswith("~")
    return field if is_plain else f"~{to_hex(field)}"
