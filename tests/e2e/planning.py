"""What the logistics tests share: datasets written in place or drawn at random, and the comparison with explicit.py."""

import random
import re
import shutil
import unittest
from collections import defaultdict

from explicit import Explicit
from support import Case, rows, summary

needs_cbc = unittest.skipUnless(shutil.which("cbc"), "the cbc program is absent")
UNGUARDED = ("--guard", "none")  # for a run that must reach the least risk of all


def tag(name, *children, **attributes):
    words = "".join(f' {key.strip("_").replace("_", "-")}="{value}"'
                    for key, value in attributes.items() if value is not None)
    return f"<{name}{words}>{''.join(children)}</{name}>\n"


class Draw(random.Random):
    """A tiny dataset. With `limits`, it also uses what lies beyond format 1; `dated` adds calendars and rates."""

    def __init__(self, seed, limits, dated=False):
        super().__init__(seed)
        self.limits, self.dated = limits, dated
        self.terms = random.Random(seed)  # apart, so that a new term leaves the rest of each dataset as it was
        self.nodes = [f"n{i}" for i in range(self.randint(3, 4))]

    def maybe(self, *values, chance=0.3):
        return self.choice(values) if self.random() < chance else None

    def extra(self, *values, chance=0.25):
        return self.maybe(*values, chance=chance * self.limits)

    def term(self, *values, chance=0.2):
        return self.terms.choice(values) if self.terms.random() < chance * self.limits else None

    def calendar(self, *values, chance=0.2):
        return self.terms.choice(values) if self.dated and self.terms.random() < chance else None

    def link(self, index, tail, head):
        closed = self.maybe(0, 1, 2, 3, chance=0.2)
        return tag("link", "" if closed is None else tag("closed", from_=closed, until=closed + self.randint(1, 2)),
                   id=f"l{index}", from_=tail, to=head, mode="road", km=self.choice([40, 50, 90]),
                   both_ways=self.maybe("true", chance=0.7), max_load=self.maybe(6, 8, chance=0.15),
                   cost_per_weight=self.maybe(1, 2), corridor=self.maybe("east"), max_trips=self.extra(1, 2),
                   vehicles=self.maybe("van", chance=0.1), open=self.calendar("Mo-Tu 00:00-24:00"),
                   departs=self.calendar("09:00,18:00", "Mo,We 06:00,23:00"))

    def network(self):
        pairs = [*zip(self.nodes, self.nodes[1:]), self.sample(self.nodes, 2)]
        nodes = [tag("node", id=n, storage=self.extra(0, 8, 25), handling=self.extra(9, 16),
                     holding_cost=self.extra(1, 3), max_value=self.term(9000, 40000),
                     open=self.calendar("05:00-17:00")) for n in self.nodes]
        trucks = tag("available", node="n0", count=self.randint(1, 3), until=self.maybe(4, 5, chance=0.2))
        vans = self.maybe(tag("available", node=self.choice(self.nodes), count=2, from_=self.maybe(1)), chance=0.6)
        return "".join([
            *nodes, *(self.link(i, *pair) for i, pair in enumerate(pairs)),
            tag("vehicle", trucks, id="truck", mode="road", capacity=self.choice([10, 12]), speed_kmh=5,
                cost_per_trip=self.choice([10, 30]), cost_per_km=0.5, volume=self.extra(15, 25),
                max_value=self.term(8000, 21000, chance=0.4), max_hours=self.term(20, 45),
                cost_per_day=self.calendar(15, 40, chance=0.8), cost_per_hour=self.calendar(1)),
            tag("vehicle", vans or "", id="van", mode="road", capacity=self.choice([4, 7]), speed_kmh=10,
                turnaround_hours=self.maybe(4), cost_per_trip=self.choice([25, 45]), hired=None if vans else "true",
                max_hours=self.term(15, 30), max_at_once=None if vans else self.term(1, 2, chance=0.6),
                cost_per_day=self.calendar(10, 30, chance=0.6), open=self.calendar("06:00-18:00")),
            self.extra(tag("forbid", period=self.randint(0, 2), link="l0")) or "",
            self.extra(tag("pin", period=3, link="l0", vehicle="van"), chance=0.1) or ""])

    def commodity(self, index):
        item = self.extra(2, 3, 4, 7, chance=0.35)
        supplies = [tag("supply", node=node, weight=self.randint(8, 26), ready=self.maybe(1, 2))
                    for node in ["n0", self.choice(self.nodes)][:self.randint(1, 2)]]
        demands = [tag("demand", id=f"d{i}", node=self.choice(self.nodes[1:]), due=self.maybe(1, 2, 3, chance=0.7),
                       weight=item * self.randint(1, 5) if item else self.randint(3, 16), not_before=self.maybe(1, 2),
                       latest=self.maybe(3, 4, chance=0.2), priority=self.extra(0.5, 4), min_share=self.extra(0.3))
                   for i in range(self.randint(1, 2))]
        return tag("commodity", *supplies, *demands, id=f"c{index}", priority=self.maybe(2, 3), item_weight=item,
                   late_penalty=self.choice([0, 2, 9]), shortfall_penalty=self.maybe(12, 40, 200, chance=0.85),
                   vehicles=self.maybe("truck", "van", chance=0.15), volume_per_weight=self.extra(1, 3, chance=0.5),
                   value_per_weight=self.term(700, 3000, chance=0.6), sharing=self.calendar("fair", chance=0.6))


class Planning(Case):
    def dataset(self, network, goods, periods=5, hours=24, name="dataset", start=None):
        folder = self.tmp / name
        folder.mkdir(exist_ok=True)
        (folder / "network.xml").write_text(tag("network", network, periods=periods, period_hours=hours, start=start))
        (folder / "commodities.xml").write_text(tag("commodities", goods))
        return folder

    def drawn(self, seed, limits, dated=False):
        draw = Draw(seed, limits, dated)
        goods = "".join(draw.commodity(i) for i in range(draw.randint(1, 3)))
        return self.dataset(draw.network(), goods, hours=12, start="2027-03-01T06:00" if dated else None)

    def scenario(self, changes):
        (self.tmp / "change.xml").write_text(tag("scenario", changes))
        return self.tmp / "change.xml"

    def assert_close(self, found, expected, what):
        self.assertAlmostEqual(found, expected, delta=2e-3 + 1e-5 * abs(expected), msg=what)

    def assert_optimal(self, model, out, kind="departure", window=1):
        """Both plans of a run are the best that there are, and its bounds hold."""
        result = summary(out)
        nominal, derisked = result["plans"]["nominal"], result["plans"]["derisked"]
        cost = model.least_cost()
        self.assert_close(nominal["cost"], cost, "the nominal cost")
        self.assertLessEqual(result["cost_lower_bound"], cost + 1e-3)
        cap = nominal["money"] * (1 + result["budget"]) + nominal["late_penalty"]
        risk = model.least_risk(delivered(out), cap, kind, window, most_money=cap - nominal["late_penalty"])
        if kind == "corridor" or derisked["risk"] < derisked["summed_risk"] - 2e-3:
            # The explicit model adds up loads, as the solvers do; the loss may be less.
            self.assertLessEqual(derisked["risk"], risk + 2e-3)
            self.assertGreaterEqual(derisked["summed_risk"], risk - 2e-3)
        else:
            self.assert_close(derisked["risk"], risk, "the de-risked plan's risk")
        self.assertLessEqual(result["risk_lower_bound"], risk + 2e-3)
        self.assert_sound(result)

    def assert_sound(self, result):
        """The replay refused no plan of the solvers, and no plan lies below the curve of bounds on risk."""
        self.assertEqual(result["effort"]["refused_plans"], 0)
        for plan in *result["plans"].values(), *result["frontier"]:
            spent = plan["money"] + plan["late_penalty"]
            for point in result["risk_floor"]:
                if point["spent"] >= spent:
                    self.assertLessEqual(point["risk"], plan["risk"] * (1 + 1e-5) + 2e-3, "the bound on risk")

    def assert_evaluates_alike(self, dataset, out):
        """`evaluate`, which is told of no history, accepts both plans at the cost that the run gave them."""
        for side, plan in summary(out)["plans"].items():
            said = self.derisk("evaluate", dataset, out / "plans" / side, "--work", 0.01, "--jobs", 1, "--quiet",
                               "--no-cbc", "--out", self.tmp / "scored", code=None)
            self.assertIn("Your plan breaks no rule", said.stdout, said.stderr)
            if said.returncode == 0:
                self.assert_close(summary(self.tmp / "scored")["own_plan"]["cost"], plan["cost"], f"the {side} cost")
            else:  # it had no time for a plan of its own, and so wrote no report
                printed = re.search(r"^cost +(\S+)", said.stdout, re.MULTILINE)[1].replace(",", "")
                self.assertAlmostEqual(float(printed), plan["cost"], delta=0.5)

    def optimum(self, dataset, *options):
        """The summary of a run that matches the explicit model."""
        out = self.solve(dataset, *UNGUARDED, *options)
        self.assert_optimal(Explicit(dataset), out)
        return summary(out)


def delivered(out, side="nominal"):
    totals = defaultdict(float)
    for row in rows(out / "plans" / side / "deliveries.csv"):
        totals[row["commodity"], row["demand"]] += float(row["weight"])
    return totals
