"""A real disk that can be filled: a small tmpfs, mounted where only one idle process sees it."""

import contextlib
import os
from pathlib import Path


class SmallDisk:
    def __init__(self, case):
        point = case.tmp / "disk"
        point.mkdir()
        holder = case.start("unshare", "--map-root-user", "--mount", "sh", "-c",
                            'mount -t tmpfs -o size=32m tmpfs "$0" && echo mounted && exec sleep 3600', point)
        if (said := holder.stdout.readline().strip()) != "mounted":
            case.skipTest(f"no tmpfs can be mounted: {said}")
        self.path = Path(f"/proc/{holder.pid}/root{point}")

    @contextlib.contextmanager
    def full(self, but=0):
        state = os.statvfs(self.path)
        (self.path / "filler").write_bytes(bytes(state.f_bavail * state.f_frsize - but))
        try:
            yield
        finally:
            (self.path / "filler").unlink()
