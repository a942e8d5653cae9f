"""derisk against itself:  variants.py DERISK figures|parts|method|seeds|others|operations|scaling [DATASET ...]"""

import math
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from generate import FAMILIES, generate, read, repeat, write
from plans import PAPER_SIZED, PLANNERS, SHARED, Run, present, run, whole
from stages import ROOT, print_table

PART_WORK = os.environ.get("PART_WORK") or "6"
PART_SEEDS = range(1, 1 + int(os.environ.get("PART_SEEDS") or 2))
PARTS = (os.environ.get("PARTS") or "--no-cuts,annealing,cbc on parts,consolidation,cost sharing,cut sets,levelling,"
         "refinement,risk bound,rounding,rounding rows,tours,trunk search").split(",")  # flags, or names
OPERATIONS = [*(SHARED / "datasets" / name for name in ("sindh", "islands", "clinics", "national", "renault")),
              ROOT / "data/sofala"]
FIGURES = [("plans", "nominal", "cost"), ("plans", "derisked", "risk"), ("cost_lower_bound",), ("risk_lower_bound",)]


def pair(r: Run) -> list[str]:
    return [whole(r.figure("plans", side, key)) for side in ("nominal", "derisked") for key in ("cost", "risk")]


PAIR = ["Nominal cost", "Its risk", "De-risked cost", "Its risk"]


def figures(derisk: str, datasets: list[Path]) -> None:
    """A default run of each, and the nominal cost in a run of 8 s."""
    rows = [["Dataset", *PAIR, "Gap", "Risk bound", "In 8 s", "Seconds", "Peak MB"]]
    for dataset in present(datasets or [*PLANNERS, *PAPER_SIZED, SHARED / "datasets/baltic"]):
        r, short = run(derisk, dataset, []), run(derisk, dataset, ["--seconds", "8"])
        cost, bound = r.figure(*FIGURES[0]), r.figure("cost_lower_bound")
        rows.append([f"`{dataset.name}`", *pair(r), f"{1 - (bound or 0) / (cost or 1):.1%}",
                     whole(r.figure("risk_lower_bound")), whole(short.figure(*FIGURES[0])), f"{r.seconds:.0f}",
                     whole(r.megabytes)])
    print_table(rows)


def mean_ratio(runs: list[Run], full: list[Run], keys: tuple[str, ...]) -> float:
    """A bound that is lost counts as 0, and a plan as infinite."""
    lost = 0 if keys[0].endswith("bound") else math.inf
    pairs = [(r.figure(*keys) or lost, other.figure(*keys)) for r, other in zip(runs, full)]
    ratios = [own / other for own, other in pairs if other]
    return math.pow(math.prod(ratios), 1 / len(ratios)) if ratios else 1


def parts(derisk: str, datasets: list[Path]) -> None:
    """Where each part is missed most: figures without it, over those with all."""
    switches: list[list[str]] = [[], *([part] if part.startswith("--") else ["--without", part] for part in PARTS)]
    effort = ["--work", PART_WORK, "--jobs", "1", "--stress-seconds", "0", "--exposure", "departure"]
    losses: dict[str, list[list[tuple[float, str]]]] = {part: [[] for _ in FIGURES] for part in PARTS}
    # Work is counted, not timed, so the runs may share the machine.
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        generated = [Path(folder, family) for family in FAMILIES]
        for dataset in generated:
            write(generate(dataset.name, 1), dataset)
        for dataset in present(datasets or generated):
            started = [[pool.submit(run, derisk, dataset, [*effort, "--seed", str(seed), *flags])
                        for seed in PART_SEEDS] for flags in switches]
            full, *others = ([future.result() for future in futures] for futures in started)
            for part, runs in zip(PARTS, others):
                ratios = [mean_ratio(runs, full, keys) for keys in FIGURES]
                print(dataset.name, part, *(f"{ratio:.3f}" for ratio in ratios), file=sys.stderr)
                for found, ratio in zip(losses[part], ratios):
                    found.append((ratio, dataset.name))
    rows = [["Left out", "Nominal cost", "De-risked risk", "Cost bound", "Risk bound"]]
    for part, by_figure in losses.items():
        worst = [(max if i < 2 else min)(found) for i, found in enumerate(by_figure)]
        rows.append([f"`{part}`", *(f"{ratio:.2f} `{name}`" if abs(ratio - 1) >= 0.005 else ""
                                    for ratio, name in worst)])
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


def operations(derisk: str, datasets: list[Path]) -> None:
    """Default runs over five seeds, and one of 15 s."""
    rows = [["Dataset", "Least cost", "Most cost", "Spread", "Widest gap", "In 15 s", "Seconds", "Peak MB"]]
    for dataset in present(datasets or OPERATIONS):
        runs = [run(derisk, dataset, ["--seed", str(seed)]) for seed in range(1, 6)]
        costs = [r.figure(*FIGURES[0]) or math.inf for r in runs]
        gap = max(1 - (r.figure("cost_lower_bound") or 0) / cost for r, cost in zip(runs, costs))
        rows.append([f"`{dataset.name}`", whole(min(costs)), whole(max(costs)), f"{max(costs) / min(costs) - 1:.1%}",
                     f"{gap:.1%}", whole(run(derisk, dataset, ["--seconds", "15"]).figure(*FIGURES[0])),
                     f"{max(r.seconds for r in runs):.0f}", whole(max(r.megabytes for r in runs))])
    print_table(rows)


def scaling(derisk: str, datasets: list[Path]) -> None:
    """The nominal stage's mean cost over three seeds, on one core and on two in 60% of the time; and for each half
    of an operation twice as long, in 2.5 times the time."""
    def mean_cost(dataset: Path, seconds: float, jobs: int) -> float:
        options = ["--seconds", str(seconds), "--jobs", str(jobs), "--use-all-time"]
        return geometric_mean(nominal_stage(derisk, dataset, seed, options)[0] for seed in range(1, 4))

    rows = [["Dataset", "One core, 30 s", "Two cores, 18 s", "Twice as long, two cores, 45 s"]]
    for dataset in present(datasets or [OPERATIONS[0], OPERATIONS[3]]):
        with tempfile.TemporaryDirectory() as folder:
            longer = read(dataset)
            repeat(longer, 2)
            write(longer, Path(folder))
            costs = [mean_cost(dataset, 30, 1), mean_cost(dataset, 18, 2), mean_cost(Path(folder), 45, 2) / 2]
        rows.append([f"`{dataset.name}`", *map(whole, costs)])
    print_table(rows)


def nominal_stage(derisk: str, dataset: Path, seed: int, options: list[str]) -> tuple[float, float]:
    """The cost and its bound, from the progress line. Later stages can only lower the cost."""
    with tempfile.TemporaryDirectory() as folder:
        said = subprocess.run([derisk, "nominal", dataset, "--keep", folder, "--seed", str(seed), *options],
                              check=True, capture_output=True, text=True).stderr
    cost, bound = re.findall(r"nominal +cost (\S+) .* bound (\S+)", said)[-1]
    return float(cost), float(bound)


def seeds(derisk: str, datasets: list[Path]) -> None:
    rows = [["Dataset", "Least cost", "Most cost", "Spread", "Widest gap"]]
    for dataset in present(datasets or [*PLANNERS[:2], *PAPER_SIZED]):
        found = [nominal_stage(derisk, dataset, seed, []) for seed in range(1, 6)]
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
    tables = {"figures": figures, "parts": parts, "method": method, "seeds": seeds, "others": others,
              "operations": operations, "scaling": scaling}
    tables[sys.argv[2]](sys.argv[1], [Path(word) for word in sys.argv[3:]])
