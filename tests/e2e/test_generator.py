"""The benchmarks' generator of logistics datasets."""

import re
import sys

from planning import Planning, tag
from support import ROOT, contents, summary

FAMILIES = ["relief", "linehaul", "orders", "design", "inbound", "bulk", "lumpy", "flood", "rounds", "archipelago",
            "food-aid"]


class Generator(Planning):
    def generate(self, source, name, *options):
        self.call(sys.executable, "-B", ROOT / "tests/bench/generate.py", source, self.tmp / name, *options)
        return self.tmp / name

    def test_each_family_is_valid_and_follows_its_seed(self):
        for family in FAMILIES:
            with self.subTest(family):
                first, again, other = (self.generate(family, f"{family}-{i}", "--size", "0.3", "--seed", seed)
                                       for i, seed in enumerate("112"))
                self.derisk("check", first)
                self.assertEqual(contents(first), contents(again))
                self.assertNotEqual(contents(first), contents(other))

    def test_a_slow_relaxation_still_guides_the_plan(self):
        """Annealing alone ends a quarter above the bound here."""
        dataset = self.generate("bulk", "bulk", "--size", "0.6", "--seed", "2")
        said = self.derisk("nominal", dataset, "--keep", self.tmp / "stages", "--work", 10, "--jobs", 1, "--no-cbc")
        cost, bound = re.findall(r"nominal +cost (\S+) .* bound (\S+)", said.stderr)[-1]
        self.assertLess(float(cost), 1.1 * float(bound))

    def test_a_thousand_small_orders_share_hired_trucks(self):
        """Annealing demand by demand ends at 267,000 here."""
        dataset = self.generate("inbound", "inbound", "--size", "0.3", "--seed", "1")
        said = self.derisk("nominal", dataset, "--keep", self.tmp / "stages", "--work", 3, "--jobs", 1)
        self.assertLess(float(re.findall(r"nominal +cost (\S+)", said.stderr)[-1]), 255000)

    def nominal_gap(self, family, size, work):
        dataset = self.generate(family, family, "--size", size)
        said = self.derisk("nominal", dataset, "--keep", self.tmp / family / "stages", "--work", work, "--jobs", 1)
        cost, bound = re.findall(r"nominal +cost (\S+) .* bound (\S+)", said.stderr)[-1]
        return 1 - float(bound) / float(cost)

    def test_weeks_of_needs_fill_the_trucks(self):
        """Annealing demand by demand leaves a gap of 30% here."""
        self.assertLess(self.nominal_gap("food-aid", "0.35", 3), 0.15)

    def test_a_repeated_operation_costs_as_much_again(self):
        road = '<node id="a"/><node id="b"/><link id="ab" from="a" to="b" mode="road" km="1" hours="1"/>'
        truck = tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true")
        rice = tag("supply", node="a", weight=25) + tag("demand", id="all", node="b", weight=25)
        hired = self.dataset(road + truck, tag("commodity", rice, id="rice"))
        costs = [summary(self.solve(dataset, work=0.2))["plans"]["nominal"]["cost"]
                 for dataset in (hired, self.generate(hired, "longer", "--repeat", "2"))]
        self.assertEqual(costs, [300, 600])

    def test_a_finer_form_costs_the_same(self):
        finer = self.generate(ROOT / "data/tiny", "finer", "--split-periods", "3", "--split-demands", "4")
        self.assertEqual((finer / "commodities.xml").read_text().count("<demand"), 4)
        self.assertIn('period-hours="8"', (finer / "network.xml").read_text())
        self.solve(finer, work=0.2)
        self.assertAlmostEqual(summary(self.tmp / "out")["plans"]["nominal"]["cost"], 1000)
