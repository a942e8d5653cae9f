"""make install, uninstall and dist."""

import os
import shutil
import tarfile
import unittest

from installed import InstallCase
from support import ROOT, contents
from unattended import ENVIRONMENT


class Installing(InstallCase):
    def test_it_needs_no_checkout_and_can_be_moved(self):
        stage = self.tmp / "a stage's \"root\""
        self.make_here("install", f"DESTDIR={stage}", "PREFIX=/opt/planning")
        prefix = (stage / "opt/planning").rename(self.home / "prefix")
        self.assertLessEqual({"bin/derisk", "share/man/man1/derisk.1", "share/derisk/schemas/dataset.xsd",
                              "share/derisk/web/layout.html", "share/derisk/schedule/derisk-nightly.timer",
                              "share/doc/derisk/data/SPREADSHEETS.md", "share/doc/derisk/CHANGELOG.md"},
                             contents(prefix).keys())
        self.assert_serves_a_project("../prefix", prefix / "share/derisk/examples/feed-blend")

    def test_uninstall_removes_all_of_ours_and_nothing_else(self):
        prefix = self.tmp / "prefix"
        self.make_here("install", f"PREFIX={prefix}")
        others = {"bin/other": b"", "share/derisk/web/mine.html": b""}
        for name in others:
            (prefix / name).touch()
        self.make_here("uninstall", f"PREFIX={prefix}")
        self.assertEqual(contents(prefix), others)
        self.assertEqual((os.listdir(prefix / "share/derisk"), os.listdir(prefix / "share/doc")), (["web"], []))

    @unittest.skipUnless(shutil.which("git") and (ROOT / ".git").exists(), "this is no git checkout")
    def test_the_archive_has_every_source_and_none_of_the_users_data(self):
        clone = self.tmp / "clone"
        self.call("git", "clone", "--quiet", ROOT, clone)
        shutil.copytree(clone / "data/tiny", clone / "data/private")
        tracked = set(self.call("git", "ls-files", "-z", cwd=clone).stdout.split("\0")[:-1])
        self.assertEqual(self.packed(clone), tracked)
        shutil.rmtree(clone / ".git")
        (clone / "reports").mkdir(exist_ok=True)
        (clone / "data/private").rename(clone / "reports/private")
        self.assertEqual(self.packed(clone), tracked)

    def packed(self, folder):
        archive = self.call("make", "-s", "dist", cwd=folder, env=ENVIRONMENT).stdout.strip()
        with tarfile.open(folder / archive) as files:
            return {name.partition("/")[2] for name in files.getnames()}
