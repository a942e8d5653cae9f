"""What must hold of every logistics report: its totals agree, and its pages pass in a browser."""

import os
import re
import shutil
from collections import Counter
from html.parser import HTMLParser

from support import ROOT, Case, rows, summary

BROWSER = ROOT / "tests/browser"
PLANS = {"nominal": "Cheapest", "derisked": "De-risked"}
SIDE_BY_SIDE = {"Risk": "risk", "Money": "money", "Late penalty": "late_penalty", "Lateness": "lateness",
                "Shortfall penalty": "shortfall_penalty", "Cost with penalties": "cost", "On time": "on_time",
                "Late": "late", "Undelivered": "undelivered", "Trips": "trips", "Empty trips": "empty_trips"}


class Page(HTMLParser):
    """A page's text, its elements, and the rows of each card's table, by heading."""

    def __init__(self, path):
        super().__init__()
        self.pieces, self.elements, self.tables = [], [], {}
        self.card = self.cell = self.inside = None
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join("".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.elements.append((tag, attributes))
        self.inside = tag
        if re.match("table-|chart-", attributes.get("id", "")):
            self.card = self.tables[attributes["id"]] = []
        elif tag == "table":
            self.headings = []
        elif tag == "tr":
            self.cells = []
        elif tag in ("td", "th"):
            self.cell = ""

    def handle_endtag(self, tag):
        self.inside = None
        if tag in ("td", "th"):
            (self.cells if tag == "td" else self.headings).append(self.cell)
            self.cell = None
        elif tag == "tr" and self.cells and self.card is not None:
            self.card.append(dict(zip(self.headings, self.cells, strict=True)))

    def handle_data(self, text):
        if self.inside not in ("style", "script"):
            self.pieces.append(text)
        if self.cell is not None:
            self.cell += text

    def values(self, name):
        return [attributes[name] for _, attributes in self.elements if name in attributes]


def without_unit(text):
    return re.sub(r" \([^(]*\)$", "", text)


def table(out, name):
    """A table's CSV rows, by headings without their units."""
    return [{without_unit(key): cell for key, cell in row.items()} for row in rows(out / f"tables/{name}.csv")]


def total(lines, column, **where):
    return sum(float(row[column] or 0) for row in lines if where.items() <= row.items())


class ReportCase(Case):
    def assert_near(self, found, expected, what):
        self.assertAlmostEqual(found, expected, delta=1e-2 + 1e-6 * abs(expected), msg=what)

    def check_in_browser(self, *pages):
        if not (BROWSER / "node_modules").exists() or not shutil.which(os.environ.get("CHROMIUM", "chromium")):
            self.skipTest("Chromium or tests/browser/node_modules is absent; pipeline/setup test installs them")
        self.assertTrue(pages)
        self.call("node", BROWSER / "check.mjs", *pages)

    def check_totals(self, out):
        """The tables against summary.json and the plan files, and the pages against the tables."""
        result = summary(out)
        published = {name: (key, result["plans"][key]) for key, name in PLANS.items()}
        for option in *result["frontier"], *filter(None, [result["peak_only"]]):
            name = f"Budget {100 * option['budget']:g}%" if "budget" in option else "The peak alone"
            published[name] = option["folder"].removeprefix("plans/"), option
        for name in list(table(out, "plans-costs")[0])[1:3]:
            key, figures = published[name]
            shown = {without_unit(row["Figure"]): float(row[name])
                     for part in ("costs", "deliveries") for row in table(out, f"plans-{part}")}
            for label, figure in SIDE_BY_SIDE.items():
                self.assert_near(shown[label], figures[figure], label)
            self.assert_near(shown["Money"] + shown["Late penalty"] + shown["Shortfall penalty"], figures["cost"], key)
            self.check_load_plan(out, key, figures)
            self.check_deliveries(out, key, name, figures)
            if key not in PLANS:
                continue
            if not summary(out)["now"]:  # what was under way may no longer reach anyone
                self.assert_near(float(table(out, "drill-worst")[0][name]), figures["exposures"]["departure"]["plain"],
                                 "the drill loses the heaviest departure")
            if (out / "tables/sorted.csv").exists():
                losses = [float(row[name] or 0) for row in table(out, "sorted")]
                for k, value in figures["top_k"].items():
                    self.assert_near(total(table(out, "top-k"), f"K = {k}", Plan=name), sum(losses[:int(k)]), k)
                    if summary(out)["exposure"]["kind"] not in ("harm", "hazard"):  # which chart departures
                        self.assert_near(sum(losses[:int(k)]), value, f"top {k}")
        for path in out.glob("*.html"):
            for card, lines in Page(path).tables.items():
                if card.startswith("table-"):
                    self.check_cells(lines, rows(out / f"tables/{card[len('table-'):]}.csv"), card)

    def check_load_plan(self, out, key, figures):
        trips, loads = rows(out / f"plans/{key}/trips.csv"), rows(out / f"plans/{key}/loads.csv")
        self.assertEqual(total(trips, "count"), figures["trips"])
        days, legs, types = (table(out, f"{key}-{name}") for name in ("by-day", "by-vehicle", "types"))
        self.assertEqual((total(days, "Count"), len(legs), total(types, "Trips")), (figures["trips"],) * 3)
        self.assertEqual(total(days, "Count", Cargo="Empty"), figures["empty_trips"])
        for lines in days, legs:
            self.assert_near(total(lines, "Load"), total(loads, "weight"), "loads")
        self.assert_near(total(types, "Money") + figures["holding"], figures["money"], "money")
        if not any(row.get("Days away") for row in types):  # day rates belong to no trip
            self.assert_near(total(days, "Money"), total(types, "Money"), "the trips' money")

    def check_deliveries(self, out, key, name, figures):
        delivered = total(rows(out / f"plans/{key}/deliveries.csv"), "weight")
        self.assert_near(figures["on_time"] + figures["late"], delivered, "delivered")
        self.assert_near(total(table(out, "demands"), "Asked") - delivered, figures["undelivered"], "undelivered")
        self.assert_near(float(table(out, "arrivals")[-1][name]), delivered, "arrivals")
        for kind, figure in ("late", "late"), ("shortfall", "undelivered"):
            self.assert_near(total(summary(out)["reasons"], "weight", plan=key, kind=kind), figures[figure], kind)
        if summary(out)["use"] != f"plans/{key}":
            return
        self.assert_near(total(table(out, "demands"), "Delivered"), delivered, "the demands")
        routed = Counter()
        for row in table(out, "routes"):
            routed[row["Demand"]] += float(row["Weight"])
        demands = {row["Demand"]: float(row["Delivered"]) for row in table(out, "demands")}
        if "too little time to list everything" in Page(out / "deliveries.html").text:
            self.assertGreaterEqual(len(table(out, "routes")), 5000)
            last = table(out, "routes")[-1]["Demand"]  # the only one that the cut may have split
            demands = {name: demands[name] for name in routed} | {last: min(routed[last], demands[last])}
        for name, weight in demands.items():
            self.assert_near(routed[name], weight, name)

    def check_cells(self, lines, written, what):
        self.assertEqual(bool(lines), bool(written), what)
        for line, row in zip(lines, written):
            cells = [cell for heading, cell in row.items() if heading in line or heading.removesuffix(" (%)") in line]
            for shown, cell in zip(line.values(), cells, strict=True):
                if shown != cell and "'" + shown != cell:
                    number = float(shown.replace(",", "").replace("−", "-").rstrip("%"))
                    self.assertAlmostEqual(number, float(cell), delta=(0.05 if "%" in shown else 0.005) * abs(number)
                                           + 1e-9, msg=what)
