"""One whole logistics run, measured and then checked from outside."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from stages import ROOT

SHARED = ROOT.parent / "shared"
PAPER_SIZED = [ROOT / "data/luzon-bulk", ROOT / "data/luzon-lumpy"]
PLANNERS = [SHARED / "datasets" / name for name in ("sofala", "pharma-linehaul", "brunel-orders", "snd-c38", "snd-c54")]
NO_PLAN = 4


@dataclass
class Run:
    summary: dict[str, Any] | None  # None if no plan was found in time
    seconds: float
    megabytes: float

    def figure(self, *keys: str) -> float | None:
        value: Any = self.summary
        for key in keys:
            value = value and value[key]
        return None if value is None else float(value)


def wait_for(process: subprocess.Popen[str]) -> float:
    """The peak memory, in megabytes, of the process or of its largest child."""
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return float(usage.ru_maxrss) / 1024


def as_xml(derisk: str, dataset: Path, spare_folder: Path) -> Path:
    if (dataset / "network.xml").exists():
        return dataset
    subprocess.run([derisk, "import", dataset, "--out", spare_folder], check=True, capture_output=True)
    return spare_folder


def read_summary(report: Path) -> dict[str, Any]:
    found: dict[str, Any] = json.loads((report / "summary.json").read_text(encoding="utf-8"))
    return found


def run(derisk: str, dataset: Path, options: list[str]) -> Run:
    with tempfile.TemporaryDirectory() as out, tempfile.TemporaryFile("w+") as log:
        began = time.monotonic()
        process = subprocess.Popen([derisk, "run", str(dataset), "--out", out, "--quiet", *options], text=True,
                                   stdout=log, stderr=log)
        megabytes, seconds = wait_for(process), time.monotonic() - began
        if process.returncode == NO_PLAN:
            return Run(None, seconds, megabytes)
        log.seek(0)
        if process.returncode:
            sys.exit(log.read())
        checker = SHARED / "tools/check_plan.py"
        if checker.exists():
            subprocess.run([sys.executable, "-B", checker, as_xml(derisk, dataset, Path(out, "xml")), out], check=True,
                           stdout=subprocess.DEVNULL)
        return Run(read_summary(Path(out)), seconds, megabytes)


def whole(value: float | None) -> str:
    return "none" if value is None else f"{value:z,.0f}"


def present(datasets: list[Path]) -> list[Path]:
    for dataset in datasets:
        if not dataset.exists():
            print(f"skipped: {dataset} is absent")
    return [dataset for dataset in datasets if dataset.exists()]
