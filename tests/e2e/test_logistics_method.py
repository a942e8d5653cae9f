"""The ways to ask for a safer logistics plan, on datasets whose answers can be worked out by hand."""

import itertools
from collections import Counter

from planning import Planning, needs_cbc, tag
from support import DATA, SHARED, contents, needs_shared, rows, summary

TINY, TWO_ROADS = DATA / "tiny", DATA / "two-roads"


def figures(result, side):
    return round(result["plans"][side]["cost"], 3), round(result["plans"][side]["risk"], 3)


def weights_by(out, *columns):
    totals = Counter()
    for row in rows(out / "plans/derisked/loads.csv"):
        totals[tuple(row[column] for column in columns)] += float(row["weight"])
    return totals


class Asking(Planning):
    def answer(self, dataset, *options, **settings):
        result = summary(self.solve(dataset, *options, **settings))
        self.assert_sound(result)
        return result

    def test_tiny_goes_through_the_loop_and_cbc_and_is_proven(self):
        for method in (), ("--no-heuristics",):
            result = self.answer(TINY, *method)
            self.assertEqual([figures(result, "nominal"), figures(result, "derisked")], [(1000, 40), (1040, 20)])
            self.assertTrue(result["nominal_proven"] and result["derisked_proven"])
            self.assertEqual({r["phase"] for r in result["iterations"]}, {"lp", "integer"})
            for count in "rounds", "cuts", "cbc_calls", *["cbc_improvements"] * len(method):  # else a search is first
                self.assertGreater(result["effort"][count], 0, count)
        self.check_plans(TINY, self.tmp / "out")

    def test_a_proven_run_stops_long_before_its_limit(self):
        self.derisk("run", TINY, "--out", self.tmp / "out", "--seconds", 100000)  # else the call's patience ends it
        self.assertTrue(summary(self.tmp / "out")["derisked_proven"])

    def test_departures_spread_over_time_and_corridors_over_roads(self):
        self.assertEqual(figures(self.answer(TWO_ROADS), "derisked"), (400, 10))
        self.assertEqual(weights_by(self.tmp / "out", "link"), {("valley-road",): 40})
        self.assertEqual(len(weights_by(self.tmp / "out", "period")), 4)
        self.assertEqual(figures(self.answer(TWO_ROADS, "--exposure", "corridor"), "derisked"), (416, 20))
        self.assertEqual(weights_by(self.tmp / "out", "link"), {("valley-road",): 20, ("ridge-road",): 20})

    def test_theta_buys_what_is_worth_its_price(self):
        """Each truck on the ridge road costs 8 more and takes 10 off the valley."""
        for theta, expected in (0.7, (400, 40)), (0.9, (416, 20)):
            result = self.answer(TWO_ROADS, "--exposure", "corridor", "--theta", theta)
            self.assertEqual((figures(result, "derisked"), result["budget"]), (expected, None))
            self.assertTrue(result["derisked_proven"])

    def test_a_target_is_achieved_or_proven_impossible(self):
        for target, outcome in ("5%,50%,60%", "achieved"), ("5%,10%,20%", "impossible"):
            result = self.answer(TWO_ROADS, "--exposure", "corridor", "--target", target)
            self.assertEqual(result["target"]["outcome"], outcome)
            self.assertAlmostEqual(result["theta"], 0.05 * 400 / (0.1 * 40))

    def test_without_a_bound_a_target_is_undecided(self):
        result = self.answer(TWO_ROADS, "--exposure", "corridor", "--target", "5%,10%,20%", "--no-cuts", "--no-cbc",
                             "--without", "risk bound", work=0.2)
        self.assertEqual(result["target"]["outcome"], "undecided")

    def test_the_bound_on_risk_needs_no_cut_loop(self):
        result = self.answer(TWO_ROADS, "--exposure", "corridor", "--no-cuts", "--no-cbc", work=1)
        self.assertEqual(result["effort"]["rounds"], 0)
        self.assertGreater(result["risk_lower_bound"], 15)

    def test_a_method_is_left_out_by_its_name(self):
        bounds = [word for name in ("relaxation", "cost sharing", "cut sets", "rounding rows")
                  for word in ("--without", name)]
        self.assertGreater(self.answer(TWO_ROADS, "--no-cbc", work=0.2)["cost_lower_bound"], 399)
        self.assertEqual(self.answer(TWO_ROADS, "--no-cbc", *bounds, work=0.2)["cost_lower_bound"], 0)
        self.assertIn("no method is called 'luck'", self.derisk("check", TWO_ROADS, "--without", "luck", code=2).stderr)

    def test_the_papers_recipe_solves_once(self):
        result = self.answer(TWO_ROADS, "--method", "paper", "--exposure", "corridor")
        self.assertEqual((result["theta"], figures(result, "derisked")), (10, (416, 20)))
        self.assertEqual([r["phase"] for r in result["iterations"]].count("integer"), 1)

    def test_each_measure(self):
        """Two trucks on each road are best for all but the plain mean of two, for which nothing helps."""
        for options, risk in ((["--measure", "top:2"], 20), (["--measure", "owa:3,1"], 20),
                              (["--uncertainty", "ball:0.5"], 30), (["--weighting", "plain"], 20)):
            result = self.answer(TWO_ROADS, "--exposure", "corridor", *options)
            self.assertEqual(figures(result, "derisked")[1], risk, options)

    def test_the_options_are_priced_and_none_is_dominated(self):
        options = self.answer(TWO_ROADS, "--exposure", "corridor")["frontier"]
        self.assertEqual([(o["budget"], o["cost"], o["risk"]) for o in options],
                         [(0.01, 400, 40), (0.02, 408, 30), (0.05, 416, 20), (0.1, 416, 20)])
        for option in options:
            self.assertAlmostEqual(option["risk_lower_bound"], option["risk"], places=3)
            self.assertTrue(rows(self.tmp / "out" / option["folder"] / "trips.csv"))

    def test_beyond_the_peak_the_next_exposures_fall(self):
        """The 50 t must leave at once. The 40 t for the town can go in four trips for a little lateness."""
        network = "".join([*(tag("node", id=name) for name in ("depot", "camp", "town")),
                           *(tag("link", id=to, from_="depot", to=to, mode="road", hours=1) for to in ("camp", "town")),
                           tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true")])
        goods = "".join(tag("commodity", tag("supply", node="depot", weight=weight),
                            tag("demand", id="d", node=node, weight=weight, due=1, latest=latest),
                            id=node, late_penalty=0.5) for node, weight, latest in (("camp", 50, 1), ("town", 40, 5)))
        dataset = self.dataset(network, goods)
        self.assertEqual(self.answer(dataset, "--peak-only")["plans"]["derisked"]["top_k"]["2"], 90)
        result = self.answer(dataset)
        self.assertEqual((result["plans"]["derisked"]["top_k"]["2"], result["peak"]["certain"]), (60, True))

    def test_among_equal_plans_the_earliest_is_taken(self):
        self.solve(TWO_ROADS)
        self.assertEqual({row["period"] for row in rows(self.tmp / "out/plans/nominal/trips.csv")}, {"0"})

    @needs_cbc
    def test_the_exported_model_has_the_same_optimum(self):
        self.derisk("mps", TINY, "--out", self.tmp / "tiny.mps")
        self.assertIn("truck", (self.tmp / "tiny.mps").read_text())
        self.assertRegex(self.call("cbc", self.tmp / "tiny.mps", "solve").stdout, r"Objective value: +1000\.0")


class FullSize(Planning):
    def test_a_limit_on_work_repeats_and_gives_good_plans(self):
        dataset, outs = DATA / "luzon-lumpy", [self.tmp / "first", self.tmp / "second"]
        for out in outs:
            self.derisk("run", dataset, "--out", out, "--work", 3, "--jobs", 2, "--seed", 3, "--quiet")
        self.assertEqual(contents(outs[0] / "plans"), contents(outs[1] / "plans"))
        result = summary(outs[0])
        self.assert_sound(result)
        (cost, risk), (_, safer) = figures(result, "nominal"), figures(result, "derisked")
        self.assertLess(cost, 1.05 * 553689)  # what a default run reaches
        self.assertGreater(result["cost_lower_bound"], 1.1 * 414889)  # well above the plain relaxation
        self.assertLess(safer, 0.7 * risk)
        for a, b in itertools.pairwise(result["frontier"]):
            self.assertTrue((a["cost"], a["risk"]) == (b["cost"], b["risk"]) or
                            (a["cost"] < b["cost"] and a["risk"] > b["risk"]))
        self.check_plans(dataset, outs[0])

    @needs_shared("datasets/snd-c33")
    def test_a_public_benchmark_reaches_its_optimum(self):
        result = summary(self.solve(SHARED / "datasets/snd-c33", "--frontier", "none", work=3))
        self.assertEqual((figures(result, "nominal")[0], result["nominal_proven"]), (736135, True))
        self.check_plans(SHARED / "datasets/snd-c33", self.tmp / "out")

    @needs_shared("datasets/snd-c43-impossible")
    def test_an_impossible_benchmark_names_its_cause(self):
        said = self.derisk("run", SHARED / "datasets/snd-c43-impossible", "--out", self.tmp / "out", code=3).stderr
        self.assertRegex(said, r'commodity "k6".*earliest arrival is period 28.*deadline is period 27')
