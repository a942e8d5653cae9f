"""Reasons that a quick estimate gets wrong, and the clock that their search keeps."""

import re

from planning import Planning, tag
from support import DATA, FIXTURES, rows, summary

CASES = FIXTURES / "cases"


def road(name, tail, head, *closures, **more):
    return tag("link", *closures, id=name, from_=tail, to=head, mode="road", hours=24, **more)


def water(town, weight=10, name="water", **more):
    return tag("commodity", tag("supply", node="a", weight=weight),
               tag("demand", id="d", node=town, weight=weight, **more),
               id=name, shortfall_penalty=1000, late_penalty=1)


def trucks(**loan):
    return tag("vehicle", tag("available", node="a", **loan), id="truck", mode="road", capacity=10, cost_per_trip=100)


NODES = "".join(tag("node", id=name) for name in "abc")


class TrueReasons(Planning):
    def only_reason(self, dataset):
        result = summary(self.solve(dataset, work=0.3))
        self.assertTrue(result["nominal_proven"])
        reason, = (r for r in result["reasons"] if r["plan"] == "nominal")
        return reason

    def test_idle_trucks_that_cannot_be_back(self):
        reason = self.only_reason(CASES / "idle-no-truck")
        self.assertEqual((reason["cause"], reason["gain"]), ("fleet", 9750))
        self.assertIn("cannot be back at depot the same way by day 1, 18:00, when its loan ends", reason["text"])

    def test_a_closure_behind_the_trucks(self):
        self.assertIn("the way back is closed behind it", self.only_reason(CASES / "phantom-way")["text"])

    def test_a_borrowed_truck_must_come_back_over_every_leg(self):
        network = NODES + road("ab", "a", "b", both_ways="true") + road("bc", "b", "c", both_ways="true")
        reason = self.only_reason(self.dataset(network + trucks(count=1, until=3), water("c", latest=2)))
        self.assertIn("leaves b for c at day 2, 00:00 cannot be back at a", reason["text"])

    def test_the_way_back_may_be_another_link(self):
        network = NODES + road("out", "a", "b") + road("home", "b", "a") + trucks(count=1, until=3)
        reason = self.only_reason(self.dataset(network, water("b", weight=0.1)))
        self.assertIn("would cost about 200, and save 100", reason["text"])

    def test_no_gain_is_offered_that_the_optimum_rules_out(self):
        """The estimate does not see that the pinned van fills the cap on the way back."""
        van = tag("vehicle", id="van", mode="road", capacity=1, hired="true")
        network = (NODES + road("out", "a", "b", vehicles="truck") + road("home", "b", "a", max_trips=1)
                   + trucks(count=1, until=2) + van + tag("pin", period=1, link="home", vehicle="van"))
        reason = self.only_reason(self.dataset(network, water("b", latest=1)))
        self.assertEqual((reason["cause"], reason["gain"]), ("combined", None))

    def test_a_piece_heavier_than_the_fleet(self):
        reason = self.only_reason(CASES / "convoy-reason")
        self.assertEqual((reason["cause"], reason["certain"]), ("whole_items", True))
        self.assertRegex(reason["text"], "one piece of 25 t, which is heavier than the whole fleet .* at most 20 t")
        must = self.copy(CASES / "convoy-reason")
        goods = must / "commodities.xml"
        goods.write_text(goods.read_text().replace(' shortfall-penalty="1000"', ""))
        said = self.derisk("run", must, "--out", self.tmp / "must", "--work", 0.5, code=3).stderr
        self.assertIn("heavier than the whole fleet", said)

    def test_only_the_pin_at_fault_is_named(self):
        said = self.derisk("run", CASES / "pin-message", "--out", self.tmp / "out", "--work", 0.5, code=3).stderr
        self.assertEqual(re.findall(r"xml:(\d+): error:", said), ["67"])
        self.assertNotIn("penalty", said)

    def test_derisking_and_a_minimum_share_are_named(self):
        reasons = summary(self.solve(DATA / "limits", "--budget", "15%", "--frontier", "15%", work=0.6))["reasons"]
        late = [r["text"] for r in reasons if r["kind"] == "late"]
        self.assertEqual({text.split(":")[0] for text in late}, {"De-risking made it late"})
        hospital, village = (r for r in reasons if r["plan"] == "nominal")
        self.assertEqual((hospital["weight"], village["weight"], village["cause"]), (4, 6, "stock"))
        self.assertIn("The min-share of demand village at Far village takes 6 t", hospital["text"])

    def test_a_peak_that_ties_is_priced_with_all_that_tie(self):
        cause = summary(self.solve(DATA / "tiny", "--budget", "15%", work=0.5))["peak"]["cause"]
        self.assertIn("takes 4 more trips, which cost 1,000 USD in all", cause)

    def test_reasons_that_were_not_reached_say_so(self):
        nodes = "".join(tag("node", id=f"n{i}") + road(f"l{i}", "a", f"n{i}") for i in range(60))
        goods = "".join(water(f"n{i % 60}", weight=0.01, name=f"k{i}") for i in range(200))
        dataset = self.dataset(NODES + nodes + trucks(count=1), goods, periods=1000)
        reasons = summary(self.solve(dataset, "--no-cbc", "--no-cuts", work=0.1))["reasons"]
        self.assertEqual({r["cause"] for r in reasons}, {"cost", "not_reached"})
        self.assertEqual(len(reasons), 400)

    def test_tables_that_there_is_no_time_for_say_where_they_stop(self):
        demands = (tag("demand", id=i, node="b", weight=1, times=90) for i in range(100))
        goods = tag("commodity", tag("supply", node="a", weight=9000), *demands, id="k", shortfall_penalty=1)
        out = self.solve(self.dataset(NODES + trucks(count=1), goods), "--no-cbc", "--no-cuts", work=0.1)
        listed = len(rows(out / "tables/reasons.csv"))
        self.assertIn(listed, range(5000, 9000))
        self.assertEqual(len(summary(out)["reasons"]), 2 * 9000)
        self.assertIn(f"stop after about {listed:,} rows", (out / "deliveries.html").read_text(encoding="utf-8"))
