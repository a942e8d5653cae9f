"""Each morning's counts, stock, orders and figures."""

import json
import re
import shutil

from planning import tag
from report_checks import Page, ReportCase, table
from rolling import CANCELLED, CASES, QUICK, Rolling, cost, in_use, legs
from support import DATA, FIXTURES, contents, replace, rows, summary
from unattended import ProjectCase

COUNTS = "node,commodity,time,weight,note\n"


class Camp(Rolling, ReportCase):
    """A camp has 30 t, and eats 10 t on each of six days. A truck of 30 t takes 12 hours; the road opens on day 3."""

    def setUp(self):
        super().setUp()
        network = "".join([tag("node", id="depot", name_="Main depot"), tag("node", id="camp"),
                           tag("link", tag("closed", from_=0, until=4), id="road", from_="depot", to="camp",
                               mode="road",
                               hours=12, both_ways="true"), tag("forbid", link="road", period=5),
                           tag("vehicle", tag("available", node="depot", count=2), id="truck", mode="road", capacity=30,
                               cost_per_trip=100)])
        days = (tag("demand", id=f"d{day}", node="camp", weight=10, not_before=f"2027-03-0{day}T12:00",
                    due=f"2027-03-0{day}T12:00", latest=f"2027-03-0{day}T12:00") for day in range(1, 7))
        goods = tag("commodity", tag("supply", node="depot", weight=100), tag("supply", node="camp", weight=30), *days,
                    id="rice", item_weight=0.05, unit="bag", shortfall_penalty=1000)
        self.begin(self.dataset(network, goods, periods=12, hours=12, start="2027-03-01T00:00"), "--budget", "0%")

    def stock(self, node):
        return [(float(row["weight"]), row["cover"]) for row in in_use(self.out, "stock.csv") if row["node"] == node]

    def count(self, now, *lines, code=0):
        (self.data / "counts.csv").write_text(COUNTS + "".join(f"{line}\n" for line in lines))
        return self.roll(now, "--budget", "0%", code=code)

    def test_stock_and_cover_by_day(self):
        arrives = legs(self.out)[0][1] + 1
        expected = [(30 - 10 * day + 30 * (arrives < 2 * day), day) for day in range(1, 6)]
        self.assertEqual(self.stock("camp")[:5], [(weight, str(weight // 10)) for weight, _ in expected])
        self.assertEqual([self.stock("depot")[day] for day in (0, -1)], [(100, ""), (70, "")])
        first = table(self.out, "stock")[0]
        self.assertEqual([first[key] for key in ("Site", "Quantity", "Cover", "Runs out if cut off")],
                         ["camp", "400 bags", "2", "4 Mar"])
        sheets = " ".join(Page(path).text for path in (self.out / "sheets/nominal").glob("site-*.html"))
        self.assertRegex(sheets, r"Opening stock 600 bags \(30 t\) rice .*? "
                                 r"Closing stock 400 bags \(20 t\) rice covers 2")
        self.check_in_browser(self.out / "stock.html")

    def test_a_theft_is_a_loss_and_no_delivery(self):
        self.count(2, "camp,rice,2027-03-02 00:00,15,theft")
        self.assertEqual(self.told(), ["camp counted 15 t of rice at 2027-03-02 00:00, so 5 t is written off (theft)."])
        plan = summary(self.out)["plans"]["nominal"]
        self.assertEqual((self.stock("camp")[1][0], plan["delivered_so_far"], plan["undelivered"]), (5, 10, 0))
        self.assertEqual(sum(float(row["weight"]) for row in in_use(self.out, "loads.csv")), 35)

    def test_a_find_saves_a_trip_and_a_later_row_takes_it_back(self):
        self.count(2, "camp,rice,2027-03-02,50")
        self.assertEqual((cost(self.out), legs(self.out)), (0, []))
        self.count(3)
        self.assertEqual(cost(self.out), 0)
        self.count(3, "camp,rice,2027-03-02,50", "camp,rice,2027-03-02,")
        self.assertEqual((cost(self.out), self.stock("camp")[1][0]), (100, 10))

    def test_a_count_in_the_past_takes_away_what_was_to_be_handed_over(self):
        self.count(4, "camp,rice,2027-03-02 06:00,4")
        self.assertEqual([row["weight"] for row in in_use(self.out, "deliveries.csv")[:2]], ["10", "4"])
        self.assertIn("has not had 6 t of rice", " ".join(self.told("assumed")))

    def test_a_count_knows_whether_the_truck_had_come(self):
        leaves = legs(self.out)[0][1]
        day, hour = f"2027-03-0{leaves // 2 + 1}", 12 * (leaves % 2)
        self.tell(f"truck-1,{leaves},,{day} {hour + 8:02}:00")
        there = 30 - 10 * ((leaves + 1) // 2)
        self.count(leaves + 1, f"camp,rice,{day} {hour + 7:02}:00,{there}",
                   f"camp,rice,{day} {hour + 9:02}:00,{there + 30}")
        self.assertEqual(sum(text.endswith("as expected.") for text in self.told()), 2, self.told())

    def test_a_wrong_count_names_its_row(self):
        for row, words in {"camp,rice,2027-03-05,1": "lies in the future",
                           "camp,rice,2027-02-01,1": "before the plan's",
                           "camp,rice,2,0.07": "whole number of items", "camp,rice,2,-1": "from 0"}.items():
            self.assertRegex(self.count(2, row, code=2), f"counts.csv:2: error: row 2.*{words}")

    def test_choosing_another_plan_keeps_the_counts(self):
        self.count(2, "Main depot,rice,2027-03-02,20")
        before = contents(self.out)
        self.derisk("use", self.out, summary(self.out)["use"])
        self.assertEqual(contents(self.out), before)

    def test_every_edit_is_news(self):
        replace(self.data / "commodities.xml", 'node="depot" weight="100"', 'node="depot" weight="100" ready="6"')
        replace(self.data / "commodities.xml", '"2027-03-06T12:00" due="2027-03-06T12:00" latest="2027-03-06T12:00"',
                '"2027-03-05" latest="2027-03-05"')
        replace(self.data / "network.xml", 'count="2"', 'count="3"')
        replace(self.data / "network.xml", 'until="4"', 'until="3"')
        self.roll(2)
        self.assertEqual([text.removeprefix("Link road (Main depot – camp) ") for text in self.told()], [
            "is no longer closed from 2027-03-01 00:00 until 2027-03-03 00:00.",
            "is closed from 2027-03-01 00:00 until 2027-03-02 12:00.",
            "The fleet of truck at Main depot is now 3 from 2027-03-01 00:00, where it was 2 from 2027-03-01 00:00.",
            "The supply of rice at Main depot is now 100 t at 2027-03-04 00:00, "
            "where it was 100 t at 2027-03-01 00:00.",
            "Request d6 for rice at camp is now due at 2027-03-06 00:00, and takes it from 2027-03-05 00:00 until "
            "2027-03-06 00:00."])


class Orders(Rolling, ReportCase):
    def orders(self):
        return [(row["Vehicle"], row["Change"], row.get("Why")) for part in ("forced", "optional", "later")
                if (self.out / f"tables/replan-{part}.csv").exists() for row in table(self.out, f"replan-{part}")]

    def test_a_second_run_gives_the_same_orders_and_news(self):
        self.begin(CASES / "two-days")
        self.tell(CANCELLED)
        self.roll(1)
        first = self.orders(), self.told(), self.told("assumed"), summary(self.out)["previous"]
        self.roll(1)
        self.assertTrue(first[0])
        self.assertEqual((self.orders(), self.told(), self.told("assumed"), summary(self.out)["previous"]), first)
        self.assertIn("today's earlier run", summary(self.out)["verdict"]["lead"])
        self.roll(2)
        self.assertEqual((self.orders(), self.told()), ([], []))

    def test_an_order_whose_time_has_come_is_still_listed_that_day(self):
        self.begin(CASES / "early-at-small-store")
        self.roll(1, "--scenario", self.scenario('<close link="road" from="8" until="11"/>'))
        first = [order[:2] for order in self.orders()]
        self.roll(20)
        self.assertEqual((len(first), [order[:2] for order in self.orders()]), (2, first))

    def test_a_broken_trucks_trips_are_forced_under_its_name(self):
        self.begin(CASES / "two-days")
        self.roll(1, "--scenario", self.scenario('<lose name="truck-2"/>'))
        self.assertEqual([order for order in self.orders() if order[1] == "Cancel"],
                         2 * [("truck-2", "Cancel", "The vehicle will not be there")])
        self.check_in_browser(self.out / "replan.html", self.out / "operation.html")

    def test_orders_link_to_the_new_sheets(self):
        self.begin(CASES / "two-days")
        self.tell(CANCELLED)
        self.roll(1)
        link = next(link for link in Page(self.out / "replan.html").values("href") if link.startswith("sheets/"))
        file, anchor = link.split("#")
        self.assertRegex((self.out / file).read_text(), rf'id="{anchor}"[^>]*>(\s*<[^>]*>)*<h1>truck-1\b')
        self.assertTrue(anchor.endswith("day-2"))

    def test_yesterdays_figures_are_those_of_yesterdays_report(self):
        self.begin(CASES / "two-days")
        costs = [cost(self.out)]
        self.tell(CANCELLED)
        for now in 1, 3:
            self.roll(now)
            self.assertEqual(summary(self.out)["previous"]["cost"], costs[-1])
            (shown,) = [row for row in table(self.out, "replan-costs") if row["Figure"] == "Cost with penalties"]
            self.assertEqual(float(shown["Previous"]), costs[-1])
            costs.append(cost(self.out))
        days = table(self.out, "operation")
        self.assertEqual([float(day["Whole plan's cost"]) for day in days if day["Whole plan's cost"]], costs)
        self.assertEqual([[day[key] for key in ("Day", "First plan", "Planned", "Delivered")] for day in days[1:3]],
                         [["26 Sep", "0", "0", "0"], ["27 Sep", "20", "10", "10"]])
        self.assertIn("truck-1 did not make", days[2]["News"])
        (demand,) = table(self.out, "demands")
        self.assertEqual((demand["Delivered so far"], demand["Still planned"]), ("20", "20"))

    def test_an_own_plan_is_held_to_the_past(self):
        self.begin(CASES / "two-days")
        wish = shutil.copytree(self.out / "plans/nominal", self.tmp / "wish")
        self.tell(CANCELLED)
        self.roll(1)
        command = "evaluate", self.data, *QUICK, "--previous", self.out, "--now", 1
        self.assertRegex(self.derisk(*command, wish, code=2).stderr, "trips.csv:2: error: .* are not what happened")
        ahead = shutil.copytree(self.out / summary(self.out)["use"], self.tmp / "ahead")
        for name in "trips", "loads", "legs", "manifest":
            path = ahead / f"{name}.csv"
            path.write_text(re.sub(r"(?m)^(truck-\d,)?0,.*\n", "", path.read_text()))
        said = self.derisk(*command, ahead).stdout
        self.assertRegex(said, rf"(?s)cost +{cost(self.out):,.0f} .*breaks no rule")

    def test_a_freeze_that_leaves_no_plan_is_named(self):
        """The one truck is frozen on its way to a, and b must have its cargo at once."""
        network = "".join([*(tag("node", id=name) for name in "dab"),
                           *(tag("link", id=to, from_="d", to=to, mode="road", hours=24, both_ways="true")
                             for to in "ab"),
                           tag("vehicle", tag("available", node="d", count=1), id="truck", mode="road", capacity=10)])
        self.begin(self.dataset(network, tag("commodity", tag("supply", node="d", weight=20),
                                             tag("demand", id="a", node="a", weight=10, due=1), id="rice",
                                             late_penalty=1)))
        news = "--scenario", self.scenario('<demand commodity="rice" id="b" node="b" weight="10" latest="1"/>')
        self.assertRegex(self.roll(0, *news, "--freeze", 24, code=3), "--freeze, .* is the cause")
        self.roll(0, *news)

    def test_a_mended_plan_keeps_the_protection_that_was_paid_for(self):
        self.begin(FIXTURES / "cases/bridge-hazard")
        trips = in_use(self.out, "trips.csv")
        self.derisk("run", self.data, "--out", self.out, "--work", 0.2, "--jobs", 1, "--now", 1, "--scenario",
                    self.scenario('<supply commodity="rice" node="hub" weight="10"/>'
                                  '<demand commodity="rice" id="more" node="town" weight="10" '
                                  'not-before="5" due="5"/>'))
        self.assertEqual((trips[0]["period"], in_use(self.out, "trips.csv")[0]["period"]), ("1", "1"))


class TwoMornings(ProjectCase):
    """The manual's walk-through. Each piece of news is one row."""

    def roll(self, *options):
        quick = "--work 1 --stress-seconds 0 --exposure departure --frontier none"
        self.make("sindh", f"OPTIONS={quick} " + " ".join(options))
        return summary(self.out)

    def test_they_roll_through_make(self):
        data, self.out = self.copy(DATA / "sindh", "data/sindh"), self.reports / "sindh"
        self.roll()
        first = [row for row in in_use(self.out, "manifest.csv") if int(row["period"]) < 5]
        late, short = first[0], next(row for row in first if row["name"] != first[0]["name"])
        (data / "actuals.csv").write_text(
            "name,planned,left,arrived,cancelled,commodity,quantity,note\n"
            f"{late['name']},{late['period']},{int(late['period']) + 2},,,,,no diesel\n"
            f"{short['name']},{short['period']},,,,{short['commodity']},1,short loaded\n")
        result = self.roll("--now 2027-08-10T06:00 --scenario data/sindh/mornings/day2.xml")
        self.assertEqual(len(result["replan"]["happened"]), 4, result["replan"]["happened"])
        out_of_service = [leg for leg in legs(self.out) if leg[0] == "8t_truck-2"
                          and result["now"] <= leg[1] < result["now"] + 36]
        self.assertEqual(out_of_service, [])
        (data / "counts.csv").write_text("node,commodity,time,quantity,note\n"
                                         "Dadu,Food ration,2027-08-11 06:00,0,theft\n")
        result = self.roll("--now 2027-08-11T06:00 --scenario data/sindh/mornings/day3.xml")
        self.assertEqual(len(result["replan"]["happened"]), 3, result["replan"]["happened"])
        self.assertEqual(len(json.loads((self.out / "history.json").read_text())["runs"]), 3)
        self.assertEqual(len(rows(self.out / "tables/operation.csv")), 4)
        self.assert_whole(self.out)
