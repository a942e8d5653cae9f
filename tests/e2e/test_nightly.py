"""`make nightly`: a reader finds the new report, or the last good one marked stale with the reason."""

import html
import json
import os
import shutil
import signal

from disk import SmallDisk
from support import ROOT, contents, replace, rows, summary
from unattended import ENVIRONMENT, STALE, ProjectCase, page, processes, sabotaged, signalled, stopped, wait_until


def text_of(out):
    return html.unescape(page(out))


class Nights(ProjectCase):
    def test_success_is_quiet_and_only_changes_are_redone(self):
        self.add("a", "b")
        done = self.make("nightly")
        self.assertEqual(done.stdout + done.stderr, "")
        before = contents(self.reports / "b")
        self.set_options("a", "--budget 1%")
        done = self.make("nightly")
        self.assertEqual(done.stdout + done.stderr, "")
        self.assertEqual((len(self.runs("a")), contents(self.reports / "b")), (2, before))
        self.assertNotIn(STALE, page(self.reports / "a"))
        self.assertIs(json.loads((self.reports / "status.json").read_text())["ok"], True)
        self.assertEqual(self.status()["a"], {
            "name": "a", "state": "done", "exit_code": 0, "reason": None, "stale": False, "scheduled": True,
            "report_time": summary(self.reports / "a")["run"]["time"]})

    def test_the_last_good_report_is_marked_until_it_is_replaced(self):
        self.add("a")
        self.make("nightly")
        options, before = (self.data / "a/options.txt").read_text(), contents(self.reports / "a")
        reason = self.spoil("a")
        for _ in range(2):
            self.assertIn(reason, self.make("nightly", code=2).stderr)
            self.assertEqual(page(self.reports / "a").count(STALE), 1)
        self.assertIn(reason, text_of(self.reports / "a"))
        self.assertEqual(contents(self.reports / "a") | {"index.html": before["index.html"]}, before)
        self.assertEqual([self.status()["a"][key] for key in ("state", "exit_code", "stale")], ["failed", 2, True])
        (self.data / "a/options.txt").write_text(options)
        self.make("nightly")
        self.assertEqual(contents(self.reports / "a"), before)

    def test_a_scenario_follows_its_dataset(self):
        self.add("a", source="tiny")
        (self.data / "a/scenarios").mkdir()
        (self.data / "a/scenarios/same.xml").write_text('<scenario name="As it is"/>')
        self.make("-j", "nightly")
        self.assertEqual(self.states(), {"a": "done", "a@same": "done"})
        before = contents(self.reports / "a"), contents(self.reports / "a@same")
        self.make("a@same")
        self.make("nightly")
        self.assertEqual((contents(self.reports / "a"), contents(self.reports / "a@same")), before)
        replace(self.data / "a/scenarios/same.xml", "As it is", "Unchanged")
        self.make("-j", "nightly")
        self.assertEqual((contents(self.reports / "a"), len(self.runs("a@same"))), (before[0], 2))
        self.set_options("a", "--budget 1%")
        self.make("-j", "nightly")
        self.assertEqual((len(self.runs("a")), len(self.runs("a@same"))), (2, 3))

    def test_a_report_outlives_its_dataset(self):
        self.add("a")
        self.make("nightly")
        shutil.rmtree(self.data / "a")
        self.make("nightly")
        self.assertIs(self.status()["a"]["scheduled"], False)
        self.assertIn("not made again", page(self.reports))

    def test_the_history_is_bounded_and_charted(self):
        self.add("a")
        risks = []
        for budget in range(1, 5):
            self.set_options("a", f"--history 3 --budget {budget / 2}%")
            self.make("nightly")
            risks.append(summary(self.reports / "a")["plans"]["derisked"]["risk"])
        self.assertEqual(len(set(risks)), 4)
        self.assertEqual([run["derisked"]["risk"] for run in self.runs("a")], risks[1:])
        self.assertIn("charts/history-risk.png", page(self.reports / "a"))
        for row in rows(self.reports / "a/tables/history.csv"):
            self.assertRegex(row["Made"], r"^2\d{3}-\d\d-\d\d \d\d:\d\d UTC$")
        self.assert_whole(self.reports / "a")

    def test_the_shipped_cron_line_and_service_work(self):
        (self.tmp / "planning").symlink_to(".")
        shipped = {path.suffix: path.read_text() for path in (ROOT / "pipeline/package").glob("derisk-nightly.*")}
        cron = shipped[".cron"].splitlines()[-1].split(maxsplit=5)[5]
        service = shipped[".service"].partition("ExecStart=")[2].splitlines()[0]
        for name, line, folder in (("a", cron, "/"), ("b", service, self.tmp)):
            self.add(name)
            done = self.call("sh", "-c", line, cwd=folder, env={"HOME": str(self.tmp), "PATH": "/usr/bin:/bin"})
            self.assertEqual((done.stdout + done.stderr, self.states()[name]), ("", "done"))


class Batch(ProjectCase):
    count, source, arguments, environment = 5, "tiny", (), ENVIRONMENT

    def test_two_broken_datasets_stop_no_other(self):
        names = [f"d{i:02}" for i in range(self.count)]
        self.add("d01", "d03", source="tiny")
        self.add(*(set(names) - {"d01", "d03"}), source=self.source)
        replace(self.data / "d01/commodities.xml", 'due="1"', 'latest="0"')
        replace(self.data / "d03/network.xml", 'to="town"', 'to="twon"')
        said = self.make("-j", "nightly", *self.arguments, env=self.environment, code=2).stderr
        self.assertEqual({name: row["exit_code"] for name, row in self.status().items()},
                         dict.fromkeys(names, 0) | {"d01": 3, "d03": 2})
        self.assertRegex(self.status()["d03"]["reason"], r"^data/d03/network.xml:\d+: .*twon")
        for name in names:
            if name in ("d01", "d03"):
                self.assertIn(self.status()[name]["reason"], text_of(self.reports))
                self.assertIn(f"{name}: error: no new report: {self.status()[name]['reason']}", said)
                self.assertFalse((self.reports / name).exists())
            else:
                self.assert_whole(self.reports / name)
                self.assertIn(f'href="{name}/index.html"', page(self.reports))


class BadNights(ProjectCase):
    """Each starts with two reports, of which `a` is due."""

    def setUp(self):
        super().setUp()
        self.add("a", "b")
        self.make("nightly")
        self.set_options("a", "--budget 1% --seed 2")

    def assert_stale(self, reason):
        self.assert_whole(self.reports / "a")
        self.assertEqual((len(self.runs("a")), self.status()["a"]["stale"]), (1, True))
        self.assertRegex(text_of(self.reports / "a"), f"{STALE}.*{reason}")
        self.assertRegex(text_of(self.reports), reason)
        self.assertNotIn(STALE, page(self.reports / "b"))

    def assert_recovers(self):
        self.make("nightly")
        self.assertEqual((self.states(), summary(self.reports / "a")["budget"]), ({"a": "done", "b": "done"}, 0.01))
        self.assertNotIn(STALE, page(self.reports / "a"))
        self.assertEqual(list(self.reports.rglob("*.edited-*")), [])

    def test_a_crash(self):
        self.make("nightly", env=signalled(signal.SIGKILL, "cuts.done"), code=2)
        self.assert_stale("crashed or was killed.* cuts stage")
        self.assert_recovers()

    def test_the_whole_job_is_killed(self):
        job = self.start_make("nightly", env=signalled(signal.SIGSTOP, "cuts.done"))
        wait_until(lambda: stopped(job.pid))
        os.killpg(job.pid, signal.SIGKILL)
        self.finish(job, code=-signal.SIGKILL)
        self.assert_stale("not finished")
        self.assert_recovers()

    def test_a_full_disk(self):
        disk = SmallDisk(self)
        shutil.move(self.reports, disk.path / "reports")
        self.reports.symlink_to(disk.path / "reports")
        self.add("c")
        for _ in range(2):
            with disk.full():
                self.make("nightly", code=2)
            self.assert_stale("No space left on device|the disk is full")
            self.assertRegex(self.status()["c"]["reason"], "No space left on device|the disk is full")
        shutil.rmtree(self.data / "c")
        self.assert_recovers()

    def test_a_job_that_cannot_be_submitted(self):
        (self.tmp / "srun").write_text("#!/bin/sh\necho 'srun: error: invalid partition' >&2; exit 1\n")
        (self.tmp / "srun").chmod(0o755)
        self.make("nightly", "SLURM=1", env=dict(ENVIRONMENT, PATH=f"{self.tmp}:{ENVIRONMENT['PATH']}"), code=2)
        self.assert_stale("invalid partition")
        self.assert_recovers()

    def test_the_time_limit(self):
        self.assert_recovers()
        self.add("hangs", source="depots")
        job = self.start_make("nightly", "TIME_LIMIT=2", env=sabotaged(cbc="sleep"))
        self.assertIn("hangs: error: no new report: the run was cut short", self.finish(job, code=2))
        self.assertEqual(self.status()["hangs"]["exit_code"], 4)

    def test_overlapping_jobs_take_turns(self):
        first = self.start_make("nightly", env=signalled(signal.SIGSTOP, "cuts.done"))
        wait_until(lambda: stopped(first.pid))
        others = [self.start_make(goal) for goal in ("nightly", "reports", "a")]
        for job, waiter in zip(others, ("flock", "flock", "./derisk")):
            wait_until(lambda: any(words[0] == waiter for _, words in processes(job.pid).values()))
        os.killpg(first.pid, signal.SIGCONT)
        for job in (first, *others):
            self.finish(job)
        self.assertEqual((self.states(), len(self.runs("a"))), ({"a": "done", "b": "done"}, 2))
        self.assert_whole(self.reports / "a")
        self.assertNotIn(STALE, page(self.reports / "a"))
