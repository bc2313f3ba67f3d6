"""The places that one workbook buys for."""

from dataclasses import replace

from xlsolver.workbook.schema.lines import SITE
from xlsolver.workbook.schema.parts import Column, Kind, Table

LISTED_SITE = replace(SITE, help="Its name, as the column Site of other tables has it.", is_label=False)
SITE_ADDRESS = Column(
    "Address",
    Kind.TEXT,
    "For its purchase orders.",
    default=None,
    aliases=("Deliver to",),
)
SITES = Table(
    "Sites",
    "The sites that are each planned by themselves.",
    (),
    (LISTED_SITE, SITE_ADDRESS),
    if_absent="the sites are those that Demand or History names",
    listed=True,
    needs=(LISTED_SITE,),
    common_name=True,
)
