"""Records in the shapes of public files, with their right costs, in English and in words unknown to us.

Each gives that cost after the answers that follow it: at most two, among their question's first four options.
"""

import pytest

from tests.workbook.reading.asking import accepted, choosing, cost, questions, source

ALDER = "Supplier|Product|Price; Alder|Oil|10"
TWO = f"{ALDER}; Birch|Soap|4"
HUNDRED = "Period|Product|Demand; 1|Oil|100"
DEAR_STORAGE = "Holding cost; 9"


def need(product, quantity):
    return f"Period|Product|Demand; 1|{product}|{quantity}"


def months(*quantities, product="Oil"):
    rows = (
        f"{month} 2027|{product}|{one}" for month, one in zip(("Jan", "Feb", "Mar"), quantities, strict=True)
    )
    return "; ".join(["Period|Product|Demand", *rows])


def case(right, prices, demand, *answers, **tables):
    return right, answers, {"Prices": prices, "Demand": demand, **tables}


CASES = {
    "bidder named like a term": case(
        1000 * 1.1,
        "Description|Alder|Delta Pack|Birch; Carton|1.3|1.1|1.25; Film|21|19|22",
        need("Carton", 1000),
    ),
    "bidder named like a term, again": case(
        1000 * 1.1,
        "Nimike|Alder|Best Price|Birch; Carton|1.3|1.1|1.25; Film|21|19|22",
        need("Carton", 1000),
        "all are suppliers",
    ),
    "date without a year": case(
        100 * 7,
        "Supplier|Product|Price|Valid to; Alder|Oil|5|Mar 31; Birch|Oil|7|",
        "Period|Product|Demand; Apr 2027|Oil|0; May 2027|Oil|100",
        Holding=DEAR_STORAGE,
    ),
    "date without a year, again": case(
        100 * 7,
        "Supplier|Product|Price|Voimassa; Alder|Oil|5|31 Mar; Birch|Oil|7|",
        "Period|Product|Demand; Apr 2027|Oil|0; May 2027|Oil|100",
        "Valid to",
        Holding=DEAR_STORAGE,
    ),
    "empty price column": case(
        3 * 25,
        "Supplier|Product|Agreed price|Units per pack|Pack price; Alder|Tablet||100|25",
        need("Tablet", 300),
    ),
    "empty price column, again": case(
        3 * 24.5,
        "Supplier|Product|Price|Kappaleita|Pakkaushinta; Alder|Tablet||100|24.5",
        need("Tablet", 300),
        "Kappaleita=Contents",
    ),
    "header on two rows": case(
        10 * 3, "|je|Preis; Warenname||Euro; Lauch|kg|3; Mangold|kg|4", need("Lauch", 10)
    ),
    "header on two rows, again": case(
        10 * 3, "Tuotteen|Myynti|Hinta; nimi|erä|euroa; Purjo|kg|3; Kaali|kg|4", need("Purjo", 10)
    ),
    "header split over two rows": case(
        50 * 3, "Item|Unit|Min.; Code|Price|Order; Leek|3|50; Kale|4|1", need("Leek", 10)
    ),
    "history across": case(
        3 * (100 * 10 + 50 * 4),
        TWO,
        "",
        Periods="Period; Jan 2027; Feb 2027; Mar 2027",
        History="Month|Oil|Soap; " + "; ".join(f"@2026-{month:02}-01|100|50" for month in range(9, 13)),
    ),
    "history with its months across": case(
        3 * (100 * 10 + 50 * 4),
        TWO,
        "",
        Periods="Period; Jan 2027; Feb 2027; Mar 2027",
        History="Nimike|@2026-10-01|@2026-11-01|@2026-12-01|Total; Oil|100|100|100|300; Soap|50|50|50|150",
    ),
    "lead time in parts": case(
        100 * 15,
        "Supplier|Product|Price|Lead time; Alder|Casing|10|45 days + 35 days sea; Birch|Casing|15|",
        months(100, 0, 0, product="Casing"),
    ),
    "lead time in parts, again": case(
        100 * 15,
        "Supplier|Product|Price|Lead time; Alder|Casing|10|6 viikkoa; Birch|Casing|15|",
        months(100, 0, 0, product="Casing"),
        "6 weeks",
    ),
    "line not wanted": case(
        20 * 10,
        TWO,
        "Position|Part|Qty|Fitting; K1|Oil|20|Fit; K2|Soap|50|Do not fit",
        "count Fit; leave out Do not fit",
    ),
    "line not wanted, again": case(
        20 * 10,
        TWO,
        "Paikka|Osa|Määrä|Asennus; K1|Oil|20|asenna; K2|Soap|50|älä asenna",
        "count asenna; leave out älä asenna",
    ),
    "closed order": case(
        60 * 10,
        ALDER,
        months(80, 0, 0),
        OnOrder="PO|Item|Due date|Quantity|Status; P-4|Oil|@2027-01-01|20|Open;"
        " P-5|Oil|@2027-01-01|45|Closed",
    ),
    "closed order, again": case(
        60 * 10,
        ALDER,
        months(80, 0, 0),
        "count avoin; leave out suljettu",
        OnOrder="Tilaus|Nimike|Saapuu|Määrä|Tila; P-4|Oil|@2027-01-01|20|avoin;"
        " P-5|Oil|@2027-01-01|45|suljettu",
    ),
    "header of an order's date": case(
        130 * 10, ALDER, months(50, 50, 50), OnOrder="Item|Saapuu|Open quantity; Oil|@2027-01-01|20"
    ),
    "order that is in already": case(
        80 * 10,
        TWO,
        f"{months(80, 0, 0)}; Jan 2027|Soap|10",
        "count No; leave out Yes",
        OnOrder="PO|Item|Due date|Quantity|Fully received; P-4|Oil|@2027-01-01|45|Yes;"
        " P-5|Soap|@2027-01-01|10|No",
    ),
    "part received, again": case(
        70 * 10,
        ALDER,
        months(80, 0, 0),
        "Saatu=Received",
        OnOrder="PO|Item|Due date|Quantity|Saatu; P-4|Oil|@2027-01-01|40|30",
    ),
    "ordered less received": case(
        70 * 10, ALDER, months(80, 0, 0), OnOrder="Nimike|Saapuu|Tilattu|Saatu|Auki; Oil|@2027-01-01|40|30|10"
    ),
    "order multiple": case(
        150 * 0.4, "Supplier|Product|Price|Min\\Multiple Qty; Alder|Rivet|0.4|50\\50", need("Rivet", 130)
    ),
    "order multiple, again": case(
        150 * 0.4,
        "Supplier|Product|Price|Erä/kerrannainen; Alder|Rivet|0.4|50/50",
        need("Rivet", 130),
        "Minimum order / Pack size",
    ),
    "difference among the bids": case(
        10 * 90, "Produit|Alder|Birch|Écart; Tonic|100|90|10; Salve|40|44|4", need("Tonic", 10)
    ),
    "other figures among the bids": case(
        10 * 90,
        "Nimike|Alder|Birch|Paino; Tonic|100|90|12; Salve|40|44|3",
        need("Tonic", 10),
        "all but Paino",
    ),
    "pack number": case(
        24 * 3, "Supplier|Product|Unit price|Packaging; Alder|Mug|3|12", need("Mug", 20), "Pack size"
    ),
    "pack number, again": case(
        24 * 3, "Supplier|Product|Unit price|Pakkaus; Alder|Mug|3|12", need("Mug", 20), "Pack size"
    ),
    "pack as text": case(
        3 * 30,
        "SKU|Pack size|Price; Napkin|500/CS|30; Bleach|4 GL / CS|18; Foil|RL|22",
        "Product|Demand|Unit; Napkin|3|case",
    ),
    "two prices of one supplier": case(
        20 * 12,
        "Produit|Prix précédent|Prix actuel; Farine|10|12; Sucre|7|8",
        need("Farine", 20),
        "actuel is the one price",
    ),
    "three prices of one supplier": case(
        20 * 12,
        "Nimike|Vanha hinta|Uusi hinta|Ohje hinta; Jauho|10|12|15; Sokeri|7|8|9",
        need("Jauho", 20),
        "Uusi hinta is the one price",
    ),
    "header of the product": case(
        4 * 16, "Code produit|Libellé|Prix; A-18|Riz long|16; A-19|Semoule|5", need("A-18", 4)
    ),
    "second discount": case(
        10 * 200 * 0.9 * 0.9,
        "Supplier|Product|Price|Discount %|Discount 2 %; Alder|Valve|200|10|10",
        need("Valve", 10),
    ),
    "second discount, again": case(
        10 * 200 * 0.9 * 0.88,
        "Supplier|Product|Price|Alennus %|Lisäalennus %; Alder|Valve|200|10|12",
        need("Valve", 10),
        '"Alennus=Discount %',
        "Lisäalennus=Discount %",
    ),
    "discounts in one cell": case(
        10 * 200 * 0.8 * 0.95, "Supplier|Product|Price|Discount %; Alder|Valve|200|20+5", need("Valve", 10)
    ),
    "selling price": case(
        12 * 14, "Vendor|Item|Price|Purchase price; Alder|Cider|21|14", need("Cider", 12), "Unit price"
    ),
    "selling price, again": case(
        12 * 14, "Vendor|Item|Price|Ostohinta; Alder|Cider|21|14", need("Cider", 12), "Unit price"
    ),
    "space between digits": case(
        10 * 14 + 20 * 6,
        "Supplier|Product|Price; Alder|Socket 1 1/16|14; Birch|Socket 11/16|6",
        "Product|Demand; Socket 1 1/16|10; Socket 11/16|20",
    ),
    "equal stock, again": case(
        40 * 10, ALDER, HUNDRED, Products="Item|Varasto|On hand; Oil|Itä|30; Oil|Länsi|30"
    ),
    "header of the stock": case(30 * 10, ALDER, HUNDRED, "Opening stock", Products="Item|Saldo; Oil|70"),
    "header of the stock, short": case(30 * 10, ALDER, HUNDRED, "Opening stock", Products="Item|QOH; Oil|70"),
    "unusable stock": case(100 * 10, ALDER, HUNDRED, Products="Item|Location|On hand; Oil|Quarantine|60"),
    "unusable stock, again": case(
        100 * 10, ALDER, HUNDRED, "leave out Karanteeni", Products="Item|Location|On hand; Oil|Karanteeni|60"
    ),
    "unusable stock, once more": case(
        70 * 10,
        ALDER,
        HUNDRED,
        "count Hylly; leave out Karanteeni",
        OnHand="Nimike|Paikka|Saldo; Oil|Hylly|30; Oil|Karanteeni|60",
    ),
    "several columns for each bidder": case(
        100 * 1.2, "|Alder||Birch|; Part|Each$|MOQ|Each$|MOQ; Relay|1|500|1.2|1", need("Relay", 100)
    ),
    "several columns for each bidder, again": case(
        100 * 1.2,
        "|Alder||Birch|; Osa|Hinta|Vähintään|Hinta|Vähintään; Relay|1|500|1.2|1",
        need("Relay", 100),
        "Vähintään=Minimum order",
    ),
    "supplier spelled twice": case(
        10 * 10 + 15 * 4 + 50,
        "Supplier|Product|Price; Alder Ltd.|Oil|10; Alder Ltd|Soap|4",
        "Product|Demand; Oil|10; Soap|15",
        OrderCosts="Supplier|Order cost; All|50",
    ),
    "supplier spelled twice, again": case(
        10 * 10 + 15 * 4 + 50,
        "Supplier|Product|Price; Alder Oy|Oil|10; Alder|Soap|4",
        "Product|Demand; Oil|10; Soap|15",
        "the same",
        OrderCosts="Supplier|Order cost; All|50",
    ),
    "with and without tax": case(
        10 * 120 / 1.2,
        "Product|Alder|Birch; |Price (incl. VAT)|Price (excl. VAT); Pump|120|110",
        need("Pump", 10),
        "20%",
    ),
    "with and without tax, again": case(
        10 * 120 / 1.2,
        "Product|Alder|Birch; |verollinen|veroton; Pump|120|110",
        need("Pump", 10),
        "verollinen=20%",
    ),
    "tax in a column": case(
        10 * 105 / 1.05,
        "Supplier|Product|Price incl. VAT|VAT %; Alder|Pump|105|5; Birch|Pump|132|20",
        need("Pump", 10),
    ),
    "unit said twice": case(
        40 * 25,
        "Supplier|Product|Price|Unit; Alder|Salt|25|25kg bag (55 lb)",
        "Product|Demand|Unit; Salt|1000|kg",
    ),
    "two sizes in one unit": case(
        40 * 25,
        "Supplier|Product|Price|Unit; Alder|Salt|25|25 kg, 80 g paper",
        "Product|Demand|Unit; Salt|1000|kg",
        "25 kg",
    ),
    "unknown header beside a unit": case(
        2 * 24, "Warengut|Unit|Unit price; Glove|dozen|24; Mask|dozen|6", need("Glove", 24)
    ),
    "bad rows that nobody needs": case(
        10 * 9,
        "Supplier|Product|Price; Alder|Oil|9; Alder|Salt|2; Alder|Salt|2.2; Alder|Tar|ask us",
        need("Oil", 10),
    ),
    "valid to a span": case(
        100 * 5,
        "Supplier|Product|Price|Valid to; Alder|Oil|5|Q1 2027; Birch|Oil|7|",
        months(0, 0, 100),
        Holding=DEAR_STORAGE,
    ),
    "valid to a span, again": case(
        100 * 5,
        "Supplier|Product|Price|Valid to; Alder|Oil|5|1. neljännes 2027; Birch|Oil|7|",
        months(0, 0, 100),
        Holding=DEAR_STORAGE,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_records_give_their_cost(name):
    right, options, tables = CASES[name]
    book = source(**tables)
    assert len(questions(book)) <= 3
    answers = choosing(book, *options)
    assert cost(book, answers) == pytest.approx(right)
    settled = accepted(book, answers)
    assert (cost(book, settled), questions(book, settled)) == (pytest.approx(right), ())
