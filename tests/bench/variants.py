"""derisk against itself:  variants.py DERISK figures|parts|method|seeds|others [DATASET ...]"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from families import FAMILIES
from generate import generate, write
from plans import PAPER_SIZED, PLANNERS, SHARED, Run, present, run, whole
from stages import print_table

PART_SECONDS = os.environ.get("PART_SECONDS") or "20"
PART_SEEDS = range(1, 1 + int(os.environ.get("PART_SEEDS") or 3))
PARTS = ["--no-cuts", "--no-cbc", "--no-heuristics"]
FIGURES = [("plans", "nominal", "cost"), ("plans", "derisked", "risk"), ("cost_lower_bound",), ("risk_lower_bound",)]


def pair(r: Run) -> list[str]:
    return [whole(r.figure("plans", side, key)) for side in ("nominal", "derisked") for key in ("cost", "risk")]


PAIR = ["Nominal cost", "Its risk", "De-risked cost", "Its risk"]


def figures(derisk: str, datasets: list[Path]) -> None:
    """A default run of each. Those at the paper's size get half the time."""
    halved = [*PAPER_SIZED, SHARED / "datasets/baltic"]
    rows = [["Dataset", "Seconds", *PAIR, "Gap", "Risk bound", "Found by", "Peak MB"]]
    for dataset in present(datasets or [*PLANNERS, *halved]):
        r = run(derisk, dataset, ["--guard", "none", "--seconds", "30" if dataset in halved else "60"])
        cost, bound = r.figure(*FIGURES[0]), r.figure("cost_lower_bound")
        found_by = ", ".join(plan["found_by"] for plan in r.summary["plans"].values()) if r.summary else ""
        rows.append([f"`{dataset.name}`", f"{r.seconds:.0f}", *pair(r), f"{1 - (bound or 0) / (cost or 1):.1%}",
                     whole(r.figure("risk_lower_bound")), found_by, whole(r.megabytes)])
    print_table(rows)


def mean_ratio(runs: list[Run], full: list[Run], keys: tuple[str, ...]) -> str:
    pairs = [(r.figure(*keys), other.figure(*keys)) for r, other in zip(runs, full)]
    ratios = [own / other for own, other in pairs if own and other]
    return f"{geometric_mean(ratios):.3f}" if len(ratios) == len(pairs) else "none"


def parts(derisk: str, datasets: list[Path]) -> None:
    """What the cut loop, Cbc and the heuristics are each worth: figures without one, over those with all."""
    rows = [["Dataset", "Left out", "Nominal cost", "De-risked risk", "Cost bound", "Risk bound"]]
    with tempfile.TemporaryDirectory() as folder:
        generated = [Path(folder, family) for family in FAMILIES]
        for dataset in generated:
            write(generate(dataset.name, 1), dataset)
        for dataset in present(datasets or generated):
            full, *others = ([run(derisk, dataset, ["--seconds", PART_SECONDS, "--seed", str(seed)] + flags)
                              for seed in PART_SEEDS] for flags in [part.split() for part in ["", *PARTS]])
            rows += [[f"`{dataset.name}`", f"`{part}`", *(mean_ratio(runs, full, keys) for keys in FIGURES)]
                     for part, runs in zip(PARTS, others)]
    print_table(rows)


def method(derisk: str, datasets: list[Path]) -> None:
    """The paper's recipe, the default at the Theta that the recipe chose, and the top ten."""
    rows = [["Dataset", "Options", *PAIR, "Cost + Θ × risk"]]
    for dataset in present(datasets or PAPER_SIZED):
        paper = run(derisk, dataset, ["--method", "paper"])
        theta = paper.figure("theta") or 0
        ours = run(derisk, dataset, ["--theta", repr(theta)])
        for name, r in (("--method paper", paper), (f"--theta {theta:.0f}", ours)):
            cost, risk = (r.figure("plans", "derisked", key) or 0 for key in ("cost", "risk"))
            rows.append([f"`{dataset.name}`" if r is paper else "", f"`{name}`", *pair(r), whole(cost + theta * risk)])
        rows.append(["", "`--measure top:10`", *pair(run(derisk, dataset, ["--measure", "top:10"])), ""])
    print_table(rows)


def nominal_stage(derisk: str, dataset: Path, seed: int) -> tuple[float, float]:
    """The cost and its bound, from the progress line. Later stages can only lower the cost."""
    with tempfile.TemporaryDirectory() as folder:
        said = subprocess.run([derisk, "nominal", dataset, "--keep", folder, "--seed", str(seed)], check=True,
                              capture_output=True, text=True).stderr
    cost, bound = re.findall(r"nominal +cost (\S+) .* bound (\S+)", said)[-1]
    return float(cost), float(bound)


def seeds(derisk: str, datasets: list[Path]) -> None:
    rows = [["Dataset", "Least cost", "Most cost", "Spread", "Widest gap"]]
    for dataset in present(datasets or [*PLANNERS[:2], *PAPER_SIZED]):
        found = [nominal_stage(derisk, dataset, seed) for seed in range(1, 6)]
        least, most = min(found)[0], max(found)[0]
        rows.append([f"`{dataset.name}`", whole(least), whole(most), f"{most / least - 1:.2%}",
                     f"{max(1 - bound / cost for cost, bound in found):.1%}"])
    print_table(rows)


def others(derisk: str, datasets: list[Path]) -> None:
    """The datasets that the rivals are not run on."""
    usual = {"luzon-large": 300, "snd-c33-fine": 60, "snd-c35": 60, "snd-c37": 60}
    rows = [["Dataset", "Seconds", *PAIR, "Cost bound", "Risk bound", "Peak MB"]]
    for dataset in present(datasets or [SHARED / "datasets" / name for name in usual]):
        r = run(derisk, dataset, ["--seconds", str(usual.get(dataset.name, 60))])
        rows.append([f"`{dataset.name}`", f"{r.seconds:.0f}", *pair(r), whole(r.figure("cost_lower_bound")),
                     whole(r.figure("risk_lower_bound")), whole(r.megabytes)])
    print_table(rows)


if __name__ == "__main__":
    tables = {"figures": figures, "parts": parts, "method": method, "seeds": seeds, "others": others}
    tables[sys.argv[2]](sys.argv[1], [Path(word) for word in sys.argv[3:]])
