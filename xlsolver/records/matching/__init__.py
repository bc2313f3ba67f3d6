"""Which of the buyer's products a supplier's line is, and how much of it the line holds.

packs.py        the pack in a description
names.py        a name as words and figures
spelling.py     which of the buyer's words a supplier's word is
likeness.py     the few products that each line looks most like
comparing.py    what a line and each of those have in common
codes.py        equal article numbers and barcodes
suggesting.py   their order, and whether the first is sure
prices.py       whether a line's price bears its match out
"""
