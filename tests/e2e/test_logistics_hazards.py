"""Hazards as input, their exposure worked out by hand, and the least risk against the explicit model."""

import os
import random

from explicit import Explicit
from planning import UNGUARDED, Planning, delivered, needs_cbc, tag
from support import FIXTURES, replace, rows, summary

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:40" if os.environ.get("DERISK_SLOW") else "0:3").split(":")))
# The only plan: 10 t wait at the depot until 1, are under way until 3, wait at the hub until 4, and arrive at 5.
NETWORK = """<node id="depot"/><node id="hub"/><node id="town"/>
<link id="first" from="depot" to="hub" mode="road" hours="48" corridor="east">
<closed from="0" until="1"/><closed from="3" until="9"/></link>
<link id="second" from="hub" to="town" mode="road" hours="24" corridor="east"><closed from="0" until="4"/></link>
<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100" hired="true"/>"""
GOODS = """<commodity id="rice" priority="2" value-per-weight="50000">
<supply node="depot" weight="10"/><demand id="town" node="town" weight="10"/></commodity>"""
STRIKES = {  # a hazard, what it takes, and its earliest worst strike
    "ahead": ('link="second"', 20, 0),
    "behind": ('link="first" from="2"', 0, 2),
    "brief": ('link="second" hours="30"', 20, 3),
    "reopens": ('link="second" until="2" hours="48"', 0, 0),
    "under-way": ('link="first" from="2" effect="destroys"', 20, 2),
    "arrived": ('link="first" from="3" effect="destroys"', 0, 3),
    "once": ('corridor="east"', 20, 0),
    "both": ('link="first second" from="2" hours="24"', 20, 4),
    "stock": ('node="hub" from="3" hours="0" effect="destroys"', 20, 3),
    "spared": ('node="hub" from="3" until="3" hours="24"', 0, 3),
}


class Hazards(Planning):
    def solve(self, source, *options, **settings):
        by_cargo = () if "--exposure" in options else ("--exposure", "hazard")
        return super().solve(source, *options, *by_cargo, "--stress-seconds", 0, **settings)

    def with_hazards(self, *hazards):
        return self.dataset(NETWORK + "".join(f"\n<hazard {h}/>" for h in hazards), GOODS)

    def test_the_bridge(self):
        for method in (), ("--no-cbc",):
            out = self.solve(FIXTURES / "cases/bridge-hazard", *method, work=0.2)
            result = summary(out)
            self.assertEqual(result["measure"], "sum, hazard")
            for side, cost, risk, crossing in ("nominal", 400, 12, "3"), ("derisked", 416, 0, "1"):
                self.assert_close(result["plans"][side]["cost"], cost, side)
                self.assert_close(result["plans"][side]["risk"], risk, side)
                self.assertEqual([row["period"] for row in rows(out / "plans" / side / "trips.csv")], [crossing])

    def test_each_strike(self):
        dataset = self.with_hazards(*(f'id="{name}" {text}' for name, (text, _, _) in STRIKES.items()))
        result = summary(self.solve(dataset, work=0.1))
        plan = result["plans"]["derisked"]
        self.assertEqual({name: (h["exposure"], h["point"]) for name, h in plan["hazards"].items()},
                         {name: tuple(row[1:]) for name, row in STRIKES.items()})
        self.assert_close(plan["risk"], 120, "the sum")
        self.assert_close(plan["summed_risk"], 140, "with the corridor's two links added up")
        self.assertLessEqual(result["risk_lower_bound"], 120)

    def test_chances_measures_and_value(self):
        dataset = self.with_hazards('id="a" link="first" chance="0.5"', 'id="b" link="second" chance="0.1"')
        for options, risk in ((), 12), (("--measure", "max"), 10), (("--weighting", "value"), 300000), \
                (("--exposure", "departure"), 20):
            result = summary(self.solve(dataset, *options, work=0.1))
            self.assert_close(result["plans"]["derisked"]["risk"], risk, options)
            self.assert_close(result["risk_lower_bound"], risk, options)

    def test_a_scenario_and_history(self):
        """The hazard moves to the first link. Once the truck has left, it can take nothing."""
        dataset = self.with_hazards('id="a" node="town" hours="24" until="2"')
        moved = self.scenario('<hazard id="a" link="first"/><set hazard="a" attribute="from" value="1"/>')
        out = self.solve(dataset, "--scenario", moved, work=0.1)
        self.assertEqual(summary(out)["plans"]["derisked"]["hazards"], {"a": {"exposure": 20, "point": 1}})
        again = self.solve(dataset, "--previous", out, "--now", 2, work=0.1, out="again")
        self.assertEqual(summary(again)["plans"]["derisked"]["hazards"], {"a": {"exposure": 0, "point": 2}})

    def test_bad_hazards(self):
        for hazards, message in [
                (['id="a"'], "needs exactly one of link, corridor and node"),
                (['id="a" link="first" node="hub"'], "needs exactly one"),
                (['id="a" link="first secnod"'], 'unknown link "secnod"; did you mean "second"'),
                (['id="a" corridor="est"'], 'unknown corridor; did you mean "east"'),
                (['id="a" node="hub" effect="burns"'], "blocks or destroys"),
                (['id="a" node="hub" from="3" until="2"'], "ends before it starts"),
                (['id="a" node="hub" chance="0.1"', 'id="b" node="hub"'], "give all hazards one, or none")]:
            said = self.derisk("check", self.with_hazards(*hazards), code=2).stderr
            self.assertRegex(said, f"network.xml:{5 + len(hazards)}: error: .*{message}")
        said = self.derisk("run", self.with_hazards(), "--out", self.tmp / "out", "--exposure", "hazard", code=2).stderr
        self.assertIn("names none", said)

    @needs_cbc
    def test_random_datasets(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.compare(seed)

    def compare(self, seed):
        draw, dataset = random.Random(seed), self.drawn(seed, limits=False)
        chances = [0.1, 0.5] if seed % 2 else [None]
        hazards = [tag("hazard", id=f"h{i}", from_=draw.choice([0, 1, 2]), until=draw.choice([None, 2, 3]),
                       hours=draw.choice([None, 12, 20]), effect=draw.choice([None, "destroys"]),
                       chance=draw.choice(chances), **draw.choice([{"link": "l0"}, {"link": "l1"}, {"node": "n0"}]))
                   for i in range(draw.randint(1, 3))]
        replace(dataset / "network.xml", "</network>", "".join(hazards) + "</network>")
        model = Explicit(dataset)
        if model.least_cost() is None:
            return
        kind, options = ("worst hazard", ("--measure", "max")) if seed % 4 == 2 else ("hazard", ())
        options += *UNGUARDED, "--budget", "15%"
        self.assert_optimal(model, self.solve(dataset, *options, work=1), kind)
        out = self.solve(dataset, "--no-cbc", *options, work=0.2)
        result = summary(out)
        nominal = result["plans"]["nominal"]
        self.assert_sound(result)
        least = model.least_risk(delivered(out), 1.15 * nominal["money"] + nominal["late_penalty"], kind)
        self.assertLessEqual(result["risk_lower_bound"], least + 2e-3)
