"""What newer compilers, makes and libraries change: warnings, expanded variables, and MPI inside Ipopt."""

import ctypes.util
import os
import signal
import unittest
from pathlib import Path

from support import DATA, DERISK, ROOT, Case
from unattended import ENVIRONMENT, ProjectCase, UnattendedCase, signalled, stopped, wait_until

IPOPT = ctypes.util.find_library("ipopt")
needs_ipopt = unittest.skipUnless(IPOPT, "Ipopt is not installed")


class Warnings(Case):
    def test_a_warning_stops_the_build_only_on_request(self):
        (self.tmp / "warn.h").write_text("#warning from a newer compiler\n")
        users = {key: value for key, value in ENVIRONMENT.items() if key != "WERROR"} | {"GIT_DIR": str(self.tmp)}
        for request, code in (([], 0), (["WERROR=1"], 2)):
            said = self.call("make", f"BUILD={self.tmp}/build", f"CPPFLAGS=-include {self.tmp}/warn.h", *request,
                             f"{self.tmp}/build/pipeline/base/names.o", cwd=ROOT, env=users, code=code).stderr
            self.assertIn("from a newer compiler", said)


class Variables(ProjectCase):
    def test_a_typed_path_or_number_is_never_run(self):
        self.add("a")
        for name in ("DATA", "DATASETS", "REPORTS", "CORES", "TIME_LIMIT"):
            for value in ("a$(shell touch hit)", "1`touch hit`"):
                with self.subTest(name=name, value=value):
                    goal = "report" if name == "DATA" else "nightly"
                    said = self.make(goal, f"{name}={value}", code=2).stderr
                    self.assertIn(value if name == "DATA" else f"{name} m", said)
                    self.make(goal, env=ENVIRONMENT | {name: value}, code=2)
                    self.assertEqual(list(self.tmp.rglob("hit")), [])

    def test_settings_reach_the_inner_makes(self):
        self.add("a")
        self.data.rename(self.tmp / "inputs")
        (self.tmp / "Makefile").write_text("DERISK := ./derisk\nN = 1\nCORES = $(N)\ninclude derisk.mk\n")
        self.make("nightly", "DATASETS=inputs", "TIME_LIMIT=15m", env=ENVIRONMENT | {"REPORTS": "site"})
        self.assert_whole(self.tmp / "site/a")


class Libraries(UnattendedCase):
    def libraries_and_sockets(self, dataset):
        """Of a run that is held just before it publishes."""
        job = self.start(DERISK, "run", DATA / dataset, "--out", self.tmp / "out", "--work", 0.1, "--jobs", 1,
                         env=signalled(signal.SIGSTOP, "report.done"))
        wait_until(lambda: stopped(job.pid))
        process = Path(f"/proc/{job.pid}")
        sockets = [file for file in (process / "fd").iterdir() if os.readlink(file).startswith("socket:")]
        return (process / "maps").read_text(), sockets

    def test_logistics_loads_neither_ipopt_nor_mpi(self):
        libraries, sockets = self.libraries_and_sockets("two-roads")
        self.assertIn("libClp", libraries)
        self.assertNotRegex(libraries, "libipopt|libmpi|mumps")
        self.assertEqual(sockets, [])

    @needs_ipopt
    def test_a_model_that_loads_ipopt_opens_no_socket(self):
        libraries, sockets = self.libraries_and_sockets("pooling")
        self.assertIn("libipopt", libraries)
        self.assertEqual(sockets, [])

    @needs_ipopt
    def test_a_damaged_ipopt_stops_only_the_models_that_need_it(self):
        (self.tmp / IPOPT).write_text("damaged")
        damaged = ENVIRONMENT | {"LD_LIBRARY_PATH": str(self.tmp)}
        self.derisk("check", DATA / "two-roads", env=damaged)
        self.assertRegex(self.derisk("check", DATA / "pooling", env=damaged, code=2).stderr,
                         f"needs Ipopt, and it cannot be loaded .*{IPOPT}.*install")
