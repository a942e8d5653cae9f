"""What the tests of unattended running share: projects for make, processes to watch, and ways to break them."""

import functools
import json
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from support import DATA, DERISK, PATIENCE, ROOT, Case, contents, summary

STAGES = ["check", "model", "nominal", "cuts", "resolve", "stress", "assess", "charts", "report"]
STALE = "This report is stale"
# The make that runs the tests must not reach the makes under test.
ENVIRONMENT = {key: value for key, value in os.environ.items() if not re.match(
    "MAKE|MFLAGS|DERISK|SLURM|SRUN|(DATA|DATASETS|REPORTS|OPTIONS|CORES|TIME_LIMIT|BUILD|PREFIX|DESTDIR)$", key)}
# Root may write anywhere, so some tests run as nobody.
AS_USER = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}


@functools.cache
def saboteur():
    folder = tempfile.TemporaryDirectory(prefix="derisk-test-")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", ROOT / "tests/e2e/saboteur.c", "-o", "saboteur.so"],
                   cwd=folder.name, check=True)
    return folder


def sabotaged(**faults):
    """The environment for the faults that saboteur.c lists."""
    settings = {f"SABOTAGE_{name.upper()}": str(value) for name, value in faults.items()}
    return dict(ENVIRONMENT, LD_PRELOAD=f"{saboteur().name}/saboteur.so", **settings)


def signalled(number, path, step=1):
    return sabotaged(signal=int(number), path=path, step=step)


def processes(session):
    """The state and the command line of each living process of a session, by id."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            state, _, _, its_session = (entry / "stat").read_text(errors="replace").rpartition(")")[2].split()[:4]
            if int(its_session) == session and state != "Z":
                found[int(entry.name)] = state, (entry / "cmdline").read_text(errors="replace").split("\0")
        except (OSError, ValueError):
            continue  # it has just ended
    return found


def stopped(session):
    return {pid: words for pid, (state, words) in processes(session).items() if state == "T"}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return found


def end_session(job):
    for pid in processes(job.pid):
        try:
            os.kill(pid, signal.SIGKILL)
        except ProcessLookupError:
            continue
    job.wait()


def page(out):
    return (out / "index.html").read_text(encoding="utf-8")


def stages_in(done):
    """The stages that a command ran, from its progress lines."""
    return list(dict.fromkeys(re.findall(r"^ *[\d.]+ s  (\w+)", done.stderr, re.MULTILINE)))


class UnattendedCase(Case):
    def start(self, *command, env=ENVIRONMENT, **settings):
        """Starts a command in a session of its own, whose id is the job's pid."""
        job = self.enterContext(subprocess.Popen(
            [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
            encoding="utf-8", errors="replace", start_new_session=True, env=env, **settings))
        self.addCleanup(end_session, job)
        return job

    def finish(self, job, code=0):
        """Waits for a job and for all that it started. Returns what it printed."""
        said = job.communicate(timeout=PATIENCE)[0]
        wait_until(lambda: not processes(job.pid))
        if code is not None:
            self.assertEqual(job.returncode, code, said)
        return said

    def assert_whole(self, out):
        """Every page and picture is there to its end, and they are all of one run."""
        files = contents(out)
        card, history = json.loads(files["verdict.json"]), json.loads(files["history.json"])
        made = summary(out)["run"]["time"]
        self.assertEqual(history["runs"][-1]["time"], made)
        self.assertAlmostEqual(card["time"], made, delta=60)
        for name in card["pages"]:
            text = files[name].decode()
            self.assertTrue(text.rstrip().endswith("</html>"), name)
            for target in re.findall(r'(?:src|href)="([\w./-]+\.\w+)"', text):
                self.assertTrue(target.startswith("../") or target in files, f"{name} links to {target}")
        for name in (name for name in files if name.endswith(".png")):
            self.assertTrue(files[name].endswith(b"IEND\xaeB`\x82"), name)


class ProjectCase(UnattendedCase):
    """A project of the user's own in `self.tmp`, whose Makefile includes ours."""

    def setUp(self):
        super().setUp()
        self.data, self.reports = self.tmp / "data", self.tmp / "reports"
        self.data.mkdir()
        (self.tmp / "derisk").symlink_to(DERISK)
        (self.tmp / "derisk.mk").symlink_to(ROOT / "pipeline/make/derisk.mk")
        (self.tmp / "Makefile").write_text("DERISK := ./derisk\ninclude derisk.mk\n")

    def add(self, *names, source="feed-blend"):
        for name in names:
            self.copy(DATA / source, f"data/{name}")
            self.set_options(name, "--work 0.1")

    def set_options(self, name, text):
        with open(self.data / name / "options.txt", "a", encoding="utf-8") as file:
            print(text, file=file)

    def spoil(self, name):
        """Makes a dataset's options wrong. Returns what the error must say."""
        self.set_options(name, "--budgte 3%")
        return "did you mean --budget?"

    def make(self, *arguments, code=0, env=ENVIRONMENT, **settings):
        return self.call("make", *arguments, code=code, cwd=self.tmp, env=env, **settings)

    def start_make(self, *arguments, **settings):
        return self.start("make", *arguments, cwd=self.tmp, **settings)

    def status(self):
        return {row["name"]: row for row in json.loads((self.reports / "status.json").read_text())["datasets"]}

    def states(self):
        return {name: row["state"] for name, row in self.status().items()}

    def runs(self, name):
        return json.loads((self.reports / name / "history.json").read_text())["runs"]
