"""Where sites are planned as one, their least and most stock add up."""

import math
from collections import defaultdict

from xlsolver.workbook.reading.tables.book import Tables
from xlsolver.workbook.reading.tables.rows import Row
from xlsolver.workbook.reading.values.names import name_key
from xlsolver.workbook.schema.needs import PRODUCTS, SAFETY_STOCK, SHARED_CAPACITY, WAREHOUSE_CAPACITY

_ADDED = {SAFETY_STOCK, WAREHOUSE_CAPACITY, SHARED_CAPACITY, PRODUCTS.column("Closing stock")}


def pool_sites(tables: Tables) -> None:
    sites = tables.sites
    for table in () if sites.chosen else sites.tables:
        for column in tables.filled[table] & _ADDED:
            groups: dict[tuple, list[Row]] = defaultdict(list)
            for row in tables.rows(table):
                if row in sites.of and row.get(column) is not None:
                    groups[row.periods, *row.scope.values()].append(row)
            for group in groups.values():
                by_site = {(name_key(sites.of[row].value), row.get(column)) for row in group}
                # A site that says two things is left for the lookup to refuse.
                if 1 < len(by_site) == len(dict(by_site)):
                    total = math.fsum(amount for _, amount in by_site)
                    for row in group:
                        cell = row.values[column] = row.values[column]._replace(value=total)
                        found = f"{column.name} of several sites"
                        tables.log.record("conversion", table.name, cell.place, found, "added up")
