"""The make targets as jobs on a real Slurm of one node, which listens on loopback while a test runs."""

import os
import shutil
import socket
import unittest

import test_nightly
from support import summary
from unattended import ENVIRONMENT, STALE, page, wait_until

# It trusts every local user, so it is fit for a test only.
SETTINGS = """ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthType=auth/none
CredType=cred/none
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation={folder}
SlurmdSpoolDir={folder}
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
SlurmctldDebug=error
SlurmdDebug=error
NodeName=node NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
"""


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        return one.getsockname()[1], other.getsockname()[1]


def is_named_on_loopback():
    """Whatever addresses it is given, Slurm listens on that of the host's name."""
    try:
        return socket.gethostbyname(socket.gethostname()).startswith("127.")
    except OSError:
        return False


@unittest.skipUnless(os.geteuid() == 0 and all(map(shutil.which, ("slurmctld", "slurmd", "srun"))),
                     "this needs root, slurmctld, slurmd and slurm-client")
class Slurm(test_nightly.Batch):
    count, arguments = 20, ("SLURM=1",)

    def setUp(self):
        super().setUp()
        if not is_named_on_loopback():
            self.skipTest("the host's name does not stand for a loopback address")
        (folder := self.tmp / "slurm").mkdir()
        host = socket.gethostname().partition(".")[0]
        (folder / "slurm.conf").write_text(SETTINGS.format(host=host, ports=free_ports(), folder=folder))
        self.environment = dict(ENVIRONMENT, SLURM_CONF=str(folder / "slurm.conf"))
        daemons = [self.start(*words, "-D", env=self.environment) for words in (["slurmctld"], ["slurmd", "-Nnode"])]

        def is_ready():
            if last_words := [daemon.communicate()[0] for daemon in daemons if daemon.poll() is not None]:
                self.fail("\n".join(last_words))
            return self.call("sinfo", "--noheader", "--format=%T", env=self.environment, code=None).stdout == "idle\n"

        wait_until(is_ready)

    def jobs(self):
        done = self.call("squeue", "--noheader", "--states=all", "--format=%j %C", env=self.environment)
        return sorted(done.stdout.splitlines())

    def test_two_broken_datasets_stop_no_other(self):
        super().test_two_broken_datasets_stop_no_other()
        self.assertEqual(self.jobs(), [f"derisk-d{i:02} 1" for i in range(self.count)])

    def test_only_what_is_due_becomes_a_job(self):
        self.add("a", "b")
        for goals in (["a"], ["a"], ["reports"], ["report", "DATA=data/b/feed-blend.lp"]):
            self.make(*goals, "SLURM=1", "CORES=2", env=self.environment)
        self.assertEqual(self.jobs(), ["derisk-a 2", "derisk-b 2", "derisk-report 2"])
        self.assertEqual(summary(self.reports / "a")["run"]["jobs"], 2)

    def test_a_refused_job_leaves_the_reason(self):
        self.add("a")
        self.make("a")
        self.set_options("a", "--seed 2")
        self.make("nightly", "SLURM=1", "SRUN_OPTIONS=--partition none", env=self.environment, code=2)
        self.assertRegex(page(self.reports / "a"), f"{STALE}.*invalid partition")
