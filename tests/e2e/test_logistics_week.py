"""A planner's week: planning again, asking what if, and scoring a plan of one's own."""

import os

from planning import Planning, delivered
from support import DATA, DERISK, ROOT, contents, replace, rows, summary

TINY = DATA / "tiny"


def plan(out, before=10**9):
    """The rows of the plan to use that lie before a point."""
    folder = out / summary(out)["use"]
    return {name: [row for row in rows(folder / name) if int(row["period"]) < before]
            for name in ("trips.csv", "loads.csv", "deliveries.csv")}


class Replanning(Planning):
    def again(self, dataset, now, *options, work=1):
        return self.solve(dataset, "--previous", self.tmp / "out", "--now", now, *options, work=work, out="again")

    def test_luzon_with_the_sierra_madre_closed_on_day_3(self):
        luzon, day_3 = DATA / "luzon-lumpy", "2026-09-28T00:00"
        first = self.solve(luzon, work=2)
        same = self.again(luzon, day_3, work=0.3)
        self.assertEqual(plan(same), plan(first))
        self.assertEqual(summary(same)["previous"]["changed_departures"], 0)
        closure = luzon / "scenarios/sierra-madre.xml"
        new = self.again(luzon, day_3, "--scenario", closure, work=1)
        self.assertEqual(plan(new, before=8), plan(first, before=8))
        self.assertGreater(len(plan(new, before=8)["trips.csv"]), 10)
        closed = {line.split('"')[1] for line in (luzon / "network.xml").read_text().splitlines()
                  if 'corridor="sierra-madre"' in line}
        late_users = [[row for row in plan(out)["trips.csv"] if row["link"] in closed and int(row["period"]) >= 8]
                      for out in (first, new)]
        self.assertTrue(late_users[0] and not late_users[1])
        self.check_plans(luzon, new)

    def test_unchanged_data_changes_nothing_day_after_day(self):
        first = plan(self.solve(TINY))
        for now in 0, 1, 5:
            self.solve(TINY, "--previous", self.tmp / "out", "--now", now, work=0.5)
            self.assertEqual(plan(self.tmp / "out"), first)
            self.assertEqual(summary(self.tmp / "out")["standing"]["why"], "unchanged")

    def test_risk_counts_only_what_is_still_to_leave(self):
        self.solve(TINY)
        self.assertEqual([summary(self.again(TINY, now))["plans"]["derisked"]["risk"] for now in (1, 2)], [20, 0])

    def test_the_previous_plan_stands_within_the_margin(self):
        """Two trips are left, at 250 each. A hired truck at 240 saves 4% of that, and leaves risk as it is."""
        dataset = self.copy(TINY)
        first = plan(self.solve(dataset))
        replace(dataset / "network.xml", "</network>",
                '<vehicle id="hire" mode="road" capacity="10" cost-per-trip="240" hired="true"/></network>')
        kept = self.again(dataset, 1, "--budget", "0%")
        self.assertEqual((plan(kept), summary(kept)["standing"]["why"]), (first, "unbeaten"))
        result = summary(self.again(dataset, 1, "--budget", "0%", "--margin", "3%"))
        self.assertEqual((result["standing"]["why"], result["plans"]["derisked"]["cost"]), ("dearer", 1020))
        self.assertEqual(result["previous"]["changed_departures"], 2)

    def test_a_new_question_gets_a_new_answer(self):
        self.solve(TINY)
        result = summary(self.again(TINY, 1, "--budget", "20%"))
        self.assertEqual((result["standing"]["why"], result["plans"]["derisked"]["risk"]), ("riskier", 10))

    def test_a_forbidden_trip_replaces_the_plan(self):
        self.solve(TINY)
        out = self.again(TINY, 1, "--scenario", self.scenario('<forbid link="road" period="1"/>'))
        self.assertEqual(summary(out)["standing"]["why"], "broken")
        self.assertNotIn("1", [row["period"] for row in plan(out)["trips.csv"]])
        self.assertEqual(delivered(out, "derisked"), {("water", "town"): 40})

    def test_history_that_the_data_contradicts(self):
        dataset = self.copy(TINY)
        replace(dataset / "network.xml", 'hours="24"/>', 'hours="48"/>')
        self.solve(dataset, "--budget", "0%")
        command = "run", dataset, "--out", self.tmp / "again", "--work", 1, "--previous", self.tmp / "out", "--now", 1
        said = self.derisk(*command, "--scenario", self.scenario('<close link="road" from="1"/>')).stderr
        self.assertIn('warning: the trip of "truck" on "road" from "depot" at point 0 is under way', said)
        before = contents(self.tmp / "again")
        said = self.derisk(*command, "--scenario", self.scenario('<lose vehicle="truck" count="1"/>'), code=2).stderr
        self.assertIn('trips.csv:2: error: the data contradicts what has happened: the trip of "truck"', said)
        self.assertEqual(contents(self.tmp / "again"), before)

    def test_random_plans_can_be_cut_anywhere(self):
        """From the cheapest plan's own history, the cheapest rest costs what it did."""
        for seed in range(2, 30 if os.environ.get("DERISK_SLOW") else 3):
            dataset = self.drawn(seed, limits=True)
            if self.derisk("run", dataset, "--out", self.tmp / "out", "--work", 1, code=None).returncode > 1:
                continue
            cost = summary(self.tmp / "out")["plans"]["nominal"]["cost"]
            with self.subTest(seed=seed):
                out = self.solve(dataset, "--previous", self.tmp / "out/plans/nominal", "--now", 1 + seed % 3,
                                 "--margin", "0%", out="again")
                self.assert_close(summary(out)["plans"]["nominal"]["cost"], cost, "the cost")
                self.assert_evaluates_alike(dataset, out)


class Scenarios(Planning):
    def test_a_scenario_has_a_make_target_and_is_compared_with_its_base(self):
        dataset = self.copy(TINY, "data/tiny")
        (dataset / "scenarios").mkdir()
        self.scenario('<lose vehicle="truck" count="2"/><demand commodity="water" id="town" weight="20"/>').rename(
            dataset / "scenarios/fewer.xml")
        (self.tmp / "Makefile").write_text(f"include {ROOT}/pipeline/make/derisk.mk\n")
        self.call("make", "tiny@fewer", f"DERISK={DERISK}", "OPTIONS=--work 1", cwd=self.tmp)
        result = summary(self.tmp / "reports/tiny@fewer")
        self.assertEqual((result["scenario"], result["plans"]["nominal"]["cost"]), ("fewer", 500))
        self.assertEqual((result["base"]["cost"], result["base"]["risk"]), (1040, 20))
        self.assertGreater(result["base"]["broken_rules"], 0)

    def test_every_bundled_scenario_can_be_read(self):
        scenarios = sorted(DATA.glob("*/scenarios/*.xml"))
        self.assertGreaterEqual(len(scenarios), 2)
        for path in scenarios:
            self.assertNotIn(path.name, self.derisk("check", path.parents[1], "--scenario", path).stderr)


class Evaluating(Planning):
    def own(self, trucks, weight):
        folder = self.tmp / "mine"
        folder.mkdir(exist_ok=True)
        (folder / "trips.csv").write_text(f"Period;Link;From;To;Vehicle;Count\r\n1;road;depot;town;truck;{trucks}\r\n")
        (folder / "loads.csv").write_text(
            f"period;link;from;to;vehicle;commodity;weight\n1;road;depot;town;truck;water;{weight}\n")
        (folder / "deliveries.csv").write_text(f"period;commodity;demand;weight\n2;water;town;{weight}\n")
        return folder

    def test_a_valid_plan_is_scored_beside_ours(self):
        said = self.derisk("evaluate", TINY, self.own(4, 40), "--work", 1).stdout
        self.assertRegex(said, r"cost +1,080 +1,000 +1,040\n")
        self.assertRegex(said, r"risk +40 +40 +20\nYour plan breaks no rule")

    def test_every_broken_rule_is_listed(self):
        done = self.derisk("evaluate", TINY, self.own(3, "37,5"), "--work", 1, "--out", self.tmp / "out", code=2)
        self.assertRegex(done.stderr, r"loads.csv:2: error: .* is overloaded: it carries 37.5 t and has room for 30")
        self.assertIn("must arrive in full, but gets 37.5 of its 40 t", done.stderr)
        self.assertRegex(done.stdout, r"cost +825 +1,000 +1,040\n")
        self.assertEqual(summary(self.tmp / "out")["own_plan"]["broken_rules"], 2)

    def test_items_cannot_be_shared_between_trucks(self):
        items = self.scenario('<set commodity="water" attribute="item-weight" value="4"/>')
        said = self.derisk("evaluate", TINY, self.own(4, 40), "--scenario", items, "--work", 1, code=2).stderr
        self.assertIn('carries 10 items of "water", but each of its 4 vehicles takes only 2 whole', said)

    def test_a_plan_that_cannot_be_read_is_refused_before_any_solving(self):
        folder = self.own(4, "many")
        for command in ("evaluate", TINY, folder), ("check", TINY, "--own-plan", folder):
            done = self.derisk(*command, code=2)
            self.assertIn("loads.csv:2: error: row 2, column G (weight)", done.stderr)
            self.assertEqual(done.stdout, "")

    def test_a_plan_is_scored_even_where_none_can_be_valid(self):
        fewer = self.scenario('<lose vehicle="truck" count="1"/>')
        done = self.derisk("evaluate", TINY, self.own(4, 40), "--scenario", fewer, "--work", 1, code=2)
        self.assertIn("lacks vehicles", done.stderr)
        self.assertRegex(done.stdout, r"cost +1,080\n")
