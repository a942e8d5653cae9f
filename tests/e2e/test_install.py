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
        prefix = (stage / "opt/planning").rename(self.tmp / "prefix")
        self.assertLessEqual({"bin/derisk", "share/man/man1/derisk.1", "share/derisk/schemas/dataset.xsd",
                              "share/derisk/web/layout.html", "share/derisk/schedule/derisk-nightly.timer",
                              "share/doc/derisk/data/SPREADSHEETS.md"}, contents(prefix).keys())
        self.assert_serves_a_project(prefix, prefix / "share/derisk/examples/feed-blend")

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
        archive = self.call("make", "-s", "dist", cwd=clone, env=ENVIRONMENT).stdout.strip()
        with tarfile.open(clone / archive) as packed:
            names = {member.name.partition("/")[2] for member in packed if not member.isdir()}
        self.assertEqual(names, set(self.call("git", "ls-files", "-z", cwd=clone).stdout.split("\0")[:-1]))
