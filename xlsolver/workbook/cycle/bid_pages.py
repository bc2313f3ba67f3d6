"""A bidder's page for the next round. It is made from that bidder's own bids alone, and imports as Prices."""

from collections.abc import Sequence

from xlsolver.analysis.tenders.feedback import Bid, Show
from xlsolver.problem.terms import Problem
from xlsolver.workbook.layout import Content, Sheet, Style
from xlsolver.workbook.report import styles
from xlsolver.workbook.report.page import Column, Page
from xlsolver.workbook.schema import keys, quoting, supply, tenders

NEW_PRICE = "New price"

_HINTS = {
    "targets": (tenders.TARGET, "A target is the price that would make that line competitive by itself."),
    "ranks": (tenders.RANK, "The rank is your place on that line, all costs counted."),
    "bands": (tenders.BAND, "The band is how far you are from the leader on that line, all costs counted."),
}
_TO_FILL = styles.number("0.00###")._replace(fill="FFF9E5")


def bid_page(
    problem: Problem,
    bids: Sequence[Bid],
    number: int,
    show: Show,
    *,
    buyer: str,
    is_draft: bool,
    is_net: bool,
) -> Sheet:
    """`is_net` says that a discount was taken off some prices, which must not be taken off again."""
    name, (hint, explanation) = problem.suppliers[bids[0].offer.supplier].name, _HINTS[show]
    offers = [bid.offer for bid in bids]
    price = styles.quantity((bid.price for bid in bids), most=6, least=2)
    hints = [bid.hint for bid in bids]
    hinted = {
        "targets": styles.quantity((one for one in hints if isinstance(one, float)), most=6, least=2),
        "ranks": styles.WHOLE,
    }
    amounts = styles.quantity(figure for bid in bids for figure in (bid.start, bid.volume))
    has_periods = any(bid.period is not None for bid in bids)
    # A column that would be blank throughout is left out.
    parts: list[tuple[str, Style, Sequence[Content]]] = [
        (keys.SUPPLIER.name, styles.TEXT, [name] * len(bids)),
        (tenders.ROUND.name, styles.WHOLE, [number] * len(bids)),
        (
            keys.PERIOD.name,
            styles.TEXT,
            ["All" if bid.period is None else problem.periods[bid.period] for bid in bids if has_periods],
        ),
        (keys.PRODUCT.name, styles.TEXT, [problem.products[one.product].name for one in offers]),
        (keys.ARTICLE.name, styles.TEXT, [one.article or None for one in offers]),
        (
            supply.FROM_QUANTITY.name,
            amounts,
            [bid.start for bid in bids] if any(bid.start for bid in bids) else [],
        ),
        (
            quoting.UNIT.name,
            styles.TEXT,
            [one.quoted.unit or problem.products[one.product].unit or None for one in offers],
        ),
        (
            quoting.PER.name,
            styles.quantity(one.quoted.per for one in offers),
            [one.quoted.per for one in offers] if any(one.quoted.per != 1 for one in offers) else [],
        ),
        (
            quoting.CURRENCY.name,
            styles.TEXT,
            [one.quoted.currency or problem.currency or None for one in offers],
        ),
        (quoting.DISCOUNT_SHARE.name, styles.PERCENT, [0.0] * len(bids) * is_net),
        (tenders.VOLUME.name, amounts, [bid.volume for bid in bids]),
        (tenders.LAST_BID.name, price, [bid.price for bid in bids]),
    ]
    parts = [part for part in parts if any(cell is not None for cell in part[2])]
    parts += [(hint.name, hinted.get(show, styles.TEXT), hints), (NEW_PRICE, _TO_FILL, [None] * len(bids))]
    title = f"{'Draft: round' if is_draft else 'Round'} {number} of bidding{buyer and f' for {buyer}'}"
    purpose = (
        "Please fill in the last column and send this file back. Where you leave it blank, your last bid"
        f" stands. {explanation} Nothing here is a promise of an award."
    )
    words = max((len(one) for one in hints if isinstance(one, str)), default=0)
    widths = [*[12] * (len(parts) - 2), max(12, words + 2), 12]
    page = Page(supply.PRICES.name, title, widths, purpose)
    page.row += 1
    page.table(
        [Column(heading, style) for heading, style, _ in parts],
        list(zip(*(cells for _, _, cells in parts), strict=True)),
        filtered=True,
    )
    return page.sheet
