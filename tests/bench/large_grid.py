"""The loop on the 13,659-bus grid, against its nominal solve. Fails if a goal is missed."""

import sys

from stages import DC_ONLY, PUBLIC, Stages, print_table

GRID = PUBLIC / "pglib/pglib_opf_case13659_pegase__sad.m"
TARGET = ["--target", "1%,40%,50%"]
MEASURES = ["max", "max --uncertainty budget:5", "top:10", "top:5 --uncertainty ball:1"]
MOST_RATIO, MOST_SECONDS, REPEATS = 2, 60, 3


def main(derisk: str) -> int:
    if not GRID.exists():
        print(f"skipped: {GRID} is absent")
        return 0
    nominals, loops = [], []
    for _ in range(REPEATS):  # a shared machine changes speed, so the two are timed in turn
        stages = Stages(derisk, GRID, ["--angle-limit", "30", "--work", "600", *TARGET, *DC_ONLY])
        stages.run("model", [])
        nominals.append(stages.run("nominal", []))
        loops.append(stages.run("cuts", []))
    nominal, quickest = min(nominals), min(loops)
    rows = [["Stage", "CPU s", "Wall s", "CPU over nominal", "Rounds", "End", "Risk cut", "Cost rise"],
            ["nominal", f"{nominal.cpu:.1f}", f"{nominal.wall:.1f}", "1", "", "", "", ""]]
    misses = []
    for measure in MEASURES:
        options = [] if measure == "max" else ["--measure", *measure.split()]
        loop, found = stages.run("cuts", options) if options else quickest, stages.summary(options)
        before, after, effort = found["plans"]["nominal"], found["plans"]["derisked"], found["effort"]
        rows.append([f"`{measure}`", f"{loop.cpu:.1f}", f"{loop.wall:.1f}", f"{loop.cpu / nominal.cpu:.2f}",
                     str(effort["rounds"]), effort["end"], f"{1 - after['risk'] / before['risk']:.2%}",
                     f"{after['cost'] / before['cost'] - 1:.3%}"])
        if not found["derisked_proven"]:
            misses.append(f"{measure} did not converge")
        if measure == "max" and loop.cpu > MOST_RATIO * nominal.cpu:
            misses.append(f"the max loop took over {MOST_RATIO} times as long as the nominal solve")
        if measure == "top:10" and nominal.cpu + loop.cpu > MOST_SECONDS:
            misses.append(f"top:10 took over {MOST_SECONDS} s")
    print_table(rows)
    for miss in misses:
        print(f"missed: {miss}")
    return bool(misses)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
