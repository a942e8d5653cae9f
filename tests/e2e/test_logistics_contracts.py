"""Each term of a contract binds in a dataset worked out by hand, where Cbc and the searches reach the optimum."""

import os

from explicit import Explicit
from planning import UNGUARDED, Planning, delivered, needs_cbc
from support import FIXTURES, replace, summary

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:40" if os.environ.get("DERISK_SLOW") else "0:3").split(":")))
TWO_DAYS = {"periods": 8, "hours": 6, "start": "2027-03-01"}  # from a Monday
# 40 t go over a link of 30 hours, which is two periods. Four hired trucks cost 400, and a van takes 10 t for 300.
NETWORK = """<node id="depot"/><node id="town"/>
<link id="road" from="depot" to="town" mode="road" hours="30"/>
<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100" turnaround-hours="6" hired="true"/>
<vehicle id="van" mode="road" capacity="10" cost-per-trip="300" hired="true"/>"""
GOODS = """<commodity id="rice" late-penalty="3" shortfall-penalty="90">
<supply node="depot" weight="40"/><demand id="town" node="town" weight="40" due="2"/></commodity>"""


class Terms(Planning):
    def solve(self, source, *options, work=0.3, **settings):
        return super().solve(source, *options, "--stress-seconds", 0, work=work, **settings)

    def edited(self, network=NETWORK, goods=GOODS, clock=None, **terms):
        """Each keyword is an id, and its value is what that element gains."""
        text = network + "|" + goods
        for name, attributes in terms.items():
            self.assertIn(f'id="{name}"', text)
            text = text.replace(f'id="{name}"', f'id="{name}" {attributes}', 1)
        return self.dataset(*text.split("|"), **clock or {})

    def assert_costs(self, dataset, cost):
        self.assert_close(self.optimum(dataset)["plans"]["nominal"]["cost"], cost, "the cost")
        alone = summary(self.solve(dataset, "--no-cbc", work=0.1, out="alone"))
        self.assert_close(alone["plans"]["nominal"]["cost"], cost, "the cost without Cbc")
        self.assertLessEqual(alone["cost_lower_bound"], cost + 1e-3)
        self.assert_sound(alone)

    def assert_refused(self, dataset, message):
        """The plan that is cheapest without the terms breaks them."""
        done = self.derisk("evaluate", dataset, self.tmp / "free/plans/nominal", "--work", 0.01, "--jobs", 1, "--quiet",
                           "--out", self.tmp / "scored", code=None)
        self.assertIn(message, done.stdout + done.stderr)

    def solve_free(self, dataset):
        return summary(self.solve(dataset, work=0.1, out="free"))["plans"]["nominal"]["cost"]

    def replanned(self, dataset, now, *options, side="nominal"):
        out = self.solve(dataset, "--previous", self.tmp / "out/plans" / side, "--now", now, "--margin", "0%", *options,
                         work=0.1, out="again")
        self.assert_sound(summary(out))
        return summary(out)["plans"]["nominal"]["cost"]


@needs_cbc
class Caps(Terms):
    def test_max_hours(self):
        """95 hours are three trips: neither the turnaround nor the rounding counts."""
        self.assertEqual(self.solve_free(self.edited()), 400)
        dataset = self.edited(truck='max-hours="95"')
        self.assert_costs(dataset, 600)
        self.assert_refused(dataset, "has run for 120 hours; its max-hours is 95")

    def test_max_at_once(self):
        """Two go at once, and two more when those have arrived, two days late."""
        self.solve_free(self.edited())
        dataset = self.edited(truck='max-at-once="2"')
        self.assert_costs(dataset, 400 + 20 * 2 * 3)
        self.assert_refused(dataset, "4 of that type are under way; its max-at-once is 2")

    def test_history_takes_its_part(self):
        """Two trucks have left. They still count at point 1, and leave the hours of one trip."""
        dataset = self.edited(truck='max-at-once="2"')
        self.solve(dataset, work=0.1)
        self.assertEqual(self.replanned(dataset, 1), 520)
        cut = self.scenario('<set vehicle="truck" attribute="max-hours" value="95"/>')
        self.assertEqual(self.replanned(dataset, 1, "--scenario", cut), 300 + 60 + 300 + 30)

    def test_value_on_a_vehicle(self):
        """A truck may carry 8 t, or two items of 3 t."""
        terms = {"truck": 'max-value="2000000"', "rice": 'value-per-weight="250000"'}
        self.solve_free(self.edited())
        self.assert_costs(self.edited(**terms), 500)
        self.assert_refused(self.edited(**terms), "carries a value of 10000000; its max-value allows 8000000")
        terms["rice"] += ' item-weight="3"'
        self.assert_costs(self.edited(goods=GOODS.replace("40", "24"), **terms), 400)

    def test_value_in_stock(self):
        """The road closes, and the town takes nothing before point 4. It may hold 30 t."""
        network = NETWORK.replace('hours="30"/>', 'hours="30"><closed from="2" until="9"/></link>')
        goods = GOODS.replace('due="2"', 'not-before="4"')
        self.solve_free(self.edited(network, goods))
        dataset = self.edited(network, goods, town='max-value="7500000"', rice='value-per-weight="250000"')
        self.assert_costs(dataset, 300 + 10 * 90)
        self.assert_refused(dataset, "holds a value of up to 10000000 from point 2 to point 4")
        self.assertEqual(self.replanned(dataset, 3), 1200)

    def test_tables_keep_the_terms(self):
        dataset = self.edited(truck='max-hours="95" max-at-once="2" max-value="9000"', rice='value-per-weight="1000"')
        self.derisk("export", dataset, "--out", self.tmp / "tables")
        cost = summary(self.solve(self.tmp / "tables", work=0.2))["plans"]["nominal"]["cost"]
        self.assertEqual(cost, self.optimum(dataset)["plans"]["nominal"]["cost"])

    def test_max_at_once_needs_a_hired_type(self):
        dataset = self.edited(truck='max-at-once="2"')
        replace(dataset / "network.xml", 'hired="true"', "")
        self.assertRegex(self.derisk("check", dataset, code=2).stderr, r'network.xml:3: error: .*max-at-once.*hired')


@needs_cbc
class Rates(Terms):
    ROAD = """<node id="depot"/><node id="town"/>
<link id="road" from="depot" to="town" mode="road" hours="5" both-ways="true"/>"""
    OWNED = ROAD + """<vehicle id="truck" mode="road" capacity="10" cost-per-trip="10">
<available node="depot" count="4"/></vehicle>"""
    HIRED = ROAD + '<vehicle id="truck" mode="road" capacity="10" cost-per-trip="10" hired="true"/>'
    BY_MONDAY_NIGHT = GOODS.replace('due="2"', 'latest="4"')

    def test_cost_per_hour(self):
        self.assert_costs(self.edited(truck='cost-per-hour="2"'), 4 * (100 + 60))

    def test_owned_vehicles_make_full_days(self):
        """Two trucks go twice on Monday, and are home before Tuesday."""
        dataset = self.edited(self.OWNED, self.BY_MONDAY_NIGHT, TWO_DAYS, truck='cost-per-day="300"')
        self.assert_costs(dataset, 2 * 300 + 8 * 10)
        self.assertEqual(summary(self.tmp / "out")["plans"]["nominal"]["vehicles"],
                         {"truck": {"days": 2, "hours": 40, "money": 680}})
        self.assertGreater(summary(self.tmp / "alone")["cost_lower_bound"], 640)
        self.derisk("mps", dataset, "--out", self.tmp / "model.mps")
        self.assertRegex(self.call("cbc", self.tmp / "model.mps", "-solve").stdout, r"Objective value: +680\.")
        for now in 1, 2, 5:
            self.assertEqual(self.replanned(dataset, now), 680)

    def test_waiting_elsewhere_is_paid(self):
        """With no way back, all four stay away on Tuesday too."""
        network = self.OWNED.replace(' both-ways="true"', "")
        self.assert_costs(self.edited(network, self.BY_MONDAY_NIGHT, TWO_DAYS, truck='cost-per-day="50"'), 400 + 40)

    def test_hired_vehicles_go_back_for_more(self):
        """Two trucks go, come back empty and go again."""
        dataset = self.edited(self.HIRED, self.BY_MONDAY_NIGHT, TWO_DAYS, truck='cost-per-day="300"')
        self.assert_costs(dataset, 2 * 300 + 60)
        self.assertEqual(self.replanned(dataset, 2), 660)

    def test_periods_of_several_days(self):
        """60 hours from Monday noon overlap three days."""
        clock = {"periods": 1, "hours": 60, "start": "2027-03-01T12:00"}
        self.assert_costs(self.edited(self.HIRED, self.BY_MONDAY_NIGHT, clock, truck='cost-per-day="50"'), 600 + 40)

    def test_a_day_rate_needs_a_start_and_one_base(self):
        said = self.derisk("check", self.edited(truck='cost-per-day="5"'), code=2).stderr
        self.assertRegex(said, "network.xml:3: error: .*cost-per-day.*start")
        network = self.OWNED.replace("</vehicle>", '\n<available node="town" count="1"/></vehicle>')
        said = self.derisk("check", self.edited(network, GOODS, TWO_DAYS, truck='cost-per-day="5"'), code=2).stderr
        self.assertRegex(said, "network.xml:4: error: .*one base")

    def test_a_shortage_is_shared(self):
        """Three demands of 30 t share 36 t. Each lacks six tenths, which cost 3 t × (1 + 1.1 + … + 1.5)."""
        demands = "".join(f'<demand id="d{i}" node="town" weight="30"/>' for i in range(3))
        goods = f'<commodity id="rice" shortfall-penalty="90"><supply node="depot" weight="36"/>{demands}</commodity>'
        dataset = self.edited(self.HIRED, goods, rice='sharing="fair"')
        self.assert_costs(dataset, 40 + 3 * 90 * 3 * 7.5)
        for out in "out", "alone":
            self.assertEqual([round(w, 4) for w in delivered(self.tmp / out).values()], [12] * 3)
        self.assert_close(self.replanned(dataset, 3), 6115, "the tenths stay those of the whole demand")

    def test_a_deep_shortage_is_shared_equally(self):
        """50 t for needs of 5, 10 and 600 t. All lack their last tenth, so every split costs the same."""
        for options in (), ("--no-cbc",):
            out = self.solve(FIXTURES / "cases/fair-deep-shortage", *options)
            for side in "nominal", "derisked":
                for got, asked in zip(sorted(delivered(out, side).values()), (5, 10, 600), strict=True):
                    self.assertAlmostEqual(got / asked, 50 / 615, delta=1e-5)

    def test_ties_within_a_tenth_are_shared_as_whole_items_allow(self):
        demands = "".join(f'<demand id="d{i}" node="town" weight="100"/>' for i in range(3))
        goods = f'<commodity id="rice" shortfall-penalty="90"><supply node="depot" weight="38"/>{demands}</commodity>'
        for item, shares in ("", [12.667] * 3), ('item-weight="2"', [12, 12, 14]):
            out = self.solve(self.edited(self.HIRED, goods, rice=f'sharing="fair" {item}'))
            self.assertEqual(sorted(round(w, 3) for w in delivered(out).values()), shares)

    def test_equal_shares_may_take_other_trips_but_no_more_money(self):
        """Two full trucks cost the same wherever they go. A third would give `near` its 2 t, but costs 10."""
        network = "".join(f'<node id="{n}"/>' for n in ("depot", "east", "west", "near"))
        network += "".join(f'<link id="{n}" from="depot" to="{n}" mode="road" hours="5"/>'
                           for n in ("east", "west", "near"))
        network += '<vehicle id="truck" mode="road" capacity="10" cost-per-trip="10" hired="true"/>'
        demands = "".join(f'<demand id="{n}" node="{n}" weight="{w}"/>'
                          for n, w in (("east", 500), ("west", 500), ("near", 50)))
        goods = f'<commodity id="rice" shortfall-penalty="90"><supply node="depot" weight="20"/>{demands}</commodity>'
        out = self.solve(self.edited(network, goods, rice='sharing="fair"'))
        self.assertEqual({d: round(w, 3) for (_, d), w in delivered(out).items()}, {"east": 10, "west": 10})

    def test_random_datasets(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.compare(self.drawn(seed, limits=seed % 2, dated=True))

    def compare(self, dataset):
        model = Explicit(dataset)
        cost = None if "cannot run" in self.derisk("check", dataset, code=None).stderr else model.least_cost()
        if cost is None:
            return
        self.assert_optimal(model, self.solve(dataset, *UNGUARDED, "--budget", "15%", work=1.5))
        alone = summary(self.solve(dataset, "--no-cbc", work=0.1))
        self.assert_sound(alone)
        self.assertLessEqual(alone["cost_lower_bound"], cost + 1e-3)
        self.assertLessEqual(alone["plans"]["nominal"]["cost"], 1.05 * cost + 1e-3)

    def test_reasons_know_the_rates(self):
        """A fifth trip needs a second truck. With a fair share, the last 6 t of 46 reach into a second tenth."""
        goods = self.BY_MONDAY_NIGHT.replace("40", "46")
        dataset = self.edited(self.HIRED, goods, TWO_DAYS, truck='cost-per-day="600"', rice='sharing="fair"')
        (reason, _) = self.optimum(dataset)["reasons"]
        self.assertIn("would cost about 610, and save 553", reason["text"])
