"""Runs datasets at the stated limits with few seconds and 2 GB: to the end, and stopped in each stage."""

import json
import random
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from plans import wait_for, whole
from stages import print_table

SECONDS, MOST_OVERRUN, MOST_BYTES = 5, 2, 2_000_000 << 10
STAGES = ["model", "nominal", "cuts", "resolve", "stress", "assess", "charts", "report"]
HIRED = '<vehicle id="t" mode="road" capacity="20" cost-per-trip="10" hired="true"/>'
ONE_DEMAND = '<commodity id="k"><supply node="n0" weight="40"/><demand id="d" node="n1" weight="41"/></commodity>'


@dataclass
class Case:
    network: str
    goods: str
    periods: int
    obvious: float  # the weight that a sensible plan leaves undelivered
    as_workbook: bool = False


def roads(nodes: int, pairs: Iterable[tuple[int, int]]) -> str:
    draw = random.Random(1)
    return "".join([
        *(f'<node id="n{i}" lat="{draw.uniform(0, 9):.3f}" lon="{draw.uniform(0, 9):.3f}"/>\n' for i in range(nodes)),
        *(f'<link id="l{i}" from="n{a}" to="n{b}" mode="road" hours="6"/>\n' for i, (a, b) in enumerate(pairs))])


def star(nodes: int) -> str:
    return roads(nodes, ((0, i) for i in range(1, nodes)))


def mesh(nodes: int, links: int) -> str:
    """A tree from n0 reaches every node in a few hops; the other links are random."""
    draw = random.Random(1)
    pairs = {((i - 1) // 8, i) for i in range(1, nodes)}
    while len(pairs) < links:
        a, b = draw.sample(range(nodes), 2)
        pairs.add((a, b))
    return roads(nodes, sorted(pairs))


def commodities(count: int, nodes: int) -> str:
    """Each has half of the stock that it needs."""
    return "".join(f'<commodity id="k{i}"><supply node="n0" weight="1"/>'
                   f'<demand id="d" node="n{1 + i % (nodes - 1)}" weight="2" due="{i % 5}"/></commodity>\n'
                   for i in range(count))


def demands(count: int, nodes: int) -> str:
    """A quarter of them cannot be met."""
    listed = "".join(f'<demand id="d{i}" node="n{1 + i % (nodes - 1)}" weight="1" due="{i % 9}"/>\n'
                     for i in range(count))
    return f'<commodity id="k"><supply node="n0" weight="{0.75 * count}"/>{listed}</commodity>'


def vehicle_types(count: int) -> str:
    return "".join(f'<vehicle id="v{i}" mode="road" capacity="{10 + i % 20}" cost-per-trip="{10 + i}">'
                   '<available node="n0" count="2"/></vehicle>\n' for i in range(count))


def rules(links: int, periods: int) -> str:
    return "".join(f'<forbid link="l{i}" vehicle="t" period="{t}"/>\n'
                   for i in range(1, links) for t in range(periods))


CASES: dict[str, Callable[[], Case]] = {
    "commodities": lambda: Case(star(20) + HIRED, commodities(20_000, 20), 8, 20_000),
    "demands": lambda: Case(star(200) + HIRED, demands(20_000, 200), 12, 5_000),
    "links": lambda: Case(mesh(5_000, 50_000) + HIRED, ONE_DEMAND, 390, 1),
    "nodes": lambda: Case(mesh(5_000, 6_000) + HIRED, demands(5_000, 5_000), 12, 1_250),
    "periods": lambda: Case(star(900) + HIRED, ONE_DEMAND, 20_000, 1),
    "vehicle-types": lambda: Case(mesh(50, 150) + vehicle_types(200), demands(100, 50), 60, 25),
    "rules": lambda: Case(star(199) + HIRED + rules(198, 1_000), ONE_DEMAND, 1_002, 1),
    "states": lambda: Case(star(500) + HIRED, commodities(1_000, 500), 399, 1_000),
    "workbook": lambda: Case(mesh(5_000, 50_000) + HIRED, commodities(1_000, 9), 39, 1_000, as_workbook=True),
}


def write(case: Case, folder: Path, derisk: str) -> Path:
    folder.mkdir()
    (folder / "network.xml").write_text(
        f'<network period-hours="6" periods="{case.periods}">\n{case.network}</network>', encoding="utf-8")
    (folder / "commodities.xml").write_text(
        f'<commodities late-penalty="1" shortfall-penalty="500">\n{case.goods}</commodities>', encoding="utf-8")
    if not case.as_workbook:
        return folder
    subprocess.run([derisk, "export", folder, "--out", folder.with_suffix(".xlsx")], check=True, capture_output=True)
    return folder.with_suffix(".xlsx")


def start(derisk: str, dataset: Path, folder: Path, seconds: float) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [derisk, "run", str(dataset), "--out", str(folder / "out"), "--keep", str(folder / "keep"), "--jobs", "2",
         "--seconds", str(seconds), "--quiet"], text=True, stderr=subprocess.DEVNULL,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES)))


def seconds_to_stop(derisk: str, dataset: Path, stage: str) -> float:
    """From a SIGTERM at the start of the stage to the published report."""
    with tempfile.TemporaryDirectory() as folder:
        process = start(derisk, dataset, Path(folder), SECONDS)
        while process.poll() is None and not Path(folder, "keep", stage).exists():
            time.sleep(0.005)
        began = time.monotonic()
        process.send_signal(signal.SIGTERM)
        return time.monotonic() - began if process.wait() == 0 else float("inf")


def measure(derisk: str, name: str, stops: list[str], misses: list[str]) -> list[str]:
    case = CASES[name]()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        dataset = write(case, folder / name, derisk)
        began = time.monotonic()
        process = start(derisk, dataset, folder, SECONDS)
        megabytes, seconds = wait_for(process), time.monotonic() - began
        if process.returncode:
            misses.append(f"{name}: exit {process.returncode}")
            return [name, f"{seconds:.1f}", whole(megabytes), "none", whole(case.obvious), ""]
        undelivered = json.loads((folder / "out/summary.json").read_bytes())["plans"]["nominal"]["undelivered"]
        to_stop = max((seconds_to_stop(derisk, dataset, stage) for stage in stops), default=0)
    if seconds > SECONDS + MOST_OVERRUN or to_stop > SECONDS:
        misses.append(f"{name}: too slow")
    if undelivered > case.obvious + 1e-3:
        misses.append(f"{name}: not the obvious plan")
    return [name, f"{seconds:.1f}", whole(megabytes), whole(undelivered), whole(case.obvious),
            f"{to_stop:.1f}" if stops else ""]


def main(derisk: str, words: list[str]) -> None:
    """The words pick cases, and stages for the signal; without any, all of both."""
    names = [word for word in words if word in CASES] or list(CASES)
    stops = [word for word in words if word in STAGES] if words else STAGES
    misses: list[str] = []
    print_table([["Limit", "Seconds", "Peak MB", "Undelivered", "Unavoidable", "Most seconds after SIGTERM"],
                 *(measure(derisk, name, stops, misses) for name in names)])
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
