"""Named vehicles with their own loads: legs.csv and manifest.csv, as we write them and as the replay checks them."""

import shutil
from collections import defaultdict

from planning import Planning, tag
from support import DATA, FIXTURES, replace, rows, summary

ROAD = tag("node", id="a") + tag("node", id="b") + tag("node", id="c") + "".join(
    tag("link", id=a + b, from_=a, to=b, mode="road", hours=24, both_ways="true") for a, b in ("ab", "bc"))


def trucks(*available, capacity=3, **terms):
    return tag("vehicle", *(tag("available", **row) for row in available), id="truck", mode="road", capacity=capacity,
               cost_per_trip=100, **terms)


def goods(name, *weights, to="b", latest=None, **terms):
    demands = (tag("demand", id=f"{name}{i}", node=to, weight=w, latest=latest) for i, w in enumerate(weights))
    return tag("commodity", tag("supply", node="a", weight=sum(weights)), *demands, id=name, **terms)


def loads_by_leg(plan):
    found = defaultdict(dict)
    for row in rows(plan / "manifest.csv"):
        found[row["name"], int(row["period"])][row["demand"]] = float(row["weight"])
    return found


class Names(Planning):
    def test_one_helicopter_keeps_its_name_across_its_loans(self):
        plan = self.solve(FIXTURES / "cases/one-helicopter", work=0.1) / "plans/derisked"
        self.assertEqual([row["name"] for row in rows(plan / "legs.csv")], ["heli-1"] * 6)
        self.assertEqual(loads_by_leg(plan), {("heli-1", t): {"SRF-1": 1} for t in (1, 5, 9)})

    def test_cargo_that_goes_on_stays_on_its_vehicle_in_one_piece(self):
        dataset = self.dataset(ROAD + trucks(dict(node="a", count=3), capacity=10),
                               goods("rice", 6, 7, 4, 3, 5, 5, to="c"), periods=2)
        found = loads_by_leg(self.solve(dataset, work=0.1) / "plans/nominal")
        self.assertEqual(sorted(sorted(found[f"truck-{n}", 0].values()) for n in (1, 2, 3)), [[3, 7], [4, 6], [5, 5]])
        for n in 1, 2, 3:
            self.assertEqual(found[f"truck-{n}", 0], found[f"truck-{n}", 1])

    def test_a_replan_keeps_the_past_even_with_the_planners_own_names(self):
        before = self.solve(DATA / "small", work=0.2) / "plans/derisked"
        name = rows(before / "legs.csv")[0]["name"]
        for file in before / "legs.csv", before / "manifest.csv":
            file.write_text(file.read_text().replace(f"\n{name},", '\n"Ana\'s <lorry>, blue",'))
        for now, previous in (3, "out"), (6, "at-3"):
            after = self.solve(DATA / "small", "--previous", self.tmp / previous, "--now", now, "--budget", "30%",
                               work=0.1, out=f"at-{now}")
            for side in "nominal", "derisked":
                for file in "legs.csv", "manifest.csv":
                    old, new = ([tuple(row.values()) for row in rows(plan / file) if int(row["period"]) < now]
                                for plan in (before, after / "plans" / side))
                    self.assertTrue(old)
                    self.assertCountEqual(old, new)
            before = after / "plans/derisked"


class Checks(Planning):
    """Two trucks take 3 t each from a to b at point 0. One is lent until point 2, and the other goes on to c."""

    def setUp(self):
        super().setUp()
        self.data = self.dataset(
            ROAD + trucks(dict(node="a", count=1), dict(node="a", count=1, until=2), volume=8, max_value=500),
            goods("rice", 2, 1, item_weight=1, value_per_weight=10) + goods("foam", 1.5, volume_per_weight=6)
            + goods("gold", 1.5, value_per_weight=400))
        self.plan = self.tmp / "plan"
        self.plan.mkdir()
        self.files = {
            "trips": "period,link,from,to,vehicle,count\n0,ab,a,b,truck,2\n1,ab,b,a,truck,1\n2,ab,b,a,truck,1\n"
                     "3,ab,a,b,truck,1\n",
            "loads": "period,link,from,to,vehicle,commodity,weight\n0,ab,a,b,truck,rice,3\n0,ab,a,b,truck,foam,1.5\n"
                     "0,ab,a,b,truck,gold,1.5\n",
            "deliveries": "period,commodity,demand,weight\n1,rice,rice0,2\n1,rice,rice1,1\n1,foam,foam0,1.5\n"
                          "1,gold,gold0,1.5\n",
            "legs": "name,period,link,from,to,vehicle\nX,0,ab,a,b,truck\nY,0,ab,a,b,truck\nX,1,ab,b,a,truck\n"
                    "Y,2,ab,b,a,truck\nY,3,ab,a,b,truck\n",
            "manifest": "name,period,commodity,demand,weight\nX,0,rice,rice0,2\nX,0,foam,foam0,0.5\n"
                        "X,0,gold,gold0,0.5\nY,0,rice,rice1,1\nY,0,foam,foam0,1\nY,0,gold,gold0,1\n"}

    def evaluate(self, code, **edits):
        for name, text in self.files.items():
            (self.plan / f"{name}.csv").write_text(text)
            for old, new in edits.get(name, {}).items():
                replace(self.plan / f"{name}.csv", old, new)
        return self.derisk("evaluate", self.data, self.plan, "--work", 0.02, "--jobs", 1, "--quiet", code=code).stderr

    def test_a_sound_plan_passes(self):
        self.assertEqual(self.evaluate(0), "")

    def test_each_fault_of_the_legs_is_named_at_its_row(self):
        for edit, said in [
                ({"Y,3,ab,a,b,truck\n": ""}, "trips.csv:5: error: .* a count of 1 in trips.csv, but 0 in legs.csv"),
                ({"Y,3": "Y,4"}, "legs.csv:6: error: .* is not in trips.csv"),
                ({"Y,0": "X,0"}, 'legs.csv:3: error: "X" leaves at point 0, but is under way until point 1'),
                ({"Y,2": "X,2"}, 'legs.csv:5: error: "X" leaves from "b" at point 2, but its leg before ended at "a"'),
                ({"Y,3": "Z,3"}, 'legs.csv:6: error: "Z" .* no further vehicle of its type has become available'),
                ({"Y,3": "X,3"}, 'legs.csv:6: error: "X" .* has been handed back by then'),
                ({"Y,3": "Y" * 64 + ",3"}, "legs.csv:6: error: .* longer than the 63 bytes")]:
            self.assertRegex(self.evaluate(2, legs=edit), said)

    def test_each_fault_of_the_manifest_is_named_at_its_row(self):
        for edit, said in [
                ({"Y,0,rice": "X,0,rice"}, '"X" is overloaded at point 0: it carries 4 t and has room for 3'),
                ({"X,0,foam": "Y,0,foam", "Y,0,gold,gold0,1": "Y,0,gold,gold0,0.5\nX,0,gold,gold0,0.5"},
                 '"Y" is overloaded .* a volume of 9 .*room for 8'),
                ({"X,0,gold": "Y,0,gold", "Y,0,foam,foam0,1": "Y,0,foam,foam0,0.5\nX,0,foam,foam0,0.5"},
                 '"Y" is overloaded .* a value of 610; its max-value is 500'),
                ({"rice0,2": "rice0,1.5", "rice1,1": "rice1,1.5"}, "not a whole number of its items"),
                ({"rice0,2": "rice0,1"}, '3 t of "rice" in loads.csv, but 2 in manifest.csv'),
                ({"X,0,rice": "X,2,rice"}, '"X" has no leg in legs.csv that leaves at point 2'),
                ({"rice0,2": "gold0,2"}, "is not a demand of that commodity")]:
            self.assertRegex(self.evaluate(2, manifest=edit), r"manifest.csv:\d: error: .*" + said)
        self.assertRegex(self.evaluate(0, manifest={"rice0,2": "rice1,2"}),
                         'warning: .* for "rice1" reach "b" at point 1, and are neither delivered')

    def test_whoever_edits_only_the_first_three_files_is_not_refused(self):
        plan = self.solve(self.data, work=0.1) / "plans/nominal"
        with open(plan / "trips.csv", "a") as trips:
            trips.write("4,ab,b,a,truck,1\n" if len(rows(plan / "legs.csv")) % 2 else "4,ab,a,b,truck,1\n")
        said = self.derisk("evaluate", self.data, plan, "--work", 0.02, "--jobs", 1, "--quiet").stderr
        self.assertIn("warning: legs.csv and manifest.csv are as they were written, and do not fit", said)


class Routes(Planning):
    """Each test puts a plan of its own in the place of the solvers', and sees what is published."""

    def published(self, network, loads, deliveries, trips):
        plan = self.tmp / "plan"
        plan.mkdir()
        (plan / "trips.csv").write_text("period,link,from,to,vehicle,count\n"
                                        + "".join(f"{t},truck,1\n" for t in trips))
        (plan / "loads.csv").write_text("period,link,from,to,vehicle,commodity,weight\n"
                                        + "".join(f"{trip},truck,rice,{weight}\n" for trip, weight in loads))
        (plan / "deliveries.csv").write_text("period,commodity,demand,weight\n" + deliveries)
        keep, options = self.tmp / "keep", ("--work", 0.02, "--jobs", 1, "--quiet", "--stress-seconds", 0)
        self.derisk("resolve", network, "--keep", keep, *options)
        for folder in (path.parent for path in keep.glob("resolve/*/trips.csv")):
            shutil.copytree(plan, folder, dirs_exist_ok=True)
        self.derisk("run", network, "--keep", keep, "--out", self.tmp / "out", *options)
        return loads_by_leg(self.tmp / "out/plans/nominal")

    def pinned(self, *trips):
        return ROAD + trucks(hired="true", capacity=10) + "".join(
            tag("pin", period=t, link=link, from_=tail, vehicle="truck")
            for t, link, tail, _ in (x.split(",") for x in trips))

    def test_cargo_waits_where_it_would_go_round_in_a_loop(self):
        trips = ["0,ab,a,b", "1,ab,b,a", "2,ab,a,b"]
        found = self.published(self.dataset(self.pinned(*trips), goods("rice", 4)), [(t, 4) for t in trips],
                               "3,rice,rice0,4\n", trips)
        self.assertEqual(list(found.values()), [{"rice0": 4}])

    def test_a_crumb_joins_the_rest_of_its_request(self):
        trips = ["0,ab,a,b", "1,ab,a,b", "2,bc,b,c"]
        found = self.published(self.dataset(self.pinned(*trips), goods("rice", 4, to="c")),
                               zip(trips, (3.99, 0.01, 4)), "3,rice,rice0,4\n", trips)
        self.assertEqual(list(found.values()), [{"rice0": 4}] * 2)


class Packing(Planning):
    """Three crates of 2 t, each a commodity of its own, and trucks of 3 t that can leave only once."""

    def crates(self, fleet, **terms):
        return self.dataset(ROAD + fleet, "".join(goods(name, 2, item_weight=2, **terms) for name in "xyz"), periods=1)

    def test_three_crates_take_three_trucks(self):
        for fleet in trucks(dict(node="a", count=3)), trucks(hired="true"):
            for method in (), ("--no-cbc",), ("--no-heuristics",):
                out = self.solve(self.crates(fleet), *method, work=0.05)
                result = summary(out)
                self.assertEqual(result["plans"]["nominal"]["cost"], 300)
                self.assertLessEqual(result["cost_lower_bound"], 300)
                self.assertEqual(result["nominal_proven"], result["cost_lower_bound"] > 299)
                self.assertEqual([len(load) for load in loads_by_leg(out / "plans/derisked").values()], [1, 1, 1])
                self.check_plans(self.tmp / "dataset", out)

    def test_with_two_trucks_one_crate_stays(self):
        out = self.solve(self.crates(trucks(dict(node="a", count=2)), shortfall_penalty=500), work=0.05)
        self.assertEqual(summary(out)["plans"]["nominal"]["cost"], 200 + 2 * 500)

    def test_a_plan_that_cannot_be_loaded_is_never_published(self):
        for options in (), ("--no-cbc",), ("--no-heuristics",):
            case = FIXTURES / "cases/overloaded-published"
            said = self.derisk("run", case, "--out", self.tmp / "out", "--work", 0.05,
                               *options, code=4).stderr
            self.assertFalse((self.tmp / "out").exists())
        self.assertIn("its whole items do not fit the vehicles one by one", said)

    def test_an_own_plan_that_cannot_be_loaded_breaks_a_rule(self):
        dataset = self.crates(trucks(dict(node="a", count=3)))
        plan = self.solve(dataset, work=0.05) / "plans/nominal"
        for name in "manifest.csv", "legs.csv":
            (plan / name).unlink()
        replace(plan / "trips.csv", "truck,3", "truck,2")
        said = self.derisk("evaluate", dataset, plan, "--work", 0.02, "--quiet", code=2)
        self.assertRegex(said.stderr, r"trips.csv:2: error: .* no way was found to fit")

    def test_small_items_that_fill_an_own_fleet_too_tightly_take_another_trip(self):
        """82 t would fit two trucks of 41 t, but the items weigh 2 and 4 t. No third truck can join the two."""
        dataset = self.dataset(ROAD + trucks(dict(node="a", count=2), capacity=41),
                               goods("p", 42, item_weight=2) + goods("q", 40, item_weight=4), periods=3)
        said = self.derisk("nominal", dataset, "--keep", self.tmp / "stages", "--no-cbc", "--work", 0.05, "--jobs", 1)
        self.assertRegex(said.stderr.splitlines()[-1], r"nominal +cost 400 ")

    def test_a_load_that_first_fit_misses_is_packed(self):
        """5 + 3 + 2 and 4 + 4 + 2 are the only way, and first fit starts with 5 + 4."""
        sizes = {"p": (5, 5), "q": (8, 4), "r": (3, 3), "s": (4, 2)}
        dataset = self.dataset(ROAD + trucks(hired="true", capacity=10), "".join(
            goods(name, weight, item_weight=item) for name, (weight, item) in sizes.items()), periods=1)
        found = loads_by_leg(self.solve(dataset, work=0.05) / "plans/nominal")
        self.assertCountEqual(found.values(), [{"p0": 5, "r0": 3, "s0": 2}, {"q0": 8, "s0": 2}])

    def test_the_files_count_items_in_their_unit(self):
        dataset = self.dataset(ROAD + trucks(hired="true"), goods("rice", 2, item_weight=0.5, unit="bag"), periods=1)
        plan = self.solve(dataset, work=0.02) / "plans/nominal"
        for name in "loads.csv", "deliveries.csv", "manifest.csv":
            self.assertEqual([(row["quantity"], row["unit"]) for row in rows(plan / name)], [("4", "bag")])
