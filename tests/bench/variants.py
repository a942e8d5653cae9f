"""derisk against itself:  variants.py DERISK parts|method|seeds [DATASET ...]"""

import sys
from pathlib import Path

from plans import PAPER_SIZED, SHARED, Run, present, run, whole
from stages import print_table

PART_SECONDS = "20"


def pair(r: Run) -> list[str]:
    return [whole(r.figure("plans", side, key)) for side in ("nominal", "derisked") for key in ("cost", "risk")]


PAIR = ["Nominal cost", "Its risk", "De-risked cost", "Its risk"]


def parts(derisk: str, datasets: list[Path]) -> None:
    """What the cut loop, Cbc and the heuristics are each worth."""
    rows = [["Dataset", "Left out", *PAIR, "Cost bound", "Risk bound"]]
    for dataset in present(datasets or [PAPER_SIZED[1], SHARED / "datasets/snd-c33"]):
        for part in ("", "cuts", "cbc", "heuristics"):
            r = run(derisk, dataset, ["--seconds", PART_SECONDS, *([f"--no-{part}"] if part else [])])
            rows.append(["" if part else f"`{dataset.name}`", f"`--no-{part}`" if part else "nothing", *pair(r),
                         whole(r.figure("cost_lower_bound")), whole(r.figure("risk_lower_bound"))])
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


def seeds(derisk: str, datasets: list[Path]) -> None:
    rows = [["Dataset", "Least cost", "Most cost", "Spread", "Least risk", "Most risk", "Widest gap"]]
    for dataset in present(datasets or PAPER_SIZED):
        found = [r.summary for r in (run(derisk, dataset, ["--seed", str(seed)]) for seed in range(1, 6)) if r.summary]
        costs = [s["plans"]["nominal"]["cost"] for s in found]
        risks = [s["plans"]["derisked"]["risk"] for s in found]
        gap = max(1 - s["cost_lower_bound"] / cost for s, cost in zip(found, costs))
        rows.append([f"`{dataset.name}`", whole(min(costs)), whole(max(costs)), f"{max(costs) / min(costs) - 1:.2%}",
                     whole(min(risks)), whole(max(risks)), f"{gap:.1%}"])
    print_table(rows)


if __name__ == "__main__":
    {"parts": parts, "method": method, "seeds": seeds}[sys.argv[2]](sys.argv[1], [Path(w) for w in sys.argv[3:]])
