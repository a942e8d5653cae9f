"""The conventions of the command line, and the options file."""

import os
import pty
import re
import shutil
import unittest

from support import DATA, DERISK, Case, contents, summary
from unattended import UnattendedCase, sabotaged

SOURCE = DATA / "feed-blend"


class Conventions(Case):
    def test_help_goes_to_standard_output_and_wins_over_other_words(self):
        for words in (["--help"], ["-h"], ["help"], ["run", "nowhere", "--nonsense", "--help"], ["help", "index"]):
            done = self.derisk(*words)
            self.assertEqual((done.stdout[:14], done.stderr), ("Usage: derisk ", ""), words)
            self.assertLessEqual(max(map(len, done.stdout.splitlines())), 80, words)

    def test_version(self):
        self.assertRegex(self.derisk("--version").stdout, r"\Aderisk \d+\.\d+\.\d+\n")

    def test_output_that_cannot_be_written_is_an_error(self):
        self.assertIn("No space left", self.call("sh", "-c", '"$0" --help >/dev/full', DERISK, code=1).stderr)

    def test_misuse_exits_2_says_why_and_writes_nothing(self):
        run = ["run", SOURCE, "--out", "out"]
        for words, reason in [([], "a command is missing"), (["rnu"], 'did you mean "run"?'),
                              (["run"], "an operand is missing"), (run[:2], "needs --out DIR"),
                              (run + ["more"], "one operand too many"), (run + ["--secnods", 3], "mean --seconds?"),
                              (run + ["--seconds", 0], "must be at least 0.1"), (run + ["--seconds"], "needs a value"),
                              (run + ["--budget", 5], "a percentage such as 5%"), (run + ["--ac"], "does not apply"),
                              (["run", "nowhere", "--out", "out"], "nowhere: error: cannot be read"),
                              (["run", ".", "--out", "out"], "is no dataset or model")]:
            done = self.derisk(*words, code=2, cwd=self.tmp)
            self.assertIn(reason, done.stderr)
            self.assertEqual((done.stdout, list(self.tmp.iterdir())), ("", []))

    def test_a_folder_to_keep_must_be_ours(self):
        (self.tmp / "check").write_text("mine")
        self.assertIn("needs its own folder", self.derisk("model", SOURCE, "--keep", self.tmp, code=2).stderr)
        self.assertEqual(contents(self.tmp), {"check": b"mine"})

    @unittest.skipUnless(shutil.which("man"), "man is absent")
    def test_the_man_page_is_clean_and_has_every_option(self):
        (self.tmp / "derisk.1").write_text(self.derisk("manual").stdout)
        done = self.call("man", "--warnings", "--no-hyphenation", "--encoding=ascii", "-l", self.tmp / "derisk.1")
        self.assertEqual(done.stderr, "")
        options = re.findall(r"--[a-z][a-z-]+", self.derisk("--help").stdout)
        self.assertEqual([word for word in options + ["EXIT STATUS"] if word not in done.stdout], [])


class Progress(UnattendedCase):
    def test_the_line_moves_on_a_terminal_while_a_solver_is_silent(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        job = self.start("sh", "-c", f'exec "$@" 2>{os.ttyname(terminal)}', "sh", DERISK, "run", DATA / "depots",
                         "--out", self.tmp / "out", env=sabotaged(cbc="spin"), pass_fds=[terminal])
        os.close(terminal)
        shown = b""
        while len(set(re.findall(rb"\r\x1b\[K *([\d.]+) s  nominal", shown))) < 4:
            shown += os.read(screen, 1000)
        self.assertIsNone(job.poll())


class OptionsFile(Case):
    def dataset(self, text):
        folder = self.copy(SOURCE)
        (folder / "options.txt").write_text(text, encoding="utf-8-sig", newline="\r\n")
        return folder

    def test_the_command_line_overrides_it(self):
        folder = self.dataset("# weekly\n--budget 2% --seed '7'\n")
        for options, wanted in ([], (0.02, 7)), (["--budget=1%"], (0.01, 7)), (["--no-options-file"], (0.05, 1)):
            found = summary(self.solve(folder, *options))
            self.assertEqual((found["budget"], found["run"]["seed"]), wanted)

    def test_faults_are_found_by_line(self):
        said = self.derisk("check", self.dataset("--seed 1\n--budget lots\n\n--out /tmp\n"), code=2).stderr
        self.assertIn("options.txt:2: error: --budget needs a percentage", said)
        self.assertIn("options.txt:4: error: --out belongs on the command line", said)


class Mps(Case):
    def write(self, dataset, *options, code=0):
        return self.derisk("mps", DATA / dataset, "--out", self.tmp / "model.mps", *options, code=code)

    def test_it_replaces_its_own_output_and_an_empty_file(self):
        path = self.tmp / "model.mps"
        path.touch()
        self.write("two-roads")
        first = path.read_text()
        self.write("tiny")
        self.assertNotEqual(path.read_text(), first)
        self.derisk("check", path)
        path.write_text(path.read_text().partition("ENDATA\n")[0] + "ENDATA\n")  # as release 1.1 wrote it
        self.write("two-roads")
        self.assertEqual(path.read_text(), first)

    def test_any_other_file_needs_force(self):
        path = self.tmp / "model.mps"
        self.write("tiny")
        ours = path.read_text()
        for text in ("my notes\n", "NAME mine\nROWS\n N cost\nENDATA\n", ours.replace("RHS\n", "RHS\n* tried\n")):
            path.write_text(text)
            self.assertIn("--force", self.write("tiny", code=2).stderr)
            self.assertEqual(path.read_text(), text)
            self.write("tiny", "--force")
            self.assertEqual(path.read_text(), ours)
