"""De-risking may not raise the worst loss of a corridor or a site."""

import os
import re

from explicit import Explicit
from planning import Planning, delivered, needs_cbc, tag
from support import summary

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:60" if os.environ.get("DERISK_SLOW") else "0:4").split(":")))


def worst(result, kind, side):
    return result["plans"][side]["exposures"][kind]["priority"]


@needs_cbc
class Guard(Planning):
    def test_two_roads_are_not_traded_for_one(self):
        """Each town gets 20 t at once over its own road. The main road alone has departures enough to halve that."""
        def link(name, tail, head, hours, *closed):
            return tag("link", *closed, id=name, from_=tail, to=head, mode="road", hours=hours)

        network = "".join([*(tag("node", id=node) for node in "ab"),
                           link("main", "a", "b", 5), link("side", "a", "b", 5, tag("closed", from_=1, until=9)),
                           tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true"),
                           tag("pin", period=0, link="side", vehicle="truck", count=2)])
        goods = tag("commodity", tag("supply", node="a", weight=40), tag("demand", id="d", node="b", weight=40), id="k")
        dataset = self.dataset(network, goods, periods=4, hours=6)
        free = summary(self.solve(dataset, "--budget", "50%", "--guard", "none"))
        guarded = summary(self.solve(dataset, "--budget", "50%", "--guard", "corridor"))
        self.assert_close(free["plans"]["derisked"]["risk"], 8, "the risk without a guard")
        self.assert_close(worst(free, "corridor", "derisked"), 32, "the main road's day")
        self.assert_close(worst(guarded, "corridor", "derisked"), 20, "the guarded road's day")
        self.assertLessEqual(guarded["risk_lower_bound"], 8 + 1e-4)

    def beside_a_hazard(self, hazards):
        """The main road takes 20 t. The dearer side road has 10 t of its own, so a guard lets it take 10 t more."""
        network = "".join([*(tag("node", id=node) for node in "ab"),
                           tag("link", id="main", from_="a", to="b", mode="road", hours=12),
                           tag("link", id="side", from_="a", to="b", mode="road", hours=12, cost_per_trip=1),
                           tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true"),
                           tag("pin", period=0, link="side", vehicle="truck", count=1),
                           *(tag("hazard", id=f"h{i}", link="main", from_=1, until=1, effect="destroys",
                                 chance=0.5 / hazards) for i in range(hazards))])
        goods = tag("commodity", tag("supply", node="a", weight=30), tag("demand", id="d", node="b", weight=30),
                    id="k", shortfall_penalty=100)
        return self.dataset(network, goods, periods=2, hours=6)

    def test_the_guard_is_the_same_however_many_hazards_add_up(self):
        for hazards in 1, 2, 4:
            with self.subTest(hazards=hazards):
                plans = summary(self.solve(self.beside_a_hazard(hazards), "--guard", "corridor", "--exposure", "hazard",
                                           "--no-heuristics", "--frontier", "none"))["plans"]
                self.assert_close(plans["nominal"]["risk"], 10, "half of the main road's cargo")
                self.assert_close(plans["derisked"]["risk"], 5, "half of what the guard leaves there")

    def test_harm_has_a_guard_only_if_one_is_given(self):
        for options, guard, on_one_road in ([], [], 30), (["--guard", "corridor"], ["corridor"], 20):
            with self.subTest(options=options):
                result = summary(self.solve(self.beside_a_hazard(1), *options))
                self.assertEqual(result["guard"], guard)
                self.assert_close(worst(result, "corridor", "derisked"), on_one_road, "the fullest road")
                self.assert_close(result["plans"]["derisked"]["risk"], 50 * (30 - on_one_road), "the harm")

    def test_random_datasets_reach_the_guarded_optimum(self):
        for seed in SEEDS:
            dataset, kind = self.drawn(seed, limits=seed % 3 == 2), ("corridor", "site")[seed % 2]
            network = dataset / "network.xml"
            network.write_text(re.sub(r' corridor="\w+"', "", network.read_text()))  # no route meets a place twice
            model = Explicit(dataset)
            if "cannot run" in self.derisk("check", dataset, code=None).stderr or model.least_cost() is None:
                continue
            with self.subTest(seed=seed):
                out = self.solve(dataset, "--guard", kind, "--budget", "15%", "--window", 24, work=3)
                result = summary(out)
                nominal, most = result["plans"]["nominal"], worst(result, kind, "nominal")
                cap = 1.15 * nominal["money"] + nominal["late_penalty"]
                self.assertLessEqual(worst(result, kind, "derisked"), most + 1e-3)
                least = model.least_risk(delivered(out), cap, guard=(kind, 2, most), most_money=1.15 * nominal["money"])
                self.assert_close(result["plans"]["derisked"]["risk"], least, "the risk")
                self.assertLessEqual(result["risk_lower_bound"], model.least_risk(delivered(out), cap) + 2e-3)
                self.assert_sound(result)
