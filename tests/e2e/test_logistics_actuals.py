"""Planning again from what really happened."""

import os
import random
import re
import shutil
import zipfile

from planning import Planning, delivered, tag
from support import DATA, DERISK, ROOT, contents, replace, rows, summary

QUICK = "--work", 0.2, "--jobs", 1, "--quiet", "--stress-seconds", 0


def legs(out, before=10**9):
    return sorted((row["name"], int(row["period"]), row["to"], row["arrives"])
                  for row in rows(out / "plans/derisked/legs.csv") if int(row["period"]) < before)


def deliveries(out):
    return [(int(row["period"]), row["demand"], float(row["weight"]))
            for row in rows(out / "plans/derisked/deliveries.csv")]


class Relay(Planning):
    """Two trucks take 20 t from the port by the ford to the hub, at 00:00 and 02:00. There they leave 12 t, and a van
    takes 8 t on to the village at 04:00. Periods are 2 hours, and every hour's delay has a price."""

    def setUp(self):
        super().setUp()
        road = dict(hours=2, both_ways="true")
        self.data = self.dataset("".join([
            *(tag("node", id=name) for name in ("port", "ford", "hub", "village")),
            tag("link", id="coast", from_="port", to="ford", mode="road", **road),
            tag("link", id="hills", from_="ford", to="hub", mode="road", **road),
            tag("link", id="track", from_="hub", to="village", mode="track", **road),
            tag("vehicle", tag("available", node="port", count=2), id="truck", mode="road", capacity=10,
                cost_per_trip=100),
            tag("vehicle", tag("available", node="hub", count=1), id="van", mode="track", capacity=8, cost_per_trip=50),
        ]), tag("commodity", tag("supply", node="port", weight=20),
                tag("demand", id="hub", node="hub", weight=12, due=2),
                tag("demand", id="village", node="village", weight=8, due=3),
                id="rice", name_="White rice", item_weight=0.5, late_penalty=120, shortfall_penalty=1000),
            periods=12, hours=2, start="2027-03-15T00:00")
        self.out = self.tmp / "out"
        self.derisk("run", self.data, "--out", self.out, *QUICK, "--budget", "0%")

    def again(self, now, *options, table=None, code=0):
        if table:
            (self.tmp / "actuals.csv").write_text(table, encoding="utf-8")
            options += "--actuals", self.tmp / "actuals.csv"
        return self.derisk("run", self.data, "--out", self.out, *QUICK, "--budget", "0%", "--previous", self.out,
                           "--now", now, *options, code=code).stderr

    def told(self, what):
        return "\n".join(summary(self.out)["replan"][what])


class Actuals(Relay):
    def test_a_late_convoy_runs_late_throughout_and_misses_the_van(self):
        self.again(5, table="name,planned,left\ntruck-1\u00a0truck-2,2027-03-15 00:00,2027-03-15 04:00\n")
        self.assertEqual(legs(self.out, 5), [("truck-1", 2, "ford", ""), ("truck-1", 3, "hub", ""),
                                             ("truck-2", 2, "ford", ""), ("truck-2", 3, "hub", ""),
                                             ("van-1", 2, "village", "")])
        self.assertEqual(deliveries(self.out), [(4, "hub", 12), (7, "village", 8)])
        self.assertIn("truck-1 and truck-2, on the trip of 2027-03-15 00:00 from port to ford, left at "
                      "2027-03-15 04:00.", self.told("happened"))
        self.assertIn("truck-2, on its trip of 2027-03-15 02:00 from ford to hub, left at 2027-03-15 06:00",
                      self.told("assumed"))
        self.assertIn("van-1, on its trip of 2027-03-15 04:00 from hub to village, left without 8 t of White rice",
                      self.told("assumed"))
        self.assert_evaluates_alike(self.data, self.out)

    def test_one_truck_of_a_convoy_arrives_late(self):
        self.again(2, table="name,planned,arrived\ntruck-2,0,2027-03-15T03:10\n")
        self.assertEqual(legs(self.out, 2), [("truck-1", 0, "ford", ""), ("truck-1", 1, "hub", ""),
                                             ("truck-2", 0, "ford", "2")])
        trips = rows(self.out / "plans/derisked/trips.csv")
        self.assertEqual([(row["count"], row["arrives"]) for row in trips[:2]], [("1", ""), ("1", "2")])
        self.assertEqual(sum(delivered(self.out, "derisked").values()), 20)
        self.assert_evaluates_alike(self.data, self.out)
        past = legs(self.out, 2)
        self.again(6)
        self.assertEqual(legs(self.out, 2), past)

    def test_a_departure_between_two_points_arrives_no_sooner_than_it_can(self):
        self.again(1, table="name,planned,left\ntruck-1,0,2027-03-15T00:30\n")
        self.assertIn(("truck-1", 0, "ford", "2"), legs(self.out))

    def test_a_short_load_stays_behind_and_is_fetched(self):
        for table in "Name;Planned;Item;Quantity\ntruck-1;0;white rice;14\n", \
                     "name,planned,commodity,weight\n\"truck-2, truck-1\",0,rice,17\n":
            with self.subTest(table):
                shutil.rmtree(self.out)
                self.derisk("run", self.data, "--out", self.out, *QUICK, "--budget", "0%")
                self.again(4, table=table)
                manifest = rows(self.out / "plans/derisked/manifest.csv")
                on_board = [sum(float(row["weight"]) for row in manifest
                                if (row["name"], row["period"]) == (name, period))
                            for period in "01" for name in ("truck-1", "truck-2")]
                self.assertEqual(on_board, [7, 10, 7, 10])
                self.assertEqual(sum(weight for period, _, weight in deliveries(self.out) if period < 4), 17)
                self.assertEqual(sum(weight for _, _, weight in deliveries(self.out)), 20)

    def test_a_cancelled_trip_leaves_vehicle_and_cargo_where_they_were(self):
        self.again(2, table="name,planned,cancelled,note\ntruck-2,0,yes,flat tyre\n")
        self.assertEqual([leg for leg in legs(self.out) if leg[0] == "truck-2"],
                         [("truck-2", 2, "ford", ""), ("truck-2", 3, "hub", "")])
        self.assertIn("truck-2 did not make the trip of 2027-03-15 00:00 from port to ford (flat tyre).",
                      self.told("happened"))
        self.assertIn("from ford to hub, did not go, as it was waiting at port", self.told("assumed"))

    def test_a_late_vehicle_waits_for_a_closed_road(self):
        self.again(6, "--scenario", self.scenario('<close link="hills" from="2" until="4"/>'),
                   table="name,planned,left\ntruck-1,0,1\n")
        self.assertEqual(legs(self.out, 6)[:2], [("truck-1", 1, "ford", ""), ("truck-1", 4, "hub", "")])

    def test_a_rule_that_history_broke_is_a_warning(self):
        said = self.again(3, "--scenario", self.scenario('<close link="coast" from="1" until="2"/>'),
                          table="name,planned,left,commodity,weight\ntruck-1,0,,rice,12\ntruck-2,0,1,rice,8\n")
        self.assertRegex(said, r"actuals.csv:2: warning: .* is overloaded: it carries 12 t .* it has happened")
        self.assertRegex(said, r"actuals.csv:3: warning: .* but the link is closed")

    def test_a_vehicle_that_is_handed_back_late(self):
        replace(self.data / "network.xml", 'node="hub" count="1"', 'node="hub" count="1" until="4"')
        self.derisk("run", self.data, "--out", self.out, *QUICK, "--budget", "0%")
        said = self.again(7, table="name,planned,left\nvan-1,3,5\n")
        self.assertRegex(said, 'warning: 1 of "van" had to be back at "hub" by point 4 .*, but came only at point 6')

    def test_a_table_may_keep_its_old_rows_and_add_to_them(self):
        table = "name,planned,left,arrived,cancelled\ntruck-1,0,1,,\ntruck-2,0,,,yes\n"
        self.again(2, table=table)
        plan, news = legs(self.out), self.told("happened")
        self.again(2, table=table)
        self.assertEqual((legs(self.out), self.told("happened")), (plan, news))
        self.again(3, table=table.replace("0,1,,", "0,1,3,"))
        self.assertIn(("truck-1", 1, "ford", "3"), legs(self.out))

    def test_a_bad_row_names_the_nearest_trip_and_leaves_the_report_alone(self):
        before = contents(self.out)
        nearest = ".*; the nearest is {}'s trip of 2027-03-15 0{}:00 from {}"
        for row, said in {
            "van-1,1,,yes": '"van-1" has no trip that is planned for' + nearest.format("van-1", 4, "hub to village"),
            "truk-2,1,,yes": 'no vehicle .* is called "truk-2"' + nearest.format("truck-2", 2, "ford to hub"),
            "van-1,2,,yes": ".* lies in the future" + nearest.format("van-1", 4, "hub to village"),
            "truck-1,1,3,": ".* lies in the future" + nearest.format("truck-1", 2, "ford to hub"),
            "truck-1,1,0,": "truck-1 cannot have made its trip",
        }.items():
            with self.subTest(row):
                table = f"name,planned,left,cancelled\ntruck-2,0,0,\n{row}\n"
                self.assertRegex(self.again(2, table=table, code=2), f"actuals.csv:3: error: row 3: {said}")
        for row, said in {"rice,,": "needs a commodity, and either", "rize,1,": 'unknown commodity.*"rice"',
                          "rice,0.3,": "whole number of items", "rice,21,": "was not at port"}.items():
            with self.subTest(row):
                table = f"name,planned,commodity,weight,quantity\ntruck-1 truck-2,0,{row}\n"
                self.assertRegex(self.again(2, table=table, code=2), f"actuals.csv:2: error: row 2.*{said}")
        self.assertEqual(contents(self.out), before)


class NewFacts(Relay):
    def test_a_slower_road_does_not_rewrite_history(self):
        replace(self.data / "network.xml", 'id="coast" from="port" to="ford" mode="road" hours="2"',
                'id="coast" from="port" to="ford" mode="road" hours="6"')
        before = deliveries(self.out)
        self.again(2, "--scenario", self.scenario('<set link="track" attribute="hours" value="4"/>'))
        self.assertEqual(legs(self.out)[:2], [("truck-1", 0, "ford", "1"), ("truck-1", 1, "hub", "")])
        self.assertEqual(deliveries(self.out), [before[0], (4, "village", 8)])
        self.assertIn("Link coast (port – ford) takes truck 4 hours more from now on.", self.told("happened"))

    def test_a_request_keeps_what_it_got_before_it_was_withdrawn(self):
        before = summary(self.out)["plans"]["derisked"]["cost"]
        self.again(4, "--scenario", self.scenario('<demand commodity="rice" id="hub" weight="0"/>'))
        self.assertEqual(deliveries(self.out), [(2, "hub", 12), (3, "village", 8)])
        self.assertEqual(summary(self.out)["plans"]["derisked"]["cost"], before)

    def test_what_had_to_arrive_and_did_not_is_a_warning(self):
        replace(self.data / "commodities.xml", 'due="3"', 'due="3" latest="3" min-share="1"')
        said = self.again(5, table="name,planned,cancelled\nvan-1,2,yes\n")
        self.assertRegex(said, 'warning: demand "village" of "rice" had to get 8 t .* too late for the rest')


class Rolling(Relay):
    def make(self, *arguments):
        self.call("make", f"DERISK={DERISK}", "DATASETS=sets", "OPTIONS=--work 0.2 --stress-seconds 0", *arguments,
                  cwd=self.tmp)
        return summary(self.tmp / "reports/relay")

    def test_make_rolls_a_dataset_that_holds_its_actuals_forward(self):
        data, report = self.copy(self.data, "sets/relay"), self.tmp / "reports/relay"
        (self.tmp / "Makefile").write_text(f"include {ROOT}/pipeline/make/derisk.mk\n")
        replace(data / "network.xml", "2027-03-15", "2007-03-15")  # so that the clock never lies within it
        (data / "options.txt").write_text("--budget 0% --freeze 2")
        (data / "actuals.csv").write_text("name,planned,left,cancelled\n")
        self.assertIsNone(self.make("relay")["now"])
        (data / "actuals.csv").write_text("name,planned,left,cancelled\ntruck-1,0,1,\n")
        first = self.make("relay")
        self.assertEqual((first["now"], legs(report)[0]), (2, ("truck-1", 1, "ford", "")))
        self.assertEqual(self.make("relay")["run"]["time"], first["run"]["time"], "nothing was due")
        (data / "actuals.csv").write_text("name,planned,left,cancelled\ntruck-1,0,1,\ntruck-1,2,,yes\n")
        second = self.make("nightly")
        self.assertEqual((second["now"], len(second["replan"]["happened"])), (3, 2), "both are news of this day")
        self.assertEqual(legs(report)[:2], [("truck-1", 1, "ford", ""), ("truck-1", 3, "hub", "")])
        self.assertEqual(self.make("relay", "OPTIONS=--work 0.2 --now 2007-03-15T12:00")["now"], 6)

    def test_a_workbook_rolls_forward_by_a_table_beside_it(self):
        (self.tmp / "book").mkdir()
        self.derisk("export", self.data, "--out", self.tmp / "book/relay.xlsx")
        (self.tmp / "book/actuals.csv").write_text("name,planned,cancelled\nvan-1,2,yes\n")
        said = self.derisk("run", self.tmp / "book", "--out", self.tmp / "first", *QUICK).stderr
        self.assertIn("its actuals are not read, since", said)
        self.derisk("run", self.tmp / "book", "--out", self.out, *QUICK, "--budget", "0%", "--now", 3)
        self.assertIn(("van-1", 3, "village", ""), legs(self.out))

    def test_a_workbook_rolls_forward_by_its_own_sheet(self):
        """The sheet takes the place of an empty one."""
        self.derisk("export", self.data, "--out", self.tmp / "plain.xlsx")
        table = ("Name", "Planned", "Cancelled"), ("van-1", "2027-03-15 04:00", "yes")
        cells = "".join("<row>" + "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in row) + "</row>"
                        for row in table)
        with zipfile.ZipFile(self.tmp / "plain.xlsx") as old, zipfile.ZipFile(self.tmp / "relay.xlsx", "w") as new:
            parts = {name: old.read(name).decode() for name in old.namelist()}
            sheets = re.findall('<sheet name="(.*?)"', parts["xl/workbook.xml"])
            part = f"xl/worksheets/sheet{sheets.index('pinned') + 1}.xml"
            parts[part] = re.sub("(?<=<sheetData>).*(?=</sheetData>)", cells, parts[part])
            parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace("pinned", "Actuals")
            for name, text in parts.items():
                new.writestr(name, text)
        self.derisk("run", self.tmp / "relay.xlsx", "--out", self.out, *QUICK, "--budget", "0%", "--now", 3)
        self.assertIn(("van-1", 3, "village", ""), legs(self.out))

    def test_a_table_of_that_name_without_our_columns_is_left_alone(self):
        (self.data / "actuals.csv").write_text("month,spent\nMarch,12\n")
        self.derisk("run", self.data, "--out", self.out, *QUICK)
        self.assertIsNone(summary(self.out)["now"])


class Calm(Planning):
    def again(self, *options):
        self.derisk("run", DATA / "tiny", "--out", self.tmp / "out", *QUICK)
        self.derisk("run", DATA / "tiny", "--out", self.tmp / "again", *QUICK, "--previous", self.tmp / "out",
                    "--now", 1, *options)
        loads = rows(self.tmp / "again/plans/derisked/loads.csv")
        return summary(self.tmp / "again"), [(int(row["period"]), float(row["weight"])) for row in loads]

    def test_frozen_trips_keep_their_loads_whatever_the_budget(self):
        self.assertEqual(self.again("--budget", "20%")[1], [(0, 20), (1, 10), (2, 10)])
        result, loads = self.again("--budget", "20%", "--freeze", 24)
        self.assertEqual((loads, result["replan"]["frozen_until"]), ([(0, 20), (1, 20)], 2))

    def test_a_frozen_trip_that_cannot_run_is_planned_anew(self):
        loads = self.again("--freeze", 48, "--scenario", self.scenario('<forbid link="road" period="1"/>'))[1]
        self.assertEqual((loads[0], loads[1][0], sum(weight for _, weight in loads)), ((0, 20), 2, 40))
        forced = rows(self.tmp / "again/tables/replan-forced.csv")
        self.assertEqual([(row["Change"], row["Previous cargo"][:4], row["Why"]) for row in forced],
                         2 * [("Cancel", "10 t", "The trip can no longer run")])

    def test_the_plan_that_changes_least_within_the_margin_is_published(self):
        """A new request needs a trip. A hired truck has become 1% cheaper too, which is not worth changing the rest."""
        network = "".join([*(tag("node", id=name) for name in "abc"),
                           tag("link", id="ab", from_="a", to="b", mode="m", hours=24),
                           tag("link", id="ac", from_="a", to="c", mode="m", hours=24),
                           tag("vehicle", id="red", mode="m", capacity=10, cost_per_trip=100, hired="true"),
                           tag("vehicle", id="blue", mode="m", capacity=10, cost_per_trip=101, hired="true")])
        data = self.dataset(network, tag("commodity", tag("supply", node="a", weight=99), *(
            tag("demand", id=f"d{t}", node="b", weight=10, not_before=t, latest=t) for t in (1, 2, 3)), id="rice"))
        self.derisk("run", data, "--out", self.tmp / "out", *QUICK)
        news = self.scenario('<set vehicle="blue" attribute="cost-per-trip" value="99"/>'
                             '<demand commodity="rice" id="new" node="c" weight="1"/>')
        found = {}
        for margin in "5%", "0%":
            self.derisk("run", data, "--out", self.tmp / margin, *QUICK, "--previous", self.tmp / "out", "--now", 0,
                        "--scenario", news, "--margin", margin)
            result = summary(self.tmp / margin)
            found[margin] = (result["plans"]["nominal"]["cost"], result["plans"]["derisked"]["cost"],
                             result["replan"]["standing_trips"], result["standing"]["calmed"])
        self.assertEqual(found, {"5%": (396, 399, 3, True), "0%": (396, 396, 0, False)})
        optional = rows(self.tmp / "0%/tables/replan-optional.csv")
        self.assertEqual(sorted(row["Change"] for row in optional if row["Route"] == "a → b"), ["Add", "Cancel"])


class AtRandom(Planning):
    def test_any_slip_of_any_plan_gives_a_plan_that_keeps_the_others_past(self):
        for seed in range(60 if os.environ.get("DERISK_SLOW") else 3):
            data, out = self.drawn(seed, limits=True, dated=seed % 2), self.tmp / f"out{seed}"
            dice = random.Random(seed)
            if self.derisk("run", data, "--out", out, *QUICK, code=None).returncode or not legs(out, 2):
                continue
            name, planned, *_ = dice.choice(legs(out, 2))
            slip = dice.choice([f"{planned + 1},,", f",{planned + 2},", ",,yes"])
            (self.tmp / "slip.csv").write_text(f"name,planned,left,arrived,cancelled\n{name},{planned},{slip}\n")
            others = [leg for leg in legs(out, 3) if leg[0] != name]
            with self.subTest(seed=seed):
                done = self.derisk("run", data, "--out", out, *QUICK, "--previous", out, "--now", 3, "--actuals",
                                   self.tmp / "slip.csv", "--freeze", dice.choice([0, 12]), code=None)
                self.assertIn(done.returncode, (0, 3), done.stderr)
                self.assertEqual([leg for leg in legs(out, 3) if leg[0] != name], others)
