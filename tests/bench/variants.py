"""derisk against itself:  variants.py DERISK parts|method|seeds|others [DATASET ...]"""

import re
import subprocess
import sys
import tempfile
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


def nominal_stage(derisk: str, dataset: Path, seed: int) -> tuple[float, float]:
    """The cost and its bound, from the progress line. Later stages can only lower the cost."""
    with tempfile.TemporaryDirectory() as folder:
        said = subprocess.run([derisk, "nominal", dataset, "--keep", folder, "--seed", str(seed)], check=True,
                              capture_output=True, text=True).stderr
    cost, bound = re.findall(r"nominal +cost (\S+) .* bound (\S+)", said)[-1]
    return float(cost), float(bound)


def seeds(derisk: str, datasets: list[Path]) -> None:
    rows = [["Dataset", "Least cost", "Most cost", "Spread", "Widest gap"]]
    for dataset in present(datasets or PAPER_SIZED):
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
    tables = {"parts": parts, "method": method, "seeds": seeds, "others": others}
    tables[sys.argv[2]](sys.argv[1], [Path(word) for word in sys.argv[3:]])
