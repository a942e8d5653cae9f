"""Harm as the risk: cases worked out by hand, and tiny datasets against exact repairs and the two-stage model."""

import os
import random
import re

from explicit import Explicit
from planning import Planning, delivered, needs_cbc, tag
from support import FIXTURES, replace, rows, summary

SLOW = os.environ.get("DERISK_SLOW")
SEEDS = range(*map(int, os.environ.get("SEEDS", "0:60" if SLOW else "0:4").split(":")))
CASES = FIXTURES / "cases/protection"
ROOMY = "--stress-seconds", 20
# A tonne a day is needed at the town from point 4 on. A trip takes a day, and waiting there costs 1 a tonne and day.
VALLEY = """<node id="depot"/><node id="town" holding-cost="1" {store}/>
<link id="road" from="depot" to="town" mode="road" hours="24"/>
<vehicle id="truck" mode="road" capacity="1" cost-per-trip="100" hired="true"/>"""
DAILY = '<commodity id="rice" shortfall-penalty="1000" value-per-weight="{value}"><supply node="depot" weight="4"/>'
DAILY += "".join(
    f'<demand id="d{t}" node="town" weight="1" not-before="{t}" latest="{t}"/>' for t in range(4, 8)) + "</commodity>"
FLOOD = '<hazard id="flood" link="road" from="3" until="3" chance="0.5"/>'


def use(result):
    name = result["use"].removeprefix("plans/")
    others = {row["folder"]: row for row in [*result["frontier"], result["best_value"]] if row}
    return result["plans"].get(name) or others[result["use"]]


class Cases(Planning):
    def case(self, name):
        result = summary(self.solve(CASES / name))
        self.check_plans(CASES / name, self.tmp / "out")
        self.assertEqual((result["exposure"]["kind"], result["measure"]), ("harm", "sum, harm"))
        return result, result["stress"][0]

    def assert_expects(self, result, nominal, derisked):
        for side, cost in ("nominal", nominal), ("derisked", derisked):
            self.assert_close(result["plans"][side]["expected_cost"], cost, side)
            self.assert_close(result["plans"][side]["risk"], cost - result["plans"][side]["cost"], side)
        self.assertEqual(result["use"], "plans/derisked")

    def test_the_worst_strike_is_not_the_earliest(self):
        result, event = self.case("strike-too-early")
        self.assert_expects(result, 390.8, 208)
        self.assertEqual([[round(event[side][key], 6)
                           for key in ("point", "extra_cost", "undelivered", "mean_extra_cost")]
                          for side in ("nominal", "derisked", "option-4")], [[1, 1900, 10, 636], [0] * 4, [0] * 4])

    def test_a_hazard_destroys_what_is_under_way(self):
        result, event = self.case("destroys-nothing")
        self.assertEqual((event["nominal"]["point"], event["nominal"]["extra_cost"]), (1, 12000))
        self.assertEqual([row["link"] for row in rows(self.tmp / "out" / result["use"] / "trips.csv")], ["coast"])

    def test_an_empty_leg_can_be_cut(self):
        self.assert_expects(self.case("empty-leg")[0], 755, 204)

    def test_both_plans_meet_the_same_strikes(self):
        result, event = self.case("false-recommended")
        self.assertEqual([(event[side]["point"], event[side]["undelivered"]) for side in ("nominal", "derisked")],
                         [(1, 8), (1, 8)])
        self.assertEqual(result["use"], "plans/nominal")


class Protection(Planning):
    def valley(self, hazards, *options, store="", value=0, out="out"):
        dataset = self.dataset(VALLEY.format(store=store) + hazards, DAILY.format(value=value), periods=8)
        return summary(self.solve(dataset, *options, out=out))

    def test_stock_goes_behind_the_road_as_far_as_the_store_holds(self):
        """All four tonnes wait from point 3, for 1 + 2 + 3 + 4; or the two that are needed first."""
        for options in (), ("--no-cbc",):
            self.assert_close(use(self.valley(FLOOD, *options))["expected_cost"], 410, options)
            self.assert_close(use(self.valley(FLOOD, *options, store='storage="2"'))["expected_cost"],
                              403 + 0.5 * 2 * 900, options)

    def test_a_store_that_may_be_looted_is_not_filled(self):
        """A tonne there is safe from a flood that would cost 0.1 × 900, but half of it goes for 0.5 × 3,000."""
        both = FLOOD.replace("0.5", "0.1") + (
            '<hazard id="loot" node="town" from="3" until="3" hours="0" effect="destroys" share="0.5" chance="0.5"/>')
        result = self.valley(both, value=2000)
        self.assertEqual(result["use"], "plans/nominal")
        self.assert_close(use(result)["expected_cost"], 400 + 0.1 * 4 * 900, "the cheapest plan's")

    def test_a_truck_that_could_be_trapped_stays_on_the_near_bank(self):
        """The truck is 5 cheaper to the far town, but only the jeep can come back by the track."""
        dataset = self.dataset(
            """<node id="depot"/><node id="far"/><node id="near"/>
            <link id="bridge" from="depot" to="far" mode="road" hours="24" both-ways="true"/>
            <link id="track" from="far" to="depot" mode="road" hours="24" cost-per-trip="20" vehicles="jeep"/>
            <link id="road" from="depot" to="near" mode="road" hours="24" vehicles="truck"/>
            <vehicle id="truck" mode="road" capacity="10" cost-per-trip="50">
              <available node="depot" count="1"/></vehicle>
            <vehicle id="jeep" mode="road" capacity="10" cost-per-trip="105">
              <available node="depot" count="1"/></vehicle>
            <hazard id="h" link="bridge" from="1" until="1" chance="0.2"/>""",
            """<commodity id="tents" shortfall-penalty="100"><supply node="depot" weight="10"/>
            <demand id="far" node="far" weight="10" latest="1"/></commodity>
            <commodity id="rice" shortfall-penalty="100"><supply node="depot" weight="10" ready="3"/>
            <demand id="near" node="near" weight="10"/></commodity>""")
        for options in (), ("--no-cbc",):
            result = summary(self.solve(dataset, *options))
            self.assertEqual((result["plans"]["nominal"]["expected_cost"], use(result)["expected_cost"]), (330, 155))

    def test_a_larger_budget_that_pays_is_named(self):
        result = self.valley(FLOOD, "--budget", "0%", "--frontier", "5%")
        self.assertEqual((result["use"], result["larger_budget"]), ("plans/nominal", "plans/option-1"))
        self.assertIn("A budget of 5% would pay for itself: the expected cost of that option is 1,790 less",
                      result["verdict"]["text"])
        self.assertIsNone(self.valley(FLOOD)["larger_budget"])

    def test_the_plan_of_least_expected_cost_is_published_between_the_budgets(self):
        """A tonne that waits for its day saves 2.52, and costs 1, 2, 3 or 4."""
        result = self.valley(FLOOD.replace("0.5", "0.0028"), "--frontier", "none")
        self.assertEqual((result["use"], use(result)["cost"], result["plans"]["derisked"]["cost"]),
                         ("plans/best-value", 403, 410))

    def test_a_difference_that_is_too_small_is_called_so(self):
        result = self.valley(FLOOD.replace("0.5", "0.0012"), "--budget", "0.3%")
        self.assertEqual((use(result)["cost"], result["too_close"]), (401, True))
        self.assertIn("too small to tell", result["verdict"]["text"])
        self.assertFalse(self.valley(FLOOD)["too_close"])

    def test_without_chances_the_worst_strikes_add_up(self):
        result = self.valley('<hazard id="a" link="road" from="3"/><hazard id="b" link="road" from="5" hours="24"/>',
                             "--budget", "0%")
        self.assertEqual((result["plans"]["nominal"]["risk"], result["plans"]["nominal"]["expected_cost"]),
                         (4500, None))

    def test_cargo_that_must_arrive_comes_before_any_cost(self):
        dataset = self.dataset(VALLEY.format(store="") + FLOOD.replace("0.5", "0.0001"),
                               DAILY.format(value=0).replace('shortfall-penalty="1000"', ""), periods=8)
        result = summary(self.solve(dataset))
        self.assertEqual([result["stress"][0][side]["undelivered_without_penalty"] for side in ("nominal", "derisked")],
                         [4, 0])
        self.assertEqual((result["use"], result["stress"][0]["nominal"]["extra_cost"]), ("plans/derisked", 0))

    def test_a_replan_leaves_out_past_strikes_with_their_chance(self):
        hazard = '<hazard id="flood" link="road" from="0" until="3" chance="0.4"/>'
        self.valley(hazard, "--budget", "0%", out="first")
        result = self.valley(hazard, "--budget", "0%", "--previous", self.tmp / "first", "--now", 3)
        self.assert_close(result["stress"][0]["chance"], 0.1, "the chance that is left")
        self.assert_close(use(result)["expected_cost"], 400 + 0.1 * 3600, "the expected cost")

    def test_the_planners_own_plan_is_struck_too(self):
        self.valley(FLOOD, out="first")
        result = self.valley(FLOOD, "--own-plan", self.tmp / "first/plans/nominal")
        self.assertEqual((result["stress"][0]["own_plan"]["extra_cost"], result["own_plan"]["risk"],
                          result["own_plan"]["expected_cost"]), (3600, 1800, 2200))

    def test_a_scenario_becomes_known_at_the_strike(self):
        """Needs double from point 6, and the depot has nothing more to send."""
        (self.tmp / "dataset/scenarios").mkdir(parents=True)
        (self.tmp / "dataset/scenarios/more.xml").write_text('<scenario><scale factor="2" from="6"/></scenario>')
        (event,) = self.valley('<hazard id="more" scenario="more" from="5" chance="0.5"/>')["stress"]
        self.assertEqual([event["nominal"][key] for key in ("point", "extra_cost", "undelivered")], [5, 2000, 2])

    def test_the_published_mean_comes_from_strikes_that_the_search_did_not_see(self):
        dataset = self.dataset(VALLEY.format(store="") + '<hazard id="flood" link="road" hours="48" chance="0.5"/>',
                               DAILY.format(value=0), periods=300)
        strikes = summary(self.solve(dataset))["stress"][0]["strikes"]
        self.assertTrue(0 < len(strikes["drawn"]) < strikes["possible"] and strikes["fitted"], strikes)
        self.assertFalse(set(strikes["drawn"]) & set(strikes["fitted"]))
        self.assertEqual(summary(self.tmp / "out")["stress"][0]["nominal"]["extra_cost"], 1800)


class WhatIfs(Planning):
    def test_a_what_if_that_opens_a_road_costs_no_more(self):
        """Its own search has next to no work."""
        dataset = self.copy(FIXTURES.parents[1] / "data/small")
        replace(dataset / "network.xml", "</network>",
                tag("link", tag("closed", from_=0, until=99), id="new", from_="capital",
                    to="port", mode="road", km=900) + "</network>")
        base = self.solve(dataset, "--no-cbc", work=1, out="base")
        result = summary(self.solve(dataset, "--no-cbc", "--scenario", self.scenario('<open link="new"/>'), "--base",
                                    base,
                                    work=0.002))
        self.assertLessEqual(result["plans"]["nominal"]["cost"], summary(base)["plans"]["nominal"]["cost"] + 1e-6)

    def test_it_compares_harm_and_says_when_it_is_too_close(self):
        dataset = self.dataset(VALLEY.format(store="") + FLOOD, DAILY.format(value=0), periods=8)
        base = self.solve(dataset, "--budget", "0%", "--no-cbc", "--without", "relaxation", "--without", "cost sharing",
                          "--without", "cut sets", "--without", "rounding rows", out="base")
        for price, is_close in (101, True), (150, False):
            change = self.scenario(f'<set vehicle="truck" attribute="cost-per-trip" value="{price}"/>')
            out = self.solve(dataset, "--budget", "0%", "--scenario", change, "--base", base)
            self.assertEqual((summary(out)["base"]["risk"], summary(out)["base"]["too_close"]), (1800, is_close))
            page = (out / "scenario.html").read_text()
            self.assertEqual("too close to call" in page, is_close)
            self.assertIn(f"the expected harm falls from 1,800 to {2 * (1000 - price):,}", page)


def history(model, folder, point):
    """The rows that hold a model to what the plan did before the point."""
    made = {(int(r["period"]), r["link"], r["from"], r["vehicle"]): r["count"] for r in rows(folder / "trips.csv")}
    made |= {(int(r["period"]), r["link"], r["from"], r["vehicle"], r["commodity"]): r["weight"]
             for r in rows(folder / "loads.csv")}
    made |= {(int(r["period"]), r["commodity"], r["demand"]): r["weight"] for r in rows(folder / "deliveries.csv")}
    return [([(1, x)], "=", float(made.get(key, 0))) for key, x in model.decided.items() if key[0] < point]


def closure(model, link, point, periods):
    return [([(1, x)], "=", 0) for key, x in model.decided.items()
            if len(key) == 4 and key[1] == link and point <= key[0] < point + periods]


@needs_cbc
class Tiny(Planning):
    def with_hazard(self, seed, is_single):
        """Nothing must arrive or be back, so that every strike has a repair."""
        draw, dataset = random.Random(seed), self.drawn(seed, limits=False)
        link, first, periods = draw.choice(["l0", "l0", "l1"]), draw.randint(0, 2), draw.choice([1, 2, 9])
        last, chance = first if is_single else draw.randint(first + 1, 5), draw.choice([0.1, 0.3, 0.6])
        network = re.sub(r'(<available [^>]*) until="\d"', r"\1", (dataset / "network.xml").read_text())
        (dataset / "network.xml").write_text(network.replace("</network>", tag(
            "hazard", id="h", link=link, from_=first, until=last, hours=12 * periods, chance=chance) + "</network>"))
        replace(dataset / "commodities.xml", "<commodities", '<commodities shortfall-penalty="80"')
        return dataset, link, range(first, last + 1), periods, chance

    def test_the_worst_and_the_mean_are_those_of_exact_repairs(self):
        harmed = 0
        for seed in SEEDS:
            dataset, link, points, periods, _ = self.with_hazard(seed, is_single=False)
            out = self.solve(dataset, "--budget", "15%", "--frontier", "none", *ROOMY)
            model = Explicit(dataset, has_leftovers=True)
            for side in "nominal", "derisked":
                folder, found = out / "plans" / side, summary(out)["stress"][0][side]
                uses = [int(row["period"]) for row in rows(folder / "trips.csv") if row["link"] == link]
                extra = [model.least_cost(history(model, folder, t) + closure(model, link, t, periods))
                         - model.least_cost(history(model, folder, t)) if any(t <= u < t + periods for u in uses) else 0
                         for t in points]
                with self.subTest(seed=seed, side=side):
                    self.assert_close(found["extra_cost"], max(extra), "the worst strike")
                    self.assert_close(extra[found["point"] - points[0]], max(extra), "its point")
                    self.assert_close(found["mean_extra_cost"], sum(extra) / len(extra), "the mean")
                harmed += max(extra) > 0
        self.assertGreater(harmed, len(SEEDS) / 3)

    def test_the_plan_to_use_is_near_the_two_stage_optimum(self):
        missed = []
        for seed in SEEDS:
            dataset, link, (point,), periods, chance = self.with_hazard(seed, is_single=True)
            out = self.solve(dataset, "--budget", "15%", *ROOMY, work=3)
            result, calm = summary(out), Explicit(dataset)
            struck, nominal = Explicit(dataset, first_column=calm.columns,
                                       has_leftovers=True), result["plans"]["nominal"]
            closed = closure(struck, link, point, periods)
            own = (1 - chance) * use(result)["cost"] + chance * struck.least_cost(
                history(struck, out / result["use"], point) + closed)
            calm.integers += struck.integers
            cap = 1.15 * nominal["money"]
            shared = [([(1, x), (-1, struck.decided[key])], "=", 0)
                      for key, x in calm.decided.items() if key[0] < point]
            best = calm.minimise([((1 - chance) * a, x) for a, x in calm.cost()] + [(chance * a, x)
                                                                                    for a, x in struck.cost()],
                                 struck.rows + closed + shared + calm.terms(delivered(out),
                                                                            cap + nominal["late_penalty"], cap))
            self.assertLessEqual(best, own + 2e-3, seed)
            missed += [(seed, own, best)] * (own > 1.01 * best + 2e-3)
        self.assertLessEqual(len(missed), 0.05 * len(SEEDS), missed)
