"""What the report costs at the paper's size, against the default length of a run."""

import sys

from stages import ROOT, Stages, print_table

RUN_SECONDS = 60
STAGES = ["assess", "charts", "report"]
QUICK = ["--work", "3"]

rows = [["dataset", *(f"{stage} (s)" for stage in STAGES), f"share of a {RUN_SECONDS} s run"]]
for name in "luzon-lumpy", "luzon-bulk":
    run = Stages(sys.argv[1], ROOT / "data" / name, QUICK)
    run.run("resolve", [])
    seconds = [run.run(stage, []).cpu for stage in STAGES]
    rows.append([name, *(f"{value:.2f}" for value in seconds), f"{sum(seconds) / RUN_SECONDS:.1%}"])
print_table(rows)
