"""python3 stress.py DERISK [OPTION...]: the stress test on sofala, with the Dombe bridge in doubt, over five seeds."""

import sys
import tempfile
from pathlib import Path

from plans import SHARED, present, run, whole
from stages import print_table

SCENARIO = """<scenario name="The Dombe bridge is in doubt">
<hazard id="bridge" name="The Dombe bridge falls" link="sussundenga_dombe" from="2027-03-17T06:00"/></scenario>"""
SIDES = ["nominal", "derisked"]


def measure(derisk: str, dataset: Path, options: list[str]) -> list[str]:
    found = run(derisk, dataset, options).summary
    if not found or not found["stress"]:
        return ["not tried", "", "", "", "", "", ""]
    plans, event = found["plans"], found["stress"][0]
    extra = [event[side]["extra_cost"] for side in SIDES]
    return [whole(plans["nominal"]["cost"]), " → ".join(f"{plans[side]['risk']:.1f}" for side in SIDES),
            whole(plans["derisked"]["cost"] - plans["nominal"]["cost"]), " → ".join(map(whole, extra)),
            "none" if event["break_even"] is None else f"{event['break_even']:.0%}",
            "de-risked" if extra[1] < extra[0] else "nominal" if extra[0] < extra[1] else "neither",
            found["verdict"]["label"]]


def main(derisk: str, options: list[str]) -> None:
    for dataset in present([SHARED / "datasets/sofala"]):
        with tempfile.NamedTemporaryFile("w", suffix=".xml") as scenario:
            scenario.write(SCENARIO)
            scenario.flush()
            options = ["--scenario", scenario.name, *options]
            lines = [[seed, *measure(derisk, dataset, ["--seed", seed, *options])] for seed in "12345"]
        heads = ["seed", "cheapest", "exposure", "price", "cost if it falls", "break-even", "favours", "verdict"]
        print_table([heads, *lines])


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
