"""Seeded random tiny datasets, through the whole pipeline, against the explicit model. SEEDS=FIRST:END picks others."""

import os

from explicit import Explicit
from planning import UNGUARDED, Planning, delivered, needs_cbc, tag
from support import SHARED, replace, rows, summary

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:60" if os.environ.get("DERISK_SLOW") else "4:6").split(":")))
CHECKER = SHARED / "tools/check_plan.py"
EXPOSURES = [("departure", 1), ("departure", 1), ("corridor", 2), ("departure", 1), ("site", 2)]


@needs_cbc
class RandomDatasets(Planning):
    def assert_reasons_hold(self, model, out):
        result = summary(out)
        for side, plan in result["plans"].items():
            for kind, key in ("shortfall", "undelivered"), ("late", "late"):
                told = sum(r["weight"] for r in result["reasons"] if (r["plan"], r["kind"]) == (side, kind))
                self.assert_close(told, plan[key], f"the {kind} weight with a reason")
        certain = sum(r["weight"] for r in result["reasons"]
                      if r["certain"] and (r["plan"], r["kind"]) == ("nominal", "shortfall"))
        if result["nominal_proven"]:
            offers = [r["text"] for r in result["reasons"] if r["plan"] == "nominal" and "would save" in r["text"]
                      and r["cause"] == "none_binds"]
            self.assertEqual(offers, [], "a saving that needs no limit lifted, beside a proof that there is none")
        if certain:
            self.assertLessEqual(certain, model.least_undelivered() + 1e-3)

    def packing_may_bind(self, dataset, result):
        """The explicit model adds up a departure's cargo. Where its optimum does not pack, ours is not proven."""
        goods = (dataset / "commodities.xml").read_text()
        proven = result["nominal_proven"] and result["derisked_proven"]
        return "item-weight" in goods and goods.count("<commodity ") > 1 and not proven

    def compare(self, seed, limits):
        dataset = self.drawn(seed, limits)
        model, (kind, window) = Explicit(dataset), EXPOSURES[seed % len(EXPOSURES)]
        if "cannot run" in self.derisk("check", dataset, code=None).stderr:
            return  # its pin is on a closed link
        for method in (), ("--no-heuristics",):
            options = *method, *UNGUARDED, "--budget", "15%", "--exposure", kind, "--window", 12 * window
            if model.least_cost() is None:
                said = self.derisk("run", dataset, "--out", self.tmp / "out", "--work", 3, *options, code=3).stderr
                self.assertRegex(said, r"\.xml:\d+: error: ")
                continue
            out = self.solve(dataset, *options, work=3)
            if self.packing_may_bind(dataset, summary(out)):
                self.assert_sound(summary(out))
                self.assertLessEqual(summary(out)["cost_lower_bound"], model.least_cost() + 1e-3)
                self.assertGreaterEqual(summary(out)["plans"]["nominal"]["cost"], model.least_cost() - 1e-3)
                continue
            self.assert_optimal(model, out, kind, window)
            self.assert_reasons_hold(model, out)
            peak = summary(out)["peak"]
            if peak and peak["certain"]:
                least = model.least_risk(delivered(out, "derisked"), 1e9, kind, window)  # of summed loads
                self.assert_close(peak["value"], min(least, peak["value"]) if kind == "corridor" else least, peak)
            if not limits and kind == "departure" and CHECKER.exists():
                self.check_plans(dataset, out)

    def test_format_1(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.compare(seed, limits=False)

    def search_alone(self, seed, limits):
        """Without Cbc, the bounds come from the relaxation and the plans from the searches."""
        dataset = self.drawn(seed, limits)
        model, (kind, window) = Explicit(dataset), EXPOSURES[seed % len(EXPOSURES)]
        cost = None if "cannot run" in self.derisk("check", dataset, code=None).stderr else model.least_cost()
        if cost is None:
            return
        out = self.solve(dataset, "--no-cbc", "--budget", "15%", "--exposure", kind, "--window", 12 * window, work=0.4)
        result = summary(out)
        nominal = result["plans"]["nominal"]
        self.assert_sound(result)
        self.assertLessEqual(result["cost_lower_bound"], cost + 1e-3)
        self.assertLessEqual(nominal["cost"], 1.1 * cost + 1e-3)
        cap = nominal["money"] * (1 + result["budget"]) + nominal["late_penalty"]
        self.assertLessEqual(result["risk_lower_bound"], model.least_risk(delivered(out), cap, kind, window) + 2e-3)

    def test_without_cbc(self):
        for seed in SEEDS:
            for limits in False, True:
                with self.subTest(seed=seed, limits=limits):
                    self.search_alone(seed, limits)

    def test_with_limits(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.compare(seed, limits=True)


class Properties(Planning):
    """What must hold between two runs."""

    def solvable(self, seed):
        """The dataset, with a run of it in "out"; or None."""
        dataset = self.drawn(seed, limits=True)
        done = self.derisk("run", dataset, "--out", self.tmp / "out", "--work", 0.5, "--jobs", 1, code=None)
        self.assertTrue(done.returncode in (0, 3) or "cannot run" in done.stderr, done.stderr)
        return None if done.returncode else dataset

    def test_a_replan_costs_the_same_under_evaluate(self):
        """It goes on from the de-risked plan, and must do no worse than that plan nor better than the cheapest."""
        for seed in SEEDS:
            with self.subTest(seed=seed):
                if not (dataset := self.solvable(seed)):
                    continue
                kind, window = EXPOSURES[seed % len(EXPOSURES)]
                out = self.solve(dataset, "--previous", self.tmp / "out", "--now", 1 + seed % 3, "--margin", "0%",
                                 "--budget", "15%", "--exposure", kind, "--window", 12 * window, work=0.5, out="again")
                first, result = summary(self.tmp / "out"), summary(out)
                self.assert_sound(result)
                self.assert_evaluates_alike(dataset, out)
                self.assertLessEqual(result["plans"]["nominal"]["cost"], first["plans"]["derisked"]["cost"] + 2e-3)
                self.assertGreaterEqual(result["plans"]["nominal"]["cost"], first["cost_lower_bound"] - 2e-3)

    def test_a_penalty_that_no_plan_avoids_changes_no_trip(self):
        for seed in sorted({1, 14, *SEEDS}):
            with self.subTest(seed=seed):
                if not (dataset := self.solvable(seed)):
                    continue
                replace(dataset / "network.xml", "<node", '<node id="island"/><node')
                lost = tag("commodity", tag("supply", node="n0", weight=10),
                           tag("demand", id="d", node="island", weight=10), id="lost", shortfall_penalty=1)
                replace(dataset / "commodities.xml", "</commodities>", lost + "</commodities>")
                small = self.solve(dataset, work=0.5, out="small")
                replace(dataset / "commodities.xml", 'shortfall-penalty="1"', 'shortfall-penalty="100000000"')
                huge = self.solve(dataset, work=0.5, out="huge")
                for side in "nominal", "derisked":
                    self.assertEqual(*(rows(out / "plans" / side / "trips.csv") for out in (small, huge)), side)
