"""The checks that the other logistics tests lean on can fail: each is shown a false result of the resolve stage."""

import json
import shutil

from planning import Planning
from support import DATA, summary


class PlantedFaults(Planning):
    def setUp(self):
        super().setUp()
        self.command = DATA / "tiny", "--keep", self.tmp / "keep", "--work", 0.2, "--jobs", 1, "--quiet"
        self.derisk("resolve", *self.command)
        self.resolved = self.tmp / "keep/resolve"

    def plant(self, **values):
        path = self.resolved / "result.json"
        path.write_text(json.dumps(json.loads(path.read_text()) | values))

    def assert_caught(self, message):
        with self.assertRaisesRegex(AssertionError, message):
            self.derisk("run", *self.command, "--out", self.tmp / "out")
            self.assert_sound(summary(self.tmp / "out"))

    def test_a_bound_on_cost(self):
        self.plant(cost_lower_bound=1001)
        self.assert_caught("cost of 1000 contradicts the bound 1001")

    def test_a_bound_on_risk(self):
        self.plant(risk_lower_bound=21)
        self.assert_caught("risk of 20 contradicts the bound 21")

    def test_the_curve_of_bounds(self):
        self.plant(risk_floor=[{"spent": 1050, "risk": 21}])
        self.assert_caught("the bound on risk")

    def test_a_plan_over_budget(self):
        self.plant(budget=0.01)
        self.assert_caught("de-risked plan is over budget")

    def test_a_plan_that_breaks_the_guard(self):
        """Half of the water waits a day at the depot, where none does in the nominal plan."""
        guarded = *self.command, "--guard", "site", "--keep", self.tmp / "guarded"
        self.derisk("resolve", *guarded)
        shutil.copytree(self.resolved / "derisked", self.tmp / "guarded/resolve/derisked", dirs_exist_ok=True)
        self.command = guarded
        self.assert_caught("de-risked plan breaks the guard")

    def test_what_the_solvers_say_of_their_search_is_passed_on(self):
        self.plant(still_improving=True, found_by={"nominal": "dive", "derisked": "annealing"})
        self.derisk("run", *self.command, "--out", self.tmp / "out")
        result = summary(self.tmp / "out")
        self.assertEqual([plan["found_by"] for plan in result["plans"].values()], ["dive", "annealing"])
        self.assertTrue(result["still_improving"])
        self.assertRegex(result["warnings"][0], "still improving at the end")

    def test_a_nominal_plan_that_is_not_the_cheapest(self):
        shutil.move(self.resolved / "nominal", self.tmp / "cheapest")
        shutil.move(self.resolved / "derisked", self.resolved / "nominal")
        shutil.move(self.tmp / "cheapest", self.resolved / "derisked")
        self.assert_caught("replays as cheaper")
