"""The sheets for vehicles and sites, the plan's workbook, and the filters of the load plan."""

import html
import json
import re
import zipfile
from collections import Counter
from xml.etree import ElementTree

from planning import Planning, tag
from report_checks import BROWSER, ReportCase, table
from support import DATA, FIXTURES, rows

STEP = re.compile(r"<section(.*?)><h2><time>(.*?)</time> <strong>(.*?)</strong> <span>(.*?)</span>(.*?)</section>",
                  re.DOTALL)
LINE = re.compile(r"<li><i>(.*?)</i> <i>(.*?)</i> <i>for (.*?) · (.*?)</i>")


def steps(out, kind):
    """(whose sheet, action, detail, is history, [(weight, item, destination, request)]) for each step."""
    for path in sorted(out.glob(f"sheets/derisked/{kind}-*.html"), key=lambda p: int(p.stem.split("-")[1])):
        for sheet in path.read_text(encoding="utf-8").split("<article")[1:]:
            who = html.unescape(re.search("<h1>([^<]*)", sheet)[1]).strip()
            for past, _, action, detail, body in STEP.findall(sheet):
                lines = [(float(re.search(r"([\d.]+) t\)?$", amount)[1]), *rest)
                         for amount, *rest in LINE.findall(body)]
                yield who, action, detail, bool(past), lines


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
        for name, action, _, _, lines in steps(out, "vehicle"):
            for weight, _, _, request in lines:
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
            listed[row["name"], number, row["demand"]] += float(row["weight"])
        self.assert_same_sums(carried, listed)

        at_sites, handed, delivered, booked = Counter(), Counter(), Counter(), Counter()
        for site, action, _, _, lines in steps(out, "site"):
            verb, _, names = action.replace("each of ", "").partition(" ")
            for weight, _, _, request in lines:
                handed[request] += weight * (verb == "Hand")
                at_sites.update({(site, verb, name, request): weight for name in names.split(", ") if verb != "Hand"})
        for row in rows(plan / "deliveries.csv"):
            delivered[row["demand"]] += float(row["weight"])
        self.assert_same_sums(at_sites, moved)
        self.assert_same_sums(handed, delivered)

        book = [worksheet(plan / "plan.xlsx", number) for number in (1, 2, 3, 4)]
        self.assertEqual(Counter(row["Vehicle"] for row in book[0]), made)
        self.assertCountEqual([(row["Vehicle"], row["Request"], round(row["Weight (t)"], 4)) for row in book[1]],
                              [(row["name"], row["demand"], round(float(row["weight"]), 4)) for row in manifest])
        for row in book[2]:
            booked[row["Site"], row["Task"], row["Vehicle"], row["Request"]] += row["Weight (t)"]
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
        self.assertIn("<i>40 bags (1 t)</i>", (out / "sheets/derisked/site-1.html").read_text())
        self.assertEqual([row["Hours"] for row in table(out, "derisked-types")], ["264", "264"])

        self.check_in_browser(out / "sheets.html")
        seen = json.loads(self.call("node", BROWSER / "sheets.mjs", out).stdout)
        for kind in "site", "vehicle":
            self.assertEqual(seen[kind], {"pages": 1, "shown": 1, "width": 390, "findings": []}, kind)
        self.assertEqual(seen["typed"], {"vehicles": ["truck-1"], "controls": ["truck #1"],
                                         "stated": "Filtered by “truck #1”. 2 of 48 rows."})
        self.assertEqual(seen["back"], seen["typed"])
        self.assertEqual(seen["chosen"]["vehicles"], ["light-truck-1"])
        self.assertEqual(seen["printed"],
                         ["table-derisked-by-vehicle", "Filtered by Vehicle: light-truck-1. 2 of 48 rows."])
