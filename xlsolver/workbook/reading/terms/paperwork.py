"""Descriptions, addresses and terms, for the sheet Orders and for purchase orders."""

from typing import Any

from xlsolver.problem.terms import Problem
from xlsolver.workbook.paperwork import Addressee, Paperwork, line_key, transport_charge
from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.values.names import loose_key
from xlsolver.workbook.schema.keys import PRODUCT, SUPPLIER, TRUCK_TYPE
from xlsolver.workbook.schema.matching import DESCRIPTION
from xlsolver.workbook.schema.needs import PRODUCTS
from xlsolver.workbook.schema.ordering import ADDRESS, EMAIL, INCOTERM, PAID_TO, TAX_RATE
from xlsolver.workbook.schema.parts import Column
from xlsolver.workbook.schema.supply import PAYMENT_TERMS, SUPPLIERS, TRANSPORT

_BUYER_PAYS_FREIGHT = ("EXW", "FCA", "FAS", "FOB")


def read_paperwork(tables: Tables, problem: Problem) -> Paperwork:
    addressees = {one.name: _addressee(tables, problem, i) for i, one in enumerate(problem.suppliers)}
    return Paperwork(addressees, _descriptions(tables, problem), _wordings(tables, problem))


def _said(tables: Tables, column: Column, supplier: int) -> Any:
    """The supplier's own row wins over that for All."""
    rows = tables.rows(SUPPLIERS) if column in tables.filled[SUPPLIERS] else ()
    said = {row.at(SUPPLIER): row.get(column) for row in rows if row.get(column) is not None}
    return said.get(supplier, said.get(None))


def _addressee(tables: Tables, problem: Problem, supplier: int) -> Addressee:
    address, email, terms, incoterm = (
        _said(tables, column, supplier) or "" for column in (ADDRESS, EMAIL, PAYMENT_TERMS, INCOTERM)
    )
    stated = {
        (row.at(SUPPLIER), row.at(TRUCK_TYPE) or None): row.get(PAID_TO)
        for row in (tables.rows(TRANSPORT) if PAID_TO in tables.filled[TRANSPORT] else ())
        if row.get(PAID_TO)
    }
    usual = "carrier" if incoterm.upper().startswith(_BUYER_PAYS_FREIGHT) else "supplier"
    by_carrier = []
    for name in sorted({truck.name for row in problem.deliveries for truck in row[supplier].trucks}):
        narrowest_first = ((supplier, name or None), (supplier, None), (None, name or None), (None, None))
        if next(filter(None, map(stated.get, narrowest_first)), usual) == "carrier":
            by_carrier.append(transport_charge(name))
    return Addressee(address, email, terms, incoterm, _said(tables, TAX_RATE, supplier), tuple(by_carrier))


def _descriptions(tables: Tables, problem: Problem) -> dict[str, str]:
    """The column Description, or else the wording beside a code in Products."""
    names = tables.names[PRODUCT]
    described = {names.find(name): item.wording for name, item in tables.wanted.items.items()}
    for row in tables.rows(PRODUCTS):
        if row.get(DESCRIPTION):
            described[row.at(PRODUCT)] = row.get(DESCRIPTION)
    return {
        product.name: described[position]
        for position, product in enumerate(problem.products)
        if position in described and loose_key(described[position]) != loose_key(product.name)
    }


def _wordings(tables: Tables, problem: Problem) -> dict[str, str]:
    return {
        line_key(one.name, problem.products[product].name, article): wording
        for (supplier, product, article), wording in tables.wordings.items()
        if product is not None and wording != problem.products[product].name
        for one in (problem.suppliers if supplier is None else [problem.suppliers[supplier]])
    }
