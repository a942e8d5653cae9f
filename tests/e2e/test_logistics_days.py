"""Vehicles with days: what a hired day pays for, and the hours that each vehicle may run."""

import random
from collections import Counter

from explicit import Explicit
from planning import Planning, needs_cbc, tag
from support import FIXTURES, replace, rows, summary

CASES = FIXTURES / "cases"


def names(out, plan="nominal"):
    return [row["name"] for row in rows(out / "plans" / plan / "legs.csv")]


def cost(out):
    return summary(out)["plans"]["nominal"]["cost"]


class Days(Planning):
    def shuttle(self, vehicle, *demands, hours=3, periods=24):
        """Towns a, b and c in a row, in periods of an hour. A demand is (from, to, not before, latest)."""
        links = (tag("link", id=a + b, from_=a, to=b, mode="road", hours=hours, both_ways="true")
                 for a, b in ("ab", "bc"))
        goods = (tag("commodity", tag("supply", node=tail, weight=10, ready=first - hours),
                     tag("demand", id="d", node=head, weight=10, not_before=first, latest=last),
                     id=f"c{i}", shortfall_penalty=1000) for i, (tail, head, first, last) in enumerate(demands))
        return self.dataset("".join(tag("node", id=n) for n in "abc") + "".join(links) + vehicle, "".join(goods),
                            periods=periods, hours=1, start="2027-03-01")

    def van(self, **terms):
        return tag("vehicle", id="van", mode="road", capacity=10, hired="true", cost_per_trip=10, **terms)

    def small(self, seed, limits):
        """Two days in periods of 6 hours, from 06:00 or 03:00, with trucks on loan and vans for hire."""
        draw = random.Random(seed)
        links = [tag("link", id=a + b, from_=a, to=b, mode="road", hours=draw.choice([2, 3, 4, 5, 5.5, 8]),
                     both_ways="true") for a, b in ("ab", "bc", "ac")[:draw.randint(2, 3)]]
        fleet = [tag("available", node=node, count=1, from_=draw.choice([None, None, 2]),
                     until=draw.choice([None, None, 3, 6])) for node in ("a", draw.choice("ab"))]
        vehicles = [
            tag("vehicle", *fleet, id="truck", mode="road", capacity=10, cost_per_trip=20,
                max_hours_per_day=draw.choice(limits)),
            tag("vehicle", id="van", mode="road", capacity=10, hired="true", cost_per_trip=draw.choice([5, 25]),
                cost_per_day=draw.choice([30, 90]), max_hours_per_day=draw.choice(limits))]
        goods = []
        for i in range(4):
            (tail, head), ready = draw.sample("abc", 2), draw.randint(0, 3)
            goods.append(tag("commodity", tag("supply", node=tail, weight=10, ready=ready),
                             tag("demand", id="d", node=head, weight=10, due=ready + 1), id=f"c{i}",
                             late_penalty=draw.choice([4, 20]), shortfall_penalty=40))
        vehicles = draw.choice([vehicles, vehicles[:1], vehicles[1:]])
        network = "".join([*(tag("node", id=n) for n in "abc"), *links, *vehicles])
        return self.dataset(network, "".join(goods), periods=7, hours=6, start=f"2027-03-01T0{draw.choice('36')}:00")

    def assert_matches(self, dataset):
        """Cbc proves the explicit model's least cost."""
        least = Explicit(dataset).least_cost()
        out = self.solve(dataset, "--budget", 0, "--stress-seconds", 0, work=4)
        self.assert_close(cost(out), least, "the nominal cost")
        self.assert_close(summary(out)["cost_lower_bound"], least, "the bound")
        self.assert_sound(summary(out))
        self.check_plans(dataset, out)
        return least


class HiredDays(Days):
    def test_trips_that_no_one_vehicle_can_make_pay_for_two(self):
        for options in (), ("--no-cbc",):
            out = self.solve(CASES / "hired-day-rate", *options, work=0.3)
            self.assertEqual(cost(out), 600)
            self.assertEqual(len(set(names(out))), 2)

    def test_a_vehicle_that_is_paid_for_waits_for_its_next_trip(self):
        dataset = self.shuttle(self.van(cost_per_day=300), ("a", "b", 3, 3), ("b", "c", 12, 12), ("c", "b", 27, 27),
                               periods=30)
        out = self.solve(dataset, "--no-cbc", work=0.1)
        self.assertEqual((cost(out), names(out)), (630, ["van-1", "van-1", "van-2"]))

    def test_an_empty_trip_saves_a_day(self):
        dataset = self.shuttle(self.van(cost_per_day=300), ("a", "b", 3, 3), ("a", "b", 12, 12))
        for options in (), ("--no-cbc",):
            out = self.solve(dataset, *options, work=0.2)
            self.assertEqual((cost(out), names(out)), (330, ["van-1"] * 3))

    def test_a_replan_goes_on_with_the_vehicle_that_is_paid_for(self):
        first = ("a", "b", 3, 3)
        before = self.solve(self.shuttle(self.van(cost_per_day=300), first), work=0.1, out="before")
        dataset = self.shuttle(self.van(cost_per_day=300), first, ("b", "c", 12, 12))
        for options in (), ("--no-cbc",):
            out = self.solve(dataset, "--previous", before, "--now", 6, *options, work=0.2)
            self.assertEqual((cost(out), names(out)), (320, ["van-1"] * 2))

    def test_sheets_may_not_name_more_than_are_paid(self):
        dataset = self.shuttle(self.van(cost_per_day=300), ("a", "b", 3, 3), ("b", "c", 12, 12))
        own = self.copy(self.solve(dataset, work=0.1) / "plans/nominal")
        (own / "manifest.csv").unlink()
        replace(own / "legs.csv", "van-1", "AB 123")
        said = self.derisk("evaluate", dataset, own, "--work", 0.1, "--out", self.tmp / "scored", code=None)
        self.assertRegex(said.stdout + said.stderr,
                         r'legs.csv:3: .*2 vehicles of "van" are named on one day, which pays for 1')

    def test_vehicles_stay_away_where_the_hours_leave_no_way_home(self):
        self.assertEqual(cost(self.solve(CASES / "day-rate-max-hours", "--no-cbc", work=0.3)), 930)

    @needs_cbc
    def test_random_datasets_match_the_explicit_model(self):
        for seed in range(10):
            with self.subTest(seed=seed):
                self.assert_matches(self.small(seed, [None]))


class DailyHours(Days):
    THERE_AND_ON = ("a", "b", 3, 3), ("b", "c", 9, 30)

    def truck(self, count=1, **terms):
        return tag("vehicle", tag("available", node="a", count=count), id="truck", mode="road", capacity=10,
                   cost_per_trip=10, **terms)

    def assert_within(self, out, most, hours, period_hours=1):
        """In every plan, option and repair. All trips take that many hours, and point 0 is a midnight."""
        self.assertTrue(list(out.glob("plans/stress/*/*/legs.csv")))
        for legs in out.rglob("legs.csv"):
            days = Counter((row["name"], (int(row["period"]) * period_hours + hour) // 24)
                           for row in rows(legs) for hour in range(hours))
            self.assertLessEqual(max(days.values(), default=0), most, legs)

    def test_one_truck_makes_one_trip_a_day(self):
        """It brings 10 t on the first day and 10 t on the third, and the rest is never delivered."""
        out = self.solve(CASES / "hours-per-day")
        self.assert_within(out, 9, 5, 6)
        self.assertEqual((cost(out), summary(out)["cost_lower_bound"]), (20300, 20300))
        self.assertIn("The daily hours bind", summary(out)["reasons"][0]["text"])

    def test_idle_trucks_take_their_turn(self):
        for options in (), ("--no-cbc",):
            out = self.solve(CASES / "overtime-beside-idle", *options, work=0.3)
            self.assertEqual(cost(out), 600)
            self.assert_within(out, 8, 3)

    @needs_cbc
    def test_the_written_model_keeps_the_hours(self):
        self.derisk("mps", CASES / "hours-per-day", "--out", self.tmp / "model.mps")
        self.assertRegex(self.call("cbc", self.tmp / "model.mps", "-solve").stdout, r"Objective value: +20300\.")

    def test_a_hired_vehicle_is_relieved_only_if_hired_by_the_trip(self):
        """By the day, the second trip waits until its hours fall on both sides of midnight."""
        for options in (), ("--no-cbc",):
            dataset = self.shuttle(self.van(max_hours_per_day=5), ("a", "b", 3, 3), ("b", "c", 6, 6))
            out = self.solve(dataset, *options, work=0.2)
            self.assertEqual((cost(out), names(out)), (20, ["van-1", "van-2"]))
            dataset = self.shuttle(self.van(max_hours_per_day=5, cost_per_day=300), *self.THERE_AND_ON, periods=30)
            out = self.solve(dataset, *options, work=0.2)
            self.assertEqual(cost(out), 620)
            self.assertGreaterEqual(int(rows(out / "plans/nominal/legs.csv")[1]["period"]), 22)

    def test_a_replan_counts_the_hours_that_are_worked(self):
        truck = self.truck(max_hours_per_day=5)
        before = self.solve(self.shuttle(truck, self.THERE_AND_ON[0], periods=30), work=0.1, out="before")
        out = self.solve(self.shuttle(truck, *self.THERE_AND_ON, periods=30), "--previous", before, "--now", 5)
        self.assertEqual((cost(out), names(out)), (20, ["truck-1"] * 2))
        self.assertGreaterEqual(int(rows(out / "plans/nominal/legs.csv")[1]["period"]), 22)

    def test_a_plan_with_overtime_is_a_breach_but_its_past_stands(self):
        needs = ("a", "b", 3, 3), ("b", "c", 9, 9), ("c", "b", 15, 30)
        before = self.solve(self.shuttle(self.truck(), *needs, periods=30), work=0.1, out="before")
        dataset = self.shuttle(self.truck(max_hours_per_day=5), *needs, periods=30)
        bare = self.copy(before / "plans/nominal")
        for name in "legs.csv", "manifest.csv":
            (bare / name).unlink()
        for plan, breach in ((before / "plans/nominal", r'legs.csv:3: .*"truck-1" runs for 6 hours on day 1; its'),
                             (bare, r"trips.csv:2: .*no way was found to share out that day's trips")):
            said = self.derisk("evaluate", dataset, plan, "--work", 0.1, "--out", self.tmp / "scored", code=None)
            self.assertRegex(said.stdout + said.stderr, breach)
        out = self.solve(dataset, "--previous", before, "--now", 10)
        self.assertEqual([row["period"] for row in rows(out / "plans/derisked/legs.csv")], ["0", "6", "24"])

    def test_a_vehicle_without_the_hours_to_end_its_loan_is_left_where_it_is(self):
        dataset = self.copy(CASES / "overtime-beside-idle")
        replace(dataset / "vehicles.csv", "100,8", "100,24")
        before = self.solve(dataset, work=0.2, out="before")
        out = self.solve(CASES / "overtime-beside-idle", "--previous", before, "--now", 10)
        self.assertRegex(" ".join(summary(out)["warnings"]), '1 of "truck" is stuck at "Town"')
        self.assertEqual(names(out, "derisked"), ["truck-1"] * 3 + ["truck-2"] * 2)

    def test_a_freeze_ends_before_a_trip_that_would_pass_the_hours(self):
        needs = ("a", "b", 3, 3), ("b", "c", 9, 30)
        before = self.solve(self.shuttle(self.truck(), *needs, periods=30), work=0.1, out="before")
        out = self.solve(self.shuttle(self.truck(max_hours_per_day=5), *needs, periods=30), "--previous", before,
                         "--now", 4, "--freeze", 12)
        self.assertRegex(" ".join(summary(out)["warnings"]), "the freeze ends at point 6 ")
        self.assertEqual(cost(out), 20)

    def test_a_trip_that_no_vehicle_has_the_hours_for_is_named(self):
        dataset = self.shuttle(self.truck(max_hours_per_day=1), ("a", "b", 3, 30), periods=30)
        self.assertRegex(self.derisk("check", dataset).stderr, '"ab".*"truck".*max-hours-per-day')
        self.assertEqual(cost(self.solve(dataset, work=0.1)), 10000)

    def test_repairs_keep_the_hours(self):
        hazard = tag("hazard", id="flood", link="ab", from_=1, until=8, hours=4)
        needs = ("a", "b", 3, 40), ("a", "b", 9, 20), ("a", "b", 12, 20)
        out = self.solve(self.shuttle(self.truck(2, max_hours_per_day=6) + hazard, *needs, periods=48), work=2)
        self.assert_within(out, 6, 3)

    @needs_cbc
    def test_random_datasets_match_the_explicit_model(self):
        binds = 0
        for seed in range(10):
            with self.subTest(seed=seed):
                least = self.assert_matches(self.small(seed, [6, 8, 9]))
                binds += least > Explicit(self.small(seed, [None] * 3)).least_cost() + 1e-3
        self.assertGreaterEqual(binds, 3)


class StoredOvertime(Planning):
    def test_a_base_that_passes_the_hours_is_still_compared(self):
        case = FIXTURES / "cases/hours-per-day"
        free = self.copy(case)
        head, row = (free / "vehicles.csv").read_text().splitlines()
        kept = [pair for pair in zip(head.split(","), row.split(",")) if pair[0] != "max-hours-per-day"]
        (free / "vehicles.csv").write_text("\n".join(",".join(cells) for cells in zip(*kept)))
        base = self.solve(free, "--budget", "0%", out="base")
        (self.tmp / "same.xml").write_text("<scenario/>")
        result = summary(self.solve(case, "--budget", "0%", "--scenario", self.tmp / "same.xml", "--base", base))
        self.assertEqual(result["base"]["cost"], summary(base)["plans"]["nominal"]["cost"])
        self.assertIn("passes max-hours-per-day", " ".join(result["warnings"]))
