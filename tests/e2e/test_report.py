"""The pages of a logistics run, as a director and a dispatcher read them."""

import csv
import re
import shutil
import struct
import tempfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

from report_checks import Page, ReportCase, table
from support import DATA, contents, replace, summary

SMALL, TINY = DATA / "small", DATA / "tiny"
WORK = 0.3  # the pages need valid plans, not the best


class SmallReport(ReportCase):
    """One run of data/small, which these tests only read."""

    def setUp(self):
        super().setUp()
        cls = type(self)
        if not hasattr(cls, "out"):
            cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory(prefix="derisk-test-")))
            cls.out = self.solve(SMALL, "--keep", cls.folder / "keep", work=WORK, out=cls.folder / "out")

    def test_the_first_page_keeps_its_order(self):
        page = Page(self.out / "index.html")
        order = ["verdict", "table-stress", "chart-nominal-largest", "chart-derisked-largest", "chart-sorted",
                 "chart-cumulative", "table-top-k", "chart-frontier", "table-options", "table-plans-costs",
                 "table-plans-deliveries", "table-shortfalls", "grounds"]
        self.assertEqual([name for name in page.values("id") if name in order], order)
        said = summary(self.out)
        for text in (said["verdict"]["text"], said["run"]["checksum"], said["version"], f"--work {WORK}",
                     "Invented, to show every part of format 1."):
            self.assertIn(text, page.text)
        for row in table(self.out, "nominal-largest"):
            self.assertRegex(row["Where and when"], r"\w → .* · 2026-09-\d\d \d\d:00$")

    def test_all_totals_agree(self):
        self.check_totals(self.out)

    def test_every_page_passes_in_a_browser(self):
        self.check_in_browser(*self.out.glob("*.html"))

    def test_every_chart_is_sharp_and_has_its_finding_table_and_csv(self):
        shown = set()
        for path in set(self.out.glob("*.html")) - {self.out / "brief.html"}:
            page = Page(path)
            for image in (attributes for tag, attributes in page.elements if tag == "img"):
                size = struct.unpack(">II", (self.out / image["src"]).read_bytes()[16:24])
                self.assertEqual(size, (2 * int(image["width"]), 2 * int(image["height"])))
                self.assertIn(re.sub(r"^(Cheapest|De-risked)\. ", "", image["alt"]), page.text)
                shown.add(self.out / image["src"])
            self.assertEqual(page.values("class").count("csv"), len(page.tables))
            self.assertTrue(all(lines for card, lines in page.tables.items() if card.startswith("chart-")))
        self.assertEqual(shown, set(self.out.glob("charts/*.png")))

    def test_the_summary_to_forward_names_no_place_and_no_time(self):
        text = Page(self.out / "brief.html").text
        self.assertIn(summary(self.out)["verdict"]["lead"], text)
        places = re.findall(r'<node id="\w+" name="([^"]+)"', (SMALL / "network.xml").read_text(encoding="utf-8"))
        self.assertEqual(len(places), 6)
        self.assertEqual([word for word in [*places, "→", "2026-09-2", "mountains"] if word in text], [])

    def test_the_manual_lists_every_file_and_key(self):
        manual = (DATA.parent / "reports/README.md").read_text(encoding="utf-8")
        said = summary(self.out)
        names = [*said, *said["plans"]["nominal"], *said["frontier"][0], *said["reasons"][0], *said["run"],
                 *(re.sub(r"-\d+", "-N", path.name) for path in self.out.glob("[!.]*.*"))]
        self.assertEqual([name for name in names if f"`{name}`" not in manual], [])

    def test_a_scenario_is_compared_with_its_base(self):
        out = self.solve(SMALL, "--scenario", SMALL / "scenarios/pass-closed.xml", "--base", self.out, work=WORK)
        said, base = summary(out), summary(self.out)["plans"]["derisked"]
        for key in "cost", "risk", "undelivered":
            self.assert_near(said["base"][key], base[key], key)
        self.assertEqual(said["scenario"], "The pass stays closed")
        self.assertGreater(said["base"]["broken_rules"], 0)
        self.assertEqual(len(table(out, "scenario")), said["base"]["changed_departures"])
        self.assertIn("Rice for Isla Pequeña (new)", [row["Demand"] for row in table(out, "scenario-demands")])
        self.assertIn("A landslide blocks the pass", Page(out / "index.html").text)
        self.check_totals(out)
        self.check_in_browser(out / "scenario.html")

    def test_planning_again_from_the_same_data_lists_no_change(self):
        out = self.solve(SMALL, "--previous", self.out, "--now", "2026-09-26T06:00", work=WORK)
        self.assertEqual(table(out, "replan"), [])
        self.assertRegex(summary(out)["verdict"]["text"], "^Keep to the previous plan: no trip changes")
        self.check_totals(out)

    def test_planning_again_lists_what_changed_from_now_on(self):
        data = self.copy(SMALL)
        replace(data / "commodities.xml", '<demand id="highlands" node="highlands" weight="16"',
                '<demand id="port" node="port" weight="9" not-before="8"/><demand id="highlands" node="highlands" '
                'weight="16"')
        replace(data / "commodities.xml", '<supply node="junction"',
                '<supply node="capital" weight="20" ready="6"/><supply node="junction"')
        out = self.solve(data, "--previous", self.out, "--now", "2026-09-26T12:00", work=WORK)
        changes = table(out, "replan")
        self.assertEqual(len(changes), summary(out)["previous"]["changed_departures"])
        self.assertGreaterEqual(min(row["Leaves"] for row in changes), "2026-09-26 12:00")
        self.assertIn("Capital", [row["Route"].split(" → ")[0] for row in changes if "Rice" in row["New cargo"]])
        self.check_totals(out)
        self.check_in_browser(out / "replan.html")


class OtherReports(ReportCase):
    def test_the_drill_and_the_other_exposures_match_the_plans_worked_by_hand(self):
        out = self.solve(TINY)
        self.assertEqual([(row["Exposure"], row["Cheapest"], row["De-risked"], row["Flag"])
                          for row in table(out, "exposures")],
                         [("Departure (t)", "40", "20", ""), ("Corridor (t)", "40", "20", ""),
                          ("Mean site stock (t)", "0", "20", "worse")])
        drill = [(row["Plan"], row["Loss"], row["Where"], row["Bound for"]) for row in table(out, "drill")]
        self.assertIn(("Cheapest", "Departure", "Depot → Town", "Town, 40 t (Drinking water)"), drill)
        self.assertIn(("De-risked", "Site", "Depot", "Town, 20 t (Drinking water)"), drill)
        self.assertRegex(summary(out)["verdict"]["text"], "What gets worse: .*fullest site.* from 0 to 20 t")

    def test_an_own_plan_stands_beside_ours(self):
        own = self.tmp / "own"
        own.mkdir()
        (own / "trips.csv").write_text("period,link,from,to,vehicle,count\n1,road,depot,town,truck,3\n")
        (own / "loads.csv").write_text("period,link,from,to,vehicle,commodity,weight\n"
                                       "1,road,depot,town,truck,water,40\n")
        (own / "deliveries.csv").write_text("period,commodity,demand,weight\n2,water,town,40\n")
        out = self.solve(TINY, "--own-plan", own)
        self.assertEqual(list(table(out, "own-costs")[1].values()), ["Money (USD)", "750", "1000", "1000", "250"])
        self.assertRegex(Page(out / "own.html").text, r"Your plan breaks 1 rule.*\.csv, line 2: ")
        self.check_in_browser(out / "own.html")

    def test_a_base_that_is_no_report_is_left_out_with_a_warning(self):
        (self.tmp / "more.xml").write_text('<scenario><gain vehicle="truck" node="depot" count="1"/></scenario>')
        out = self.solve(TINY, "--scenario", self.tmp / "more.xml", "--base", TINY)
        self.assertIsNone(summary(out)["base"])
        self.assertIn("the comparison with it is left out", Page(out / "index.html").text)

    def test_a_target_and_the_peak_are_said_in_words(self):
        out = self.solve(TINY, "--target", "0.05,0.5,0.75")
        said, text = summary(out), Page(out / "index.html").text
        self.assertEqual(said["target"]["outcome"], "achieved")
        for words in said["target"]["text"], said["peak"]["name"], said["peak"]["cause"]:
            self.assertIn(words, text)

    def test_a_dataset_that_asks_for_nothing_has_a_whole_report(self):
        data = self.copy(TINY)
        replace(data / "commodities.xml", 'node="town" weight="40"', 'node="town" weight="0"')
        out = self.solve(data)
        self.assertEqual(summary(out)["verdict"]["kind"], "nothing-found")
        self.check_totals(out)
        for path in out.glob("*.html"):
            self.assertNotRegex(Page(path).text, r"\b(nan|inf|null)\b")

    def test_a_likely_slip_in_the_input_reaches_the_page(self):
        data = self.copy(TINY)
        replace(data / "network.xml", ' hours="24"', ' hours="0.5"')
        self.assertRegex(Page(self.solve(data) / "index.html").text, r"network.xml, line \d+: .*30 minutes")

    def test_users_text_stays_text(self):
        data = self.copy(TINY)
        names = {"Four trucks to town": '</title><script>alert("x")</script>', "Depot": "=1+1 & 'Ñandú' <b>",
                 "Town": "@東京 القاهرة " + "W" * 80, "Truck": '+"Ütő", <img src=x onerror=alert(1)>',
                 "Drinking water": "-2;{{name}} %s%n <!--/notice-->"}
        for old, new in names.items():
            replace(data / ("commodities.xml" if old == "Drinking water" else "network.xml"), f'name="{old}"',
                    f"name={quoteattr(new)}")
        replace(data / "network.xml", 'weight-unit="t" currency="USD"', 'weight-unit="&lt;i>" currency="=€"')
        done = self.derisk("run", data, "--out", self.tmp / "out", "--work", 1, "--jobs", 1, "--quiet")
        self.assertNotIn("no room", done.stderr)
        out = self.tmp / "out"
        for name in names.values():
            self.assertIn(name, Page(out / "derisked.html").text)
        for path in out.glob("*.html"):
            tags = [tag for tag, _ in Page(path).elements]
            self.assertEqual((tags.count("script") <= 1, "b" in tags, "i" in tags), (True, False, False), path)
        for path in out.glob("tables/*.csv"):
            for line in csv.reader(path.read_text(encoding="utf-8-sig").splitlines()):
                self.assertEqual([cell for cell in line if re.match(r"\s*[=+@-]", cell)
                                  and not re.fullmatch(r"-[\d.e+-]+", cell)], [], path)
        self.assertEqual(table(out, "derisked-by-day")[0]["Vehicle"], "'" + names["Truck"])
        self.check_in_browser(out / "index.html", out / "derisked.html", out / "brief.html")

    def test_rendering_reads_only_result_files(self):
        keep = self.tmp / "keep"
        stage = TINY, "--keep", keep, "--work", 1, "--jobs", 1, "--quiet"
        self.derisk("report", *stage)
        before = contents(keep / "report/public")
        for solved in "model", "nominal", "cuts", "resolve", "stress":
            shutil.rmtree(keep / solved)
            (keep / solved).mkdir()
        (keep / "charts.done").unlink()
        self.derisk("report", *stage)
        self.assertEqual(contents(keep / "report/public"), before)

    def test_the_index_history_and_stale_mark_follow_the_runs(self):
        data, reports = self.copy(TINY, "data/tiny"), self.tmp / "reports"
        index = "index", reports, "tiny", "--mark-stale"
        run = "run", data, "--keep", reports / ".work/tiny", "--out", reports / "tiny", "--work", 1, "--jobs", 1
        self.derisk(*run)
        self.derisk(*run, "--budget", "12%")
        self.assertEqual([row["De-risked risk"] for row in table(reports / "tiny", "history")], ["20", "10"])
        replace(data / "network.xml", 'capacity="10"', 'capacity="-10"')
        self.derisk(*run, code=2)
        self.derisk(*index, code=None)
        for path in (reports / "tiny").glob("*.html"):
            self.assertIn("This report is stale", Page(path).text)
            self.assertEqual("network.xml" in Page(path).text, path.name != "brief.html")
        self.assertIn("chart-history-risk", Page(reports / "tiny/index.html").values("id"))
        self.assertRegex(Page(reports / "index.html").text, "falls from 40 to 10 t.*under an hour old.*Stale")
        self.check_in_browser(reports / "index.html", reports / "tiny/brief.html")
