"""What must hold of an installed derisk, however it got there."""

import shutil

from support import DERISK, ROOT
from unattended import AS_USER, ENVIRONMENT, UnattendedCase


class InstallCase(UnattendedCase):
    def setUp(self):
        super().setUp()
        self.tmp.chmod(0o755)
        self.home = self.tmp / "a user's home"
        self.home.mkdir()
        if AS_USER:
            shutil.chown(self.home, AS_USER["user"])

    def make_here(self, *arguments):
        """Runs make in this checkout, without building the program under test again."""
        build = DERISK.parent
        return self.call("make", "-s", "-C", ROOT, f"BUILD={build}", "-o", DERISK, *arguments, env=ENVIRONMENT)

    def as_user(self, *command, folder=""):
        settings = {"HOME": str(self.home), "PATH": "/usr/bin:/bin"}
        return self.call(*command, cwd=self.home / folder, env=settings, **AS_USER)

    def assert_serves_a_project(self, prefix, dataset):
        """A user who is not root makes the dataset's report in a project of their own."""
        self.as_user("mkdir", "-p", "project/data")
        (self.home / "project/Makefile").write_text(f"include {prefix}/share/derisk/derisk.mk\n")
        shutil.copytree(dataset, self.home / "project/data" / dataset.name)
        self.as_user("make", "nightly", "OPTIONS=--work 0.5", folder="project")
        self.assert_whole(out := self.home / "project/reports" / dataset.name)
        self.assertNotEqual(out.stat().st_uid, 0)
        return out
