"""The pack in a description, and a supplier's weekdays."""

from datetime import date

import pytest

from xlsolver.records.delivery_days import days_of_notice, next_delivery, weekdays
from xlsolver.records.matching.packs import Measure, contents_of
from xlsolver.workbook.reading.values.measures import measure_of

KG, LITRE, METRE = Measure("weight", 1000), Measure("volume", 1000), Measure("length", 1000)
EACH, DOZEN = Measure("count", 1), Measure("count", 12)


@pytest.mark.parametrize(
    ("wording", "unit", "amount"),
    [
        ("Tomatoes chopped 6x2.5kg", KG, 15),
        ("Hearts artichoke 6 x 2.55kg", KG, 15.3),
        ("Mehl 10 × 1,5 kg", KG, 15),
        ("Spinach 1.500 g", KG, 1.5),
        ("Mushrooms 6X2.250KG", KG, 13.5),
        ("Pulp 450GX12", KG, 5.4),
        ("Dumplings5x1KG", KG, 5),
        ("RICE_4  X 5KG", KG, 20),
        ("Chips 9.5 MM 4X2.5KG", KG, 10),
        ("Flour 00 12x500g", KG, 6),
        ("Prawns 16/20 10kg", KG, 10),
        ("Beans 4/5 LB", KG, 20 * 0.45359237),
        ("Wine 12/750ML", LITRE, 9),
        ("Lager 4x6x330ml", LITRE, 7.92),
        ("Lager 4x6x330ml", EACH, 24),
        ("Cola 500ML X12", EACH, 12),
        ("Cola 330ml", EACH, 1),
        ("Gloves, box of 100", EACH, 100),
        ("Gloves 100/box", EACH, 100),
        ("Cups 1x1,000", EACH, 1000),
        ("Eier 10er", EACH, 10),
        ("Eggs 15 dozen", EACH, 180),
        ("Eggs 180 pcs", DOZEN, 15),
        ("Bolt M6x20 zinc", EACH, 1),
        ("Screw 4x40mm pack of 200", EACH, 200),
        ("Cable 3x2.5mm2 100m", METRE, 100),
    ],
)
def test_a_clear_pack_is_read(wording, unit, amount):
    read = contents_of(wording, "thing", unit, measure_of)
    assert (read.amount, read.doubt) == (pytest.approx(amount), "")


@pytest.mark.parametrize(
    ("wording", "unit"),
    [
        ("Sirloin 2-3kg", KG),
        ("Sirloin approx 5kg", KG),
        ("Sirloin 5kg, per kg", KG),
        ("Sausages 8 pack 454g", KG),
        ("Olives 2.5kg (drained 1.5kg)", KG),
        ("Butter 1/2 lb", KG),
        ("Basil bunch", KG),
        ("Oil 5kg", LITRE),
        ("Screw 4x40", EACH),
        ("Brown bags 225", EACH),
        ("Wafers 20 bars", EACH),
        ("Flour 16kg", None),
    ],
)
def test_an_unclear_pack_is_doubted(wording, unit):
    assert contents_of(wording, "thing", unit, measure_of).doubt


@pytest.mark.parametrize(
    ("wording", "product", "amount"),
    [
        ("Screw 4x40", "Wood screw 4x40", 1),
        ("Batteries 4 pack", "AA 4-pack", 1),
        ("Flour 25kg", "Flour 25 kg", 1),
    ],
)
def test_what_the_products_name_says_too_is_no_pack(wording, product, amount):
    assert contents_of(wording, product, None, measure_of)[:2] == (amount, "")


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Tue, Thu", (1, 3)),
        ("Mon-Sat", (0, 1, 2, 3, 4, 5)),
        ("Monday to Friday", (0, 1, 2, 3, 4)),
        ("Fri – Mon", (0, 4, 5, 6)),
        ("Mon-Wed-Fri", (0, 2, 4)),
        ("M/W/F", (0, 2, 4)),
        ("Tues & Thurs.", (1, 3)),
        ("Di und Do", (1, 3)),
        ("lundi, jeudi", (0, 3)),
        ("daily", (0, 1, 2, 3, 4, 5, 6)),
        ("T", None),
        ("Di", None),
        ("every other Tuesday", None),
        ("Mon-Sat except Wed", None),
        ("5", None),
    ],
)
def test_weekdays_are_understood_whole_or_not_at_all(text, days):
    assert weekdays(text) == days


def test_a_cut_off_gives_days_of_notice():
    said = ("4pm day before", "noon day before", "2 days before", "same day by 10:30", "4pm", "Friday before")
    assert [*map(days_of_notice, said)] == [1, 1, 2, 0, None, None]


def test_the_next_delivery_is_that_day_or_a_later_one():
    monday = date(2026, 12, 28)
    assert [next_delivery(monday, days).day for days in ((), (0, 2), (1, 3), (6,))] == [28, 28, 29, 3]
