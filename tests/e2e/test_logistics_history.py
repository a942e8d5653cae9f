"""What a re-plan inherits from its history: stock, and vehicles that cannot get home."""

from planning import Planning, tag
from support import DATA, FIXTURES, replace, rows, summary

CASES = FIXTURES / "cases"


class History(Planning):
    def replan(self, dataset, now, *options, previous="out", out="again"):
        """The nominal plan's figures, and the warnings."""
        said = self.derisk("run", dataset, "--out", self.tmp / out, "--work", 0.3, "--jobs", 1, "--quiet",
                           "--previous", self.tmp / previous, "--now", now, *options).stderr
        return summary(self.tmp / out)["plans"]["nominal"], said


class Stock(History):
    def test_cargo_that_could_not_have_waited_is_not_used(self):
        dataset = CASES / "replan-storage"
        self.solve(dataset, work=0.2)
        self.assertEqual(self.replan(dataset, 2, "--margin", "5%")[0]["cost"], 4600)
        self.assert_evaluates_alike(dataset, self.tmp / "again")

    def test_cargo_that_has_left_took_up_room_while_it_waited(self):
        """Of the depot's 10 t of room, the beans took 6 until they left at point 1."""
        dataset = self.copy(CASES / "replan-storage")
        replace(dataset / "network.xml", "</network>",
                '<vehicle id="van" mode="road" capacity="6"><available node="depot" count="1" from="1"/></vehicle>'
                '<forbid link="road" vehicle="van" period="2"/><forbid link="road" vehicle="van" period="3"/>'
                '</network>')
        replace(dataset / "commodities.xml", '"rice">', '"rice" vehicles="truck">')
        replace(dataset / "commodities.xml", "</commodities>",
                '<commodity id="beans" priority="2" vehicles="van"><supply node="depot" weight="6"/>'
                '<demand id="town" node="town" weight="6"/></commodity></commodities>')
        self.solve(dataset, work=0.2)
        for method in (), ("--no-cbc",), ("--no-heuristics",):
            self.assertEqual(self.replan(dataset, 2, "--margin", "0%", *method)[0]["cost"], 100 + 96 * 50)
            result = summary(self.tmp / "again")
            self.assertAlmostEqual(result["cost_lower_bound"], 4900, delta=100 if method == ("--no-cbc",) else 0.01)
            self.assert_sound(result)

    def test_past_stock_costs_money_but_carries_no_risk(self):
        """100 t wait for two days, and leave as the re-plan starts."""
        dataset = self.copy(CASES / "replan-storage")
        replace(dataset / "network.xml", 'storage="10"', 'holding-cost="1"')
        self.solve(dataset, work=0.2)
        found = self.replan(dataset, 2, "--exposure", "site")[0]
        self.assertEqual((found["cost"], found["holding"], found["risk"]), (300, 200, 0))

    def test_the_bundled_limits_keep_their_holding_cost(self):
        before = summary(self.solve(DATA / "limits", work=0.3))["plans"]["derisked"]
        self.derisk("use", self.tmp / "out", "derisked")
        self.replan(DATA / "limits", 8)
        after = summary(self.tmp / "again")["plans"]["derisked"]
        self.assertGreater(before["holding"], 0)
        for key in "holding", "cost":
            self.assert_close(after[key], before[key], key)


class Budget(History):
    def test_it_is_a_share_of_the_whole_plans_money(self):
        """Sending one of the two last trucks a day later costs 20: 2% of all 1,000, but 4% of the 500 to come."""
        self.solve(DATA / "tiny", work=0.2)
        self.replan(DATA / "tiny", 1, "--budget", "2%", "--margin", "0%")
        result = summary(self.tmp / "again")
        self.assertEqual(result["plans"]["derisked"]["risk"], 10)
        self.assertLessEqual(result["risk_lower_bound"], 10)


class StrandedVehicles(History):
    def setUp(self):
        super().setUp()
        self.case = self.copy(CASES / "stranded-truck")
        self.falls = "--scenario", self.case / "scenarios/falls.xml"

    def test_the_rest_is_planned_and_the_truck_is_named(self):
        self.solve(self.case, work=0.2)
        found, said = self.replan(self.case, 1, *self.falls)
        self.assertEqual((found["cost"], found["undelivered"]), (300, 0))
        warning = r'network.xml:5: warning: 1 of "truck" is stuck at "far", and cannot be back at "hub"'
        self.assertRegex(said, warning)
        self.assertIn("is stuck at", (self.tmp / "again/index.html").read_text())

    def test_it_is_still_stuck_after_its_loan_has_ended(self):
        replace(self.case / "network.xml", 'until="2027-03-17"', 'until="9"')
        self.solve(self.case, work=0.2)
        self.replan(self.case, 1, *self.falls)
        found, said = self.replan(self.case, 11, *self.falls, previous="again", out="later")
        self.assertEqual(found["cost"], 300)
        self.assertIn('1 of "truck" is stuck at "far", and did not get back', said)

    def test_a_truck_that_can_wait_for_the_bridge_comes_home(self):
        self.solve(self.case, work=0.2)
        for reopens, cost in (11, 400), (12, 300):
            closure = self.scenario(tag("close", link="bridge", from_=1, until=reopens))
            found, said = self.replan(self.case, 1, "--scenario", closure)
            self.assertEqual((found["cost"], "stuck" in said), (cost, cost == 300))

    def test_forbidden_trips_strand_it_too(self):
        self.solve(self.case, work=0.2)
        bans = self.scenario("".join(tag("forbid", link="bridge", period=t) for t in range(1, 12)))
        self.assertIn('stuck at "far"', self.replan(self.case, 1, "--scenario", bans)[1])

    def test_trucks_swap_loans_where_that_settles_both(self):
        """The truck at "far" is cut off from the hub, but can go to "near", whose truck can then go to the hub."""
        dataset = self.dataset(
            '<node id="near"/><node id="hub"/><node id="far"/>'
            '<link id="bridge" from="hub" to="far" mode="m" hours="24" both-ways="true"/>'
            '<link id="track" from="far" to="near" mode="m" hours="48"/>'
            '<link id="road" from="near" to="hub" mode="m" hours="24"/>'
            '<vehicle id="truck" mode="m" capacity="10" cost-per-trip="100">'
            '<available node="near" count="1" until="3"/><available node="hub" count="1" until="3"/></vehicle>',
            '<commodity id="rice"><supply node="hub" weight="10"/>'
            '<demand id="far" node="far" weight="10" latest="1"/></commodity>')
        self.solve(dataset, work=0.2)
        self.assertNotIn("stuck", self.replan(dataset, 1, *self.falls)[1])
        links = sorted(row["link"] for row in rows(self.tmp / "again/plans/nominal/trips.csv"))
        self.assertEqual(links, ["bridge", "road", "track"])
