"""What the tests of an operation under way share: a dataset that rolls forward in one report."""

from planning import Planning
from support import DERISK, FIXTURES, rows, summary

CASES = FIXTURES / "cases/operation"
QUICK = "--work", 0.1, "--jobs", 1, "--quiet", "--stress-seconds", 0, "--frontier", "none"
HEADER = "name,planned,left,arrived,cancelled,commodity,weight\n"
CANCELLED = "truck-1,2026-09-26 00:00,,,yes"
PLAN_FILES = "trips.csv", "loads.csv", "legs.csv", "deliveries.csv"


def in_use(out, name):
    return rows(out / summary(out)["use"] / name)


def past(out, now=None):
    now = summary(out)["now"] if now is None else now
    return {name: sorted(sorted((key, cell) for key, cell in row.items() if cell)
                         for row in in_use(out, name) if int(row["period"]) < now) for name in PLAN_FILES}


def legs(out):
    return [(leg["name"], int(leg["period"]), leg["to"]) for leg in in_use(out, "legs.csv")]


def cost(out):
    result = summary(out)
    return result["plans"][result["use"].removeprefix("plans/")]["cost"]


class Rolling(Planning):
    def begin(self, source, *options):
        self.data, self.out = source if self.tmp in source.parents else self.copy(source), self.tmp / "out"
        self.tell()
        self.roll(None, *options)

    def tell(self, *lines):
        (self.data / "actuals.csv").write_text(HEADER + "".join(f"{line}\n" for line in lines))

    def command(self, now, *options):
        return [DERISK, "run", self.data, "--out", self.out, *QUICK, *(() if now is None else ("--now", now)), *options]

    def roll(self, now, *options, code=0, **settings):
        return self.call(*self.command(now, *options), code=code, **settings).stderr

    def two_days(self):
        """Two trucks are to make two round trips each. One does not leave, and the plan is rolled twice."""
        self.begin(CASES / "two-days")
        self.tell(CANCELLED)
        self.roll(1)
        self.roll(3)

    def told(self, what="happened"):
        return summary(self.out)["replan"][what]
