"""The index and the banners tell the truth after any make, and not only after `make nightly`."""

import html
import os
import re
import shutil
import signal

from support import DATA, ROOT, replace, summary
from unattended import STALE, ProjectCase, page, signalled, stopped, wait_until


class IndexCase(ProjectCase):
    def badges(self):
        """The badges in each row of the index, by name, from top to bottom."""
        rows = re.findall(r"<tr>\s*<td>(?:<a [^>]*>)?([^<]*)(.*?)</tr>", page(self.reports), re.DOTALL)
        return {name: re.findall(r'class="badge [^>]*>([^<]*)', cells) for name, cells in rows}


class Failures(IndexCase):
    def assert_stale(self, name, reason):
        self.assertRegex(html.unescape(page(self.reports / name)), f"{STALE}.*{reason}")
        self.assertEqual((self.badges()[name][-1], self.status()[name]["stale"]), ("Stale", True))

    def test_each_target_marks_the_report_that_it_fails_to_replace(self):
        self.add("a", "b")
        self.make("reports")
        options = (self.data / "a/options.txt").read_text()
        for goals in (["a"], ["reports"], ["a", "b"], ["report", "DATA=data/a"]):
            with self.subTest(goals):
                self.spoil("a")
                self.make(*goals, code=2)
                self.assert_stale("a", "did you mean --budget")
                self.assertNotIn(STALE, page(self.reports / "b"))
                (self.data / "a/options.txt").write_text(options)
                self.make(*goals)
                self.assertNotIn(STALE, page(self.reports / "a"))
                self.assertEqual(self.badges()["a"][-1], "Up to date")

    def test_a_crash_in_a_later_stage(self):
        self.add("a")
        self.make("a")
        self.make("a", "OPTIONS=--seed 2", env=signalled(signal.SIGKILL, "cuts.done"), code=2)
        self.assert_stale("a", "crashed or was killed.* cuts stage")

    def test_a_report_from_elsewhere(self):
        model = self.copy(DATA / "feed-blend") / "feed-blend.lp"
        self.make("report", "DATA=feed-blend")
        model.write_text("nonsense")
        self.make("report", "DATA=feed-blend", code=2)
        self.assert_stale("feed-blend", "feed-blend.lp")

    def test_a_scenario_whose_dataset_fails(self):
        self.add("a", source="tiny")
        (self.data / "a/scenarios").mkdir()
        (self.data / "a/scenarios/same.xml").write_text("<scenario/>")
        self.make("a@same")
        replace(self.data / "a/network.xml", 'to="town"', 'to="twon"')
        self.make("a@same", code=2)
        self.assert_stale("a", "twon")
        self.assert_stale("a@same", "a run is due")

    def test_a_signal_to_make_alone_reaches_the_run(self):
        self.add("a")
        job = self.start_make("a", env=signalled(signal.SIGSTOP, "nominal/"))
        pid = min(wait_until(lambda: stopped(job.pid)))
        job.terminate()
        with open(f"/proc/{pid}/status", encoding="utf-8") as status:
            wait_until(lambda: status.seek(0) or re.search(r"ShdPnd:\s*0*[1-9a-f]", status.read()))
        os.kill(pid, signal.SIGCONT)
        self.finish(job, code=-signal.SIGTERM)
        self.assertEqual(self.badges()["a"][-1], "Cut short")


class Verdicts(IndexCase):
    def test_a_missed_target_is_no_clean_recommendation(self):
        self.add("met", "missed", source="two-roads")
        self.set_options("met", "--work 1 --exposure corridor --target 5%,50%,60% --stress-seconds 0")
        self.set_options("missed", "--work 1 --exposure corridor --target 5%,10%,20%")
        self.make("reports", "CORES=1")
        self.assertEqual(summary(self.reports / "missed")["target"]["outcome"], "impossible")
        self.assertEqual([self.badges()[name][0] for name in ("met", "missed")], ["Recommended", "Target impossible"])
        self.assertEqual(list(self.badges()), ["missed", "met"])
        self.assertRegex((self.reports / "missed/index.html").read_text(), 'class="badge [^>]*>Target impossible<')


class Attention(IndexCase):
    def test_what_needs_attention_comes_first(self):
        self.add("a-fine", "b-stale", "c-new", "d-failed", "e-fine")
        self.make("a-fine", "b-stale", "e-fine")
        self.spoil("b-stale")
        self.spoil("d-failed")
        self.make("b-stale", "d-failed", code=2)
        self.assertEqual(list(self.badges()), ["d-failed", "b-stale", "c-new", "a-fine", "e-fine"])
        self.assertEqual(list(self.status()), sorted(self.status()))

    def test_pages_link_back_only_where_there_is_an_index(self):
        self.add("blend")
        self.add("roads", source="tiny")
        self.make("reports")
        self.make("report", f"DATA={DATA / 'queueing'}")
        for name in ("blend", "roads", "queueing"):
            for file in (self.reports / name).glob("*.html"):
                self.assertEqual('href="../index.html"' in file.read_text("utf-8"), file.name != "brief.html", file)
        self.assertNotIn("../index.html", page(self.solve(self.data / "blend", "--keep", self.tmp / "kept")))


class Templates(IndexCase):
    def test_a_template_that_the_users_folder_lacks_is_named(self):
        self.add("a")
        (self.copy(ROOT / "web") / "parts/verdict.html").unlink()
        said = self.make("a", "OPTIONS=--templates web", code=2).stderr
        self.assertIn("web/parts/verdict.html: error: the template is missing; copy it", said)
        shutil.copyfile(ROOT / "web/parts/verdict.html", self.tmp / "web/parts/verdict.html")
        self.make("a", "OPTIONS=--templates web")
        self.assertEqual(list(self.badges()), ["a"])
