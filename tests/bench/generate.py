"""Writes a logistics dataset: one of a seeded family, or a given one made longer or written down more finely.

Either refinement keeps every plan of the original, so a solver should find one that is no dearer. The seed also
decides which limits bind.

    generate.py relief /tmp/relief --seed 2 --size 1.5
    generate.py data/luzon-lumpy /tmp/finer --split-periods 6 --split-demands 40
"""

import argparse
import copy
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import families
from families import Dataset, text
from operations import OPERATIONS

FAMILIES = {**families.FAMILIES, **OPERATIONS}
TIMES = {"closed": ["from", "until"], "available": ["from", "until"], "supply": ["ready"], "pin": ["period"],
         "demand": ["not-before", "due", "latest"], "forbid": ["period"], "network": ["periods"]}


def generate(family: str, seed: int, size: float = 1) -> Dataset:
    return FAMILIES[family](Random(f"{family} {seed}"), size)


def read(folder: Path) -> Dataset:
    return Dataset(*(ElementTree.parse(folder / name).getroot() for name in ("network.xml", "commodities.xml")))


def write(data: Dataset, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for root in (data.network, data.commodities):
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(folder / f"{root.tag}.xml", encoding="utf-8", xml_declaration=True)


def split_periods(data: Dataset, parts: int) -> None:
    """Dates stay as they are. Limits that hold at each point stay too, and so become looser."""
    data.network.set("period-hours", text(float(data.network.attrib["period-hours"]) / parts))
    for element in [*data.network.iter(), *data.commodities.iter()]:
        for name in TIMES.get(element.tag, []):
            if element.get(name, "").lstrip("-").isdigit():
                element.set(name, str(int(element.attrib[name]) * parts))


def split_demands(data: Dataset, parts: int) -> None:
    """Into equal ones, or as nearly equal as whole items allow."""
    for goods in data.commodities.iter("commodity"):
        item = float(goods.get("item-weight", 0))
        for whole in goods.findall("demand"):
            weight = float(whole.attrib["weight"])
            shares = [weight / parts] * parts
            if item:
                shares = [item * ((round(weight / item) + i) // parts) for i in range(parts)]
            goods.remove(whole)
            for i, share in enumerate(filter(None, shares)):
                part = copy.copy(whole)
                part.attrib = {**whole.attrib, "id": f"{whole.attrib['id']}-{i + 1}", "weight": repr(round(share, 12))}
                goods.append(part)


def later(time: str, periods: int, period_hours: float) -> str:
    if time.lstrip("-").isdigit():
        return str(int(time) + periods)
    moment = datetime.fromisoformat(time) + timedelta(hours=periods * period_hours)
    return moment.isoformat(timespec="minutes") if "T" in time else moment.date().isoformat()


def repeat(data: Dataset, times: int) -> None:
    """Supplies, demands and closures come again after each horizon, which must be whole days."""
    periods, hours = int(data.network.attrib["periods"]), float(data.network.attrib["period-hours"])
    data.network.set("periods", str(times * periods))
    unstated = {"supply": {"ready": "0"}, "demand": {"not-before": "0", "latest": str(periods)},
                "closed": {"from": "0", "until": str(periods)}}
    for parent in [*data.network.iter("link"), *data.commodities.iter("commodity")]:
        for element in [child for child in parent if child.tag in unstated]:
            element.attrib = {**unstated[element.tag], **element.attrib}
            for i in range(1, times):
                again = ElementTree.SubElement(parent, element.tag, element.attrib)
                for name in set(TIMES[element.tag]) & set(element.attrib):
                    again.set(name, later(element.attrib[name], i * periods, hours))
                if "id" in element.attrib:
                    again.set("id", f"{element.attrib['id']}-again-{i}")
        parent[:] = sorted(parent, key=lambda child: child.tag == "demand")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help=f"one of {', '.join(FAMILIES)}; or the folder of an XML dataset")
    parser.add_argument("out", type=Path, help="the folder to write")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--size", type=float, default=1, help="1 is about the size of the paper's instance")
    parser.add_argument("--split-periods", type=int, default=1, metavar="N", help="cut each period into N")
    parser.add_argument("--split-demands", type=int, default=1, metavar="N", help="cut each demand into N")
    parser.add_argument("--repeat", type=int, default=1, metavar="N", help="make the operation N times as long")
    asked = parser.parse_args()
    if asked.source not in FAMILIES and not Path(asked.source, "network.xml").exists():
        parser.error(f"{asked.source} is no family, and no folder with a network.xml")
    if asked.size <= 0 or min(asked.split_periods, asked.split_demands, asked.repeat) < 1:
        parser.error("--size must be above 0, and N at least 1")
    data = generate(asked.source, asked.seed, asked.size) if asked.source in FAMILIES else read(Path(asked.source))
    if asked.repeat > 1:
        repeat(data, asked.repeat)
    split_periods(data, asked.split_periods)
    if asked.split_demands > 1:
        split_demands(data, asked.split_demands)
    write(data, asked.out)


if __name__ == "__main__":
    main()
