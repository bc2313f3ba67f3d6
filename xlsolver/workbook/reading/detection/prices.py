"""What a price is for: one piece or a pack, before or after a discount, with or without tax."""

import re
from statistics import median

from xlsolver.workbook.cells import Place
from xlsolver.workbook.reading.detection import arithmetic
from xlsolver.workbook.reading.detection.cell_kinds import fits, is_figure, is_unit, number_in
from xlsolver.workbook.reading.detection.draft import Doubt, Draft
from xlsolver.workbook.reading.detection.vocabulary import (
    GUESSED,
    HEADER_WORDS,
    TOLD,
    is_among,
    level_of,
)
from xlsolver.workbook.reading.values.given import given_in
from xlsolver.workbook.reading.values.labels import label_of
from xlsolver.workbook.reading.values.names import quoted, text_of
from xlsolver.workbook.reading.values.parsing import Cell
from xlsolver.workbook.reading.values.units import PACKAGES, PIECE, unit_of
from xlsolver.workbook.reading.words import any_of
from xlsolver.workbook.schema.keys import PRODUCT
from xlsolver.workbook.schema.planning import IGNORE
from xlsolver.workbook.schema.quoting import CONTENTS, DISCOUNT_SHARE, PER, TAX_INCLUDED, UNIT
from xlsolver.workbook.schema.supply import PACK_SIZE, PRICES, UNIT_PRICE

_WITH_TAX = re.compile(
    rf"\b{any_of(HEADER_WORDS['with_tax'])}(\w*)[. ]*(\d+ ?% ?)?{any_of(HEADER_WORDS['taxes'])}\b|\bttc\b",
    re.IGNORECASE,
)
_AS_THEY_STAND = "as they stand"
_NO_OFFER, _FREE = "no offer", "free"
_USUAL_RATES = ("20%", "19%", "21%", "22%", "23%", "25%", "10%", "7%", "5%")


def says_tax_is_in(text: str) -> bool:
    return bool(_WITH_TAX.search(text))


def has_tax(draft: Draft, column: int) -> bool:
    return says_tax_is_in(f"{text_of(draft.header(column))} {draft.remarks.get(column, '')}")


def swing(draft: Draft, column: int, other: int) -> float:
    """By what share the cost changes if the other column's figures hold."""
    return abs((arithmetic.ratio(draft, other, column) or 1.0) - 1)


def is_for_a_pack(draft: Draft) -> tuple[bool, bool]:
    """Whether the price is, and whether the list itself says so."""
    price, unit = draft.found.get(UNIT_PRICE), draft.found.get(UNIT)
    if price is None:
        return False, draft.table is not PRICES
    per = draft.roles[price].given.unit
    texts = [text_of(one) for one in draft.sample(unit)] if unit else []
    named = [per] if per else [unit_of(text) for text in texts if text.isalpha()]
    if any(one.base in PACKAGES for one in named):
        return True, True
    if named and all(one.base == PIECE for one in named):
        return False, True
    return not is_among(draft.header(price), HEADER_WORDS["prices_of_one"]), False


def check_prices(draft: Draft, titles: str) -> None:
    """`titles` is the text above the header."""
    if draft.table is PRICES:
        _check_pack_text(draft)
        _ask_about_divisors(draft)
        _spare_net_prices_the_discount(draft)
        _take_out_tax(draft, titles)
        _ask_about_zeros(draft)


def _check_pack_text(draft: Draft) -> None:
    """Under Pack size, "24 x 400 g" may say what the price buys, and not only the multiple to order in."""
    columns = [c for c in draft.headings if any(one.part is PACK_SIZE for one in draft.meanings(c)[:1])]
    for column in columns if UNIT_PRICE in draft.found and CONTENTS not in draft.found else ():
        texts = [one for one in draft.sample(column) if not is_figure(one)]
        is_pack_size = draft.found.get(PACK_SIZE) == column
        if draft.said(column) or not any(map(is_unit, texts)) or not (is_pack_size or column in draft.free):
            continue
        is_sized = all(fits(one, PACK_SIZE) and not re.search(r"\d ?[x×*/]", str(one)) for one in texts)
        is_said = UNIT in draft.found or PER in draft.found or draft.roles[draft.found[UNIT_PRICE]].given.unit
        if not (is_pack_size and is_sized):
            draft.guess(column, (CONTENTS if UNIT in draft.found else UNIT).name, Doubt(""))
        elif not is_said:
            draft.doubts[column] = Doubt("")


def _ask_about_divisors(draft: Draft) -> None:
    across = (
        at for group in draft.layout.groups for at, slot in group.slots.items() if slot.column is UNIT_PRICE
    )
    price = draft.found.get(UNIT_PRICE) or next(across, None)
    for column in [one for one in draft.doubts if one in draft.roles] if price else ():
        part, header = draft.roles[column].part, quoted(draft.header(column))
        if part not in (UNIT, CONTENTS, PACK_SIZE):
            continue
        lines = [line for line in draft.lines.values() if price in line and line.get(column, 1.0) != 1.0]
        if not lines:
            del draft.doubts[column]
            continue
        named = draft.found.get(PRODUCT, 0)
        line = next((one for one in lines if draft.knows(PRODUCT, one.get(named, ""), True)), lines[0])
        whole = part if part is not PACK_SIZE else CONTENTS if is_figure(line[column]) else UNIT
        doubt = draft.doubts[column]
        doubt.text = (
            f"Is {text_of(line[price or 0])} the price of one {text_of(line.get(named, 'unit'))},"
            f" or of {text_of(line[column])} ({header})?"
            f' If for one, choose "{PACK_SIZE.name}". If for the whole pack, choose "{whole.name}".'
        )
        doubt.likely, doubt.is_minor = [PACK_SIZE.name, whole.name, IGNORE], False
        size = median([max(one, 1.0) for (one,) in draft.numbers(column)] or [2.0])
        doubt.share = 1 - 1 / size if part is PACK_SIZE else size - 1
        if draft.roles[column].rank >= GUESSED and part is not UNIT and not is_for_a_pack(draft)[1]:
            how, other = ("a whole pack", PACK_SIZE) if part is CONTENTS else ("one piece", CONTENTS)
            cause = f"{header} is read as {part.name}, with each price for {how}."
            doubt.message = cause, f'If that is wrong, read it as "{other.name}" in the table Columns.'


def _spare_net_prices_the_discount(draft: Draft) -> None:
    price, discount = draft.found.get(UNIT_PRICE), draft.found.get(DISCOUNT_SHARE)
    if not (price and discount) or draft.roles[discount].rank == TOLD:
        return
    if is_among(draft.header(price), HEADER_WORDS["net_prices"]):
        draft.release(discount)
        draft.passed_over[discount] = "the price is net"
        net, share = quoted(draft.header(price)), quoted(draft.header(discount))
        has_list_price = any(
            draft.words.meaning(draft.header(one)) is UNIT_PRICE for one in draft.passed_over
        )
        if any(draft.sample(discount)) and not has_list_price:
            cause = f"{share} is not taken off, as {net} is after discount."
            message = cause, 'If it is not, read this one as "Discount %" in the table Columns.'
            text = f"Is {share} still to be taken off {net}? If so, choose {DISCOUNT_SHARE.name}."
            draft.doubts[discount] = Doubt(text, [DISCOUNT_SHARE.name], message, share=0.1)


def _take_out_tax(draft: Draft, titles: str) -> None:
    """Also for words beside a price that are not understood, as tax is what they most often speak of."""
    layout, doubtful = draft.layout, []
    columns = {
        column: group
        for group in layout.groups
        for column, slot in group.slots.items()
        if slot.column is UNIT_PRICE
    }
    for column in (*columns, *(column for column, one in draft.roles.items() if one.part is UNIT_PRICE)):
        header, group = draft.header(column), columns.get(column)
        is_name = group and not group.is_tier and not draft.headings[column].group and not level_of(header)
        words = draft.remarks.get(column) or (
            "" if is_name or (group and group.is_tier) else label_of(header).unit
        )
        if has_tax(draft, column) or says_tax_is_in(titles) or not _is_understood(draft, words):
            doubtful.append((column, group, words))
    rates = next((one for one in draft.free if is_among(draft.header(one), HEADER_WORDS["tax_rates"])), None)
    if (
        doubtful
        and rates
        and not draft.said(rates)
        and (has_tax(draft, doubtful[0][0]) or says_tax_is_in(titles))
    ):
        text = f"Do the prices include the tax in {quoted(draft.header(rates))}? It is taken out of them."
        draft.guess(rates, TAX_INCLUDED.name, Doubt(text, [IGNORE], share=0.2))
    for column, group, words in doubtful if TAX_INCLUDED not in draft.found else ():
        spot, header = draft.headings[column].group, text_of(draft.header(column))
        name = " ".join(filter(None, (spot and text_of(spot.value), header, words * (words not in header))))
        text = f"Do the prices under {quoted(name)} include tax that you get back? If so, give its rate."
        answer = draft.log.ask(
            (*draft.scope, "tax", name),
            PRICES.name,
            [draft.place(column)],
            text,
            (_AS_THEY_STAND, *_USUAL_RATES),
            figure="% of tax",
            products=layout.products_on(number for number, line in draft.lines.items() if column in line),
            share=1 / 6,
        )
        if answer and answer != _AS_THEY_STAND:
            rate = Cell(f"{answer.removesuffix('%')}%", draft.place(column))
            (group.fixed if group else layout.captions)[TAX_INCLUDED] = rate


def _is_understood(draft: Draft, words: str) -> bool:
    return given_in(words)[1] or bool(draft.words.meaning(words))


def _ask_about_zeros(draft: Draft) -> None:
    """Other systems write 0 where they have no price."""
    if all(draft.is_ours(column) or draft.is_member(column) for column in draft.bodies):
        return
    groups = (group for group in draft.layout.groups if not group.is_tier and not group.level)
    columns = [
        column for group in groups for column, slot in group.slots.items() if slot.column is UNIT_PRICE
    ]
    columns += (column for column, role in draft.roles.items() if role.part is UNIT_PRICE)
    zeros = {c: {one for one in set(draft.bodies.get(c, [])) if number_in(one) == 0} for c in columns}
    sheet, lines = draft.layout.sheet, draft.lines.items() if any(zeros.values()) else ()
    places = [Place(sheet, number, c) for number, line in lines for c in columns if line.get(c) in zeros[c]]
    if places:
        text, products = (
            "Does a price of 0 mean that there is no offer?",
            draft.products_on(one.row for one in places),
        )
        about, options = (*draft.scope, "price of 0"), (_NO_OFFER, _FREE)
        if draft.log.ask(about, PRICES.name, places, text, options, products=products) == _NO_OFFER:
            for place in places:
                draft.lines[place.row][place.column] = "-"
