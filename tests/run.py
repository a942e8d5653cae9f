#!/usr/bin/env python3
"""Runs cmocka programs and unittest files side by side, shows what failed or was skipped, and counts the tests."""

import os
import re
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = "/dev/shm"  # every report is synced to its disk, which would take longer than most tests
PATIENCE = 3600  # seconds for one suite; only a hang takes so long


def count_cmocka(output: str) -> Counter[str]:
    lines = re.findall(r"^(not )?ok \d+ (# SKIP)?", output, re.MULTILINE)
    return Counter("skipped" if skip else "failed" if bad else "passed" for bad, skip in lines)


def count_unittest(output: str) -> Counter[str]:
    ending = re.search(r"^Ran (\d+) tests? in .*\n\n(?:OK|FAILED)(.*)", output, re.MULTILINE)
    if not ending:
        return Counter()
    found = {kind: int(n) for kind, n in re.findall(r"(\w+)=(\d+)", ending[2])}
    failed, skipped = found.get("failures", 0) + found.get("errors", 0), found.get("skipped", 0)
    return Counter(passed=max(0, int(ending[1]) - failed - skipped), failed=failed, skipped=skipped)


def in_words(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[kind]} {kind}" for kind in ("passed", "failed", "skipped"))


def run_suite(path: str) -> tuple[Counter[str], str]:
    """The counts, and what to show of the suite."""
    is_python = path.endswith(".py")
    command = [sys.executable, "-B", "-m", "unittest", "-v", path] if is_python else [path]
    settings = dict(os.environ, CMOCKA_MESSAGE_OUTPUT="TAP", PYTHONPATH=str(ROOT / "tests/e2e"))
    if os.access(SCRATCH, os.W_OK | os.X_OK) and not os.statvfs(SCRATCH).f_flag & os.ST_NOEXEC:
        settings.setdefault("TMPDIR", SCRATCH)
    start = time.monotonic()
    done = subprocess.run(["timeout", "--foreground", str(PATIENCE), *command], env=settings, encoding="utf-8",
                          errors="replace", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    counts = (count_unittest if is_python else count_cmocka)(done.stdout)
    if not counts["failed"] and (done.returncode != 0 or counts.total() == 0):
        counts["failed"] = 1  # a crash, a leak or an empty suite
    shown = [line for line in done.stdout.splitlines() if counts["failed"] or re.search("# SKIP| skipped '", line)]
    return counts, "\n    ".join([f"{path}: {in_words(counts)} in {time.monotonic() - start:.1f} s", *shown])


def main(paths: list[str]) -> int:
    total: Counter[str] = Counter()
    with ThreadPoolExecutor(int(os.environ.get("TEST_JOBS") or len(os.sched_getaffinity(0)))) as pool:
        for suite in as_completed([pool.submit(run_suite, path) for path in paths]):
            counts, text = suite.result()
            total += counts
            print(text, flush=True)
    print(in_words(total))
    return 1 if total["failed"] or not paths else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
