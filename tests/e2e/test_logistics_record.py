"""An operation's record: no slip loses it, and its history follows from the issued plans and the final facts."""

import json
import os
import random
import shutil
import signal
from collections import Counter
from datetime import datetime, timedelta, timezone

from disk import SmallDisk
from rolling import CANCELLED, CASES, QUICK, Rolling, cost, in_use, legs, past
from support import DATA, contents, replace, rows, summary
from unattended import ENVIRONMENT, UnattendedCase, signalled, stopped, wait_until

SEEDS = range(*map(int, os.environ.get("SEEDS", "0:60" if os.environ.get("DERISK_SLOW") else "0:8").split(":")))


class Slips(Rolling):
    def setUp(self):
        super().setUp()
        self.two_days()
        self.before = contents(self.out)

    def assert_refused(self, words, now=None, *options):
        self.assertRegex(self.roll(now, *options, code=2), words)
        self.assertEqual(contents(self.out), self.before)

    def test_without_its_table_it_is_not_planned_afresh(self):
        afresh = "record of an operation under way.*to start afresh, move that report's folder away"
        (self.data / "actuals.csv").write_text("")
        self.assert_refused(afresh)
        (self.data / "actuals.csv").rename(self.data / "actual.csv")
        self.assert_refused(afresh)
        (self.data / "counts.csv").write_text("node,commodity,time,weight\n")
        self.assert_refused('has lost its table "actuals"')
        for self.data in DATA / "tiny", DATA / "interdiction":
            said = self.derisk("run", self.data, "--out", self.out, code=2).stderr
            self.assertRegex(said, afresh)
        self.assertEqual(contents(self.out), self.before)

    def test_a_table_that_cannot_be_read_names_its_cell(self):
        for table, words in {
            f"name,planned,left,arived,cancelled\n{CANCELLED}\n": r"actuals.csv:1: error: .*arived",
            f"nmae,planned,left,arrived,cancelled\n{CANCELLED}\n": r"actuals.csv:1: error: .*name",
            f"name,planned,left,arrived,cancelled,Notes,Comment\n{CANCELLED}\n": r"actuals.csv:1: error: .*F and G",
            f'name,planned,left,arrived,cancelled,note\n{CANCELLED},"flat tyre\n': r"actuals.csv:2: error: .*quot",
        }.items():
            with self.subTest(table):
                (self.data / "actuals.csv").write_text(table)
                self.assert_refused(words)

    def test_the_past_is_neither_planned_again_nor_moved(self):
        self.assert_refused("would plan its past again.*to start afresh", 0)
        self.assert_refused("would plan its past again", 2)
        for old, new in ('period-hours="24"', 'period-hours="12"'), ("2026-09-26T", "2026-09-25T"):
            replace(self.data / "network.xml", old, new)
            self.assert_refused("would move its history.*to start afresh", 4)
            replace(self.data / "network.xml", new, old)

    def test_supplies_that_are_lowered_to_what_is_left(self):
        replace(self.data / "commodities.xml", 'node="depot" weight="40"', 'node="depot" weight="5"')
        self.assert_refused("contradicts what has happened.*report a loss as a count", 4)

    def test_another_report_does_not_replace_it(self):
        other = self.solve(self.data, work=0.1, out="other")
        self.assert_refused("a re-plan from another report would replace", 4, "--previous", other)

    def test_a_record_that_is_damaged_or_gone(self):
        for harm in lambda path: path.write_text("{"), lambda path: path.unlink():
            harm(self.out / "record/record.json")
            self.before = contents(self.out)
            self.assert_refused("record.json: error: is missing or damaged", 4)

    def test_the_days_news_alone_or_none_will_do(self):
        history = past(self.out)
        self.tell()
        self.roll(4)
        self.assertEqual((past(self.out, 3), self.told()), (history, []))
        runs = json.loads((self.out / "history.json").read_text())["runs"]
        self.assertEqual(len(runs), 4)

    def test_names_stay(self):
        self.assertEqual({name for name, _, _ in legs(self.out)}, {"truck-1", "truck-2"})
        self.assertNotIn(("truck-1", 0, "town"), legs(self.out))

    def test_a_history_that_the_planner_has_edited_is_taken_as_it_stands(self):
        for name in "legs.csv", "manifest.csv":
            path = self.out / summary(self.out)["use"] / name
            path.write_text(path.read_text().replace("truck-2,", "AB 123,"))
        edited = past(self.out)
        self.assertIn("its history has been edited", self.roll(4))
        self.assertEqual(past(self.out, 3), edited)


class TrueRows(Rolling):
    def test_check_reads_the_tables(self):
        data = self.copy(CASES / "two-days")
        (data / "actuals.csv").write_text("name,planned,left\ntruck-1,yesterday,soon\n")
        (data / "counts.csv").write_text("node,commodity,time,weight\ndepto,rice,1,5\n")
        said = self.derisk("check", data, code=2).stderr
        self.assertRegex(said, r"actuals.csv:2: error: .*yesterday")
        self.assertRegex(said, r'counts.csv:2: error: .*"depto" is an unknown node.*depot')

    def test_a_trip_that_ends_after_the_plan(self):
        data = self.copy(CASES / "two-days")
        replace(data / "network.xml", 'periods="6"', 'periods="3"')
        self.begin(data)
        self.tell("truck-1,2026-09-28 00:00,2026-09-28 06:00")
        self.assertRegex(self.roll(3), "10 t of rice that left for town .* is still under way when the plan ends")
        self.assertEqual(summary(self.out)["plans"]["nominal"]["undelivered"], 10)

    def again(self, case, now, table):
        first = self.solve(CASES / case, work=0.1, out="first")
        self.out = self.tmp / f"{now}-{table}"
        return self.derisk("run", CASES / case, "--out", self.out, *QUICK, "--previous", first, "--now",
                           f"2027-03-01 {now}:00", "--actuals", CASES / case / "later" / table).stderr

    def test_stated_times_beat_our_rounding(self):
        for table in "news.csv", "corrected.csv":
            self.again("made-the-ferry", 14, table)
            self.assertEqual(cost(self.out), 300, table)

    def test_cargo_that_came_early_stays_in_a_small_store(self):
        for now in 11, 12, 13:
            self.assertRegex(self.again("early-at-small-store", now, "news.csv"), "holds up to 10 t.*storage is 4")
            self.assertEqual((cost(self.out), summary(self.out)["cost_lower_bound"] <= 100), (100, True), now)

    def test_a_trip_that_left_before_the_run_that_it_was_planned_after(self):
        self.begin(CASES / "early-at-small-store")
        self.tell("truck-1,2027-03-01 10:00,2027-03-01 07:00")
        for now in 8, 8, 9, 14:
            self.roll(now)
            self.assertEqual(legs(self.out), [("truck-1", 7, "Town")])

    def test_a_later_row_replaces_an_earlier_one(self):
        self.begin(CASES / "two-days")
        planned = past(self.out, 1)
        self.tell(CANCELLED, "truck-2,0,,,,rice,4")
        self.roll(1)
        self.tell(CANCELLED, "truck-2,0,,,,rice,4", "truck-1,0,,,,rice,7", "truck-2,0,,,,rice,6")
        self.roll(1)
        self.assertEqual([row["weight"] for row in in_use(self.out, "manifest.csv")[:2]], ["7", "6"])
        self.assertEqual([text.split(" carried ")[1][:3] for text in self.told()], ["7 t", "6 t"])
        self.tell("truck-1 truck-2,0")
        self.roll(1)
        self.assertEqual(past(self.out), planned)

    def test_a_row_that_goes_missing_still_holds(self):
        self.begin(CASES / "two-days")
        self.tell(CANCELLED, "truck-2,0,,,,rice,4")
        self.roll(1)
        self.tell("truck-2,0,,,,rice,4")
        self.assertRegex(self.roll(2), "no longer has the row .* truck-1 did not make")
        self.assertNotIn(("truck-1", 0, "town"), legs(self.out))

    def test_a_mistake_leaves_no_trace(self):
        self.begin(DATA / "small")
        leg = in_use(self.out, "legs.csv")[0]
        right, first = f"{leg['name']},{leg['period']},{int(leg['period']) + 1}", shutil.copytree(self.out,
                                                                                                  self.tmp / "a")
        for row in f"{leg['name']},{leg['period']},,,yes", right:
            self.tell(row)
            self.roll(4)
        corrected, self.out = self.out, first
        self.roll(4)
        self.assertEqual(contents(corrected / "plans"), contents(first / "plans"))
        self.assertEqual(summary(corrected)["replan"], summary(first)["replan"])


class Clock(Rolling):
    def begin_on_the_clock(self, zone=""):
        """It is now between 24 and 25 hours after the start, in UTC."""
        data = self.copy(CASES / "two-days")
        start = datetime.now(timezone.utc) - timedelta(hours=24, minutes=30)
        replace(data / "network.xml", 'start="2026-09-26T00:00" period-hours="24" periods="6"',
                f'start="{start:%Y-%m-%dT%H:%M}" period-hours="4" periods="36" {zone}')
        self.data, self.out = data, self.tmp / "out"

    def now_in(self, zone):
        self.roll(None, env=dict(ENVIRONMENT, TZ=zone))
        return summary(self.out)["now"]

    def test_the_zone_of_the_first_run_holds(self):
        for zone, now in ("UTC", 7), ("XYZ-8", 9):
            self.begin_on_the_clock()
            self.assertEqual([self.now_in(one) for one in (zone, "Pacific/Kiritimati", zone)], [None, now, now])
            for folder in self.data, self.out:
                shutil.rmtree(folder)

    def test_the_datasets_own_zone_comes_first(self):
        self.begin_on_the_clock('zone="Asia/Karachi"')
        self.assertEqual([self.now_in(zone) for zone in ("UTC", "America/Lima")], [None, 8])
        replace(self.data / "network.xml", "Karachi", "Karatchi")
        self.assertRegex(self.roll(None, code=2), "network.xml:1: error: .*is no IANA name")


class Accidents(Rolling, UnattendedCase):
    def setUp(self):
        super().setUp()
        self.begin(CASES / "two-days")
        self.tell(CANCELLED)
        self.roll(1)

    def assert_rolls_on(self):
        self.assert_whole(self.out)
        self.assertIn(summary(self.out)["now"], (1, 3))
        self.tell()
        self.roll(4)
        self.assertNotIn(("truck-1", 0, "town"), legs(self.out))

    def test_killed_at_any_step_of_publishing(self):
        old, seen = self.out.rename(self.tmp / "old"), set()
        for step in range(1, 10**6, 7 if os.environ.get("DERISK_SLOW") else 97):
            shutil.copytree(old, self.out)
            done = self.call(*self.command(3), env=signalled(signal.SIGKILL, self.out, step), code=None)
            seen.add(summary(self.out)["now"])
            self.assert_rolls_on()
            shutil.rmtree(self.out)
            if done.returncode == 0:
                break
        self.assertEqual(seen, {1, 3})

    def test_a_full_disk(self):
        disk = SmallDisk(self)
        self.out = shutil.copytree(self.out, disk.path / "out")
        before = contents(self.out)
        for room in 0, 100 << 10, 1500 << 10:
            with disk.full(but=room):
                self.assertIn("No space left on device", self.roll(3, code=1))
            self.assertEqual(contents(self.out), before)
        self.assert_rolls_on()

    def test_two_rolls_take_turns(self):
        slow = self.start(*self.command(2), env=signalled(signal.SIGSTOP, "resolve.done"))
        wait_until(lambda: stopped(slow.pid))
        quick = self.start(*self.command(6))
        slow.send_signal(signal.SIGCONT)
        self.finish(slow)
        self.finish(quick)
        self.assertEqual([run["now"] for run in json.loads((self.out / "record/record.json").read_text())["runs"]],
                         [None, 1, 2])
        self.assertEqual(summary(self.out)["now"], 6)

    def test_stages_that_a_newer_roll_has_overtaken_are_not_published(self):
        keep = "--keep", self.tmp / "keep"
        staged = self.command(3, *keep)
        self.call(*[staged[0], "report", *staged[2:]])
        self.tell(CANCELLED, "truck-2,0,,,,rice,4")
        self.roll(2)
        self.tell(CANCELLED)
        self.assertIn("has changed since this run read it", self.roll(3, *keep, code=2))
        self.roll(3, *keep)
        self.assertEqual(in_use(self.out, "manifest.csv")[0]["weight"], "4")


def loads_ahead(out, first, end):
    """Each leg with its cargo."""
    cargo = Counter()
    for row in in_use(out, "manifest.csv"):
        cargo[row["name"], row["period"], row["commodity"]] += float(row["weight"])
    return {(leg["name"], int(leg["period"]), leg["link"], leg["from"]):
            {key[2]: round(weight, 3) for key, weight in cargo.items() if key[:2] == (leg["name"], leg["period"])}
            for leg in in_use(out, "legs.csv") if first <= int(leg["period"]) < end}


class AtRandom(Rolling):
    """Operations of ten periods of 12 hours, rolled at 2 and at 4."""

    def slip(self, dice, leg):
        name, period = leg["name"], int(leg["period"])
        cargo = [row for row in in_use(self.out, "manifest.csv")
                 if (row["name"], row["period"]) == (name, leg["period"])]
        return f"{name},{period}," + dice.choice([",,yes", f",{period + 3},",
                                                  *(f",,,{row['commodity']},0" for row in cargo)])

    def draw_news(self, dice, first, end):
        latest = {leg["name"]: leg for leg in in_use(self.out, "legs.csv") if first <= int(leg["period"]) < end}
        return dice.sample(sorted(latest.values(), key=lambda leg: leg["name"]), min(2, len(latest)))

    def operation(self, seed):
        self.data, self.out = self.drawn(seed, limits=True, dated=seed % 2), self.tmp / f"out-{seed}"
        replace(self.data / "network.xml", 'periods="5"', 'periods="10"')
        replace(self.data / "commodities.xml", "<commodities", '<commodities shortfall-penalty="90"')
        self.tell()
        return self.call(*self.command(None), code=None).returncode == 0

    def try_roll(self, now):
        done = self.call(*self.command(now), code=None)
        self.assertIn(done.returncode, (0, 3), done.stderr)  # a pin or a min-share may have become impossible
        return done.returncode == 0

    def test_the_history_follows_from_the_issued_plans_and_the_final_facts(self):
        compared = 0
        for seed in SEEDS:
            with self.subTest(seed=seed):
                compared += self.operation(seed) and self.compare_two_typists(seed)
        self.assertGreater(compared, len(SEEDS) / 2)

    def compare_two_typists(self, seed):
        dice, final = random.Random(seed), []
        careful, careless = self.out, shutil.copytree(self.out, self.tmp / f"careless-{seed}")
        for first, now in (0, 2), (2, 4):
            self.out = careful
            chosen, history = self.draw_news(dice, first, now), past(careful, first)
            news, mistakes = ([self.slip(dice, leg) for leg in chosen] for _ in range(2))
            self.tell(*(final := final + news))
            if not self.try_roll(now):
                return False
            self.assertEqual(past(careful, first), history)
            self.out = careless
            for table in mistakes, [f"{leg['name']},{leg['period']}" for leg in chosen] + news[::-1], [], news:
                self.tell(*table)
                self.try_roll(now)
            self.assertEqual(past(careless), past(careful))
            if contents(careless / "plans") != contents(careful / "plans"):  # other plans have been issued
                return True
        return True

    def test_yesterdays_sheets_and_todays_orders_add_up_to_todays_sheets(self):
        changes = 0
        for seed in SEEDS:
            dice = random.Random(seed)
            if not self.operation(seed):
                continue
            held, chosen = loads_ahead(self.out, 2, 10), self.draw_news(dice, 0, 2)
            for count in 1, 2, 2:
                self.tell(*(self.slip(random.Random(seed), leg) for leg in chosen[:count]))
                if self.try_roll(2):
                    with self.subTest(seed=seed, count=count):
                        changes += self.assert_orders_add_up(held, loads_ahead(self.out, 2, 10))
        self.assertGreater(changes, len(SEEDS))

    def assert_orders_add_up(self, held, today):
        tables = (self.out / f"tables/replan-{part}.csv" for part in ("forced", "optional", "later"))
        orders = [row for path in tables if path.exists() for row in rows(path)]
        expected = [(leg[0], "Cancel", {}) for leg in held if leg not in today]
        expected += [(leg[0], "Load differently" if leg in held else "Add", cargo)
                     for leg, cargo in today.items() if held.get(leg) != cargo]
        items = {key: float(item.split('item-weight="')[1].split('"')[0]) if "item-weight" in item else 1
                 for item in (self.data / "commodities.xml").read_text().split('<commodity id="')[1:]
                 for key in [item.split('"')[0]]}
        ordered = [(row["Vehicle"], row["Change"], {
            part.split()[-1]: round(float(part.split()[0]) * items[part.split()[-1]], 3)
            for part in row["New cargo"].split("; ") if part not in ("", "Empty")}) for row in orders]
        self.assertCountEqual(ordered, expected)
        return len(orders)
