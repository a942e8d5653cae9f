"""What users stored with release 1.1 opens whole, and rolls on."""

from support import FIXTURES, rows, summary
from unattended import ProjectCase

STORED = FIXTURES / "release-1.1"
COSTS = ["cost", "money", "late_penalty", "shortfall_penalty"]
FIRST_REPORTS = {"keep-cheapest": "not-worth-it", "recommended": "recommended"}


def value_of(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


class StoredCase(ProjectCase):
    """A project with the stored datasets and reports."""

    def setUp(self):
        super().setUp()
        for dataset in (STORED / "data").iterdir():
            self.copy(dataset, f"data/{dataset.name}")
        self.call("tar", "-xf", STORED / "reports.tar.gz", "--no-same-owner", "-C", self.tmp)

    def roll(self, name, now):
        self.make(name, "CORES=1", f"OPTIONS=--now {now} --work 0.2 --stress-seconds 0 --frontier none")
        self.assert_whole(self.reports / name)
        self.assertEqual(list(self.reports.rglob("*.edited-*")), [])
        return summary(self.reports / name)

    def assert_same_costs(self, found, stored):
        for key in COSTS:
            self.assertAlmostEqual(found[key], stored[key], places=3, msg=key)


class Workbook(ProjectCase):
    def test_it_holds_all_that_its_xml_held(self):
        exported = []
        for source in ("every-column", "every-column.xlsx"):
            out = self.tmp / f"tables-{len(exported)}"
            self.derisk("export", STORED / "workbooks" / source, "--out", out)
            exported.append({path.name: [list(map(value_of, row.values())) for row in rows(path)]
                             for path in out.iterdir()})
        self.assertEqual(len(exported[0]["hazards.csv"]), 3)
        self.assertEqual(exported[1], exported[0])


class FirstReports(StoredCase):
    def test_their_plans_keep_their_costs(self):
        for name, verdict in FIRST_REPORTS.items():
            stored = summary(self.reports / name)
            self.assertEqual(stored["verdict"]["kind"], verdict)
            for side in ("nominal", "derisked"):
                out = self.solve(self.data / name, "--own-plan", self.reports / name / "plans" / side,
                                 "--stress-seconds", 0, "--frontier", "none", work=0.05, out=f"{name}-{side}")
                self.assert_same_costs(summary(out)["own_plan"], stored["plans"][side])
                self.assertEqual(summary(out)["own_plan"]["broken_rules"], 0)

    def test_the_recommended_plan_rolls_on(self):
        stored = summary(self.reports / "recommended")["plans"]["derisked"]
        (self.data / "recommended/actuals.csv").write_text("name,planned,left\n")
        rolled = self.roll("recommended", 2)
        self.assert_same_costs(rolled["previous"], stored)
        trips = rows(self.reports / "recommended/plans/derisked/trips.csv")
        self.assertEqual([(trip["period"], trip["count"]) for trip in trips], [("1", "4")])

    def test_a_report_that_keeps_the_cheapest_plan_rolls_on(self):
        (self.data / "keep-cheapest/actuals.csv").write_text("name,planned,left\n")
        rolled = self.roll("keep-cheapest", 1)
        self.assertEqual((rolled["now"], rolled["previous"]["broken_rules"]), (1, 0))


class Operation(StoredCase):
    def past(self, end):
        plan = self.reports / "operation/plans/derisked"
        return {name: sorted(tuple(row.items()) for row in rows(plan / name) if int(row["period"]) < end)
                for name in ("trips.csv", "legs.csv", "manifest.csv")}

    def test_without_news_its_plan_and_its_past_stay(self):
        stored, past = summary(self.reports / "operation"), self.past(5)
        rolled = self.roll("operation", 5)
        self.assert_same_costs(rolled["previous"], stored["plans"]["derisked"])
        self.assertEqual(rolled["previous"]["broken_rules"], 0)
        self.assertEqual(rolled["replan"]["happened"], [])
        self.assertEqual(self.past(5), past)

    def test_it_takes_in_the_next_row(self):
        past = self.past(4)
        with open(self.data / "operation/actuals.csv", "a", encoding="utf-8") as file:
            print("truck-6,2026-09-27 00:00,,,yes,,,", file=file)
        happened, = self.roll("operation", 5)["replan"]["happened"]
        self.assertIn("truck-6", happened)
        self.assertEqual(self.past(4), past)
        legs = rows(self.reports / "operation/plans/derisked/legs.csv")
        self.assertEqual(sorted(leg["name"] for leg in legs if leg["period"] == "4"), ["truck-1", "truck-5"])
