"""stress.py DERISK [DATASET ...]: what lowering harm buys beside --exposure hazard, and if a longer test agrees."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from plans import SHARED, as_xml, present, read_summary, run, whole
from stages import ROOT, print_table

OPERATIONS = [SHARED / "datasets" / name for name in ("sindh", "clinics", "islands", "national")]
LONG_TEST = "84"  # seconds: ten times a default run's
Summary = dict[str, Any]


def figures(summary: Summary, folder: str) -> Summary:
    others = {row["folder"]: row for row in [*summary["frontier"], summary["best_value"], summary["peak_only"]] if row}
    found: Summary = summary["plans"].get(folder.removeprefix("plans/")) or others[folder]
    return found


def harm(summary: Summary, folder: str) -> float:
    return float(figures(summary, folder)["expected_cost"] - figures(summary, folder)["cost"])


def outcome(summary: Summary) -> list[str]:
    nominal, use = summary["plans"]["nominal"], summary["use"]
    return [whole(nominal["cost"]), use.removeprefix("plans/"), whole(figures(summary, use)["cost"] - nominal["cost"]),
            f"{whole(harm(summary, 'plans/nominal'))} → {whole(harm(summary, use))}"]


def compare(derisk: str, dataset: Path) -> list[list[str]]:
    """The three runs share their nominal stage, and the first two their search."""
    with tempfile.TemporaryDirectory() as keep:
        ways: list[list[str]] = [[], ["--stress-seconds", LONG_TEST], ["--exposure", "hazard"]]
        first, longer, by_cargo = (run(derisk, dataset, ["--keep", keep, *options]).summary or {} for options in ways)
    return [[f"`{dataset.name}`", "", *outcome(first), "yes" if first["too_close"] else "no"],
            ["", f"`--stress-seconds {LONG_TEST}`", *outcome(longer), "yes" if longer["too_close"] else "no"],
            ["", "`--exposure hazard`", *outcome(by_cargo), "yes" if by_cargo["too_close"] else "no"]]


def without_chance(derisk: str) -> None:
    """The bundled sofala over five seeds."""
    rows = [["Seed", "Options", "Cheapest plan", "Price", "Worst strike", "Fall"]]
    with tempfile.TemporaryDirectory() as folder:
        network = as_xml(derisk, ROOT / "data/sofala", Path(folder)) / "network.xml"
        network.write_text(re.sub(r' chance="[^"]*"', "", network.read_text(encoding="utf-8")), encoding="utf-8")
        ways: list[tuple[str, list[str]]] = [(seed, []) for seed in "12345"]
        for seed, options in [*ways, ("1", ["--exposure", "hazard"])]:
            found = run(derisk, Path(folder), ["--seed", seed, *options]).summary or {}
            costs = [found["plans"][side]["cost"] for side in ("nominal", "derisked")]
            worst = [found["stress"][0][side]["extra_cost"] for side in ("nominal", "derisked")]
            rows.append([seed, f"`{' '.join(options)}`" if options else "", whole(costs[0]), whole(costs[1] - costs[0]),
                         " → ".join(map(whole, worst)), f"{1 - worst[1] / worst[0]:.0%}"])
    print_table(rows)


def three_floods(derisk: str) -> None:
    """What sindh's plan to use leaves undelivered after each strike of its workbook, and a default re-plan."""
    dataset, moments = OPERATIONS[0], {"johi": "2027-08-22T16:00", "manchar": "2027-08-19T20:00",
                                       "mehar": "2027-08-23T00:00"}
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([derisk, "run", dataset, "--out", out, "--quiet", "--seconds", "120", "--budget", "10%"],
                       check=True, capture_output=True)
        first = read_summary(Path(out))
        lost = []
        for name, now in moments.items():
            strike = SHARED / f"data/sindh-workbook/strikes/{name}.xml"
            subprocess.run([derisk, "run", dataset, "--out", Path(out, name), "--quiet", "--previous", out, "--now",
                            now,
                            "--scenario", strike], check=True, capture_output=True)
            after = read_summary(Path(out, name))
            lost.append(f"{figures(after, after['use'])['undelivered']:.1f}")
    print_table([["Cheapest plan", "Plan to use", "Its price", "Expected harm", *moments], [*outcome(first), *lost]])


def main(derisk: str, datasets: list[Path]) -> None:
    heads = ["Dataset", "Options", "Cheapest plan", "Plan to use", "Its price", "Expected harm", "Too close"]
    print_table([heads, *(row for dataset in present(datasets or OPERATIONS) for row in compare(derisk, dataset))])
    if not datasets:
        without_chance(derisk)
    if not datasets and present(OPERATIONS[:1]):
        three_floods(derisk)


if __name__ == "__main__":
    main(sys.argv[1], [Path(word) for word in sys.argv[2:]])
