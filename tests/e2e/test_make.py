"""The make targets of a project: what they redo, the names that they take, and how they share the cores."""

import html
import os
import signal
import urllib.parse

from support import DATA, ROOT, replace, summary
from unattended import STAGES, ProjectCase, page, signalled, stages_in, stopped, wait_until

ODD_NAMES = ["two words", "it's", 'say "so"', "$(shell touch hit)", "`touch hit`;touch hit", "50%", "a:b#c", "-rf", "*",
             "line\nbreak"]


def dates(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


class Redoing(ProjectCase):
    def test_a_second_make_does_nothing(self):
        self.add("a", "b")
        self.assertEqual(stages_in(self.make("a")), STAGES)
        self.assertIn('href="a/index.html"', page(self.reports))
        self.assertEqual(self.states(), {"a": "done", "b": "not-run"})
        self.make("--question", "a")
        self.make("--question", "b", code=1)
        self.assertEqual(stages_in(self.make("reports")), STAGES)
        before = dates(self.reports)
        for path in self.data.rglob("*"):
            path.touch()
        for goals in (["a"], ["b"], ["a", "b"], ["reports"], []):
            self.assertEqual(stages_in(self.make(*goals)), [], goals)
        self.assertEqual(dates(self.reports), before)

    def test_an_edit_redoes_only_what_depends_on_it(self):
        self.add("a", "b")
        self.make("reports")
        other = dates(self.reports / "b")
        self.set_options("a", "--budget 1%")
        self.assertEqual(stages_in(self.make("a")), STAGES[3:])
        self.assertEqual(summary(self.reports / "a")["budget"], 0.01)
        self.assertEqual(stages_in(self.make("a", "OPTIONS=--budget 2%")), STAGES[3:])
        self.assertEqual(summary(self.reports / "a")["budget"], 0.02)
        model = self.data / "a/feed-blend.lp"
        written = model.stat()
        model.write_text("\\ a remark\n" + model.read_text())
        os.utime(model, ns=(written.st_atime_ns, written.st_mtime_ns))
        self.assertEqual(stages_in(self.make("reports")), STAGES)
        self.assertEqual(dates(self.reports / "b"), other)

    def test_a_template_redoes_only_the_pages(self):
        self.add("a")
        self.copy(ROOT / "web")
        self.make("a", "OPTIONS=--templates web")
        for template in ("layout.html", "datasets.html"):
            replace(self.tmp / "web" / template, "</body>", "<p>Our own footer</p></body>")
        self.assertEqual(stages_in(self.make("a", "OPTIONS=--templates web")), ["report"])
        self.assertIn("Our own footer", page(self.reports / "a"))
        self.assertIn("Our own footer", page(self.reports))
        self.assertEqual(len(self.runs("a")), 1)

    def test_a_lost_file_comes_back_without_solving(self):
        self.add("a")
        self.make("a")
        min((self.reports / "a/charts").iterdir()).unlink()
        self.assertEqual(stages_in(self.make("a")), [])
        self.assert_whole(self.reports / "a")

    def test_an_interrupted_make_still_publishes(self):
        self.add("a")
        job = self.start_make("a", env=signalled(signal.SIGSTOP, "nominal/"))
        wait_until(lambda: stopped(job.pid))
        os.killpg(job.pid, signal.SIGINT)
        os.killpg(job.pid, signal.SIGCONT)
        self.assertIn("cut short", self.finish(job, code=-signal.SIGINT))
        self.assert_whole(self.reports / "a")
        self.assertEqual(stages_in(self.make("a")), STAGES[2:])


class Names(ProjectCase):
    def test_a_folder_of_any_name_has_a_report(self):
        names = ["reports", "Zürich-2.0", "_draft", "a+101@b", "back\\slash", "last\n", *ODD_NAMES]
        self.add(*names)
        self.make("-j2", "nightly")
        shown = [name.replace("\n", " ") for name in names]
        self.assertEqual(self.states(), dict.fromkeys(shown, "done"))
        for name in shown:
            self.assert_whole(self.reports / name)
            self.assertIn(f'href="{name}/index.html"', urllib.parse.unquote(html.unescape(page(self.reports))))
        self.assertEqual(stages_in(self.make("reports")), [])
        reason = self.spoil("two words")
        self.assertIn("two words/options.txt", self.make("reports", code=2).stderr)
        self.assertIn(reason, self.status()["two words"]["reason"])
        self.assertEqual(list(self.tmp.rglob("hit")), [])

    def test_a_scenario_of_any_name_has_a_report(self):
        self.add("my roads", source="two-roads")
        self.set_options("my roads", "--stress-seconds 0 --frontier none")
        (self.data / "my roads/scenarios").mkdir()
        for file in ("it's 50%.xml", "UP.XML"):
            (self.data / "my roads/scenarios" / file).write_text('<scenario name="As it is"/>')
        self.make("-j2", "nightly")
        self.assertEqual(self.states(), dict.fromkeys(["my roads", "my roads@it's 50%", "my roads@UP"], "done"))
        self.assertIn("base", summary(self.reports / "my roads@it's 50%"))

    def test_a_path_elsewhere_is_only_a_name(self):
        name = "".join(ODD_NAMES[7:] + ODD_NAMES[:7])
        self.copy(DATA / "feed-blend", name)
        self.make("report", f"DATA={name}")
        self.assert_whole(self.reports / name)
        self.assertEqual(self.states(), {name: "done"})
        self.assertEqual(stages_in(self.make("report", f"DATA={name}")), [])
        self.assertEqual(list(self.tmp.rglob("hit")), [])
        self.assertIn("needs DATA=path", self.make("report", code=2).stderr)

    def test_odd_folders_of_datasets_or_reports_are_refused(self):
        for setting in ("DATASETS=my data", "REPORTS=`touch hit`"):
            self.assertIn("may hold only letters", self.make("reports", setting, code=2).stderr)
        self.assertEqual(list(self.tmp.rglob("hit")), [])

    def test_help_lists_targets_variables_and_names(self):
        self.add("relief")
        said = self.make("help").stdout
        for word in ("nightly", "report ", "TIME_LIMIT", "SLURM", "relief"):
            self.assertIn(f"\n  {word}", said)

    def test_a_page_of_the_users_is_not_taken_for_the_index(self):
        self.reports.mkdir()
        (self.reports / "index.html").write_text("mine")
        self.assertIn("is in the way", self.make("reports", code=2).stderr)
        self.assertEqual(page(self.reports), "mine")


class Cores(ProjectCase):
    def cores_in_use(self, *arguments, datasets, at_once):
        """Holds each run at its first step, and lets one go whenever `at_once` are there. Returns the most cores."""
        names = [f"d{i}" for i in range(datasets)]
        self.add(*names)
        job, most, released = self.start_make(*arguments, env=signalled(signal.SIGSTOP, "check.done")), 0, set()

        def held():
            return {pid: words for pid, words in stopped(job.pid).items() if pid not in released}

        for left in range(datasets, 0, -1):
            wait_until(lambda: len(held()) >= min(at_once, left))
            most = max(most, sum(int(words[words.index("--jobs") + 1]) for words in held().values()))
            released.add(pid := min(held()))
            os.kill(pid, signal.SIGCONT)
        self.finish(job)
        self.assertEqual(self.states(), dict.fromkeys(names, "done"))
        return most

    def test_many_datasets_get_a_core_each(self):
        self.assertEqual(self.cores_in_use("-j", "nightly", "CORES=2", datasets=5, at_once=2), 2)

    def test_few_datasets_share_all_cores(self):
        self.assertEqual(self.cores_in_use("-j16", "d0", "d1", "CORES=8", datasets=2, at_once=2), 8)

    def test_without_j_each_has_all_cores_in_turn(self):
        self.assertEqual(self.cores_in_use("reports", "CORES=3", datasets=2, at_once=1), 3)
