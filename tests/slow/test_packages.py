"""From the Debian package, a clone and the source archive, a user who is not root gets the report of madagascar."""

import shutil
import unittest

from installed import InstallCase
from support import DATA, ROOT, SHARED, summary

MADAGASCAR = SHARED / "datasets/madagascar"


class Packages(InstallCase):
    def assert_runs_madagascar(self, prefix):
        """Without the public data, a bundled dataset stands in."""
        dataset = MADAGASCAR if MADAGASCAR.exists() else DATA / "small"
        out = self.assert_serves_a_project(prefix, dataset)
        self.check_plans(dataset, out)
        self.assertEqual(summary(out)["run"]["name"], dataset.name)

    def build_and_install(self, folder):
        self.as_user("make", "install", f"PREFIX={self.home}/.local", folder=folder)
        shutil.rmtree(self.home / folder)
        self.assert_runs_madagascar("../.local")

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "dpkg-dev is absent")
    def test_the_debian_package(self):
        package = self.make_here("deb").stdout.splitlines()[-1]
        self.assertRegex(self.call("dpkg-deb", "--field", package, "Depends").stdout, "coinor-libcbc.*libgd3.*make")
        self.call("apt-get", "--simulate", "install", package)
        self.call("dpkg-deb", "--extract", package, self.tmp / "root")
        self.assert_runs_madagascar(self.tmp / "root/usr")

    @unittest.skipUnless(shutil.which("git") and (ROOT / ".git").exists(), "this is no git checkout")
    def test_a_clone(self):
        self.call("git", "bundle", "create", self.tmp / "derisk.bundle", "HEAD", cwd=ROOT)
        self.as_user("git", "clone", "--bare", self.tmp / "derisk.bundle", "derisk.git")
        self.as_user("git", "clone", (self.home / "derisk.git").as_uri(), "checkout")
        self.build_and_install("checkout")

    def test_the_source_archive(self):
        archive = shutil.copy(self.make_here("dist").stdout.splitlines()[-1], self.tmp)
        self.as_user("tar", "--extract", "--file", archive, "--strip-components=1", "--one-top-level=source")
        self.build_and_install("source")
