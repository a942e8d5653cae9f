"""The changes open, postpone, scale and lose by name, and hazards that take a share or are a scenario."""

import os
import random
import shutil
import zlib

from explicit import Explicit
from planning import Planning, delivered, needs_cbc, tag
from support import contents, replace, rows, summary

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:40" if os.environ.get("DERISK_SLOW") else "0:3").split(":")))
ROAD = '<node id="depot"/><node id="town"/><link id="road" from="depot" to="town" mode="road" {}>{}</link>'
HIRED = '<vehicle id="truck" mode="road" capacity="100" hired="true"/>'


class Fears(Planning):
    def plan(self, source, *options, out="out", work=0.1):
        return self.solve(source, "--exposure", "departure", "--budget", 0, "--stress-seconds", 0, *options, work=work,
                          out=out)

    def cost(self, source, changes, *options, **settings):
        out = self.plan(source, "--scenario", self.scenario(changes), *options, **settings)
        return summary(out)["plans"]["nominal"]["cost"]

    def said(self, source, changes, *options, code=2):
        return self.derisk("check", source, "--scenario", self.scenario("\n" + changes), *options, code=code).stderr

    def delivery(self, closed="", ready=0, hazards=""):
        """10 t are due at 0 and take a day, so the cost is 10 × the day on which they arrive."""
        return self.dataset(ROAD.format('hours="24"', closed) + HIRED + hazards, f"""
            <commodity id="rice" late-penalty="1" shortfall-penalty="100"><supply node="depot" weight="10"
            ready="{ready}"/><demand id="town" node="town" weight="10" due="0"/></commodity>""", periods=9)


class Changes(Fears):
    def test_open_lifts_earlier_closures_only(self):
        dataset = self.delivery('<closed from="0" until="6"/>')
        for changes, day in (('<open link="road"/>', 1), ('<open node="town" from="2" until="3"/>', 3),
                             ('<open link="road"/><close link="road" until="4"/>', 5),
                             ('<close link="road" until="8"/><open link="road" from="7"/>', 8)):
            self.assert_close(self.cost(dataset, changes), 10 * day, changes)

    def test_postpone_moves_what_is_still_to_come(self):
        dataset = self.delivery(ready=2)
        later = '<supply commodity="rice" node="depot" weight="10" ready="3"/>'
        for changes, day in (('<postpone hours="25"/>', 5), ('<postpone hours="48" from="2"/>', 3),
                             ('<postpone hours="48" node="town"/>', 3), ('<postpone hours="96"/>' + later, 4),
                             (later + '<postpone hours="96" commodity="rice" from="1"/>', 7)):
            self.assert_close(self.cost(dataset, changes), 10 * day, changes)

    def daily_needs(self, supply):
        return self.dataset(ROAD.format('hours="12"', "") + HIRED, f"""
            <commodity id="rice" item-weight="2" shortfall-penalty="10" sharing="fair">
            <supply node="depot" weight="{supply}"/>
            <demand id="d" node="town" quantity="3" due="2027-03-01" latest="2027-03-01" times="3"/></commodity>""",
                            periods=6, hours=12, start="2027-03-01")

    def test_scale_keeps_items_whole_and_spares_the_day_before(self):
        dataset = self.daily_needs(99)
        double, one = '<scale factor="2"/>', '<demand commodity="rice" id="d.2" weight="4"/>'
        for changes, weights in (('<scale factor="1.5" from="2027-03-02"/>', [6, 10, 10]),
                                 ('<scale factor="0.4" node="town"/>', [2, 2, 2]), (double + one, [12, 4, 12]),
                                 (one + double, [12, 8, 12]),
                                 (double + '<demand commodity="rice" id="d.2" priority="2"/>', [12, 12, 12])):
            got = delivered(self.plan(dataset, "--scenario", self.scenario(changes)))
            self.assertEqual([got["rice", f"d.{k}"] for k in (1, 2, 3)], weights, changes)

    def test_scale_keeps_fair_steps(self):
        """Each lacks all of 12 t, whose tenths cost 1.45 × the penalty in the mean."""
        self.assert_close(self.cost(self.daily_needs(0), '<scale factor="2"/>'), 3 * 12 * 14.5, "the cost")

    def test_a_replan_counts_repeats_once_unless_they_undo_something(self):
        dataset = self.delivery(ready=2)
        news = '<close link="road"/><open link="road"/><postpone hours="24"/><scale factor="0.5"/>'
        self.assert_close(self.cost(dataset, news, out="first"), 5 * 4, "at first")
        again = "--previous", self.tmp / "first", "--now", 1
        self.assert_close(self.cost(dataset, news, *again), 5 * 4, "all the news again")
        self.assert_close(self.cost(dataset, '<close link="road"/>', *again), 5 * 100, "closed again")
        self.assertIn("scale: counts once", self.said(dataset, news, *again, code=0))

    def test_faults_and_idle_changes(self):
        dataset = self.delivery()
        for change, words in (('<open link="raod"/>', 'did you mean "road"?'), ("<open/>", "needs exactly one of"),
                              ('<open link="road" from="3" until="2"/>', "ends before it starts"),
                              ('<scale factor="1,5"/>', 'factor="1,5" must be a number'), ("<scale/>", "factor"),
                              ('<postpone hours="-3"/>', "must be a number from 0"),
                              ('<postpone hours="3" commodity="rize"/>', 'did you mean "rice"?'),
                              ('<lose vehicle="truck"/>', "needs a vehicle and a count, or the name"),
                              ('<lose name="truck-1" count="2"/>', "contradicts the name"),
                              ('<lose name="truck-1" node="town"/>', "wherever it is"),
                              ('<lose name="truck-1" vehicle="truck"/>', "is hired")):
            self.assertRegex(self.said(dataset, change), "change.xml:2: error: .*" + words.replace("?", r"\?"))
        for change in '<open link="road"/>', '<postpone hours="3"/>', '<scale factor="2" node="depot"/>':
            self.assertRegex(self.said(dataset, change, code=0), "change.xml:2: warning: .*changes nothing")


class Breakdowns(Fears):
    def shuttle(self, terms="", fleet='<available node="depot" count="2"/>'):
        """Two trucks must leave full at 0, 2 and 6: ten trips of 100. Each load that is missed costs 1,000."""
        return self.dataset(
            ROAD.format('hours="24" both-ways="true"', '<closed from="4" until="5"/>')
            + f'<vehicle id="truck" mode="road" capacity="10" cost-per-trip="100" {terms}>{fleet}</vehicle>',
            tag("commodity", *(tag("supply", node="depot", weight=20, ready=t) + tag(
                "demand", id=f"d{t}", node="town", weight=20, not_before=t + 1, due=t + 1, latest=t + 1)
                for t in (0, 2, 6)), id="rice", shortfall_penalty=100), periods=8, start="2027-03-01")

    def legs(self, out):
        found = {}
        for leg in rows(out / summary(out)["use"] / "legs.csv"):
            found.setdefault(leg["name"], []).append(int(leg["period"]))
        return {name: sorted(periods) for name, periods in found.items()}

    def test_in_a_first_plan_it_is_out_at_its_base(self):
        dataset = self.shuttle()
        for change, cost, legs in (('<lose name="truck-1" until="2"/>', 1800, {2}),
                                   ('<lose name="TRUCK-1" from="2" until="6"/>', 1800, {0, 1, 6}),
                                   ('<lose name="truck-1"/>', 3500, set())):
            self.assert_close(self.cost(dataset, change), cost, change)
            found = self.legs(self.tmp / "out")
            self.assertEqual({t for t in found.pop("truck-1", []) if t < 3 or 0 in legs}, legs, change)
            self.assertEqual(list(found), ["truck-2"])

    def test_a_count_comes_back_too(self):
        dataset = self.shuttle()
        self.assert_close(self.cost(dataset, '<lose vehicle="truck" count="2" until="2"/>'), 2600, "at the base")
        self.assert_close(self.cost(dataset, '<lose vehicle="truck" count="1" node="town" from="1" until="5"/>'), 1800,
                          "elsewhere")
        self.assertEqual(sorted(self.legs(self.tmp / "out")), ["truck-1", "truck-2"])

    def test_it_stays_where_it_is_through_all_later_replans(self):
        dataset = self.shuttle()
        first = self.plan(dataset, out="first")
        for name, since, now in ("truck-1", 'from="1"', 2), ("truck-2", "", 1), ("truck-2", 'from="1"', 0):
            news = "--scenario", self.scenario(f'<lose name="{name}" {since} until="5"/>')
            previous = first
            for step, options in enumerate((("--now", now, *news), ("--now", 4, *news), ("--now", 7))):
                previous = self.plan(dataset, "--previous", previous, *options, out=f"{name}-{now}-{step}")
                legs = self.legs(previous)
                self.assertEqual((sorted(legs), legs[name]), (["truck-1", "truck-2"], [0, 5, 6]), (since, options))
                self.assert_close(summary(previous)["plans"]["nominal"]["cost"], 1800, options)
        self.derisk("use", previous, "nominal")

    def test_a_day_rate_and_a_loan_rest_while_it_is_out(self):
        """Back at 5, it is away on days 0, 5, 6 and 7, and the other on 0 to 3, 6 and 7. Both drive home at 7."""
        dataset = self.shuttle('cost-per-day="1"', '<available node="depot" count="2" until="8"/>')
        again = "--previous", self.plan(dataset, out="first"), "--now", 2
        self.assert_close(self.cost(dataset, '<lose name="truck-2" from="1" until="5"/>', *again), 2010, "it returns")
        self.assert_close(self.cost(dataset, '<lose name="truck-2" from="1"/>', *again), 2707, "for good")

    def test_it_comes_back_with_the_hours_that_it_has_run(self):
        """A truck has the hours for one round trip a day, and 30 t need three."""
        dataset = self.dataset(
            ROAD.format('hours="2" both-ways="true"', "") + """<vehicle id="truck" mode="road" capacity="10"
            cost-per-trip="1" max-hours-per-day="4"><available node="depot" count="2"/></vehicle>
            <pin period="0" link="road" vehicle="truck" count="2"/>""",
            """<commodity id="rice" shortfall-penalty="100"><supply node="depot" weight="30"/>
            <demand id="town" node="town" weight="30"/></commodity>""", periods=11, hours=2)
        again = "--previous", self.plan(dataset, out="first"), "--now", 1
        self.assert_close(self.cost(dataset, '<lose name="truck-1" until="3"/>', *again), 1002, "the cost")
        self.assertEqual(self.legs(self.tmp / "out"), {"truck-1": [0], "truck-2": [0]})

    def test_one_that_missed_its_first_trip_is_still_at_its_base(self):
        dataset = self.shuttle()
        again = "--previous", self.plan(dataset, out="first"), "--now", 1
        self.assert_close(self.cost(dataset, '<lose name="truck-1" from="0" until="1"/>', *again), 1800, "the cost")
        self.assertEqual(sorted(self.legs(self.tmp / "out")), ["truck-1", "truck-2"])

    def test_a_name_of_the_planners_own_outlasts_its_trips(self):
        dataset = self.shuttle()
        mine = shutil.copytree(self.plan(dataset, out="first") / "plans/nominal", self.tmp / "mine")
        for file in mine / "legs.csv", mine / "manifest.csv":
            file.write_text(file.read_text().replace("truck-1", "Bertha"))
        self.cost(dataset, '<lose name="Bertha" from="0"/>', "--previous", mine, "--now", 1, out="second")
        self.assertEqual(list(self.legs(self.plan(dataset, "--previous", self.tmp / "second", "--now", 3))),
                         ["truck-2"])

    def test_faults(self):
        dataset = self.shuttle()
        again = "--previous", self.plan(dataset, out="first"), "--now", 3
        for options in (), again:
            self.assertIn('change.xml:2: error: lose: name="truk-2" is none of the vehicles; did you mean "truck-2"?',
                          self.said(dataset, '<lose name="truk-2"/>', *options))
            self.assertIn("none of the vehicles", self.said(dataset, '<lose name="truck-3"/>', *options))
        (self.tmp / "actuals.csv").write_text("name,planned,left\ntruck-1,1,2\n")
        self.assertRegex(self.said(dataset, '<lose name="truck-1" from="1"/>', *again, "--actuals",
                                   self.tmp / "actuals.csv"), "actuals.csv:2: error: .* it is out from")

    def test_drawn_breakdowns(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                draw = random.Random(seed)
                name, start, length = f"truck-{draw.randint(1, 3)}", draw.randint(0, 9), draw.choice([1, 3, 6, 99])
                dataset = self.dataset(
                    ROAD.format('hours="6" both-ways="true"', "") + '<node id="camp"/>'
                    + tag("link", id="track", from_="town", to="camp", mode="road", hours=9, both_ways="true")
                    + tag("vehicle", tag("available", node="depot", count=2, until=draw.choice([None, 12])),
                          tag("available", node="town", count=1), id="truck", mode="road", capacity=10,
                          cost_per_trip=10, max_hours_per_day=draw.choice([None, 15])),
                    tag("commodity", tag("supply", node="depot", weight=200), *(
                        tag("demand", id=f"d{i}", node=draw.choice(["town", "camp"]), weight=draw.randint(5, 25),
                            due=draw.randint(1, 14)) for i in range(6)), id="rice", late_penalty=3,
                        shortfall_penalty=50), periods=16, hours=6)
                previous, now = self.plan(dataset, out=f"{seed}"), draw.randint(start, start + 2)
                news = "--scenario", self.scenario(tag("lose", name_=name, from_=start, until=start + length))
                for now in now, now + 3:
                    previous = self.plan(dataset, "--previous", previous, "--now", now, *news, out=f"{seed}-{now}")
                    legs = self.legs(previous)
                    self.assertLessEqual(set(legs), {"truck-1", "truck-2", "truck-3"})
                    self.assertFalse([t for t in legs.get(name, []) if start <= t < start + length])


class Hazards(Fears):
    def test_a_share(self):
        """The only plan has 10 t at the depot until 2, and under way until 4."""
        strikes = {"stock": ('node="depot" until="1" hours="0"', 2.5), "under-way": ('link="road" from="3"', 2.5),
                   "shut-in": ('node="depot" until="1"', 10)}
        dataset = self.dataset(
            ROAD.format('hours="48"', '<closed from="0" until="2"/>') + HIRED
            + "".join(f'<hazard id="{id}" {at} effect="destroys" share="0.25"/>' for id, (at, _) in strikes.items()),
            """<commodity id="rice"><supply node="depot" weight="10"/><demand id="town" node="town" weight="10"/>
            </commodity>""", periods=4)
        plan = summary(self.plan(dataset, "--exposure", "hazard"))["plans"]["nominal"]
        self.assertEqual({id: h["exposure"] for id, h in plan["hazards"].items()},
                         {id: weight for id, (_, weight) in strikes.items()})

    @needs_cbc
    def test_the_solvers_count_the_share(self):
        """Whole, the fire at the depot would outweigh the flood. At a tenth, it is better to wait there."""
        dataset = self.delivery(hazards="""<hazard id="fire" node="depot" until="0" hours="0" effect="destroys"
            share="0.1"/><hazard id="flood" link="road" until="0" hours="24" effect="destroys" share="0.5"/>""")
        replace(dataset / "commodities.xml", 'due="0"', "")
        out = self.solve(dataset, "--exposure", "hazard", "--stress-seconds", 0, work=0.2)
        self.assert_close(summary(out)["plans"]["derisked"]["risk"], 1, "the risk")
        self.assert_optimal(Explicit(dataset), out, "hazard")

    def feared(self, hazard='scenario="late"', changes='<postpone hours="24"/>'):
        dataset = self.delivery(ready=2, hazards=f'\n<hazard id="h" {hazard}/>')
        (dataset / "scenarios").mkdir(exist_ok=True)
        (dataset / "scenarios/late.xml").write_text(tag("scenario", "\n" + changes))
        return dataset

    def test_faults_stand_at_their_own_lines(self):
        for name in "late", "late.xml", "scenarios/late.xml":
            self.assertNotIn("warning", self.derisk("check", self.feared(f'scenario="{name}"')).stderr)
        for hazard, words in (('scenario="lat"', 'did you mean "late.xml"'),
                              ('scenario="../network"', "must be a file"),
                              ('scenario="late" link="road"', "exactly one"),
                              ('scenario="late" hours="3"', "no meaning beside a scenario"),
                              ('link="road" share="0.5"', 'needs effect="destroys"')):
            self.assertRegex(self.derisk("check", self.feared(hazard), code=2).stderr,
                             "network.xml:2: error: .*" + words)
        for change, words in (('<close link="raod"/>', "unknown link"), ('<scale factor="x"/>', "must be a number"),
                              ('<hazard id="x" link="road"/>', "cannot add or change hazards"),
                              ('<set hazard="h" attribute="from" value="1"/>', "cannot add or change hazards"),
                              ('<lose name="van-1"/>', "none of the vehicles")):
            self.assertRegex(self.derisk("check", self.feared(changes=change), code=2).stderr,
                             "late.xml:2: error: .*" + words)

    def test_the_file_is_part_of_the_dataset(self):
        dataset = self.feared()
        files = [dataset / name for name in ("network.xml", "commodities.xml", "scenarios/late.xml")]
        options = "--keep", self.tmp / "work", "--out", self.tmp / "out", "--work", 0.1, "--exposure", "departure"
        self.derisk("run", dataset, *options)
        self.assertEqual(summary(self.tmp / "out")["dataset_crc32"],
                         zlib.crc32(b"".join(file.read_bytes() for file in files)))
        (dataset / "scenarios/other.xml").write_text("<scenario/>")
        self.assertIn("check", self.derisk("status", dataset, *options).stdout)
        replace(files[2], "24", "48")
        self.assertNotIn("check", self.derisk("status", dataset, *options).stdout)

    def test_import_export_and_the_report_carry_it_along(self):
        dataset = self.feared()
        self.derisk("export", dataset, "--out", self.tmp / "book/flood.xlsx")
        self.derisk("export", self.tmp / "book/flood.xlsx", "--out", self.tmp / "tables")
        self.derisk("import", self.tmp / "tables", "--out", self.tmp / "xml")
        self.assertEqual(contents(self.tmp / "xml/scenarios"), contents(dataset / "scenarios"))
        (dataset / "scenarios/more.xml").write_text(tag("scenario", '<scale factor="2"/>'))
        out = self.plan(dataset, "--scenario", self.scenario('<hazard id="more" scenario="more" from="1"/>'))
        shutil.rmtree(dataset)
        self.derisk("use", out, "derisked")
