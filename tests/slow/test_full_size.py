"""The tests of faults and of batches, at full size."""

import signal

import test_faults
import test_nightly
from support import DATA, DERISK, summary
from unattended import UnattendedCase, sabotaged


class Kills(test_faults.Kills):
    source, kills, every_step = DATA / "small", 200, True


class FullDisk(test_faults.FullDisk):
    stride = 4096


class Batch(test_nightly.Batch):
    count, source = 20, "two-roads"


class Cbc(UnattendedCase):
    def test_a_timed_run_has_plans_although_every_child_hangs(self):
        for fault in ("sleep", "spin"):
            source, out = DATA / "small", self.tmp / fault
            self.finish(self.start(DERISK, "run", source, "--out", out, "--seconds", 6, env=sabotaged(cbc=fault)))
            self.assert_whole(out)
            self.check_plans(source, out)


class Signals(UnattendedCase):
    def test_in_the_middle_of_a_search_at_the_papers_size(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            source, out = DATA / "luzon-lumpy", self.tmp / number.name
            job = self.start(DERISK, "run", source, "--out", out, "--seconds", 3600, "--jobs", 1)
            next(line for line in job.stdout if " s  nominal" in line)  # the first sign of life
            job.send_signal(number)
            self.assertIn("cut short", self.finish(job))
            self.assertIs(summary(out)["run"]["cut_short"], True)
            self.assert_whole(out)
            self.check_plans(source, out)
