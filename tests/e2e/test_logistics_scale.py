"""Figures of very different sizes in one dataset, and datasets that are large but easy."""

import os
import random
import re
import resource

from planning import Planning, tag
from support import ROOT, replace, rows, summary

CASES = ROOT / "tests/fixtures/cases"
SCALE = 1 if os.environ.get("DERISK_SLOW") else 0.1  # of the stated limits


class HugePenalties(Planning):
    def assert_cheapest(self, dataset):
        result = summary(self.solve(dataset, work=3))
        nominal, derisked = result["plans"]["nominal"], result["plans"]["derisked"]
        self.assertLessEqual(nominal["money"], derisked["money"] + 1e-6)
        self.assertLessEqual(result["cost_lower_bound"], nominal["cost"] + 1e-3)
        return nominal["money"]

    def test_a_demand_that_nothing_reaches_hides_no_saving(self):
        self.assertLessEqual(self.assert_cheapest(CASES / "huge-penalty"), 1000 + 1e-6)

    def test_nor_does_a_lack_of_stock(self):
        dataset = self.copy(CASES / "huge-penalty")
        replace(dataset / "demands.csv", "water,i,islet,100", "fuel,i,depot,100")
        replace(dataset / "commodities.csv", "rice", "rice\nfuel")
        replace(dataset / "supplies.csv", "rice,depot,500", "rice,depot,500\nfuel,depot,1")
        self.assertLessEqual(self.assert_cheapest(dataset), 1000 + 1e-6)


class RoundedShares(Planning):
    def test_thirds_of_two_truckloads_fit_two_trucks(self):
        for case in "rounded-share-proof", "rounded-share-stock":
            with self.subTest(case):
                out = self.solve(CASES / case, "--budget", "10%")
                plans = summary(out)["plans"]
                self.assert_close(plans["nominal"]["cost"], 500, "the cost")
                self.assertLessEqual(plans["derisked"]["risk"], 10.0001)

    def test_a_real_lack_of_stock_is_named_with_its_digits(self):
        dataset = self.copy(CASES / "rounded-share-stock")
        replace(dataset / "supplies.csv", "20", "19.99999")
        said = self.derisk("run", dataset, "--out", self.tmp / "out", "--work", 1, code=3).stderr
        self.assertIn("its stock within the horizon is 19.99999", said)


class CountedWork(Planning):
    def test_one_call_of_cbc_leaves_work_for_the_other_methods(self):
        """Each node of this model takes hundreds of iterations."""
        plans = summary(self.solve(CASES / "cbc-takes-the-run", work=2))["plans"]
        self.assertLessEqual(plans["nominal"]["cost"], 8246 + 1e-6)
        self.assertLess(plans["derisked"]["risk"], plans["nominal"]["risk"])


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


class LargeButEasy(Planning):
    def network(self, nodes, links, types):
        draw = random.Random(1)
        pairs = [(0, 1)] + [draw.sample(range(nodes), 2) for _ in range(links - 1)]
        return "".join([
            *(tag("node", id=f"n{i}") for i in range(nodes)),
            *(tag("link", id=f"l{i}", from_=f"n{a}", to=f"n{b}", mode="road", hours=5, both_ways="true")
              for i, (a, b) in enumerate(pairs)),
            *(tag("vehicle", tag("available", node="n0", count=4), id=f"v{i}", mode="road", capacity=10,
                  cost_per_trip=100 + i) for i in range(types))])

    def goods(self, index, weight, **more):
        return tag("commodity", tag("supply", node="n0", weight=weight),
                   tag("demand", id="d", node="n1", weight=weight),
                   id=f"k{index}", shortfall_penalty=500, **more)

    def cost(self, dataset, *options):
        self.derisk("run", dataset, "--out", self.tmp / "out", "--jobs", 2, "--frontier", "5%",
                    *(options or ("--work", 2 * SCALE)), preexec_fn=limit_memory)
        result = summary(self.tmp / "out")
        self.assertLessEqual(result["cost_lower_bound"], result["plans"]["nominal"]["cost"] + 1e-6)
        return result["plans"]["nominal"]["cost"]

    def test_millions_of_departures_and_one_trip(self):
        dataset = self.dataset(self.network(50, 999, 10), self.goods(0, 10), periods=int(1000 * SCALE), hours=6)
        self.assertEqual(self.cost(dataset), 100)

    def test_thousands_of_links_and_one_trip(self):
        network = self.network(int(5000 * SCALE), int(50000 * SCALE), 1)
        self.assertEqual(self.cost(self.dataset(network, self.goods(0, 10), periods=20)), 100)

    def test_nodes_that_nothing_uses_take_no_memory(self):
        dataset = self.dataset(self.network(5000, 1, 1), self.goods(0, 10), periods=10000, hours=6)
        self.assertEqual(self.cost(dataset), 100)

    def test_later_stages_finish_a_construction_that_was_cut_off(self):
        goods = tag("commodity", tag("supply", node="n0", weight=100),
                    *(tag("demand", id=f"d{i}", node=f"n{i}", weight=1) for i in range(1, 101)),
                    id="k", shortfall_penalty=500)
        network = "".join([*(tag("node", id=f"n{i}") for i in range(2001)),
                           *(tag("link", id=f"l{i}", from_="n0", to=f"n{i}", mode="road", hours=24)
                             for i in range(1, 2001)),
                           tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true")])
        dataset = self.dataset(network, goods, periods=2)
        # The nominal stage's share of this work routes 87 of the demands.
        self.assertEqual(self.cost(dataset, "--work", 0.004, "--no-cbc"), 100 * 100)

    def test_thousands_of_kinds_of_items_take_no_memory_for_each_departure(self):
        goods = "".join(self.goods(i, 0.005, item_weight=0.005) for i in range(2000))
        self.assertEqual(self.cost(self.dataset(self.network(50, 750, 1), goods, periods=100, hours=6)), 100)

    def test_thousands_of_commodities_on_one_truck(self):
        goods = "".join(self.goods(i, 0.0005 / SCALE, priority=1 + i / 1e4) for i in range(int(20000 * SCALE)))
        self.assert_close(self.cost(self.dataset(self.network(2, 1, 1), goods)), 100, "the cost")
        cells = [cell for path in self.tmp.glob("out/tables/*.csv") for row in rows(path) for cell in row.values()]
        self.assertLessEqual(max(map(len, cells)), 32767, "what a spreadsheet's cell holds")
        self.assertTrue(max(cells, key=len).endswith(" … (cut short)"))

    def sheets_of_a_star(self, sites, commodities):
        """The folder of sheets, where each commodity goes from the hub to one of the sites."""
        network = "".join([*(tag("node", id=f"n{i}") for i in range(sites + 1)),
                           *(tag("link", id=f"l{i}", from_="n0", to=f"n{i + 1}", mode="road", hours=6)
                             for i in range(sites)),
                           tag("vehicle", id="truck", mode="road", capacity=1000, cost_per_trip=100, hired="true")])
        goods = "".join(tag("commodity", tag("supply", node="n0", weight=1),
                            tag("demand", id="d", node=f"n{1 + i % sites}", weight=1), id=f"k{i}")
                        for i in range(commodities))
        dataset = self.dataset(network, goods, periods=1, hours=6)
        self.assertEqual(self.cost(dataset, "--work", 0.5, "--no-cbc"), 100 * sites)
        return self.tmp / "out" / summary(self.tmp / "out")["use"].replace("plans/", "sheets/")

    def test_the_sheets_of_a_day_with_thousands_of_loads_are_all_printed(self):
        page = self.sheets_of_a_star(10, 7000) / "day-1.html"
        self.assertEqual(len(set(re.findall(r"<i>k\d+</i>", page.read_text(encoding="utf-8")))), 7000)

    def test_over_a_thousand_sites_share_files_and_each_has_its_sheet(self):
        files = [path.read_text(encoding="utf-8") for path in self.sheets_of_a_star(1010, 1010).glob("site-*.html")]
        self.assertLessEqual(len(files), 1000)
        self.assertEqual(set(re.findall(r"<h1>(n\d+)", "".join(files))), {f"n{i}" for i in range(1011)})


class Merging(Planning):
    def test_demands_and_commodities_cut_into_equal_parts_cost_the_same(self):
        network = "".join([tag("node", id="a"), tag("node", id="b"),
                           tag("link", id="ab", from_="a", to="b", mode="road", hours=20),
                           tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true")])
        goods = "".join(tag("commodity", tag("supply", node="a", weight=stock),
                            *(tag("demand", id=f"d{i}", node="b", weight=0.25, due=2) for i in range(40)),
                            id=f"k{k}", late_penalty=5, shortfall_penalty=50) for k, stock in enumerate([10, 12, 7]))
        dataset = self.dataset(network, goods)
        self.assert_close(self.optimum(dataset)["plans"]["nominal"]["cost"], 300 + 3 * 50, "the cost")
        self.check_plans(dataset, self.tmp / "out")
