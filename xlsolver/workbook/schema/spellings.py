"""The headers that buyers and their systems use for our columns, the likeliest first.

A header is first put into plain words: "VendorItemNo." becomes "supplier product id". In a spelling, "a|b" is
either word and "a?" may be left out. What stands in brackets goes without saying under that header.
"""

from xlsolver.workbook.schema import (
    analyses,
    lines,
    matching,
    needs,
    ordering,
    planning,
    quoting,
    recipes,
    supply,
    tenders,
)
from xlsolver.workbook.schema.keys import ARTICLE, PERIOD, PRODUCT, SUPPLIER
from xlsolver.workbook.schema.parts import Column, Key, Table

Spellings = dict[Key | Column, str]

PLAIN_WORDS = {
    word: words.split()[0]
    for words in (
        "supplier suppliers vendor vendors vend supp suppl lieferant fournisseur proveedor leverancier"
        " fornitore",
        "product products item items material matl part prod produkt produit producto artikel articulo",
        "id ids no nr num number code ref reference nummer",
        "quantity qty quant qte menge anzahl quantite cantidad",
        "price prices preis prix precio prijs prezzo",
        "description desc descr bezeichnung designation",
        "currency cur curr crcy ccy wahrung waehrung devise moneda",
        "discount disc rabatt remise descuento",
        "purchase purchasing purch buying buy po",
        "delivery deliv delry dely",
        "unit units einheit unite unidad",
        "pack package packing pkg",
        "cost costs fee fees charge charges",
        *("minimum min", "maximum max", "multiple mult multiples", "standard std", "estimated est approx"),
        *("date datum dt", "average avg", "order orders ord", "manufacturer mfr mfg", "planned plnd pl"),
    )
    for word in words.split()
} | dict.fromkeys(("of", "the"), "")

NET_PRICES = "net|discounted unit? price|cost|rate amount?, netpr, nettopreis"
"""After any discount."""
_SUPPLIERS_CODES = (
    "supplier|their|distributor|seller product? sku|article|pn id?, supplier|their product, their id,"
    " supplier|their|distributor|seller product|catalog|catalogue id,"
    " mouser|digikey|farnell|lcsc|rs|newark product|stock? id,"
    " digi key product id, catalog|catalogue|cat|order id, article id, idnlf, spn"
)
_DAYS_OF_LINES = (
    "due|delivery|required|need|needed|requirement|demand date, need|needed|required|due by|on date?,"
    " scheduled|requested|planned|expected|promised delivery|receipt|ship|shipment|arrival? date, date,"
    " ship|shipment|shipping|posting|arrival|receipt date,"
    " order|invoice|transaction|sales|sale|document date,"
    " week|month|period starting|start|beginning|commencing, day, due, eta"
)
_QUANTITIES = (
    "required|requirement|needed|demand|forecast|estimated|planned|bid quantity,"
    " quantity required|needed|demanded,"
    " forecast|need|needs|requirement|requirements|required|bedarf, quantity, order|line product? quantity,"
    " usage|consumption|sales|sold, quantity|unit sold|used|issued|shipped"
)
_DELIVERY_CHARGES = "delivery|shipping|freight|carriage cost, shipping|freight|carriage"
_IN_A_PACK = (
    "pack|box|carton quantity|unit, unit|pieces|pcs|quantity per? case|box|pack|carton|ctn,"
    " case pack|size|quantity, pack"
)
_IN_STOCK = (
    "stock|quantity? on hand, unit|quantity? in stock, current|initial|starting|opening stock|inventory"
)
STILL_TO_COME = "open|outstanding|remaining"

TELLING: Spellings = {PRODUCT: "product template|tmpl id? display? name?"}
"""Surer than our own aliases: beside this one, Odoo's product_code and product_name are the supplier's."""

SPELLINGS: Spellings = {
    SUPPLIER: "purchase? from? supplier display? name?, preferred|default|primary supplier name?,"
    " bidder|distributor|seller|partner|contractor|tenderer id? name?, supplier id name,"
    " purchase? from? supplier account? id, supplier supplying plant, lifnr, assign to id",
    PRODUCT: "product id? display? name, product description, product variant?,"
    " our|internal|own product|sku|article id?, product id, internal|default|stock id,"
    " product template? internal id, sku id?, matnr, ipn, artikelnummer",
    ARTICLE: _SUPPLIERS_CODES,
    supply.UNIT_PRICE: f"{NET_PRICES}, your|our|contract|agreed|quoted|bid|offer|offered unit? price|cost,"
    " direct? unit price|cost|rate, supplier|purchase unit? price|cost|rate, price list rate, cost price?,"
    " rate, unit? price|cost each|ea, price, einzelpreis|stuckpreis|einkaufspreis, price unitaire|unitario,"
    " standard|list|catalog|catalogue|base|gross|trade|wholesale unit? price|cost,"
    " wholesale|trade, new unit? price|cost, last purchase price|rate|cost,"
    " pack|case|box|carton price|cost (per pack)",
    supply.FROM_QUANTITY: "quantity from|break|breaks|tier, price? break|tier|scale|from|ab quantity,"
    " price? break|staffel|staffelmenge, minimum|minimal quantity",
    supply.MINIMUM_ORDER: "minimum purchase? order quantity|size?, minimum purchase quantity?, order minimum,"
    " moq|minbm|mindestmenge|mindestbestellmenge, minimum|minimal quantity?,"
    " quantity minimum|minimale|minima",
    supply.PACK_SIZE: "order|purchase|sales? quantity? multiple quantity?, order? quantity? increment,"
    " rounding quantity|value,"
    " standard pack quantity|size?, pack|lot|batch size, spq, sold in multiple, bstrf",
    supply.ORDER_CAPACITY: "maximum purchase? order quantity?, maximum quantity|capacity,"
    " available quantity|stock,"
    " quantity|stock available, supplier|supply capacity|stock, bstma",
    supply.LEAD_TIME: "delay (days), delivery lead time (days), planned delivery time (days),"
    " aplfz|plifz (days),"
    " average|standard|supplier|factory|manufacturer|purchase? lead time calculation?, lead, lt,"
    " delivery time|period?, lieferzeit, days to ship|deliver|delivery (days)",
    supply.MINIMUM_ORDER_VALUE: "minimum order|purchase value|amount, mov, minimum spend, mindestbestellwert",
    supply.TOTAL_CAPACITY: "overall|combined capacity",
    supply.SPENT: "spend|spent to date, spend so far, ytd spend",
    tenders.GROUP: "product|commodity|spend? group|category name?, lot name|id?",
    tenders.LAST_PRICE: "last|previous|prior|incumbent|baseline year|years? unit? price",
    tenders.INCUMBENT: "incumbent supplier?, current|existing|present supplier",
    tenders.SPEND_LIMIT: "maximum annual|yearly|contract|award value|spend, maximum spend, spend cap",
    tenders.SCORE: "quality|technical|supplier|overall|total score",
    tenders.VOLUME: "annual|yearly volume|usage",
    tenders.ROUND: "bid|bidding round",
    supply.CONTRACT_COST: "onboarding|qualification|switching cost",
    supply.DUTY: "import|customs? duty|tariff rate?",
    supply.PAYMENT_DAYS: "days to pay|payment, credit days",
    supply.WEIGHTING: "bid|price|quality|risk? weighting",
    supply.LINE_COST: "order? line cost, line product cost, cost per order? line, picking cost",
    supply.ORDER_COST: "ordering cost, cost per order, delivery|shipping cost per order",
    supply.FREE_FROM: "free shipping|delivery|freight|carriage? from|over|above|threshold|minimum order?"
    " value?,"
    " free shipping|delivery|freight, shipping|delivery|freight free from|over|above,"
    " carriage paid from|over|above?, franco, frei ab",
    supply.COST_PER_TRUCK: "truck cost, cost per load|trip|truckload",
    supply.REJECT_RATE: "defect|rejection|scrap rate",
    supply.FROM_VALUE: "rebate from|threshold|above value|spend?, from spend|amount, spend from|threshold",
    supply.REBATE: "volume|spend? rebate rate|share?",
    supply.OVER: "rebate over|basis|period",
    needs.HOLDING_COST: "storage|carrying cost",
    needs.SAFETY_STOCK: "buffer|minimum stock",
    needs.SHELF_LIFE: "shelf life time?, keeps for, expires after, haltbarkeit, "
    "expiry|expiration days (days), best before",
    needs.PRODUCTS.column("Backorder cost"): "backorder|backlog|backordering cost|penalty",
    needs.OWN_UNIT: "base|stock|default|our|own? unit measure? id?, base|stock? uom id?, meins",
    needs.STOCK_VALUE: "unit value, valuation rate",
    needs.QUANTITY_NEEDED: _QUANTITIES,
    needs.QUANTITY_ON_HAND: f"{_IN_STOCK}, quantity, stock|inventory|qoh|soh",
    needs.EXPIRY: "expiry|expiration|expires|exp date?, best before date?, use by date?",
    needs.ALLOCATED: "allocated|reserved|committed quantity|stock?, quantity allocated|reserved|committed",
    needs.QUANTITY_ON_ORDER: f"{STILL_TO_COME} quantity?, quantity {STILL_TO_COME}, quantity, on order",
    needs.QUANTITY_ORDERED: "order|ordered quantity, quantity ordered",
    needs.QUANTITY_RECEIVED: "received|delivered quantity?, quantity received|delivered",
    matching.BARCODE: "ean|upc|gtin 13|14|8? id?, bar id, barcode id",
    lines.SITE: "site|location|warehouse|depot|plant|branch id|name?",
    lines.LOT: "lot|batch id?",
    lines.STATUS: "order|line|stock|purchase? status|state",
    lines.ORDER_NUMBER: "purchase order? id?, order id",
    analyses.PAST_DEMAND: _QUANTITIES,
    analyses.DATE: _DAYS_OF_LINES,
    quoting.CURRENCY: "price|purchase|order|supplier|billing? currency id|key|name?, waers",
    quoting.UNIT: "order price unit, opu|bprme,"
    " purchase|order|sales|selling|supplier? unit measure|measurement? id?, u m,"
    " purchase|order|product? uom id?, oun, sold by|as|per, unit issue, bstme|meins, mengeneinheit",
    quoting.PER: "price|pricing per|unit|basis|base|uom, price unit? quantity, per quantity|unit, peinh,"
    " preiseinheit, cost per, price? base|basis quantity",
    quoting.CONTENTS: "quantity per unit measure, uom? conversion factor",
    quoting.DISCOUNT_SHARE: "line|trade|supplier|dealer|our|your? discount rate?",
    quoting.VALID_FROM: "valid|effective|price from|since date?, start|starting|effective|begin|from date,"
    " date start|from, validity start date?, start validity period?, available from date?, datab|kdatb,"
    " gultig ab",
    quoting.VALID_TO: "price? valid|effective to|until|till|upto|through|thru date?, valid up to,"
    " date end|to, good through|thru|until|till,"
    " end|ending|to date, price? validity end date?, end validity period?, price|quote|offer? expiry|expires"
    "|expiration date?, available to|until date?, datbi|kdate|prdat, gultig bis",
    quoting.ACTIVE: "is? active|enabled|available|valid|approved|purchaseable flag?, aktiv, purchase ok?,"
    " is? discontinued|inactive|disabled|blocked|obsolete|archived|deleted|expired (not),"
    " purchase blocked (not), on hold (not),"
    " deletion indicator|flag (not), loekz (not)",
    quoting.RATED_CURRENCY: "currency? id",
    quoting.RATE: "fx|conversion|exchange rate, fx",
    quoting.SIZED_UNIT: "uom, unit measure id?",
    quoting.EQUALS: "conversion? factor, contains|contents|quantity|size, quantity per unit measure?",
}
SPELLINGS[lines.ORDERED_FROM] = SPELLINGS[SUPPLIER]

IN_TABLE: dict[Table, Spellings] = {
    recipes.RECIPES: {
        recipes.PARENT: "parent product? id|name?, finished good|product id?, dish|recipe|assembly id|name?,"
        " menu product, production? bom id?",
        recipes.COMPONENT: "component|child|ingredient product? id|name?, raw product, product id?",
        recipes.QUANTITY_IN_PARENT: "component? quantity, quantity per parent|assembly|portion|unit?, amount",
        recipes.SCRAP: "scrap|waste|wastage rate|factor?",
        recipes.MAKES: "batch|base size|quantity, portions|serves|servings",
    },
    supply.PRICES: {supply.ORDER_CAPACITY: "up to quantity?, to quantity, quantity up? to"},
    supply.SUPPLIERS: {
        SUPPLIER: "company? name, company, id",
        supply.ORDER_COST: f"{_DELIVERY_CHARGES}, handling cost",
        ordering.ADDRESS: "supplier|postal|order? address",
        ordering.EMAIL: "supplier|order|contact? email address?, e mail address?",
        ordering.INCOTERM: "incoterm|incoterms",
        ordering.TAX_RATE: "tax|vat|gst rate?",
    },
    supply.ORDER_COSTS: {supply.ORDER_COST: f"{_DELIVERY_CHARGES}, handling|fixed? cost"},
    supply.REBATES: {
        supply.FROM_VALUE: "threshold|spend, minimum spend|value, order value",
        supply.OVER: "per|basis",
    },
    needs.PRODUCTS: {needs.OPENING_STOCK: _IN_STOCK},
    **{
        table: {PERIOD: _DAYS_OF_LINES}
        for table in (needs.DEMAND, needs.ON_ORDER, analyses.ACTUAL_DEMAND, planning.PERIODS)
    },
}
"""Those that are clear only in one table."""

GUESSES: Spellings = {
    PRODUCT: f"name, description, short text, manufacturer product id, mpn, {_SUPPLIERS_CODES}, id",
    ARTICLE: "sku id?, manufacturer product id, mpn, product id, variant id?, packaging",
    supply.FROM_QUANTITY: "quantity",
    quoting.DISCOUNT_SHARE: "discount 1|2|3|i|ii|iii, second|third|extra|additional|further discount",
    quoting.UNIT: "packaging",
    quoting.CONTENTS: f"{_IN_A_PACK}, size",
    supply.PACK_SIZE: _IN_A_PACK,
    quoting.VALID_FROM: "effective|start|begin|from|since",
    quoting.VALID_TO: "end|to|until|validity",
    quoting.ACTIVE: "product|price|lifecycle? status, state|availability|lifecycle",
}
"""Those that count only where the cells below bear them out."""
