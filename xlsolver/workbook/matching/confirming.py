"""The buyer's decisions, where they do not come from the sheet."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlsolver.workbook.errors import InputError, Message
from xlsolver.workbook.matching.proposals import Proposal, Proposals
from xlsolver.workbook.reading.values.names import Names, loose_key, quoted


def confirmed(proposals: Proposals, accept: bool, decisions: Mapping[str, str | bool]) -> Proposals:
    """`accept` confirms the sure ones. A decision is a product, True for the suggestion, or False.

    Its key is a line's article or wording, with "Supplier:" before it where suppliers share that.
    """
    lines = [
        one._replace(confirmed=True) if accept and one.is_open and one.is_sure else one
        for one in proposals.lines
    ]
    positions = _positions(lines) if decisions else {}
    for key, decision in decisions.items():
        named = positions.get(loose_key(key), [])
        if not named:
            raise InputError(
                [Message(f"{quoted(key)} is no line of Prices.", "Give its article or its wording.")]
            )
        if len({lines[at].supplier for at in named}) > 1:
            remedy = f'Name the supplier too, as in "{lines[named[0]].supplier}:{key}".'
            raise InputError([Message(f"Several suppliers have a line {quoted(key)}.", remedy)])
        for at in named:
            lines[at] = _decided(lines[at], decision, proposals.products)
    return replace(proposals, lines=tuple(lines))


def _positions(lines: Sequence[Proposal]) -> dict[str, list[int]]:
    positions = defaultdict(list)
    for at, line in enumerate(lines):
        for name in {line.article, line.wording} - {""}:
            for key in {name, f"{line.supplier}:{name}"}:
                positions[loose_key(key)].append(at)
    return positions


def _decided(line: Proposal, decision: str | bool, products: Names) -> Proposal:
    if decision is False:
        return line._replace(confirmed=False)
    if decision is True and not line.product:
        raise InputError([Message(f"No product is suggested for {quoted(line.wording)}.", "Name one.")])
    name = line.product if decision is True else str(decision)
    if (position := products.find(name)) is None:
        raise InputError(
            [Message(f"{quoted(name)} is none of your products.", products.suggestion(name).strip())]
        )
    if products.spelled[position] == line.product:
        return line._replace(confirmed=True)
    # Its contents and prices were in another product's unit. The next reading works them out.
    blank = Proposal(
        line.supplier, line.article, line.wording, products.spelled[position], True, "your choice"
    )
    return blank._replace(pack=line.pack, suggested=line.suggested, note=line.note, others=line.others)
