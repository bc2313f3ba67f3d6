"""What orders say beside the plan's figures. It goes by names, so it can change without a new solve."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

_NOTHING: Mapping = MappingProxyType({})


class Addressee(NamedTuple):
    """One supplier."""

    address: str = ""
    email: str = ""
    payment_terms: str = ""
    incoterm: str = ""
    tax: float | None = None
    by_carrier: tuple[str, ...] = ()
    """The names of the charges that a carrier bills."""


class Paperwork(NamedTuple):
    suppliers: Mapping[str, Addressee] = _NOTHING
    descriptions: Mapping[str, str] = _NOTHING
    """The buyer's own, by product."""
    wordings: Mapping[str, str] = _NOTHING
    """The suppliers' own, by `line_key`."""

    def of(self, supplier: str) -> Addressee:
        return self.suppliers.get(supplier, Addressee())

    def described(self, supplier: str, product: str, article: str) -> str:
        """In the supplier's words, or else in the buyer's."""
        return self.wordings.get(line_key(supplier, product, article)) or self.descriptions.get(product, "")


NO_PAPERWORK = Paperwork()


def line_key(supplier: str, product: str, article: str) -> str:
    return f"{supplier}\n{product}\n{article}"


def transport_charge(truck_type: str) -> str:
    return f"Transport: {truck_type or 'truck'}"
