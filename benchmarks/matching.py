"""Time, memory and accuracy of `xlsolver match` on a long list, beside difflib on a sample of it.

    python benchmarks/matching.py [--lines 50000] [--products 2000]

The list is made up. A fifth of it are the buyer's products in five suppliers' words. The rest are other sizes
and variants of the same things, so that every line has near misses. It fails past 20 s or 1 GB, and runs on
Linux and macOS.
"""

import argparse
import csv
import difflib
import itertools
import random
import sys
import tempfile
import time
from pathlib import Path

import openpyxl
from reading import CHECK, measure

import xlsolver

MOST_SECONDS, MOST_MEGABYTES, SAMPLE = 20, 1000, 100
THINGS = "bolt screw nut washer rivet anchor hinge bracket clamp hose valve elbow coupling bush pin spring"
KINDS = "hex socket flange button countersunk wing lock square coach spring heavy slim"
FINISHES = "stainless galvanised brass nylon black aluminium"
SIZES = [f"M{thread}x{length}" for thread in (3, 4, 5, 6, 8, 10, 12, 16) for length in range(10, 101, 10)]
STYLES = {
    "Alder": lambda words, pack: f"{' '.join(words)} box of {pack}",
    "Birch": lambda words, pack: f"TRADEFIX {' '.join(reversed(words))} {pack}PCS".upper(),
    "Cedar": lambda words, pack: (
        f"{words[1]}s, {words[0]}, {words[3].replace('x', ' x ')}mm {words[2]} 1x{pack}"
    ),
    "Damson": lambda words, pack: f"{words[3]} {words[2]} {words[0]} {words[1]} {pack}/pack",
    "Elder": lambda words, pack: f"{words[0]} {words[1]} {words[3]} {words[2]} Premium (pack of {pack})",
}


def made_up(lines: int, products: int, seed: int) -> tuple[list[str], list[tuple], dict[str, str | None]]:
    """The products, the lines of Prices, and each article's right product."""
    chance = random.Random(seed)
    parts = itertools.product(KINDS.split(), THINGS.split(), FINISHES.split(), SIZES)
    everything = [words for words in parts if words[0] != words[1]]
    chance.shuffle(everything)
    ours, others, rows, right = everything[:products], everything[products:], [], {}
    prices = {words: chance.uniform(0.05, 2) for words in everything}
    for supplier, style in STYLES.items():
        share = lines // len(STYLES)
        sold = ours[: share // 5]
        for words in [*sold, *chance.sample(others, share - len(sold))]:
            article, pack = f"{supplier[0]}{len(rows):06}", chance.choice((10, 25, 50, 100, 200))
            price = round(prices[words] * pack * chance.uniform(0.9, 1.1), 2)
            rows.append((supplier, article, style(words, pack), price))
            right[article] = None
        right |= {row[1]: " ".join(words) for row, words in zip(rows[-share:], sold, strict=False)}
    return [" ".join(words) for words in ours], rows, right


def saved(folder: Path, products: list[str], rows: list[tuple]) -> Path:
    tables = {
        "Products": [("Product", "Unit"), *((name, "each") for name in products)],
        "Demand": [("Product", "Demand"), *((name, 100) for name in products)],
        "Prices": [("Supplier", "Article", "Description", "Unit price"), *rows],
    }
    for name, its in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(its)
    xlsolver.import_files(folder / "plan.xlsx", [folder / f"{name}.csv" for name in tables])
    return folder / "plan.xlsx"


def confirmed_in(path: Path) -> dict[str, str]:
    rows = openpyxl.load_workbook(path, read_only=True)["Matches"].iter_rows(max_col=6, values_only=True)
    return {row[1]: row[4] for row in rows if row[5] == "yes"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--lines", type=int, default=50_000)
    parser.add_argument("--products", type=int, default=2_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    products, rows, right = made_up(options.lines, options.products, options.seed)
    with tempfile.TemporaryDirectory() as folder:
        path = saved(Path(folder), products, rows)
        run = measure(CHECK, "match", str(path), "--accept")
        confirmed = confirmed_in(path)
    ours = [row for row in rows if right[row[1]]]
    found = sum(right[article] == product for article, product in confirmed.items())
    sample, started = random.Random(0).sample(ours, min(SAMPLE, len(ours))), time.process_time()
    lower = [name.lower() for name in products]
    hits = sum(
        difflib.get_close_matches(row[2].lower(), lower, 1, 0.4) == [str(right[row[1]]).lower()]
        for row in sample
    )
    plain = (time.process_time() - started) / len(sample) * len(rows)
    print("| Method | Seconds | CPU, s | Peak, MB | Of our products' lines, right | Wrongly confirmed |")
    print("|---" * 6 + "|")
    print(
        f"| match --accept | {run.seconds:.1f} | {run.cpu_seconds:.1f} | {run.megabytes:.0f} "
        f"| {found / len(ours):.1%} | {len(confirmed) - found} |"
    )
    print(f"| difflib, from {len(sample)} lines | | {plain:,.0f} | | {hits / len(sample):.0%} | |")
    if run.seconds > MOST_SECONDS or run.megabytes > MOST_MEGABYTES:
        sys.exit("That is past the target.")


if __name__ == "__main__":
    main()
