"""A report names one plan to use, and its pages, a roll and a what-if all go on from that plan.

These run with the default guard and on all cores, as users do."""

import zipfile

from planning import tag
from report_checks import Page, ReportCase
from support import DATA, FIXTURES, contents, replace, rows, summary
from unattended import ProjectCase

KEEP_CHEAPEST = FIXTURES / "release-1.1/data/keep-cheapest"
NOT_IN_USE = "not the plan in use"


def trips(folder, before=10**6):
    return sorted((int(row["period"]), row["link"], int(row["count"]))
                  for row in rows(folder / "trips.csv") if int(row["period"]) < before)


class UseCase(ReportCase, ProjectCase):
    def run_on(self, dataset, *options, out="out"):
        self.derisk("run", dataset, "--out", self.tmp / out, "--work", 0.3, "--quiet", *options)
        return self.tmp / out

    def write(self, name, network, goods, periods):
        folder = self.data / name
        folder.mkdir()
        (folder / "network.xml").write_text(
            tag("network", network, start="2026-09-26T00:00", period_hours=24, periods=periods, currency="USD"))
        (folder / "commodities.xml").write_text(tag("commodities", goods))
        return folder

    def two_bridges(self):
        """Each town's 40 t cost 400, and 1,200 more if its bridge falls first. Sending them ahead costs 16 for the
        bridge that falls at a chance of 30%, and 48 for the one that does at 1%."""
        network, hazards, demands = tag("node", id="hub"), "", ""
        for town, holding in ("east", 0.2), ("west", 0.6):
            network += tag("node", id=town, holding_cost=holding)
        for town, chance in ("east", 0.3), ("west", 0.01):
            network += "".join(tag("link", id=f"{town}-{way}", from_="hub", to=town, mode="road", hours=24,
                                   cost_per_trip=price) for way, price in (("bridge", 100), ("detour", 400)))
            hazards += tag("hazard", id=town, link=f"{town}-bridge", from_=2, chance=chance)
            demands += tag("demand", id=town, node=town, weight=40, not_before=4, due=4, latest=4)
        network += tag("vehicle", id="truck", mode="road", capacity=10, hired="true") + hazards
        goods = tag("commodity", tag("supply", node="hub", weight=80), demands, id="rice")
        return self.write("bridges", network, goods, 5)

    def assert_pages_follow(self, out, folder, title):
        """The menu's sheets are that plan's, and every other plan's say that they are not to be driven."""
        result = summary(out)
        self.assertEqual(result["use"], f"plans/{folder}")
        sheets = Page(out / "sheets.html")
        self.assertIn(f"Sheets: {title}", sheets.text)
        self.assertNotIn(NOT_IN_USE, sheets.text)
        self.assertIn(f"plans/{folder}/plan.xlsx", sheets.values("href"))
        self.assertEqual({link.split("/")[1] for link in sheets.values("href") if link.startswith("sheets/")}, {folder})
        for sheet in out.glob("sheets/*/*.html"):
            other = out / "plans" / sheet.parent.name
            is_other = trips(other) != trips(out / result["use"])
            self.assertEqual(NOT_IN_USE in sheet.read_text(), is_other, sheet)
            self.assertEqual(NOT_IN_USE in Page(out / f"{other.name}-sheets.html").text, is_other, other)
            with zipfile.ZipFile(other / "plan.xlsx") as book:
                self.assertEqual(any(b"Not in use" in book.read(part) for part in book.namelist()), is_other, other)
        self.assertIn(f"Deliveries of the {title[0].lower()}{title[1:]}", Page(out / "deliveries.html").text)
        self.assertIn(result["verdict"]["lead"], Page(out / "brief.html").text)
        self.check_totals(out)

    def assert_runs_go_on(self, dataset, out, *options):
        """A roll keeps that plan, as history and ahead, and a what-if is priced against it."""
        result = summary(out)
        plan = out / result["use"]
        cost = next(p["cost"] for p in (*result["frontier"], *({**p, "folder": f"plans/{side}"}
                    for side, p in result["plans"].items())) if p["folder"] == result["use"])
        rolled = self.run_on(dataset, "--previous", out, "--now", 2, *options, out="rolled")
        self.assertEqual(trips(rolled / summary(rolled)["use"]), trips(plan))
        self.assertEqual(summary(rolled)["verdict"]["lead"], "Keep to the previous plan: no trip changes.")
        again = self.run_on(dataset, "--previous", rolled, "--now", 3, *options, out="again")
        self.assertEqual(trips(again / summary(again)["use"]), trips(plan))
        renamed = tag("set", node=rows(plan / "trips.csv")[0]["from"], attribute="name", value="Renamed")
        (self.tmp / "same.xml").write_text(tag("scenario", renamed))
        what_if = self.run_on(dataset, "--scenario", self.tmp / "same.xml", "--base", out, *options, out="what-if")
        self.assertAlmostEqual(summary(what_if)["base"]["cost"], cost)


class Advice(UseCase):
    def test_keep_the_cheapest_plan(self):
        out = self.run_on(KEEP_CHEAPEST)
        self.assertRegex(summary(out)["verdict"]["lead"], "^Keep the cheapest plan")
        self.assertEqual([p["expected_cost"] for p in summary(out)["plans"].values()], [406, 416])
        self.assertEqual(trips(out / "plans/nominal"), [(3, "bridge", 4)])
        self.assertRegex(Page(out / "index.html").text,
                         r"harm \(USD\)\s*6\s*in the cheapest plan\s*Money \(USD\)\s*400")
        self.assert_pages_follow(out, "nominal", "Cheapest plan")
        self.assert_runs_go_on(KEEP_CHEAPEST, out)

    def test_with_chances_the_least_expected_cost(self):
        dataset = self.two_bridges()
        out = self.run_on(dataset, "--budget", "10%")
        result = summary(out)
        self.assertEqual([round(p["expected_cost"], 3) for p in (*result["plans"].values(), result["frontier"][1])],
                         [800 + 180 + 6, 864, 816 + 6])
        self.assertEqual(result["verdict"]["lead"], "Use the option “Budget 2%”: the expected harm "
                                                    "falls from 186 to 6 USD, for 16 USD more (2%).")
        self.assertIn("The de-risked plan would cost another 48 USD, which does not pay on average.",
                      result["verdict"]["points"])
        self.assertEqual(result["stress"][1]["option-2"]["extra_cost"], 1200)
        self.assert_pages_follow(out, "option-2", "Option “Budget 2%”")
        self.assert_runs_go_on(dataset, out, "--budget", "10%")
        self.check_plans(dataset, out)
        self.check_in_browser(out / "index.html", out / "derisked.html")

    def test_without_chances_the_cheapest_plan_with_nine_tenths_of_the_fall(self):
        """Forty trucks go ten a day for 12% more, eleven for 10.8%, and fourteen for 7.6%."""
        dataset = self.copy(DATA / "tiny")
        replace(dataset / "network.xml", 'count="4"', 'count="40"')
        for _ in "supply", "demand":
            replace(dataset / "commodities.xml", 'weight="40"', 'weight="400"')
        options = "--budget", "12%", "--frontier", "7.6%,11%"
        result = summary(out := self.run_on(dataset, *options))
        self.assertEqual([round(p["risk"]) for p in (*result["frontier"], result["plans"]["derisked"])],
                         [140, 110, 100])
        self.assertIn("The de-risked plan would cost another 120 USD, for the last 3.3% of its fall in risk.",
                      result["verdict"]["points"])
        self.assertIsNone(result["plans"]["nominal"]["expected_cost"])
        self.assert_pages_follow(out, "option-2", "Option “Budget 11%”")
        self.assert_runs_go_on(dataset, out, *options)

    def test_next_to_nothing_is_not_recommended(self):
        """The trucks hold 200 t and 0.1 t, and the small one's trip is free."""
        network = tag("node", id="a") + tag("node", id="b")
        network += tag("link", id="ab", from_="a", to="b", mode="road", hours=24)
        one = tag("available", node="a", count=1)
        network += tag("vehicle", one, id="big", mode="road", capacity=200, cost_per_trip=900)
        network += tag("vehicle", one, id="cart", mode="road", capacity=0.1, cost_per_trip=0.01)
        need = tag("demand", id="b", node="b", weight=200)
        goods = tag("commodity", tag("supply", node="a", weight=200), need, id="rice")
        for options in (), ("--theta", 5):
            result = summary(self.run_on(self.write(f"crumb{len(options)}", network, goods, 3), *options))
            self.assertAlmostEqual(result["plans"]["derisked"]["risk"], 199.9)
            self.assertEqual(result["use"], "plans/nominal")

    def test_after_news_the_margin_is_on_expected_cost(self):
        """Sending the rice ahead costs 16, and the chance of 1,200 in damage rises from 1% to 2%, or to 30%."""
        out = self.run_on(KEEP_CHEAPEST)
        for chance, why, period in ("0.02", "unbeaten", 3), ("0.3", "dearer", 1):
            dataset = self.copy(KEEP_CHEAPEST, f"chance-{chance}")
            replace(dataset / "network.xml", '"0.01"', f'"{chance}"')
            result = summary(rolled := self.run_on(dataset, "--previous", out, "--now", 1, out="rolled"))
            self.assertEqual(result["standing"]["why"], why)
            self.assertEqual(trips(rolled / result["use"]), [(period, "bridge", 4)])

    def test_the_budget_caps_cash(self):
        """A truck costs 100 and is late for 50, or costs 155 and is on time: each that changes costs only 5 more."""
        network = tag("node", id="a") + tag("node", id="b")
        network += tag("link", id="slow", from_="a", to="b", mode="road", hours=48, cost_per_trip=100)
        network += tag("link", id="fast", from_="a", to="b", mode="road", hours=24, cost_per_trip=155)
        network += tag("vehicle", id="truck", mode="road", capacity=10, hired="true")
        goods = tag("commodity", tag("supply", node="a", weight=40), tag("demand", id="b", node="b", weight=40, due=1),
                    id="rice", late_penalty=5)
        dataset = self.write("cash", network, goods, 2)
        for way in (), ("--no-cbc",), ("--no-heuristics",):
            result = summary(out := self.run_on(dataset, "--budget", "15%", "--frontier", "5%,30%", *way))
            found = [(p["money"], round(p["risk"], 3)) for p in (*result["plans"].values(), *result["frontier"])]
            self.assertEqual(found, [(400, 40), (455, 30), (400, 40), (510, 20)], way)
            self.check_plans(dataset, out)


class PlannersChoice(UseCase):
    def test_it_renews_the_pages_and_nothing_else(self):
        dataset = self.two_bridges()
        out = self.run_on(dataset, "--budget", "10%")
        before, files = summary(out), contents(out)
        moved = dataset.rename(self.tmp / "elsewhere")
        for folder, title in ("derisked", "De-risked plan"), ("nominal", "Cheapest plan"):
            self.derisk("use", out, folder)
            result = summary(out)
            self.assertEqual(result["verdict"]["lead"], f"Use the {title.lower()}: the planner chose it, in place of "
                                                        "the option “Budget 2%” that derisk recommends.")
            self.assertEqual((result["use_by"], result["advised"]), ("planner", "plans/option-2"))
            for key in "run", "plans", "frontier", "stress", "dataset_crc32":
                self.assertEqual(result[key], before[key], key)
            self.assert_pages_follow(out, folder, title)
            self.assert_runs_go_on(moved, out, "--budget", "10%")
        self.derisk("use", out, before["use"])
        self.assertEqual({name for name, text in contents(out).items() if text != files.get(name)}, set())

    def test_a_re_plan_and_a_what_if_keep_their_pages(self):
        dataset = self.copy(DATA / "small")
        out = self.run_on(dataset)
        first = next(leg for leg in rows(out / summary(out)["use"] / "legs.csv") if leg["period"] == "0")
        (self.tmp / "news.csv").write_text(f"name,planned,cancelled,note\n{first['name']},0,yes,no fuel\n")
        (self.tmp / "closed.xml").write_text(tag("scenario", tag("close", link="pass", from_=4)))
        scenario = "--scenario", self.tmp / "closed.xml"
        news = ("--actuals", self.tmp / "news.csv")
        for name, options in (("rolled", ("--previous", out, "--now", 2, *news, "--freeze", 6)),
                              ("what-if", ("--base", out, "--own-plan", out / "plans/nominal"))):
            report = self.run_on(dataset, *scenario, *options, out=name)
            before = summary(report)
            self.derisk("use", report, "nominal")
            self.assert_pages_follow(report, "nominal", "Cheapest plan")
            self.derisk("use", report, before["use"])
            after = summary(report)
            self.assertEqual({key for key in before if before[key] != after[key]} - {"reasons", "peak"}, set(), name)

    def test_make_keeps_it_and_the_index_follows(self):
        self.copy(KEEP_CHEAPEST, "data/flood")
        self.make("flood")
        out = self.reports / "flood"
        self.derisk("use", out, "derisked")
        for options in (), ("OPTIONS=--history 5",):
            self.assertIn("the planner chose it", Page(self.reports / "index.html").text)
            self.make("flood", *options)
            self.assert_pages_follow(out, "derisked", "De-risked plan")
            self.assert_whole(out)
        self.assertEqual(list(self.reports.rglob("*.edited-*")), [])

    def test_news_does_not_overrule_it(self):
        dataset = self.copy(DATA / "tiny")
        out = self.run_on(dataset)
        self.derisk("use", out, "nominal")
        replace(dataset / "network.xml", 'count="4"', 'count="5"')
        result = summary(self.run_on(dataset, "--previous", out, "--now", 0, out="rolled"))
        self.assertEqual((result["standing"]["why"], result["use_by"]), ("unbeaten", "planner"))

    def test_a_wrong_name_changes_nothing(self):
        out = self.run_on(DATA / "tiny", "--frontier", "none")
        files = contents(out)
        self.assertIn('has no plan "option-1"; it has derisked, nominal',
                      self.derisk("use", out, "option-1", code=2).stderr)
        self.assertIn("is no report", self.derisk("use", self.data, "nominal", code=2).stderr)
        blend = self.run_on(DATA / "feed-blend", out="lp")
        self.assertIn("no plans to choose from", self.derisk("use", blend, "nominal", code=2).stderr)
        self.assertEqual(contents(out), files)


class StoredByRelease11(UseCase):
    def setUp(self):
        super().setUp()
        self.call("tar", "-xf", FIXTURES / "release-1.1/reports.tar.gz", "--no-same-owner", "-C", self.tmp)

    def goes_on_from(self, name):
        dataset, report = KEEP_CHEAPEST.with_name(name), self.reports / name
        (self.tmp / "same.xml").write_text(tag("scenario", tag("set", node="hub", attribute="name", value="Hub")))
        what_if = self.run_on(dataset, "--scenario", self.tmp / "same.xml", "--base", report, out="what-if")
        rolled = self.run_on(dataset, "--previous", report, "--now", 4, out="rolled")
        self.assert_pages_follow(rolled, "derisked", "De-risked plan")
        return summary(what_if)["base"]["cost"], trips(rolled / "plans/derisked")

    def test_its_verdict_names_the_plan(self):
        self.assertEqual(self.goes_on_from("keep-cheapest"), (400, [(3, "bridge", 4)]))
        self.assertEqual(self.goes_on_from("recommended"), (416, [(1, "bridge", 4)]))

    def test_the_planners_choice_is_recorded_and_shown(self):
        self.derisk("use", self.reports / "recommended", "nominal")
        self.assertIn("The plan in use is now “nominal”", Page(self.reports / "recommended/index.html").text)
        self.assertEqual(self.goes_on_from("recommended"), (400, [(3, "bridge", 4)]))
        self.copy(KEEP_CHEAPEST.with_name("recommended"), "data/recommended")
        self.make("recommended")
        self.assertEqual(list(self.reports.rglob("*.edited-*")), [])
