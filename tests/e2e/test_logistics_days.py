"""Vehicles with days: what a hired day pays for, and the hours that each vehicle may run."""

import random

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

    def assert_matches(self, dataset, *options):
        """Cbc proves the explicit model's least cost, and the search alone does not beat it."""
        least = Explicit(dataset).least_cost()
        out = self.solve(dataset, "--budget", 0, *options)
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
