"""The stress test: figures worked out by hand, its repairs under an outside check, and its place in the pipeline."""

import os
import random
import re
import shutil

from planning import Planning, tag
from support import DATA, FIXTURES, contents, replace, rows, summary
from unattended import stages_in

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:60" if os.environ.get("DERISK_SLOW") else "0:6").split(":")))
BRIDGE = FIXTURES / "cases/bridge-hazard"
SIDES = "nominal", "derisked"
# The cheapest plan for 10 t leaves at 0, waits at the hub from 2 to 3, and arrives at 4. A trip costs 100.
NETWORK = """<node id="depot"/><node id="hub"/><node id="town"/>
<link id="first" from="depot" to="hub" mode="road" hours="48"><closed from="2" until="9"/></link>
<link id="second" from="hub" to="town" mode="road" hours="24"><closed from="0" until="3"/></link>
<link id="dear" from="depot" to="town" mode="road" hours="24" cost-per-trip="900"/>
<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100" hired="true"/>"""


def figures(damage):
    return [round(damage[key], 3) for key in ("point", "extra_cost", "undelivered", "late")]


class Figures(Planning):
    def strike(self, hazard, supply=10, terms='shortfall-penalty="500"', demand="", network=NETWORK, options=()):
        goods = (f'<commodity id="rice" late-penalty="3" {terms}><supply node="depot" weight="{supply}"/>'
                 f'<demand id="town" node="town" weight="10" due="4" {demand}/></commodity>')
        dataset = self.dataset(f'{network}<hazard id="h" {hazard}/>', goods, periods=6)
        return summary(self.solve(dataset, "--budget", "0%", "--frontier", "none", *options, work=0.3))

    def damage(self, hazard, **settings):
        return figures(self.strike(hazard, **settings)["stress"][0]["nominal"])

    def test_the_bridge(self):
        for options in (), ("--no-cbc",), ("--stress-seconds", 1):
            out = self.solve(BRIDGE, *options, work=0.2)
            (event,) = summary(out)["stress"]
            self.assertEqual((event["id"], figures(event["nominal"]), figures(event["derisked"])),
                             ("bridge", [2, 1200, 0, 0], [2, 0, 0, 0]))
            mean = 1200 / 2  # two of the four strikes come after the trucks have left
            self.assertAlmostEqual(event["break_even"], 16 / mean)
            self.assert_close(summary(out)["expected_gain"], 0.3 * mean - 16, "the expected gain")
            trips = [[(row["link"], row["count"]) for row in rows(out / f"plans/stress/bridge/{side}/trips.csv")]
                     for side in SIDES]
            self.assertEqual(trips, [[("detour", "4")], [("bridge", "4")]])

    def test_a_closure_delays_or_diverts(self):
        self.assertEqual(self.damage('link="second" from="3" until="3" hours="48"'), [3, 60, 0, 10])
        self.assertEqual(self.damage('link="second" until="0"'), [0, 800, 0, 0])

    def test_the_worst_strike_comes_once_the_cargo_cannot_turn_back(self):
        self.assertEqual(self.damage('link="second"'), [1, 5000 - 100, 10, 0])

    def test_a_trip_that_has_left_arrives(self):
        self.assertEqual(self.damage('link="first" from="1"'), [1, 0, 0, 0])

    def test_what_is_destroyed_is_paid_for_and_sent_again_if_there_is_more(self):
        valued = 'shortfall-penalty="500" value-per-weight="7"'
        for hazard, point in ('link="first" from="1"', 1), ('node="hub" from="2" hours="0"', 2):
            hazard += ' effect="destroys"'
            self.assertEqual(self.damage(hazard, terms=valued), [point, 5000 - 100 + 70, 10, 0])
            self.assertEqual(self.damage(hazard, terms=valued, supply=20), [point, 1000 - 100 + 70, 0, 0])

    def test_what_had_to_arrive_and_cannot_counts_as_undelivered_only(self):
        (event,) = self.strike('link="second" from="3"', supply=14, terms="")["stress"]
        self.assertEqual(figures(event["nominal"]), [3, 1000 - 100, 6, 0])
        self.assertEqual((event["nominal"]["undelivered_without_penalty"], event["break_even"]), (6, None))

    def test_a_min_share_is_kept_while_it_can_be(self):
        cheap = {"terms": 'shortfall-penalty="30"', "demand": 'min-share="0.5"'}
        self.assertEqual(self.damage('link="second" until="0"', **cheap), [0, 800, 0, 0])
        self.assertEqual(self.damage('link="second dear" until="0"', **cheap), [0, 300 - 200, 10, 0])

    def test_a_pin_on_the_closed_link_falls_away(self):
        pinned = NETWORK + '<pin period="3" link="second" vehicle="truck"/>'
        self.assertEqual(self.damage('link="second" until="0"', network=pinned), [0, 800, 0, 0])

    def test_what_a_repair_gains_without_the_event_is_taken_off(self):
        """Spacing four trucks out costs 60 in waiting, which either repair of the de-risked plan wins back."""
        dataset = self.dataset(
            """<node id="a"/><node id="b" holding-cost="1"/>
            <link id="road" from="a" to="b" mode="road" hours="24" cost-per-trip="100"/>
            <link id="detour" from="a" to="b" mode="road" hours="24" cost-per-trip="400"/>
            <vehicle id="truck" mode="road" capacity="10" hired="true"/><hazard id="h" link="road" until="0"/>""",
            '<commodity id="rice"><supply node="a" weight="40"/><demand id="b" node="b" weight="40" not-before="4" '
            'due="4" latest="4"/></commodity>')
        result = summary(self.solve(dataset, "--exposure", "departure", "--budget", "15%", "--stress-seconds", 1))
        self.assertEqual([result["plans"][side]["cost"] for side in SIDES], [400, 460])
        self.assertEqual([(result["stress"][0][side]["extra_cost"], result["stress"][0][side]["gain_without_event"])
                          for side in SIDES], [(1200, 0), (1200, 60)])

    def test_without_hazards_each_plan_loses_its_own_largest(self):
        events = {event["id"]: event for event in summary(self.solve(DATA / "two-roads"))["stress"]}
        self.assertEqual([events["departure-1"][side]["undelivered"] for side in SIDES], [40, 10])
        self.assertEqual([events["corridor-1"][side]["extra_cost"] for side in SIDES], [32, 32])

    def test_events_that_were_not_tried_say_so(self):
        result = self.strike('link="second"/><hazard id="late" link="first" from="8"', options=("--stress-seconds", 0))
        self.assertEqual((result["stress"], result["stress_untried"]),
                         ([], [{"id": "h", "why": "not reached"}, {"id": "late", "why": "cannot strike"}]))


class Repairs(Planning):
    def test_every_repair_keeps_its_history_and_passes_evaluate(self):
        """It may break only those duties that the event made impossible."""
        tried = 0
        for seed in SEEDS:
            dataset, draw = self.drawn(seed, limits=True), random.Random(seed)
            link, hours = draw.choice(["l0", "l1"]), draw.choice([12, 36, 120])
            replace(dataset / "network.xml", "</network>", tag(
                "hazard", id="h", link=link, from_=draw.randint(0, 2), hours=hours,
                effect=draw.choice(["blocks", "destroys"])) + "</network>")
            out = self.tmp / f"out-{seed}"
            done = self.derisk("run", dataset, "--out", out, "--work", 0.1, "--jobs", 1, "--frontier", "none",
                               "--stress-seconds", 0.1, code=None)
            self.assertIn(done.returncode, (2,) if "cannot run" in done.stderr else (0, 3, 4), done.stderr)
            if done.returncode:
                continue
            self.assertEqual(summary(out)["stress_untried"], [], seed)
            for side in SIDES:
                with self.subTest(seed=seed, side=side):
                    self.check_repair(dataset, out, side, link, hours // 12)
                    tried += 1
        self.assertGreater(tried, len(SEEDS) / 2)

    def check_repair(self, dataset, out, side, link, periods):
        damage, folder = summary(out)["stress"][0][side], out / "plans/stress/h" / side
        point = damage["point"]
        for name in "trips.csv", "loads.csv", "deliveries.csv":
            past = [[row for row in rows(plan / name) if int(row["period"]) < point]
                    for plan in (folder, out / "plans" / side)]
            self.assertEqual(*past)
        self.assertFalse([row for row in rows(folder / "trips.csv")
                          if row["link"] == link and point <= int(row["period"]) < point + periods])
        said = self.derisk("evaluate", dataset, folder, "--work", 0.01, "--jobs", 1, "--quiet", "--no-cbc", code=None)
        for line in said.stderr.splitlines():
            if "error:" in line:
                self.assertRegex(line, "must arrive in full|min-share|is pinned|must be back|plan breaks|no plan was")
        if "breaks no rule" in said.stdout and not damage["destroyed"]:
            cost = float(re.search(r"^cost +(\S+)", said.stdout, re.MULTILINE)[1].replace(",", ""))
            calm = summary(out)["plans"][side]["cost"] - damage["gain_without_event"]
            self.assertAlmostEqual(damage["extra_cost"], cost - calm, delta=0.51)


class Stage(Planning):
    def test_it_repeats_and_more_time_redoes_only_the_last_stages(self):
        run = ["run", DATA / "small", "--work", 0.3, "--jobs", 2, "--frontier", "none", "--no-cbc", "--keep"]
        self.derisk(*run, self.tmp / "keep", "--out", self.tmp / "out", "--stress-seconds", 0)
        self.assertEqual(summary(self.tmp / "out")["stress"], [])
        shutil.copytree(self.tmp / "keep", self.tmp / "again")
        for keep, out in ("keep", "out"), ("again", "twin"):
            done = self.derisk(*run, self.tmp / keep, "--out", self.tmp / out, "--stress-seconds", 0.3)
            self.assertEqual(stages_in(done), ["stress", "assess", "charts", "report"])
        self.assertEqual(summary(self.tmp / "out")["stress_untried"], [])
        self.assertEqual(summary(self.tmp / "out")["stress"], summary(self.tmp / "twin")["stress"])
        self.assertEqual(contents(self.tmp / "out/plans"), contents(self.tmp / "twin/plans"))

    def test_a_replan_is_struck_only_from_now_on(self):
        first = self.solve(DATA / "two-roads", out="first")
        result = summary(self.solve(DATA / "two-roads", "--previous", first, "--now", 2))
        self.assertTrue(result["stress"])
        self.assertGreaterEqual(min(event[side]["point"] for event in result["stress"] for side in SIDES), 2)
