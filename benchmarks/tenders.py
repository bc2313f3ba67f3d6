"""A large tender through the command line: its award, its targets and six variations, as a Markdown table.

python -m benchmarks.tenders                           1,000 lines and 40 bidders
python -m benchmarks.tenders --usual --solver highs    the usual variations, by plain HiGHS
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from xlsxwriter import Workbook

from benchmarks.solving import launched

_LINES_IN_A_LOT = 50
_VARIATIONS = (
    ("Incumbents only", "incumbents only", None, None),
    ("Three suppliers", "at most N suppliers", 3, None),
    ("Five suppliers", "at most N suppliers", 5, None),
    ("One winner for each lot", "at most N suppliers", 1, "Each group"),
    ("Dual sourcing", "share at most", 0.7, "Each"),
    ("No dependence", "spend share at most", 0.15, None),
)


def tables(lines: int, bidders: int, seed: int, usual: bool) -> dict[str, list[Sequence]]:
    """Each bidder bids for four lots in five. Three in four of them leave out one line in twenty."""
    random = np.random.default_rng(seed)
    names, lots = [f"Bidder {i + 1}" for i in range(bidders)], np.arange(lines) // _LINES_IN_A_LOT
    worth, volumes = random.lognormal(2.0, 1.0, lines), 10 * np.ceil(random.lognormal(4.55, 0.8, lines))
    by_lot = random.uniform(0.95, 1.05, (lots.max() + 1, bidders)) * random.uniform(0.95, 1.05, bidders)
    bids = (worth[:, None] * by_lot[lots] * random.uniform(0.88, 1.12, (lines, bidders))).round(3)
    is_bid = (random.random(by_lot.shape) < 0.8)[lots]
    is_bid &= (random.random(bids.shape) > 0.05) | (np.arange(bidders) % 4 == 0)
    incumbents = random.integers(min(bidders, 5), size=len(by_lot))[lots]
    is_bid[np.arange(lines), incumbents] = is_bid[:, 0] = True
    spend, products = float(worth @ volumes), [f"Line {i + 1}" for i in range(lines)]
    made: dict[str, list[Sequence]] = {
        "Settings": [("Setting", "Value"), ("Cost of capital", 0.08)],
        "Suppliers": [("Supplier", "Contract cost", "Duty %", "Payment days")],
        "Rebates": [("Supplier", "From value", "Rebate")],
        "Products": [("Product", "Group", "Last price", "Incumbent")],
        "Demand": [("Product", "Demand"), *zip(products, volumes.tolist(), strict=True)],
        "Prices": [("Product", *names)],
    }
    for i, name in enumerate(names):
        contract = 0 if i < 5 else round(spend * random.uniform(0.001, 0.003), -2)
        made["Suppliers"].append(
            (name, contract, f"{random.choice([0, 0, 4])}%", int(random.choice([30, 60, 90])))
        )
        first, share = round(spend * random.uniform(0.05, 0.1), -3), random.uniform(0.01, 0.023)
        made["Rebates"] += [(name, first * step, round(share * step, 3)) for step in (1, 2, 3) if i % 2]
    for i, product in enumerate(products):
        made["Products"].append((product, f"Lot {lots[i] + 1}", round(worth[i], 2), names[incumbents[i]]))
        made["Prices"].append(
            (
                product,
                *(bid if is_in else None for bid, is_in in zip(bids[i].tolist(), is_bid[i], strict=True)),
            )
        )
    return made if usual else made | {"Rules": [("Variation", "Rule", "Amount", "Product"), *_VARIATIONS]}


def write(made: dict[str, list[Sequence]], path: Path) -> None:
    with Workbook(path) as workbook:
        for name, rows in made.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, default in (("lines", 1000), ("bidders", 40), ("seed", 0), ("time-limit", 115)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--gap", default="1%")
    parser.add_argument("--solver", default="auto")
    parser.add_argument("--usual", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write(
            tables(options.lines, options.bidders, options.seed, options.usual),
            path := Path(folder, "tender.xlsx"),
        )
        flags = ["--time-limit", str(options.time_limit), "--gap", options.gap, "--solver", options.solver]
        result, _, seconds, megabytes = launched("award", path, flags)
    print("| Variation | Cost | Gap | Winners |\n|---|--:|--:|--:|")
    for one in result["variations"]:
        cost = one["status"] if one["cost"] is None else f"{one['cost']:,.0f}"
        gap = "none" if one["gap"] is None else f"{one['gap']:.2%}"
        print(f"| {one['variation']} | {cost} | {gap} | {len(one['suppliers'])} |")
    targets = sum(one["target"] is not None for one in result["targets"])
    cuts = sum(one["cut"] is not None for one in result["outsiders"])
    print(f"\n{targets:,} targets for {len(result['targets']):,} losing bids.")
    print(f"Cuts for {cuts} of {len(result['outsiders'])} outsiders.")
    print(f"{seconds:.0f} s from launch to exit, and at most {megabytes:,.0f} MB.")


if __name__ == "__main__":
    main()
