"""Open hours, timetables, repeats and quantities: each binds, and each means what its spelt-out twin does."""

from planning import delivered, needs_cbc, tag
from support import rows, summary
from test_logistics_contracts import Terms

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
