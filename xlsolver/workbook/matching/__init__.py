"""The command Match: from the tables to suggestions, and from those to the sheet Matches."""

from xlsolver.workbook.matching.confirming import confirmed
from xlsolver.workbook.matching.proposals import Proposal, Proposals
from xlsolver.workbook.matching.proposing import propose
from xlsolver.workbook.matching.sheets import matches_layout

__all__ = ["Proposal", "Proposals", "confirmed", "matches_layout", "propose"]
