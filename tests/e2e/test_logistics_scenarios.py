"""Several scenarios in one run, and those that a re-plan keeps from the previous report."""

import json

from planning import Planning, tag
from support import FIXTURES, rows, summary

CASE = FIXTURES / "cases/closure-forgotten"
DAY_2, DAY_3 = (("--scenario", CASE / "scenarios" / name) for name in ("day2.xml", "day3.xml"))
MORE_RICE = tag("supply", commodity="rice", node="hub", weight=5)


def price(value):
    return tag("set", vehicle="truck", attribute="cost-per-km", value=value)


class Scenarios(Planning):
    def setUp(self):
        super().setUp()
        self.out, self.files = self.tmp / "out", 0

    def changes(self, *changes):
        self.files += 1
        path = self.tmp / f"news-{self.files}.xml"
        path.write_text(tag("scenario", *changes))
        return "--scenario", path

    def plan(self, *options, dataset=CASE, code=0):
        """Into the one report, which --now makes the previous one too. Returns the messages."""
        previous = ("--previous", self.out) if "--now" in options else ()
        return self.derisk("run", dataset, "--out", self.out, "--work", 0.05, "--jobs", 1, "--quiet", *previous,
                           *options, code=code).stderr

    def cost(self):
        return summary(self.out)["plans"]["nominal"]["cost"]

    def kept(self):
        return "".join((self.out / kept["file"]).read_text() for kept in summary(self.out)["scenarios"])

    def test_several_apply_in_order(self):
        self.plan(*DAY_2, *self.changes(price(3)), *self.changes(price(2)))
        self.assertEqual((self.cost(), summary(self.out)["scenario"]), (600, "The bridge has fallen; news-1; news-2"))

    def test_a_fallen_bridge_stays_down_until_it_is_forgotten(self):
        self.plan()
        self.plan("--now", 1, *DAY_2)
        self.plan("--now", 2, *DAY_3)
        self.assertEqual([row["link"] for row in rows(self.out / "plans/derisked/trips.csv")], ["detour"])
        self.assertEqual([row["weight"] for row in rows(self.out / "plans/derisked/deliveries.csv")], ["9"])
        self.plan("--now", 3, "--previous", self.out / "plans/derisked")
        self.assertEqual((self.cost(), summary(self.out)["standing"]["why"]), (300, "unchanged"))
        self.plan("--now", 3, "--forget-scenarios")
        self.assertEqual((self.cost(), summary(self.out)["scenarios"]), (50, []))

    def test_a_change_that_is_given_again_counts_once(self):
        news = self.changes(MORE_RICE, price(2), price(3))
        self.plan(*news)
        self.assertIn("news-1.xml:1: warning: supply", self.plan("--now", 1, *news))
        self.assertEqual((summary(self.out)["scenario"], summary(self.out)["standing"]["why"]), ("news-1", "unchanged"))
        reordered = tag("supply", weight=5, node="hub", commodity="rice")
        self.plan("--now", 2, *self.changes(reordered, price(2), price(3), MORE_RICE))
        self.assertEqual((self.kept().count("<supply"), self.kept().count("<set"), self.cost()), (2, 2, 150))

    def test_a_value_can_be_set_back(self):
        self.plan(*self.changes(price(2)))
        self.plan("--now", 1, *self.changes(price(3)))
        self.plan("--now", 2, *self.changes(price(2)))
        self.assertEqual(self.cost(), 100)

    def test_a_report_that_holds_only_the_name(self):
        self.plan(*DAY_2)
        old = summary(self.out)
        del old["scenarios"]
        (self.out / "summary.json").write_text(json.dumps(old))
        check = "check", CASE, "--previous", self.out, "--now", 1
        self.assertIn('warning: was made with the scenario "The bridge has fallen"', self.derisk(*check, *DAY_3).stderr)
        for remedy in DAY_2, ("--forget-scenarios",):
            self.assertNotIn("warning", self.derisk(*check, *remedy).stderr)

    def test_a_kept_change_that_no_longer_fits_says_how_to_drop_it(self):
        self.plan(*DAY_2)
        dataset = self.copy(CASE)
        (dataset / "network.xml").write_text((CASE / "network.xml").read_text().replace('"bridge"', '"ford"'))
        said = self.plan("--now", 1, dataset=dataset, code=2)
        self.assertRegex(said, r"(?s)out/kept-scenario-1.xml:1: error: .*--forget-scenarios")

    def test_typed_scenarios_replace_those_of_the_options_file(self):
        dataset = self.copy(CASE)
        (dataset / "options.txt").write_text("--scenario scenarios/day2.xml --scenario scenarios/day3.xml\n")
        self.plan(dataset=dataset)
        self.assertEqual(summary(self.out)["scenario"], "The bridge has fallen; A new request")
        self.plan(*DAY_3, dataset=dataset)
        self.assertEqual(self.cost(), 50)
