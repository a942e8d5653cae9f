"""Times the stages of a model file one at a time, on one core."""

import json
import resource
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PUBLIC = ROOT.parent / "shared/data"
DC_ONLY = ["--dc-only", "--no-comparison", "--ignore-shifts"]


@dataclass(order=True)
class Timing:
    cpu: float
    wall: float


def cpu_of_children() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


class Stages:
    """One model in a kept folder, so that a stage that is still current is not run again."""

    def __init__(self, derisk: str, model: Path, options: list[str]) -> None:
        self.folder = tempfile.TemporaryDirectory(prefix="derisk-bench-")
        self.derisk = derisk
        self.words = [str(model), "--keep", self.folder.name, "--jobs", "1", "--frontier", "none", "--quiet", *options]

    def run(self, stage: str, options: list[str]) -> Timing:
        cpu, wall = cpu_of_children(), time.monotonic()
        subprocess.run([self.derisk, stage, *self.words, *options], check=True)
        return Timing(cpu_of_children() - cpu, time.monotonic() - wall)

    def summary(self, options: list[str]) -> Any:
        self.run("assess", options)
        return json.loads(next(Path(self.folder.name).rglob("summary.json")).read_text(encoding="utf-8"))


def print_table(rows: list[list[str]]) -> None:
    """In Markdown, with the first row as its head."""
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print(f"| {' | '.join(row)} |")
    print(flush=True)
