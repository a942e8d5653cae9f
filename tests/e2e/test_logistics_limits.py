"""Each limit binds in a dataset small enough to work out by hand, and the optimum matches the explicit model."""

import os
import xml.etree.ElementTree as ET

from planning import Planning, delivered, needs_cbc
from support import DATA, SHARED, needs_shared, summary

# Two trucks take 20 t over two links of one day, at 100 a trip: 400.
NETWORK = """<node id="depot"/><node id="hub"/><node id="town"/>
<link id="first" from="depot" to="hub" mode="road" hours="24"/>
<link id="second" from="hub" to="town" mode="road" hours="24"/>
<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100"><available node="depot" count="4"/></vehicle>"""
GOODS = """<commodity id="rice" late-penalty="3" shortfall-penalty="90">
<supply node="depot" weight="20"/><demand id="town" node="town" weight="20" due="2"/></commodity>"""
CLOSED = '<link id="second" from="hub" to="town" mode="road" hours="24"/>', \
    '<link id="second" from="hub" to="town" mode="road" hours="24"><closed from="1" until="3"/></link>'
FIRST_CLOSES = 'to="hub" mode="road" hours="24"/>', \
    'to="hub" mode="road" hours="24"><closed from="1" until="9"/></link>'
TWO_DEMANDS = '<demand id="town"', '<demand id="hub" node="hub" weight="20"/><demand id="town"'


def attribute(anchor, text):
    return anchor, f"{anchor} {text}"


@needs_cbc
class Limits(Planning):
    def cost(self, *edits):
        text = NETWORK + "|" + GOODS
        for old, new in edits:
            self.assertIn(old, text)
            text = text.replace(old, new, 1)
        self.result = self.optimum(self.dataset(*text.split("|")))
        return self.result["plans"]["nominal"]["cost"]

    def reasons(self):
        return [(r["cause"], r["weight"], r["gain"]) for r in self.result["reasons"] if r["plan"] == "nominal"]

    def test_without_limits(self):
        self.assertEqual(self.cost(), 400)

    def test_volume(self):
        """A truck holds 7.5 t, so it takes three."""
        self.assertEqual(self.cost(attribute('id="truck"', 'volume="30"'),
                                   attribute('id="rice"', 'volume-per-weight="4"')), 600)

    def test_storage(self):
        """All must wait at the hub, and is two days late. Only 10 t can; a tonne more would not pay for its truck."""
        self.assertEqual(self.cost(CLOSED, FIRST_CLOSES), 400 + 20 * 6)
        self.assertEqual(self.cost(CLOSED, FIRST_CLOSES, attribute('id="hub"', 'storage="15"')), 400 + 15 * 6 + 5 * 90)
        self.assertIn(("storage", 5, 90 - 6), self.reasons())

    def test_holding_cost(self):
        self.assertEqual(self.cost(CLOSED, FIRST_CLOSES, attribute('id="hub"', 'holding-cost="2"')), 520 + 20 * 2 * 2)

    def test_handling(self):
        """A load counts at the hub as it comes and as it goes, so one truck follows a day later."""
        self.assertEqual(self.cost(attribute('id="hub"', 'handling="20"')), 400 + 10 * 3)
        self.assertEqual([reason[:2] for reason in self.reasons()], [("handling", 10)])

    def test_cap_on_trips(self):
        self.assertEqual(self.cost(attribute('id="second"', 'max-trips="1"')), 400 + 10 * 3)
        self.assertEqual(self.reasons(), [("trip_cap", 10, 30)])

    def test_whole_items(self):
        """The stock makes three items of 5 t, not 19 t."""
        less = 'node="depot" weight="20"', 'node="depot" weight="19"'
        self.assertEqual(self.cost(less), 400 + 90)
        self.assertEqual(self.cost(less, attribute('id="rice"', 'item-weight="5"')), 400 + 5 * 90)
        self.assertEqual(self.reasons(), [("stock", 5, None)])

    def test_an_item_is_not_split_between_vehicles(self):
        """Five items of 4 t weigh as much as two trucks carry, but a truck takes only two of them."""
        self.assertEqual(self.cost(attribute('id="rice"', 'item-weight="4"')), 600)

    def test_an_item_must_fit_one_vehicle(self):
        self.assertEqual(self.cost(attribute('id="rice"', 'item-weight="20"')), 20 * 90)
        self.assertEqual(self.reasons(), [("whole_items", 20, None)])

    def test_an_unsplittable_consignment_stays_together(self):
        self.assertEqual(self.cost(attribute('id="rice"', 'unsplittable="true"')), 400)
        self.assertEqual((self.result["plans"]["derisked"]["risk"], self.result["peak"]["certain"]), (20, True))
        self.assertEqual(self.cost(attribute('id="rice"', 'unsplittable="true"'),
                                   attribute('id="second"', 'max-trips="1"')), 20 * 90)

    def test_priority_of_a_demand(self):
        """The nearer demand gets all the stock, unless the farther one counts for more."""
        self.assertEqual(self.cost(TWO_DEMANDS), 200 + 20 * 90)
        self.assertEqual(self.cost(TWO_DEMANDS, attribute('due="2"', 'priority="2"')), 400 + 20 * 90)
        self.assertEqual(delivered(self.tmp / "out"), {("rice", "town"): 20})

    def test_minimum_share(self):
        self.assertEqual(self.cost(TWO_DEMANDS, attribute('id="rice"', 'min-share="0.5"')), 300 + 20 * 90)
        self.assertEqual(delivered(self.tmp / "out"), {("rice", "town"): 10, ("rice", "hub"): 10})

    def test_pinned_and_forbidden_trips(self):
        pin = '<pin period="3" link="first" vehicle="truck" count="2"/>'
        self.assertEqual(self.cost(("</vehicle>", "</vehicle>" + pin)), 400 + 20 * 9)
        self.assertEqual(self.cost(("</vehicle>", '</vehicle><forbid period="1" link="second"/>')), 400 + 20 * 3)


class FullSize(Planning):
    def test_caps_on_every_link_leave_room_for_empty_trips(self):
        dataset = self.copy(DATA / "luzon-lumpy")
        network = dataset / "network.xml"
        network.write_text(network.read_text().replace("<link ", '<link max-trips="3" '))
        result = summary(self.solve(dataset, work=3))
        plan = result["plans"]["nominal"]
        self.assertLess(plan["undelivered"], 0.02 * plan["on_time"])
        self.assertEqual(result["effort"]["refused_plans"], 0)

    @needs_shared("datasets/snd-c35")
    def test_snd_c35_split_and_unsplittable(self):
        dataset = self.copy(SHARED / "datasets/snd-c35")
        for unsplittable, optimum in [("true", 604593), ("false", 604501)][:2 if os.environ.get("DERISK_SLOW") else 1]:
            tree = ET.parse(dataset / "commodities.xml")
            tree.getroot().set("unsplittable", unsplittable)
            tree.write(dataset / "commodities.xml")
            out = self.solve(dataset, "--budget", "0%", work=3)
            self.assertAlmostEqual(summary(out)["plans"]["nominal"]["cost"], optimum, delta=0.5)
            self.check_plans(dataset, out)
