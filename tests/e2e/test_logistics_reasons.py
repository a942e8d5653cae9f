"""Why a demand is short or late, and why there is no plan."""

from planning import Planning
from support import DATA, SHARED, needs_shared, summary

NODES = '<node id="depot" name="Depot"/><node id="town" name="Town"/>'
ROAD = '<link id="road" from="depot" to="town" mode="road" hours="48"/>'
TRUCK = """<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100"><available node="depot" count="2"/>
</vehicle>"""
BOAT = '<vehicle id="boat" mode="sea" capacity="10" hired="true"/>'


def rice(stock=20, weight=20, demand="", penalty='shortfall-penalty="50"', more=""):
    return f"""<commodity id="rice" name="Rice" late-penalty="1" {penalty}><supply node="depot" weight="{stock}"/>
        {more}<demand id="town" node="town" weight="{weight}" {demand}/></commodity>"""


class Reasons(Planning):
    def only_reason(self, goods, network=NODES + ROAD + TRUCK):
        found = summary(self.solve(self.dataset(network, goods), "--budget", "0%"))["reasons"]
        reason, = (r for r in found if r["plan"] == "nominal")
        self.text = reason["text"]
        return reason["kind"], reason["cause"], reason["weight"], reason["certain"], reason["gain"]

    def test_stock(self):
        self.assertEqual(self.only_reason(rice(stock=15)), ("shortfall", "stock", 5, True, None))
        self.assertEqual(self.text, "Not enough stock: there is 15 t of Rice, and its demands ask for 20 t.")

    def test_stock_that_comes_too_late(self):
        goods = rice(stock=10, demand='due="2"', more='<supply node="depot" weight="10" ready="2"/>')
        self.assertEqual(self.only_reason(goods), ("late", "stock", 10, True, None))

    def test_no_route(self):
        backwards = ROAD.replace('from="depot" to="town"', 'from="town" to="depot"')
        self.assertEqual(self.only_reason(rice(), NODES + backwards + TRUCK), ("shortfall", "no_route", 20, True, None))

    def test_a_road_closed_for_good(self):
        closed = ROAD.replace("/>", '><closed from="0" until="999999999"/></link>')
        self.assertEqual(self.only_reason(rice(), NODES + closed + TRUCK)[1:4], ("no_route", 20, True))

    def test_no_compatible_vehicle(self):
        goods = rice(penalty='shortfall-penalty="50" vehicles="boat"')
        self.assertEqual(self.only_reason(goods, NODES + ROAD + TRUCK + BOAT)[1:4], ("no_vehicle", 20, True))

    def test_too_far(self):
        self.assertEqual(self.only_reason(rice(demand='latest="1"')), ("shortfall", "too_far", 20, True, None))
        self.assertEqual(self.text, "Its earliest arrival at Town is day 3, 00:00, after its deadline, day 2, 00:00.")
        self.assertEqual(self.only_reason(rice(demand='due="1"')), ("late", "too_far", 20, True, None))

    def test_a_window_past_the_end(self):
        self.assertEqual(self.only_reason(rice(demand='not-before="9"'))[1:4], ("window", 20, True))

    def test_one_more_truck_gains_what_the_reason_says(self):
        self.assertEqual(self.only_reason(rice(40, 40)), ("shortfall", "fleet", 20, False, 10 * 50 - 100))
        self.assertIn("no truck is free at Depot", self.text)
        before = summary(self.tmp / "out")["plans"]["nominal"]["cost"]
        more = self.scenario('<gain vehicle="truck" node="depot" count="1"/>')
        after = summary(self.solve(self.tmp / "dataset", "--scenario", more))["plans"]["nominal"]["cost"]
        self.assertEqual(before - after, 400)

    def test_a_trip_that_does_not_pay(self):
        self.assertEqual(self.only_reason(rice(weight=11))[1:4], ("cost", 1, False))
        self.assertIn("would cost about 100, and save 50", self.text)
        self.assertIn("It takes a new trip of truck from Depot to Town at day ", self.text)

    def test_a_timetabled_trip_is_named_by_its_real_time(self):
        network = NODES + ROAD.replace("/>", ' departs="Mo 09:00"/>') + TRUCK
        found = summary(self.solve(self.dataset(network, rice(weight=11), start="2027-03-01T00:00")))["reasons"]
        self.assertIn("from Depot to Town at 2027-03-01 09:00.", found[0]["text"])

    def test_stock_that_serves_another_demand(self):
        other = '<supply node="depot" weight="10" ready="5"/><demand id="home" node="depot" weight="10" latest="0"/>'
        self.assertEqual(self.only_reason(rice(stock=10, weight=10, more=other))[1:3], ("stock_elsewhere", 10))
        self.assertIn("10 t stays unused at Depot from day 6, 00:00 on", self.text)

    def test_lateness_that_buys_less_risk(self):
        reason, = summary(self.solve(DATA / "tiny"))["reasons"]
        self.assertEqual((reason["plan"], reason["cause"], reason["weight"]), ("derisked", "none_binds", 20))

    @needs_shared("datasets/madagascar")
    def test_madagascar_lacks_stock_item_by_item(self):
        out = self.solve(SHARED / "datasets/madagascar", work=3)
        short = [r for r in summary(out)["reasons"] if (r["plan"], r["kind"]) == ("nominal", "shortfall")]
        for commodity in {r["commodity"] for r in short}:
            own = [r for r in short if r["commodity"] == commodity]
            lacking = sum(r["weight"] for r in own if r["cause"] == "stock" and r["certain"])
            self.assertGreater(lacking, 0.9 * sum(r["weight"] for r in own), commodity)
        pages = "".join(page.read_text(encoding="utf-8") for page in out.glob("*.html"))
        self.assertGreaterEqual(pages.count("Not enough stock"), len({r["commodity"] for r in short}))
        self.assertGreaterEqual(len({r["commodity"] for r in short}), 10)
        self.check_plans(SHARED / "datasets/madagascar", out)


class Impossible(Planning):
    def refusal(self, network, goods):
        dataset = self.dataset(network, goods)
        return self.derisk("run", dataset, "--out", self.tmp / "out", "--work", 2, code=3).stderr

    def test_too_few_vehicles(self):
        said = self.refusal(NODES + ROAD + TRUCK, rice(30, 30, penalty=""))
        self.assertIn('commodities.xml:2: error: demand "town" of "rice" lacks 10 t of the 30 t that it must get', said)
        self.assertIn("no truck is free at Depot", said)

    def test_a_minimum_share_against_a_handling_limit(self):
        network = NODES.replace('name="Town"', 'name="Town" handling="4"') + ROAD + TRUCK
        said = self.refusal(network, rice(demand='min-share="0.5" latest="2"'))
        self.assertIn("lacks 6 t of the 10 t that it must get. Handling binds: Town can handle 4 t", said)

    def test_pins_that_the_fleet_cannot_keep(self):
        pins = "".join(f'<pin period="{t}" link="road" vehicle="truck" count="2"/>' for t in (0, 1))
        said = self.refusal(NODES + ROAD + TRUCK + pins, rice())
        self.assertIn('"truck" on "road" from "depot" at point 1 is pinned with a count of 2', said)
