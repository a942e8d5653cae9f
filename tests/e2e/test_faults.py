"""Whatever befalls a run, the output folder holds one whole report, and the next run recovers."""

import html
import itertools
import json
import os
import random
import re
import shutil
import signal
import time

from disk import SmallDisk
from support import DATA, DERISK, ROOT, SHARED, contents, summary
from unattended import (AS_USER, STAGES, UnattendedCase, page, processes, sabotaged, signalled, stopped, wait_until)

OLD, NEW = ("--budget", "1%", "--frontier", "none"), ("--budget", "20%", "--frontier", "2%")


def edition(out):
    """What tells one run's report from another's and is the same whenever the run is repeated."""
    files = contents(out)
    return {"plans": {name: text for name, text in files.items() if name.startswith("plans/")},
            "names": {name for name in files if "history" not in name},
            "figures": summary(out)["plans"], "verdict": json.loads(files["verdict.json"])["verdict"]["text"]}


class FaultCase(UnattendedCase):
    """Starts with an old report in `self.out`."""
    source = DATA / "tiny"

    def setUp(self):
        super().setUp()
        self.out = self.tmp / "out"
        self.call(*self.command(OLD))

    def command(self, options=NEW, *more, verb="run", out=None):
        options = ("--out", out or self.out, "--work", 0.1, "--jobs", 1, "--quiet", *options, *more)
        return [DERISK, verb, self.source, *options]

    def both_editions(self, *more):
        self.call(*self.command(NEW, *more, out=self.tmp / "new"))
        editions = [edition(self.out), edition(self.tmp / "new")]
        self.assertNotEqual(editions[0]["plans"], editions[1]["plans"])
        return editions

    def assert_sound(self):
        self.assert_whole(self.out)
        if summary(self.out)["run"]["model"] == "logistics" and (SHARED / "tools").exists():
            self.check_plans(self.source, self.out)

    def assert_one_of(self, editions):
        """The plans are byte for byte those of a whole run. Returns which."""
        self.assert_sound()
        found = edition(self.out)
        self.assertIn(found, editions)
        shown = html.unescape(" ".join(re.sub("<[^>]*>", " ", page(self.out)).split()))
        self.assertIn(found["verdict"], shown)
        return editions.index(found)

    def assert_tidy(self):
        self.assertEqual([path for path in self.out.rglob("*") if path.is_symlink()], [])
        self.assertEqual(sorted(os.listdir(self.out / ".derisk")), ["files.json", "lock"])


class Kills(FaultCase):
    kills, every_step = 5, False

    def test_at_random_moments(self):
        began = time.monotonic()
        editions = self.both_editions()
        length, chance, shown, killed = time.monotonic() - began, random.Random(1), 0, 0
        while killed < self.kills:
            job = self.start(*self.command(OLD if shown else NEW))
            time.sleep(chance.uniform(0, length))
            job.kill()
            self.finish(job, code=None)
            self.assertIn(job.returncode, (0, -signal.SIGKILL))
            killed += job.returncode != 0
            shown = self.assert_one_of(editions)
        self.call(*self.command())
        self.assert_one_of(editions[1:])
        self.assert_tidy()

    def test_a_half_written_file_is_cleared_away(self):
        keep = ("--keep", self.tmp / "keep")
        self.call(*self.command(NEW, *keep), env=signalled(signal.SIGKILL, "files.json"), code=-signal.SIGKILL)
        self.call(*self.command(NEW, *keep))
        self.assert_tidy()

    def test_between_the_steps_of_publishing(self):
        keep = ("--keep", self.tmp / "keep")
        editions, seen = self.both_editions(*keep), set()
        old = self.out.rename(self.tmp / "old")
        for step in itertools.count(1, 1 if self.every_step else len(editions[1]["names"]) - 1):
            shutil.copytree(old, self.out)
            done = self.call(*self.command(NEW, *keep), env=signalled(signal.SIGKILL, self.out, step), code=None)
            if done.returncode == 0:
                break
            self.assertEqual(done.returncode, -signal.SIGKILL)
            seen.add(self.assert_one_of(editions))
            self.assertEqual(self.call(*self.command(NEW, *keep)).stderr, "")
            self.assert_one_of(editions[1:])
            self.assert_tidy()
            shutil.rmtree(self.out)
        self.assertEqual(seen, {0, 1})


class FullDisk(FaultCase):
    stride = 200 << 10

    def setUp(self):
        super().setUp()
        self.disk = SmallDisk(self)
        self.editions = self.both_editions()
        self.out = shutil.copytree(self.out, self.disk.path / "out")

    def test_at_each_stage(self):
        keep, before = ("--keep", self.disk.path / "keep"), contents(self.out)
        for stage in STAGES:
            with self.subTest(stage):
                with self.disk.full():
                    self.assertIn("No space left on device", self.call(*self.command(NEW, *keep), code=1).stderr)
                self.assertEqual(contents(self.out), before)
                self.call(*self.command(NEW, *keep, verb=stage))
        with self.disk.full():
            self.assertIn("No space left on device", self.call(*self.command(NEW, *keep), code=1).stderr)
        self.assertEqual(contents(self.out), before)
        self.call(*self.command(NEW, *keep))
        self.assert_one_of(self.editions[1:])

    def test_with_more_and_more_room(self):
        keep = ("--keep", self.tmp / "keep")  # elsewhere, so that the disk fills while the report is published
        for room in itertools.count(0, self.stride):
            with self.disk.full(but=room):
                done = self.call(*self.command(NEW, *keep), code=None)
            self.assert_one_of(self.editions)
            if done.returncode == 0:
                break
            self.assertEqual((done.returncode, "No space left on device" in done.stderr), (1, True), done.stderr)
            self.assert_tidy()
        self.assertGreater(room, 0)
        self.assert_one_of(self.editions[1:])


class Cbc(FaultCase):
    def test_a_crash_leaves_the_other_solvers_plans(self):
        self.finish(self.start(*self.command(), env=sabotaged(cbc="crash")))
        self.assertEqual(summary(self.out)["budget"], 0.2)
        self.assert_sound()

    def test_where_only_cbc_can_find_a_plan_the_last_report_stays(self):
        self.source, before = DATA / "depots", contents(self.out)
        for fault in ("crash", "sleep", "spin"):
            self.finish(self.start(*self.command(NEW, "--seconds", 1), env=sabotaged(cbc=fault)), code=4)
            self.assertEqual(contents(self.out), before)

    def test_a_child_dies_with_its_parent(self):
        job = self.start(*self.command(), env=sabotaged(cbc="sleep"))
        wait_until(lambda: len(processes(job.pid)) > 1)
        job.kill()
        self.finish(job, code=-signal.SIGKILL)


class Signals(FaultCase):
    def test_the_best_plans_so_far_are_published(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            with self.subTest(number.name):
                keep = ("--keep", self.tmp / number.name)
                job = self.start(*self.command(NEW, *keep), env=signalled(number, "nominal.done"))
                self.assertIn("cut short", self.finish(job))
                self.assert_sound()
                self.assertEqual((summary(self.out)["budget"], summary(self.out)["run"]["cut_short"]), (0.2, True))
                self.assertRegex(page(self.out), "cut short|stopped early")
        self.call(*self.command(NEW, *keep))
        self.assertFalse(summary(self.out)["run"]["cut_short"])

    def test_a_stuck_child_does_not_delay_the_stop(self):
        keep = ("--keep", self.tmp / "keep")
        self.call(*self.command(NEW, *keep, verb="nominal"))
        job = self.start(*self.command(NEW, *keep), env=sabotaged(cbc="spin"))
        wait_until(lambda: len(processes(job.pid)) > 1)
        job.terminate()
        self.assertIn("cut short", self.finish(job))
        self.assert_sound()


class OutputFolder(FaultCase):
    source = DATA / "feed-blend"

    def test_other_files_stay(self):
        mine = {"notes.txt": b"1", "plans/mine.csv": b"2", "charts/logo.png": b"3", "index.html.part": b"4"}
        for name, text in mine.items():
            (self.out / name).write_bytes(text)
        self.call(*self.command(NEW))
        self.call(*self.command(OLD))
        self.assertEqual({name: contents(self.out).get(name) for name in mine}, mine)

    def test_files_that_a_report_no_longer_has_go(self):
        before = edition(self.out)
        self.call(*self.command(NEW))
        self.assertGreater(edition(self.out)["names"], before["names"])
        self.call(*self.command(OLD))
        self.assertEqual(edition(self.out), before)

    def test_a_file_in_the_way_is_refused(self):
        plan = min(edition(self.out)["plans"])
        for name in ("index.html", "summary.json", "history.json", "charts", plan):
            with self.subTest(name):
                out = self.tmp / f"with-{name.replace('/', '-')}"
                (out / name).parent.mkdir(parents=True)
                (out / name).write_text("mine")
                self.assertIn(f"{name}: error: is in the way", self.call(*self.command(out=out), code=2).stderr)
                self.assertEqual(contents(out), {name: b"mine"})

    def test_a_link_is_not_followed(self):
        (self.tmp / "mine").write_text("mine")
        (self.out / "index.html").unlink()
        (self.out / "index.html").symlink_to("../mine")
        self.call(*self.command(), code=2)
        self.assertEqual(page(self.out), "mine")

    def test_an_edited_file_is_kept_beside_the_new_one(self):
        for n in (1, 2):
            (self.out / "index.html").write_text(f"edit {n}")
            self.assertIn(f"index.edited-{n}.html", self.call(*self.command()).stderr)
        self.assertEqual([(self.out / f"index.edited-{n}.html").read_text() for n in (1, 2)], ["edit 1", "edit 2"])
        self.assert_whole(self.out)

    def test_a_folder_that_cannot_be_written(self):
        self.tmp.chmod(0o755)  # the checkout may be where nobody cannot go, so the run has a copy of its own
        shutil.copytree(ROOT / "web", self.tmp / "web")
        (self.tmp / "bin").mkdir()
        program, source, before = shutil.copy(DERISK, self.tmp / "bin"), self.copy(self.source), contents(self.out)
        self.out.chmod(0o555)
        for out in (self.out, self.out / "below"):
            said = self.call(program, "run", source, "--out", out, code=2, **AS_USER).stderr
            self.assertEqual(said, f"{out}: error: cannot be written as a folder: Permission denied\n")
        self.assertEqual(contents(self.out), before)

    def test_a_file_system_without_links(self):
        editions = self.both_editions()
        self.call(*self.command(), env=sabotaged(links=1))
        self.assert_one_of(editions[1:])

    def test_two_runs_at_once(self):
        editions = self.both_editions()
        first = self.start(*self.command(OLD), env=signalled(signal.SIGSTOP, "assess.done"))
        wait_until(lambda: stopped(first.pid))
        self.call(*self.command(NEW))
        self.assert_one_of(editions[1:])
        first.send_signal(signal.SIGCONT)
        self.finish(first)
        self.assert_one_of(editions[:1])
        self.assert_tidy()
