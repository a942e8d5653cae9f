"""Five days in Sofala: each day's news is one row, and the plan rolls forward."""

from datetime import datetime, timedelta

from planning import Planning
from support import DATA, rows, summary

START, POINTS_A_DAY = datetime(2027, 3, 15), 12


def time_of(point):
    return f"{START + timedelta(hours=2 * int(point)):%Y-%m-%d %H:%M}"


class FiveDays(Planning):
    def roll(self, *options):
        self.derisk("run", self.data, "--out", self.out, "--work", 0.5, "--jobs", 1, "--quiet", "--stress-seconds", 0,
                    *options)

    def plan(self, name, first=0, end=10**9):
        return [row for row in rows(self.out / "plans/derisked" / name) if first <= int(row["period"]) < end]

    def on_day(self, name, day):
        return self.plan(name, day * POINTS_A_DAY, (day + 1) * POINTS_A_DAY)

    def late_convoy(self, day):
        first = next(leg for leg in self.on_day("legs.csv", day) if "ruck" in leg["vehicle"])
        names = [leg["name"] for leg in self.on_day("legs.csv", day)
                 if all(leg[key] == first[key] for key in ("period", "link", "from", "vehicle"))]
        return "actuals", f"{' '.join(names)},{time_of(first['period'])},{time_of(int(first['period']) + 2)}", "left at"

    def short_load(self, day):
        row = max(self.on_day("manifest.csv", day), key=lambda row: float(row["weight"]))
        return "actuals", f"{row['name']},{time_of(row['period'])},,,,{row['commodity']},1", "carried"

    def cancelled_flight(self, day):
        leg = min(self.on_day("legs.csv", day), key=lambda leg: leg["vehicle"] != "Mi-8")
        return "actuals", f"{leg['name']},{time_of(leg['period'])},,,yes", "did not make"

    def closed_road(self, day):
        return "closures", f"Beira-Dondo,{time_of((day + 1) * POINTS_A_DAY)},2027-03-23", "is closed from"

    def new_request(self, _):
        return "demands", "Rice_25_kg,extra,Tica,3.7,,2027-03-23", "has a new request"

    def test_no_past_changes_and_no_closure_is_forgotten(self):
        self.data, self.out = self.tmp / "sofala", self.tmp / "report"
        self.derisk("export", DATA / "sofala", "--out", self.data)
        (self.data / "actuals.csv").write_text("name,planned,left,arrived,cancelled,commodity,quantity\n")
        self.roll()
        days = self.late_convoy, self.short_load, self.cancelled_flight, self.closed_road, self.new_request
        for day, news in enumerate(days):
            table, row, words = news(day)
            with open(self.data / f"{table}.csv", "a") as file:
                print(row, file=file)
            settled = [self.plan(name, 0, day * POINTS_A_DAY) for name in ("legs.csv", "manifest.csv")]
            named = row.split(",")[0].split()
            others = [leg for leg in self.on_day("legs.csv", day) if leg["name"] not in named]
            self.roll("--now", time_of((day + 1) * POINTS_A_DAY).replace(" ", "T"))
            happened, = summary(self.out)["replan"]["happened"]
            self.assertIn(words, happened)
            self.assertEqual([self.plan(name, 0, day * POINTS_A_DAY) for name in ("legs.csv", "manifest.csv")], settled)
            self.assertEqual([leg for leg in self.on_day("legs.csv", day) if leg["name"] not in named], others)
            self.assert_sound(summary(self.out))
        closed = self.plan("legs.csv", 4 * POINTS_A_DAY, 9 * POINTS_A_DAY)
        self.assertNotIn("Beira-Dondo", {leg["link"] for leg in closed})
        self.assertIn("extra", {row["demand"] for row in self.plan("deliveries.csv")})
        said = self.derisk("evaluate", self.data, self.out, "--work", 0.01, "--jobs", 1, "--quiet", "--no-cbc",
                           "--stress-seconds", 0, code=None)
        self.assertIn("Your plan breaks no rule", said.stdout, said.stderr)
