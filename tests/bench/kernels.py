"""Each kernel on each problem, to the same proven optimum. Kernels may be named after the program."""

import statistics
import sys
from dataclasses import dataclass
from pathlib import Path

from stages import DC_ONLY, PUBLIC, ROOT, Stages, print_table

KERNELS = ["greedy", "greedy:10", "greedy:30", "greedy:100", "softmax", "softmax --alpha 1", "flatten", "clip",
           "softmax,greedy:30", "synthetic", "synthetic:ball", "synthetic,flatten --alpha 1"]
TARGET, ERROR = ["--target", "1%,40%,50%"], ["--uncertainty", "ball:0.01"]
TOP_10, TOP_5 = ["--measure", "top:10"], ["--measure", "top:5", "--uncertainty", "ball:1"]
GRIDS = PUBLIC / "pglib"
PROBLEMS: list[tuple[str, Path, list[str]]] = [
    ("river grid, top 10", ROOT / "data/river-grid", [*DC_ONLY, *TOP_10]),
    ("feed blend, error", ROOT / "data/feed-blend", []),
    ("e226, error", PUBLIC / "netlib/e226.mps", ERROR),
    ("boeing2, error", PUBLIC / "netlib/boeing2.mps", ERROR),
    ("ship04s, top 10", PUBLIC / "netlib/ship04s.mps", TOP_10),
    ("shell, top 10", PUBLIC / "netlib/shell.mps", TOP_10),
    ("1354 buses, top 10", GRIDS / "pglib_opf_case1354_pegase__api.m", [*DC_ONLY, *TARGET, *TOP_10]),
    ("1354 buses, top 5", GRIDS / "pglib_opf_case1354_pegase__api.m", [*DC_ONLY, *TARGET, *TOP_5]),
    ("2869 buses, max", GRIDS / "pglib_opf_case2869_pegase__api.m", [*DC_ONLY, *TARGET]),
    ("2869 buses, budget", GRIDS / "pglib_opf_case2869_pegase__api.m", DC_ONLY),
]


@dataclass
class Outcome:
    cpu: float
    wall: float
    rounds: int
    fallbacks: int
    is_proven: bool


def attempt(stages: Stages, kernel: str) -> Outcome:
    options = ["--kernel", *kernel.split()]
    loop, found = stages.run("cuts", options), stages.summary(options)
    effort = found["effort"]
    return Outcome(loop.cpu, loop.wall, effort["rounds"], effort["greedy_fallbacks"], found["derisked_proven"])


def main(derisk: str, kernels: list[str]) -> None:
    results: dict[str, list[Outcome]] = {}
    for name, model, options in PROBLEMS:
        if not model.exists():
            print(f"skipped: {model} is absent")
            continue
        stages = Stages(derisk, model, [*options, "--peak-only", "--work", "2"])
        stages.run("nominal", [])
        results[name] = [attempt(stages, kernel) for kernel in kernels]
    rows = [["Kernel", "CPU over the best", "CPU s", "Wall s", "Rounds", "Fallbacks", "Proven"]]
    details = [["Rounds (CPU s)", *results]]
    for k, kernel in enumerate(kernels):
        own = [outcomes[k] for outcomes in results.values()]
        ratio = statistics.geometric_mean(row[k].cpu / min(o.cpu for o in row) for row in results.values())
        rows.append([f"`{kernel}`", f"{ratio:.2f}", f"{sum(o.cpu for o in own):.1f}", f"{sum(o.wall for o in own):.1f}",
                     str(sum(o.rounds for o in own)), str(sum(o.fallbacks for o in own)),
                     f"{sum(o.is_proven for o in own)} of {len(own)}"])
        details.append([f"`{kernel}`", *(f"{o.rounds} ({o.cpu:.2f}){'' if o.is_proven else ' unproven'}" for o in own)])
    print_table(details)
    print_table(rows)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or KERNELS)
