"""The sheets for vehicles and sites, the plan's workbook, and the filters of the load plan."""

import html
import json
import re
import zipfile
from collections import Counter
from xml.etree import ElementTree

from planning import Planning, tag
from report_checks import BROWSER, Page, ReportCase, table
from support import DATA, FIXTURES, rows

STEP = re.compile(r"<section(.*?)><h2><time>(.*?)</time> <strong>(.*?)</strong> <span>(.*?)</span>(.*?)</section>",
                  re.DOTALL)
LINE = re.compile(r"<li><i>(.*?)</i> <i>(.*?)</i> <i>for (.*?)(?: · (.*?))?</i>")


def steps(out, kind):
    """(whose sheet, action, detail, is history, [(weight, item, destination, request)]) for each step."""
    for path in sorted(out.glob(f"sheets/derisked/{kind}-*.html"), key=lambda p: int(p.stem.split("-")[1])):
        for sheet in path.read_text(encoding="utf-8").split("<article")[1:]:
            who = html.unescape(re.search("<h1>([^<]*)", sheet)[1]).strip()
            for past, _, action, detail, body in STEP.findall(sheet):
                lines = [(float(re.search(r"([\d.]+) t\)?$", amount)[1]), *rest)
                         for amount, *rest in LINE.findall(body)]
                yield who, action, detail, bool(past), lines


def goods(name, not_before=None, **terms):
    return tag("commodity", tag("supply", node="quay", weight=2),
               tag("demand", id=f"for-{name}", node="isle", weight=2, not_before=not_before), id=name, **terms)


def worksheet(path, number):
    with zipfile.ZipFile(path) as book:
        texts = ["".join(text.itertext()) for text in ElementTree.fromstring(book.read("xl/sharedStrings.xml"))]
        grid = [{re.sub(r"\d", "", cell.get("r")): texts[int(cell[0].text)] if cell.get("t") == "s"
                 else float(cell[0].text) for cell in row if len(cell)}
                for row in ElementTree.fromstring(book.read(f"xl/worksheets/sheet{number}.xml")).iterfind(".//{*}row")]
    return [{grid[0][column]: value for column, value in row.items()} for row in grid[1:]]


class Sheets(Planning, ReportCase):
    def run_quickly(self, dataset, *options, **settings):
        return self.solve(dataset, "--stress-seconds", 0, *options, **{"work": 0.05, **settings})

    def assert_same_sums(self, found, expected):
        self.assertTrue(expected)
        for key in {*found, *expected}:
            self.assertAlmostEqual(found[key], expected[key], delta=0.01, msg=key)

    def test_they_and_the_workbook_add_up_to_the_plan_files(self):
        out = self.run_quickly(DATA / "small", work=0.2)
        plan = out / "plans/derisked"
        legs, manifest = rows(plan / "legs.csv"), rows(plan / "manifest.csv")
        carried, on_board, made, moved = Counter(), Counter(), Counter(), Counter()
        places = {row["Request"]: row["Demand"].split(" for ")[1] for row in table(out, "demands")}
        items = {one.get("id"): one.get("name") for one in ElementTree.parse(DATA / "small/commodities.xml").getroot()}
        for name, action, detail, _, lines in steps(out, "vehicle"):
            self.assertEqual(len({line[1:3] for line in lines}), len(lines))
            if len(lines) > 1:
                self.assertAlmostEqual(float(detail.removesuffix(" t in all")), sum(line[0] for line in lines), 1)
            for weight, item, place, _ in lines:
                request = place, item
                verb, site = action.split(" at ")
                on_board[name, request] += weight if verb == "Load" else -weight
                moved[site, verb, name, request] += weight
            if "→" in action:
                made[name] += 1
                carried.update({(name, made[name], r): w for (n, r), w in on_board.items() if n == name})
        self.assertEqual(made, Counter(leg["name"] for leg in legs))
        self.assertLess(max(map(abs, on_board.values())), 0.01)
        listed = Counter()
        for row in manifest:
            number = sum(leg["name"] == row["name"] and int(leg["period"]) <= int(row["period"]) for leg in legs)
            listed[row["name"], number, (places[row["demand"]], items[row["commodity"]])] += float(row["weight"])
        self.assert_same_sums(carried, listed)

        at_sites, handed, delivered, booked = Counter(), Counter(), Counter(), Counter()
        for site, action, _, _, lines in steps(out, "site"):
            verb, _, names = action.replace("each of ", "").partition(" ")
            for weight, item, place, _ in lines:
                request = place, item
                handed[request] += weight * (verb == "Hand")
                at_sites.update({(site, verb, name, request): weight for name in names.split(", ") if verb != "Hand"})
        for row in rows(plan / "deliveries.csv"):
            delivered[places[row["demand"]], items[row["commodity"]]] += float(row["weight"])
        self.assert_same_sums(at_sites, moved)
        self.assert_same_sums(handed, delivered)

        book = [worksheet(plan / "plan.xlsx", number) for number in (1, 2, 3, 4)]
        self.assertEqual(Counter(row["Vehicle"] for row in book[0]), made)
        self.assertCountEqual([(row["Vehicle"], row["Request"], round(row["Weight (t)"], 4)) for row in book[1]],
                              [(row["name"], row["demand"], round(float(row["weight"]), 4)) for row in manifest])
        for row in book[2]:
            booked[row["Site"], row["Task"], row["Vehicle"], (places[row["Request"]], row["Item"])] += row["Weight (t)"]
        self.assert_same_sums(booked, moved)
        self.assertAlmostEqual(sum(row["Weight (t)"] for row in book[3]), delivered.total(), places=4)

    def test_one_helicopter_is_full_by_volume_on_three_days_and_its_past_is_marked(self):
        dataset = FIXTURES / "cases/one-helicopter"
        out = self.run_quickly(dataset, "--previous", self.run_quickly(dataset), "--now", 4, out="again")
        found = list(steps(out, "vehicle"))
        self.assertEqual({step[0] for step in found}, {"heli-1"})
        self.assertEqual([(past, lines) for _, action, _, past, lines in found if action == "Load at a"],
                         [(past, [(1, "blankets", "b", "SRF-1")]) for past in (True, False, False)])
        self.assertEqual(sum("100% full by volume" in step[2] for step in found), 3)
        self.assertEqual((out / "sheets.html").read_text().count("vehicle-1.html#"), 3)

    def depot(self):
        """Each of 12 trucks and 12 light trucks takes three requests to a town, and goes back."""
        fleets = "".join(
            tag("vehicle", tag("available", node="depot", count=12, until=8), id=name, mode="road", capacity=3,
                cost_per_trip=1) for name in ("truck", "light-truck"))
        demands = (tag("demand", id=f"SRF-{i}", node="town", quantity=40, latest=2) for i in range(72))
        return self.dataset(
            tag("node", id="depot") + tag("node", id="town")
            + tag("link", id="road", from_="depot", to="town", mode="road", hours=11, both_ways="true") + fleets,
            tag("commodity", tag("supply", node="depot", weight=72), *demands, id="rice", item_weight=0.025,
                unit="bag"), periods=8, hours=6)

    def test_units_hours_paper_and_filters(self):
        out = self.run_quickly(self.depot())
        self.assertIn("<i>120 bags (3 t)</i>", (out / "sheets/derisked/site-1.html").read_text())
        self.assertEqual([row["Hours"] for row in table(out, "derisked-types")], ["264", "264"])

        self.check_in_browser(out / "sheets.html")
        seen = json.loads(self.call("node", BROWSER / "sheets.mjs", out).stdout)
        for kind in "site", "vehicle":
            self.assertEqual(seen[kind], {"pages": 1, "shown": 1, "width": 390, "findings": []}, kind)
        self.assertEqual(seen["typed"], {"vehicles": ["truck-1"], "controls": ["truck #1"],
                                         "stated": "Filtered by “truck #1”. 2 of 48 rows; Load (t): 3.",
                                         "csv": "CSV of all rows"})
        self.assertEqual(seen["back"], seen["typed"])
        self.assertEqual(seen["chosen"]["vehicles"], ["light-truck-1"])
        self.assertEqual(seen["printed"], ["table-derisked-by-vehicle",
                                           "Filtered by Vehicle: light-truck-1. 2 of 48 rows; Load (t): 3."])
        self.assertEqual(seen["day"], {"sheets": 26, "pages": 26, "printed": True})
        self.assertEqual(seen["phone"], {"moved": True, "kept": True, "unserved": []})

    def ferry(self, link, goods, hours=6):
        return self.run_quickly(self.dataset(
            tag("node", id="quay") + tag("node", id="isle") + tag("link", id="sea", from_="quay", to="isle", mode="sea",
                                                                  **link)
            + tag("vehicle", tag("available", node="quay", count=1), id="ferry", mode="sea", capacity=500,
                  cost_per_trip=1), goods, periods=8, hours=hours, start="2027-03-01T00:00"))

    def times(self, out, name):
        sheets = (out / f"sheets/derisked/{name}.html").read_text().split("<article")[1:]
        return [(day, when, action) for sheet in sheets
                for day in re.findall(r'class="day">Day (\d+)', sheet)[:1]
                for _, when, action, _, _ in STEP.findall(sheet) if when]

    def test_a_timetabled_trip_has_its_real_times_and_its_hours(self):
        out = self.ferry({"hours": 3, "departs": "Mo 11:00"}, goods("rice", unit="each", item_weight=1))
        self.assertEqual(self.times(out, "vehicle-1"), [("1", "11:00", "Load at quay"), ("1", "11:00", "quay → isle"),
                                                        ("1", "14:00", "Unload at isle")])
        self.assertRegex(Page(out / "sheets/derisked/vehicle-1.html").text, "3 hours under way.* 2 pieces ")
        route, = table(out, "routes")
        self.assertEqual(route["Legs"].split()[0], "ferry-1")

    def test_one_pallet_is_said_once_and_in_the_singular(self):
        dataset = self.dataset(
            tag("node", id="quay") + tag("node", id="isle")
            + tag("link", id="road", from_="quay", to="isle", mode="road", hours=1)
            + tag("vehicle", id="van", mode="road", capacity=1, hired="true", cost_per_trip=1),
            goods("tins", unit="pallet", item_weight=1))
        network = dataset / "network.xml"
        network.write_text(network.read_text().replace("<network ", '<network weight-unit="pallets" '))
        text = " ".join(Page(page).text for page in self.run_quickly(dataset).rglob("*.html"))
        self.assertIn("1 pallet ", text)
        self.assertEqual(re.findall(r".{0,40}(?:(?<![\d.,])1 pallets|pallets? \(\d+ pallets?\))", text), [])

    def test_an_evening_arrival_stands_on_its_day_and_nobody_hands_over_at_midnight(self):
        out = self.ferry({"hours": 3, "departs": "Mo 18:00"}, goods("rice"))
        self.assertEqual(self.times(out, "site-2"), [("1", "21:00", "Expect ferry-1"), ("2", "00:00", "Unload ferry-1"),
                                                     ("2", "First thing", "Hand over")])

    def test_cargo_that_waits_arrives_before_it_is_handed_over(self):
        out = self.ferry({"hours": 6, "departs": "Mo 06:00"}, goods("rice", not_before=7))
        route, = table(out, "routes")
        self.assertEqual((route["Arrives"], route["Handed over"]), ("2027-03-01 12:00", "2027-03-02 18:00"))

    def test_every_page_of_a_long_sheet_names_its_vehicle_day_and_number(self):
        out = self.ferry({"hours": 3}, "".join(goods(f"item{i}", name_=f"Kit {i} " + "of long name " * 8)
                                               for i in range(60)))
        sheet = out / "sheets/derisked/vehicle-1.html"
        heads = re.findall(r"ferry-1 ferry · 3 hours under way ?Day 1, Monday.*? page (\d) of (\d)", Page(sheet).text)
        self.assertGreater(len(heads), 1)
        self.assertEqual(heads, [(str(i + 1), str(len(heads))) for i in range(len(heads))])
        self.assertEqual(len(LINE.findall(sheet.read_text())), 120)
        self.check_in_browser(out / "sheets.html")
        self.assertEqual(json.loads(self.call("node", BROWSER / "sheets.mjs", out, "paper").stdout), len(heads))
