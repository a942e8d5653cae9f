"""derisk beside HiGHS and Cbc on the model that it writes for them:  rivals.py DERISK LONGEST [DATASET ...]"""

import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from plans import PAPER_SIZED, PLANNERS, SHARED, present, run, wait_for, whole
from stages import print_table

DATASETS = [*PLANNERS, *PAPER_SIZED, *(SHARED / "datasets" / name for name in ("baltic", "madagascar", "snd-c33"))]
MARKS, OUR_MARKS = [8, 60, 600], [8, 60]
GRACE = 2  # seconds past its limit in which a rival may still print its answer
NUMBER = r"-?(?:inf|[\d.]+(?:e[-+]?\d+)?)"
# What each rival prints about its best cost and its bound.
RIVALS = {
    "HiGHS": (["highs", "--time_limit", "{seconds}", "{model}"],
              [rf"%\s+(?P<bound>{NUMBER})\s+(?P<cost>{NUMBER})\s", rf"Primal bound\s+(?P<cost>{NUMBER})",
               rf"Dual bound\s+(?P<bound>{NUMBER})"]),
    "Cbc": (["cbc", "{model}", "timeMode", "elapsed", "seconds", "{seconds}", "solve"],
            [rf"Integer solution of (?P<cost>{NUMBER})", rf"best possible (?P<bound>{NUMBER})",
             rf"Continuous objective value is (?P<bound>{NUMBER})", rf"objective from {NUMBER} to (?P<bound>{NUMBER})",
             rf"Search completed - best objective (?P<bound>{NUMBER})", rf"Objective value:\s+(?P<cost>{NUMBER})"]),
}


@dataclass
class Log:
    sightings: list[tuple[float, str, float]] = field(default_factory=list)
    megabytes: float = 0
    seconds: float = 0

    def at(self, seconds: float) -> str:
        costs, bounds = ([value for when, what, value in self.sightings if what == kind and when <= seconds]
                         for kind in ("cost", "bound"))
        return f"{whole(min(costs, default=None))} / {whole(max(bounds, default=None))}"


def race(name: str, model: Path, seconds: int) -> Log:
    """One run to the longest limit, with each line timed as it appears."""
    words, patterns = RIVALS[name]
    command = [word.format(model=model, seconds=seconds) for word in words]
    log, began = Log(), time.monotonic()
    process = subprocess.Popen(["timeout", "-s", "KILL", "--foreground", str(seconds + GRACE), "stdbuf", "-oL",
                                *command], stdout=subprocess.PIPE, text=True, cwd=model.parent)
    for line in process.stdout or []:
        for found in filter(None, (re.search(pattern, line) for pattern in patterns)):
            log.sightings += [(min(seconds, time.monotonic() - began), kind, float(text))
                              for kind, text in found.groupdict().items() if abs(float(text)) < 1e30]
    log.megabytes, log.seconds = wait_for(process), time.monotonic() - began
    return log


def rival_rows(derisk: str, dataset: Path, marks: list[int]) -> list[list[str]]:
    names = [name for name, (words, _) in RIVALS.items() if shutil.which(words[0])]
    for name in RIVALS.keys() - names:
        print(f"skipped: {name} needs `{RIVALS[name][0][0]}` on the PATH")
    if not names:
        return []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        model = Path(folder, "model.mps")
        subprocess.run([derisk, "mps", dataset, "--out", model], check=True, capture_output=True)
        logs = list(pool.map(lambda name: race(name, model, marks[-1]), names))
    return [["", name, *map(log.at, marks), whole(log.megabytes)] for name, log in zip(names, logs)]


def main(derisk: str, longest: int, datasets: list[Path]) -> None:
    marks = [mark for mark in MARKS if mark <= longest]
    rows = [["Dataset", "Solver", *(f"Cost / bound at {mark} s" for mark in marks), "Peak MB"]]
    answers = [["Dataset", "Seconds", "Gap", "Nominal risk", "De-risked risk", "Risk bound", "At 1, 2, 5, 10%"]]
    for dataset in present(datasets):
        ours = [run(derisk, dataset, ["--seconds", str(mark)]) for mark in OUR_MARKS]
        cells = [f"{whole(r.figure('plans', 'nominal', 'cost'))} / {whole(r.figure('cost_lower_bound'))}" for r in ours]
        rows.append([f"`{dataset.name}`", "derisk", *cells, *[""] * (len(marks) - len(cells)),
                     whole(max(r.megabytes for r in ours))])
        rows += rival_rows(derisk, dataset, marks)
        for r, found in ((r, r.summary) for r in ours if r.summary):
            before, after = found["plans"]["nominal"], found["plans"]["derisked"]
            answers.append([f"`{dataset.name}`", f"{r.seconds:.1f}",
                            f"{1 - found['cost_lower_bound'] / before['cost']:.2%}", f"{before['risk']:,.1f}",
                            f"{after['risk']:,.1f}", f"{found['risk_lower_bound']:,.1f}",
                            ", ".join(whole(option["risk"]) for option in found["frontier"])])
    print_table(rows)
    print_table(answers)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [Path(word).resolve() for word in sys.argv[3:]] or DATASETS)
