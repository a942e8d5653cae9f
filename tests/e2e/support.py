"""What the end-to-end tests share: the program under test, a scratch folder, and the outside data."""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DERISK = Path(os.environ.get("DERISK", ROOT / "build/derisk")).resolve()
DATA = ROOT / "data"
FIXTURES = ROOT / "tests/fixtures"
SHARED = ROOT.parent / "shared"
PATIENCE = 300  # seconds; only a hang takes so long


def needs_shared(path):
    """Skips a test, saying why, where public data or an outside tool is absent."""
    return unittest.skipUnless((SHARED / path).exists(), f"../shared/{path} is absent")


def summary(out):
    return json.loads((Path(out) / "summary.json").read_text(encoding="utf-8"))


def rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """The bytes of each file under `folder` that is not hidden, by relative path."""
    paths = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
    return {str(path): (folder / path).read_bytes() for path in paths if not any(p[0] == "." for p in path.parts)}


def replace(path, old, new):
    """Edits a file in which `old` must occur."""
    text = Path(path).read_text(encoding="utf-8")
    assert old in text, f"{old!r} is not in {path}"
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


class Case(unittest.TestCase):
    """A test with an empty folder of its own, `self.tmp`."""

    def setUp(self):
        self.tmp = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="derisk-test-")))

    def call(self, *command, code=0, **settings):
        """Runs a command and checks its exit code, unless `code` is None."""
        done = subprocess.run([str(word) for word in command], capture_output=True, encoding="utf-8",
                              errors="replace", stdin=subprocess.DEVNULL, timeout=PATIENCE, **settings)
        if code is not None:
            self.assertEqual(done.returncode, code, f"{command}\n{done.stdout}{done.stderr}")
        return done

    def derisk(self, *arguments, code=0, **settings):
        return self.call(DERISK, *arguments, code=code, **settings)

    def solve(self, source, *options, work=1, out="out"):
        """A repeatable run. Returns the folder of its report."""
        self.derisk("run", source, "--out", self.tmp / out, "--work", work, "--jobs", 1, "--quiet", *options)
        return self.tmp / out

    def copy(self, source, name=None):
        """A copy of a dataset, to edit."""
        target = self.tmp / (name or Path(source).name)
        shutil.copytree(source, target, copy_function=shutil.copyfile)
        for folder, _, _ in os.walk(target):
            os.chmod(folder, 0o755)
        return target

    def check_plans(self, dataset, out):
        """Has the outside checker replay a logistics run. Where it is absent, only this check is skipped."""
        checker = SHARED / "tools/check_plan.py"
        if checker.exists():
            self.call(sys.executable, checker, dataset, out)
            return
        with self.subTest("the outside check"):
            self.skipTest("../shared/tools/check_plan.py is absent")
