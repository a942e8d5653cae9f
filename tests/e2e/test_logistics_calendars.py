"""Open hours, timetables, repeats and quantities: each binds, and each means what its spelt-out twin does."""

from planning import delivered, needs_cbc, tag
from support import FIXTURES, replace, rows, summary
from test_logistics_contracts import Terms

CASES = FIXTURES / "cases"
# From Friday 00:00 in periods of 3 hours. The trip takes two, costs 100, and each period of lateness costs 1.
CLOCK = {"periods": 32, "hours": 3, "start": "2027-03-05"}
NETWORK = """<node id="depot"/><node id="town"/>
<link id="road" from="depot" to="town" mode="road" hours="5"/>
<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100" hired="true"/>"""
GOODS = """<commodity id="rice" late-penalty="0.8" shortfall-penalty="90">
<supply node="depot" weight="10"/><demand id="town" node="town" weight="10" due="0"/></commodity>"""


class Calendars(Terms):
    def calendar(self, **terms):
        return self.edited(NETWORK, GOODS, CLOCK, **terms)

    @needs_cbc
    def test_each_binds(self):
        for element, attribute, arrival in [
                ("road", 'open="07:00-18:00"', 5),  # it shrinks to 09:00
                ("truck", 'open="20:00-04:00"', 9),  # Thursday's night has only 3 hours left
                ("road", 'open="Mo-Th 06:00-22:00; Sa 06:00-12:00"', 12),
                ("depot", 'open="08:00-09:00"', 5),
                ("town", 'open="Su 12:00-13:00"', 20),
                ("road", 'departs="10:00"', 5),  # it leaves at 09:00, and arrives at 15:00 exactly
                ("road", 'departs="11:00,21:00"', 6),  # a period longer than the later one
                ("road", 'departs="Mo,We 09:00"', 29)]:
            with self.subTest(attribute):
                self.assert_costs(self.calendar(**{element: attribute}), 100 + arrival)

    def test_hours_as_people_write_them(self):
        for text in ("sat 6:00 – 12:00", "Saturday 06:00:00-12:00:00;", "Sa 6:00 AM - 12:00 PM", "Sa-Mo 06:00-23:59",
                     "Sa 06:00-09:00, 09:00-12:00", "Mo 06:00-22:00, Sa 06:00-12:00", "06:00-12:00; Fr off"):
            with self.subTest(text):
                self.assertEqual(self.solve_free(self.calendar(road=f'open="{text}"')), 112)

    def test_the_replay_keeps_them(self):
        self.solve_free(self.calendar())
        self.assert_refused(self.calendar(road='departs="10:00"'), "it is not in the link's timetable")
        self.assert_refused(self.calendar(truck='open="06:00-18:00"'), "the vehicle's open hours")
        self.assert_refused(self.calendar(town='open="07:00-18:00"'), "is not open when it arrives")

    def test_faults_and_ways_out(self):
        for text, message in [('open="6-18"', "is not weekly hours"), ('open="06:00-25:00"', "is not weekly hours"),
                              ('open="06:00-12:00; 13:00-18:00"', "join them with a comma"),
                              ('open="Su off"', "only when it is closed"),
                              ('departs="09:00-10:00"', "is not a timetable")]:
            said = self.derisk("check", self.calendar(road=text), code=2).stderr
            self.assertRegex(said, f"network.xml:2: error: .*{message}")
        said = self.derisk("check", self.edited(NETWORK, GOODS, road='open="06:00-18:00"'), code=2).stderr
        self.assertIn("needs the network's start", said)
        said = self.derisk("check", self.calendar(road='open="07:00-13:00"')).stderr
        self.assertRegex(said, '"road": a trip of "truck" .* takes 6 hours .* longest has 3; split the link')
        reason = summary(self.solve(self.calendar(road='open="07:00-13:00"'), work=0.1))["reasons"][0]
        self.assertIn("Within the open hours and timetables, nothing can reach town", reason["text"])

    def test_a_day_that_is_off_is_off_from_its_midnight(self):
        """From Saturday 20:00, the trip of 6 hours must wait for Monday 20:00, which is point 24."""
        dataset = self.copy(CASES / "overnight-into-off-day")
        for hours, first in [("Mo-Sa 20:00-04:00; Su off", 24), ("20:00-04:00; Su closed", 24),
                             ("Mo 20:00-04:00; Su off; Sa 20:00-04:00", 24), ("Mo-Sa 20:00-04:00; Su 12:00-13:00", 0),
                             ("Mo-Sa 20:00-04:00", 0)]:
            (dataset / "vehicles.csv").write_text(f"name,capacity,cost-per-trip,open\nTruck,10,100,{hours}\n")
            trips = rows(self.solve(dataset, work=0.1) / "plans/nominal/trips.csv")
            self.assertEqual(min(int(trip["period"]) for trip in trips), first, hours)
        self.solve_free(dataset)
        self.assert_refused(CASES / "overnight-into-off-day", "the vehicle's open hours")

    def test_holidays_and_dates_are_named_with_the_way_out(self):
        said = self.derisk("check", CASES / "holiday-message", code=2).stderr
        self.assertRegex(said, "nodes.csv:3: error: .*holidays.* not understood.* close the node on those dates")
        for text in ('open="Mo-Fr,PH 08:00-18:00"', 'open="24/7; Dec 25 off"', 'open="Mar-Oct 06:00-18:00"',
                     'departs="09:00; SH off"', 'open="Mo-Fr 08:00-18:00; public holidays off"'):
            said = self.derisk("check", self.calendar(road=text), code=2).stderr
            self.assertIn("close the link on those dates", said)
        said = self.derisk("check", self.calendar(road='open="Mo-Fr 08:00-18:00; sunrise-sunset"'), code=2).stderr
        self.assertIn("is not weekly hours", said)


class Gates(Terms):
    """The depot is open from 14:00 to 18:00, the road takes 5 hours, and the town is open from 06:00 to 10:00."""

    ADVICE = "may not reach Town while it is closed; .*node at the gate"

    def setUp(self):
        super().setUp()
        self.case = self.copy(CASES / "wait-at-gate")

    def reason(self):
        return summary(self.solve(self.case, work=0.1))["reasons"][0]["text"]

    def test_the_reason_names_a_way_out_that_works(self):
        self.assertRegex(self.reason(), self.ADVICE)
        self.assertRegex(" ".join(summary(self.tmp / "out")["warnings"]), "links.csv, line 2: .*node at the gate")
        replace(self.case / "nodes.csv", "Town", "Gate,\nTown")
        replace(self.case / "links.csv", "Town,5,yes", "Gate,5,yes\nin,Gate,Town,0,yes")
        self.assertEqual(delivered(self.solve(self.case, work=0.1)), {("rice", "a"): 10})

    def test_where_all_must_arrive(self):
        replace(self.case / "settings.csv", ",1000", ",")
        said = self.derisk("run", self.case, "--out", self.tmp / "out", "--work", 0.1, code=3).stderr
        self.assertRegex(said, "demands.csv:2: error: .*" + self.ADVICE)

    def test_at_a_node_on_the_way(self):
        replace(self.case / "nodes.csv", "Town", "Camp,\nTown")
        replace(self.case / "links.csv", "yes", "yes\ntrack,Town,Camp,1,yes")
        replace(self.case / "demands.csv", "Town", "Camp")
        self.assertRegex(self.reason(), "nothing can reach Camp .*" + self.ADVICE)

    def test_where_waiting_would_be_less_late(self):
        replace(self.case / "nodes.csv", "06:00-10:00", '"Tu 06:00-10:00,20:00-22:00"')
        (self.case / "demands.csv").write_text("commodity,id,node,weight,due\nrice,a,Town,10,32\n")
        self.assertRegex(self.reason(), "after it is due .*" + self.ADVICE)

    def test_not_where_waiting_would_not_help(self):
        (self.case / "demands.csv").write_text("commodity,id,node,weight,latest\nrice,a,Town,10,29\n")
        self.assertNotIn("gate", self.reason())


class RepeatsPastTheEnd(Terms):
    """Fourteen days of need, at 5 t a day, in a plan of seven."""

    WEEK = {("rice", f"a.{day}"): 5 for day in range(1, 8)}

    def with_times(self, headings, cells):
        dataset = self.copy(CASES / "repeats-past-horizon", headings)
        (dataset / "demands.csv").write_text(f"commodity,id,node,weight,times,{headings}\nrice,a,Town,5,14,{cells}\n")
        return dataset

    def test_seven_remain_and_a_warning_counts_the_rest(self):
        for dataset in (CASES / "repeats-past-horizon", self.with_times("due", "2027-03-01"),
                        self.with_times("latest", "2027-03-01 20:00"), self.with_times("not-before", 0)):
            out = self.solve(dataset, work=0.1)
            self.assertEqual(delivered(out), self.WEEK)
            self.assertEqual(summary(out)["plans"]["nominal"]["shortfall_penalty"], 0)
            self.assertRegex(" ".join(summary(out)["warnings"]), "demands.csv, line 2: .* 7 of the repeats are left")

    def test_none_need_remain(self):
        out = self.solve(self.with_times("due", "2027-03-08"), work=0.1)
        self.assertEqual(summary(out)["plans"]["nominal"]["cost"], 0)

    def test_a_scenario_may_name_one_that_is_left_out(self):
        change = self.scenario('<demand commodity="rice" id="a.9" weight="8"/>'
                               '<demand commodity="rice" id="a.10" weight="2" due="2027-03-03"/>')
        out = self.solve(self.with_times("due", "2027-03-01"), "--scenario", change, work=0.1)
        self.assertEqual(delivered(out), self.WEEK | {("rice", "a.10"): 2})

    def test_a_repeat_that_is_singled_out_keeps_earlier_changes_to_all(self):
        change = self.scenario('<demand commodity="rice" id="a" not-before="2"/>'
                               '<demand commodity="rice" id="a.3" weight="1"/>')
        out = self.solve(CASES / "repeats-past-horizon", "--scenario", change, work=0.1)
        third, = (row for row in rows(out / "plans/nominal/deliveries.csv") if row["demand"] == "a.3")
        self.assertGreaterEqual(int(third["period"]), 10)

    def test_a_stored_plan_that_serves_them_still_opens(self):
        dataset = self.with_times("due", "2027-03-01")
        replace(dataset / "settings.csv", ",28,", ",56,")
        replace(dataset / "fleet.csv", ",1", ",0")
        replace(dataset / "supplies.csv", "Depot", "Town")
        plan = self.solve(dataset, work=0.1) / "plans/nominal"
        self.assertIn(("rice", "a.14"), delivered(self.tmp / "out"))
        replace(dataset / "settings.csv", ",56,", ",28,")
        self.assertEqual(delivered(self.solve(dataset, "--previous", plan, "--now", 2, out="again")), self.WEEK)
        self.assertEqual(" ".join(summary(self.tmp / "again")["warnings"]).count("its cargo stays in stock"), 1)


class Repeats(Terms):
    """Three days of deliveries by daylight, over a road and a ferry, with a truck that is lent for each day."""

    def network(self, road, ferry, fleet):
        nodes = [tag("node", id=name) for name in ("depot", "quay", "isle")]
        return "".join([
            *nodes, tag("link", *road[1:], id="road", from_="depot", to="quay", mode="road", hours=2, both_ways="true",
                        open=road[0]),
            tag("link", id="ferry", from_="quay", to="isle", mode="sea", hours=2, departs=ferry[0]),
            tag("vehicle", *fleet, id="truck", mode="road", capacity=4, cost_per_trip=20),
            tag("vehicle", id="boat", mode="sea", capacity=9, cost_per_trip=50, hired="true"), *ferry[1:]])

    def build(self, network, *cargo, name="dataset", **rice):
        goods = tag("commodity", *cargo, id="rice", late_penalty=9, shortfall_penalty=200, **rice)
        return self.dataset(network, goods, 24, 3, name, "2027-03-01")

    def short(self, supply=None, demand=None, **rice):
        loan = tag("available", node="depot", count=1, from_=2, until=6, times=3)
        return self.build(
            self.network(["05:00-19:00"], ["09:30,15:30"], [loan]),
            tag("supply", node="depot", **supply or {"quantity": 12, "ready": 1, "times": 3}),
            tag("demand", id="isle", node="isle", **demand or {"quantity": 12, "due": 4, "latest": 7, "times": 3}),
            **rice or {"item_weight": 0.5, "unit": "bag"})

    def twin(self):
        nights = [tag("closed", from_=max(0, 8 * d - 2), until=8 * d + 2) for d in range(4)]
        forbidden = [tag("forbid", period=t, link="ferry") for t in range(24) if t % 8 not in (3, 5)]
        loans = [tag("available", node="depot", count=1, from_=8 * d + 2, until=8 * d + 6) for d in range(3)]
        cargo = [tag("supply", node="depot", weight=6, ready=8 * d + 1) +
                 tag("demand", id=f"isle.{d + 1}", node="isle", weight=6, due=8 * d + 4, latest=8 * d + 7)
                 for d in range(3)]
        return self.build(self.network([None, *nights], [None, *forbidden], loans), *cargo, name="twin")

    @needs_cbc
    def test_the_twin_allows_the_same_plans(self):
        cost = self.optimum(self.short())["plans"]["nominal"]["cost"]
        twin = self.twin()
        self.assert_close(summary(self.solve(twin, out="of-twin"))["plans"]["nominal"]["cost"], cost, "the twin")
        self.assertEqual({row["period"] for row in rows(self.tmp / "out/plans/nominal/trips.csv")
                          if row["link"] == "ferry"} - {"3", "5", "11", "13", "19", "21"}, set())
        self.check_plans(twin, self.tmp / "out")

    def test_tables_and_scenarios(self):
        self.derisk("export", self.short(), "--out", self.tmp / "tables")
        change = self.scenario('<demand commodity="rice" id="isle" weight="4"/>'
                               '<demand commodity="rice" id="isle.2" quantity="2"/>')
        out = self.solve(self.tmp / "tables", "--scenario", change, work=0.2)
        self.assertEqual(delivered(out), {("rice", "isle.1"): 4, ("rice", "isle.2"): 1, ("rice", "isle.3"): 4})

    @needs_cbc
    def test_item_volume(self):
        """A truck has room for five bags of the twenty."""
        self.assert_costs(self.edited(NETWORK, GOODS, CLOCK, rice='item-weight="0.5" item-volume="2"',
                                      truck='volume="11"'), 400 + 2)

    def test_contradictions(self):
        for changes, message in [
                ({"priority": 1}, "needs an item-weight"),
                ({"unit": "bag"}, "needs item-weight"),
                ({"item_weight": 2, "item_volume": 1, "volume_per_weight": 3}, "contradicts volume-per-weight"),
                ({"supply": {"quantity": 2, "weight": 2}}, "contradicts weight"),
                ({"supply": {"quantity": 2.5}}, "not a whole number"),
                ({"supply": {"ready": 1}}, "needs a weight, or a quantity"),
                ({"demand": {"weight": 1, "due": 1, "times": 2, "except_": 3}}, "a repeat that there is not")]:
            said = self.derisk("check", self.short(**changes), code=2).stderr
            self.assertRegex(said, rf"commodities.xml:\d+: error: .*{message}")
