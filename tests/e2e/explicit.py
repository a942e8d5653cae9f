"""The logistics problem written out in full, with one row per feature, and solved by the cbc program.

It is a second reading of data/README.md and shares nothing with the product. Times must be numbers of points.
"""

import math
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from collections import defaultdict, namedtuple
from pathlib import Path

from weekly import Clock, spell_out

MOST_HIRED = 6  # on one day, under a daily limit: datasets must not need more
Trip = namedtuple("Trip", "column start finish hours")  # its ends are (node, point)


def number(element, name, default=0.0):
    return float(element.get(name, default))


def admits(element, vehicle):
    return vehicle.get("id") in element.get("vehicles", vehicle.get("id")).split()


class Explicit:
    """An expression is a list of (coefficient, column). Every column is at least 0."""

    def __init__(self, folder, weighting="priority", first_column=0, has_leftovers=False):
        self.factor = {"priority": ("priority", 1), "value": ("value-per-weight", 0)}[weighting]
        self.network, self.goods = (ET.parse(Path(folder) / f"{n}.xml").getroot() for n in ("network", "commodities"))
        self.end = int(self.network.get("periods"))
        self.hours = number(self.network, "period-hours")
        self.clock, self.nodes = Clock(self.network), {node.get("id"): node for node in self.network.iter("node")}
        for root in self.network, self.goods:
            spell_out(root, self.hours)
        self.columns, self.integers, self.rows = first_column, [], []
        self.money, self.late, self.shortfall = [], [], []
        self.undelivered = {}  # (commodity, demand): (its column, the demand's weight)
        self.flows = defaultdict(list)  # (thing, node, point): what comes, less what goes
        self.handled, self.stored, self.trips_on = defaultdict(list), defaultdict(list), defaultdict(list)
        self.valued, self.under_way, self.hours_run = defaultdict(list), defaultdict(list), defaultdict(list)
        self.trips = defaultdict(list)
        self.decided = {}  # a row of a plan's files, as (period, …): its column
        self.carried, self.waiting = [], []  # (commodity, column, link or node, first point, last point)
        self.exposed = {kind: defaultdict(list) for kind in ("departure", "corridor", "site")}  # by (place, point)
        for commodity in self.goods:
            self.add_commodity(commodity)
        for vehicle in self.network.iter("vehicle"):
            self.add_vehicle(vehicle)
        for commodity in self.goods if has_leftovers else ():  # what a repair cannot deliver stays where it is
            for node in self.nodes:
                self.wait(commodity, node, self.end)
        self.add_limits()

    def column(self, whole=False):
        self.columns += 1
        if whole:
            self.integers.append(f"x{self.columns}")
        return f"x{self.columns}"

    def fixed(self, value):
        column = self.column()
        self.rows.append(([(1, column)], "=", value))
        return column

    def setting(self, commodity, name, default=None):
        return commodity.get(name, self.goods.get(name, default))

    def cargo(self, commodity):
        """A new column of weight, in whole items where there are any."""
        weight, item = self.column(), number(commodity, "item-weight")
        if not item and self.setting(commodity, "unsplittable") == "true":
            item = number(commodity.find("demand"), "weight")
        if item:
            self.rows.append(([(1, weight), (-item, self.column(whole=True))], "=", 0))
        return weight

    def add_commodity(self, commodity):
        for supply in (s for s in commodity.iter("supply") if number(s, "ready") <= self.end):
            taken = self.cargo(commodity)
            self.rows.append(([(1, taken)], "<=", number(supply, "weight")))
            self.flows[commodity, supply.get("node"), int(supply.get("ready", 0))].append((1, taken))
        for demand in commodity.iter("demand"):
            self.add_demand(commodity, demand)
        for node in self.network.iter("node"):
            for t in range(self.end):
                stock = self.wait(commodity, node.get("id"), t)
                self.stored[node, t].append((1, stock))
                self.waiting.append((commodity, stock, node.get("id"), t, t + 1))
                self.valued[node, t].append((number(commodity, "value-per-weight"), stock))
                self.exposed["site"][node, t].append((number(commodity, *self.factor), stock))
                self.money.append((number(node, "holding-cost") * self.hours / 24, stock))

    def wait(self, thing, node, t):
        waiting = self.column()
        self.flows[thing, node, t].append((-1, waiting))
        if t < self.end:
            self.flows[thing, node, t + 1].append((1, waiting))
        return waiting

    def add_demand(self, commodity, demand):
        weight, priority = number(demand, "weight"), number(demand, "priority", commodity.get("priority", 1))
        lacking, penalty = self.column(), self.setting(commodity, "shortfall-penalty")
        share = 1 if penalty is None else number(demand, "min-share", self.setting(commodity, "min-share", 0))
        self.rows.append(([(1, lacking)], "<=", weight * (1 - share)))
        self.shortfall.append((priority * float(penalty or 0), lacking))
        for tenths in range(1, 10) if self.setting(commodity, "sharing") == "fair" else ():
            beyond = self.column()
            self.rows.append(([(1, lacking), (-1, beyond)], "<=", weight * tenths / 10))
            self.shortfall.append((priority * float(penalty or 0) / 10, beyond))
        self.undelivered[commodity.get("id"), demand.get("id")] = lacking, weight
        total = [(1, lacking)]
        for t in range(int(demand.get("not-before", 0)), min(self.end, int(demand.get("latest", self.end))) + 1):
            delivered = self.cargo(commodity)
            self.decided[t, commodity.get("id"), demand.get("id")] = delivered
            total.append((1, delivered))
            self.flows[commodity, demand.get("node"), t].append((-1, delivered))
            days = max(0, t - int(demand.get("due", self.end))) * self.hours / 24
            self.late.append((priority * float(self.setting(commodity, "late-penalty", 0)) * days, delivered))
        self.rows.append((total, "=", weight))

    def add_vehicle(self, vehicle):
        elsewhere = defaultdict(list)
        for fleet in (f for f in vehicle.iter("available") if number(f, "from") <= self.end):
            count = self.fixed(number(fleet, "count"))
            self.flows[vehicle, fleet.get("node"), int(fleet.get("from", 0))].append((1, count))
            if number(fleet, "until", math.inf) <= self.end:
                self.flows[vehicle, fleet.get("node"), int(fleet.get("until"))].append((-1, count))
        for node in self.network.iter("node") if vehicle.get("hired") != "true" else ():
            for t in range(self.end + 1):
                waiting = self.wait(vehicle, node.get("id"), t)
                if node.get("id") not in (fleet.get("node") for fleet in vehicle):
                    elsewhere[t].append((1, waiting))
        for link in self.network.iter("link"):
            if link.get("mode") != vehicle.get("mode") or not admits(link, vehicle):
                continue
            hours = number(link, "hours") if link.get("hours") else number(link, "km") / number(vehicle, "speed-kmh")
            ends = link.get("from"), link.get("to")
            for way in (ends, ends[::-1]) if link.get("both-ways") == "true" else (ends,):
                for t in range(self.end):
                    arrival = self.arrival(vehicle, link, hours, way, t)
                    if arrival:
                        self.add_departure(vehicle, link, hours, (way[0], t), (way[1], arrival))
        if vehicle.get("hired") == "true" and vehicle.get("cost-per-day"):
            self.add_hired_days(vehicle)
            return
        if vehicle.get("max-hours-per-day"):
            self.add_daily_hours(vehicle)
        paid = defaultdict(self.column)
        for t in range(self.end) if vehicle.get("cost-per-day") else ():
            away = self.under_way[vehicle, t] + elsewhere[t]
            self.rows += [(away + [(-1, paid[day])], "<=", 0) for day in self.clock.days(t)]
        self.money += [(number(vehicle, "cost-per-day"), column) for column in paid.values()]

    def add_hired_days(self, vehicle):
        """On each day, as many start at a node as have ever left it beyond those that came."""
        by_day = defaultdict(list)
        for trip in self.trips[vehicle]:
            for day in {day for t in range(trip.start[1], trip.finish[1]) for day in self.clock.days(t)}:
                by_day[day].append(trip)
        for day, trips in by_day.items():
            starts = {node: self.column() for node in self.nodes}
            for node, count in starts.items():
                self.money.append((number(vehicle, "cost-per-day"), count))
                waiting = [[(1, count)] + [(-1, x.column) for x in trips if x.start[0] == node and x.start[1] <= t]
                           + [(1, x.column) for x in trips if x.finish[0] == node and x.finish[1] <= t]
                           for t in {-1} | {x.start[1] for x in trips if x.start[0] == node}]
                self.rows += [(terms, ">=", 0) for terms in waiting]
                if vehicle.get("max-hours-per-day"):  # and no more than that
                    tight = [self.column(whole=True) for _ in waiting]
                    self.rows.append(([(1, z) for z in tight], "=", 1))
                    self.rows += [(terms + [(MOST_HIRED, z)], "<=", MOST_HIRED) for terms, z in zip(waiting, tight)]
            if vehicle.get("max-hours-per-day"):
                first = [{node: self.column(whole=True) for node in self.nodes} for _ in range(MOST_HIRED)]
                self.rows += [([(1, x) for x in unit.values()], "<=", 1) for unit in first]
                self.rows += [([(1, unit[node]) for unit in first] + [(-1, starts[node])], "=", 0) for node in starts]
                self.share_out(vehicle, trips, [[(1, x, node, 0) for node, x in unit.items()] for unit in first], [day])

    def add_daily_hours(self, vehicle):
        trips, days = self.trips[vehicle], {day for t in range(self.end) for day in self.clock.days(t)}
        if vehicle.get("hired") == "true":
            most = number(vehicle, "max-hours-per-day")
            self.rows += [([(1, x.column)], "=", 0) for x in trips
                          if any(self.clock.hours_on(day, x.start[1], x.hours) > most for day in days)]
            return
        fleets = list(vehicle.iter("available"))
        units = [[(1, self.fixed(1), fleet.get("node"), number(fleet, "from"))]
                 for fleet in fleets for _ in range(int(fleet.get("count")))]
        for fleet in (f for f in fleets if number(f, "until", math.inf) <= self.end):
            gone = [self.column(whole=True) for _ in units]
            self.rows.append(([(1, x) for x in gone], "=", number(fleet, "count")))
            for unit, x in zip(units, gone):
                unit.append((-1, x, fleet.get("node"), number(fleet, "until")))
        self.share_out(vehicle, trips, units, days)

    def share_out(self, vehicle, trips, units, days):
        """Gives each trip to one of the units. A unit is a list of what it does: (sign, column, node, point)."""
        made = [[self.column(whole=True) for _ in trips] for _ in units]
        self.rows += [([(1, own[i]) for own in made] + [(-1, x.column)], "=", 0) for i, x in enumerate(trips)]
        for unit, own in zip(units, made):
            moves = unit + [move for y, x in zip(own, trips) for move in ((-1, y, *x.start), (1, y, *x.finish))]
            self.rows += [([(sign, y) for sign, y, place, t in moves if place == node and t <= point], ">=", 0)
                          for node, point in sorted({move[2:] for move in moves})]
            self.rows += [([(self.clock.hours_on(day, x.start[1], x.hours), y) for y, x in zip(own, trips)],
                           "<=", number(vehicle, "max-hours-per-day")) for day in sorted(days) if trips]

    def arrival(self, vehicle, link, hours, way, t):
        """None if the trip cannot run."""
        taken = self.clock.wait(link, t) + hours + number(vehicle, "turnaround-hours")
        end = math.inf if math.isnan(taken) else t + max(1, math.ceil(taken / self.hours - 1e-6))
        if end > self.end or any(t < number(c, "until") and end > number(c, "from") for c in link):
            return None
        stays = (link, t, end), (vehicle, t, end), (self.nodes[way[0]], t, t), (self.nodes[way[1]], end, end)
        return end if all(self.clock.is_open(*stay) for stay in stays) else None

    def add_departure(self, vehicle, link, hours, start, finish):
        trips, t = self.column(whole=True), start[1]
        self.trips[vehicle].append(Trip(trips, start, finish, hours))
        departure = t, link.get("id"), start[0], vehicle.get("id")
        self.decided[departure] = trips
        self.trips_on[link, start].append((1, trips))
        self.hours_run[vehicle].append((hours, trips))
        for period in range(t, finish[1]):
            self.under_way[vehicle, period].append((1, trips))
        self.money.append((number(vehicle, "cost-per-trip") + number(link, "cost-per-trip")
                           + number(vehicle, "cost-per-hour") * hours
                           + number(vehicle, "cost-per-km") * number(link, "km"), trips))
        if vehicle.get("hired") != "true":
            self.move(vehicle, trips, start, finish)
        for rule in [*self.network.iter("pin"), *self.network.iter("forbid")]:
            tail = rule.get("from", link.get("from") if rule.tag == "pin" else start[0])
            if ((rule.get("link"), tail, int(rule.get("period"))) == (link.get("id"), *start)
                    and rule.get("vehicle", vehicle.get("id")) == vehicle.get("id")):
                self.rows.append(([(1, trips)], *((">=", number(rule, "count", 1)) if rule.tag == "pin" else ("=", 0))))
        capacity = min(number(vehicle, "capacity"), number(link, "max-load", math.inf))
        space, cover = number(vehicle, "volume", 1e4), number(vehicle, "max-value", math.inf)
        weight, volume, value = [(-capacity, trips)], [(-space, trips)], [(-cover, trips)]
        for commodity in (c for c in self.goods if admits(c, vehicle)):
            load, item = self.cargo(commodity), number(commodity, "item-weight")
            bulk, worth = number(commodity, "volume-per-weight"), number(commodity, "value-per-weight")
            if item:
                each = min(capacity // item, space // (item * bulk) if bulk else math.inf)
                each = min(each, cover // (item * worth)) if worth and cover < math.inf else each
                self.rows.append(([(1, load), (-each * item, trips)], "<=", 0))
            self.decided[(*departure, commodity.get("id"))] = load
            self.move(commodity, load, start, finish)
            weight.append((1, load))
            self.carried.append((commodity, load, link, t, finish[1]))
            volume.append((bulk, load))
            value.append((worth, load))
            self.money.append((number(link, "cost-per-weight"), load))
            self.handled[start].append((1, load))
            self.handled[finish].append((1, load))
            exposure = number(commodity, *self.factor), load
            self.exposed["departure"][(link, start[0]), t].append(exposure)
            self.exposed["corridor"][link.get("corridor", link), t].append(exposure)
        self.rows += [(weight, "<=", 0), (volume, "<=", 0)] + [(value, "<=", 0)] * (cover < math.inf)

    def move(self, thing, column, start, finish):
        self.flows[(thing, *start)].append((-1, column))
        self.flows[(thing, *finish)].append((1, column))

    def add_limits(self):
        self.rows += [(terms, "=", 0) for terms in self.flows.values()]
        limits = [(terms, self.nodes[node].get("handling")) for (node, _), terms in self.handled.items()]
        limits += [(terms, node.get("storage")) for (node, _), terms in self.stored.items()]
        limits += [(terms, link.get("max-trips")) for (link, _), terms in self.trips_on.items()]
        limits += [(terms, node.get("max-value")) for (node, _), terms in self.valued.items()]
        limits += [(terms, vehicle.get("max-hours")) for vehicle, terms in self.hours_run.items()]
        limits += [(terms, vehicle.get("max-at-once")) for (vehicle, _), terms in self.under_way.items()]
        self.rows += [(terms, "<=", float(most)) for terms, most in limits if terms and most is not None]

    def minimise(self, objective, more_rows=()):
        """The optimum, or None if there is no plan."""
        def written(terms):
            merged = defaultdict(float)
            for coefficient, column in terms:
                merged[column] += coefficient
            return "\n".join(f" {value:+.12g} {column}" for column, value in merged.items())

        lines = ["Minimize", " goal:" + written(objective), "Subject To"]
        lines += [f" r{i}:{written(terms)} {sense} {bound:.12g}"
                  for i, (terms, sense, bound) in enumerate([*self.rows, *more_rows])]
        with tempfile.TemporaryDirectory() as folder:
            model, answer = Path(folder) / "model.lp", Path(folder) / "answer"
            model.write_text("\n".join([*lines, "Generals", *self.integers, "End\n"]))
            # Without these, Cbc can cut the optimum off: see sound_search in pipeline/solver/milp.c.
            sound = ("-preprocess off -strategy 0 -Rins on -DivingCoefficient on "
                     "-probing off -gomory off -twoMirCuts off -GMICuts root").split()
            subprocess.run(["cbc", model, *sound, "-solve", "-solution", answer], check=True, capture_output=True)
            status = answer.read_text().splitlines()[0]
        if "infeasible" in status.lower():
            return None
        assert status.startswith("Optimal"), status
        return float(status.split()[-1])

    def cost(self):
        return self.money + self.late + self.shortfall

    def least_cost(self, more_rows=()):
        return self.minimise(self.cost(), more_rows)

    def least_undelivered(self):
        return self.minimise([(1, column) for column, _ in self.undelivered.values()])

    def strikes(self, hazard):
        """What each of its strikes takes, with loads and stock added up."""
        node, destroys = hazard.get("node"), hazard.get("effect") == "destroys"
        closed, share = number(hazard, "hours", math.inf) / self.hours, number(hazard, "share", 1)

        def closes(link):
            return (link.get("id") in hazard.get("link", "").split() or node in (link.get("from"), link.get("to"))
                    or link.get("corridor", "") == hazard.get("corridor"))

        for s in range(int(hazard.get("from", 0)), min(self.end, int(hazard.get("until", self.end))) + 1):
            taken = [(c, x, share if t < s else 1) for c, x, link, t, end in self.carried
                     if closes(link) and (s <= t < s + closed or destroys and t < s < end)]
            taken += [(c, x, share) for c, x, place, t, _ in self.waiting if destroys and (place, t) == (node, s)]
            yield [(number(hazard, "chance", 1) * part * number(c, *self.factor), x) for c, x, part in taken]

    def losses(self, kind, window):
        exposed, share = self.exposed.get(kind, {}), 1 / window if kind == "site" else 1
        for place in dict.fromkeys(place for place, _ in exposed):
            for first in range(self.end - window + 1):
                yield [(share * a, x) for t in range(first, first + window) for a, x in exposed.get((place, t), [])]

    def terms(self, delivered, most_spent, most_money):
        """The rows that hold a plan to the nominal one's deliveries, and to a budget."""
        return [*(([(1, x)], "<=", weight - delivered[key] + 1e-5) for key, (x, weight) in self.undelivered.items()),
                (self.money + self.late, "<=", most_spent + 1e-5), (self.money, "<=", most_money + 1e-5)]

    def least_risk(self, delivered, most_spent=1e9, kind="departure", window=1, guard=None, most_money=1e9):
        """Over the plans that give each (commodity, demand) at least `delivered`, within a cap on money + lateness.
        A guard is a kind of exposure, its window and its largest loss."""
        risk = self.column()
        rows = self.terms(delivered, most_spent, most_money) + [([(1, risk)], ">=", 0)]
        rows += [(terms + [(-1, risk)], "<=", 0) for terms in self.losses(kind, window)]
        rows += [(terms, "<=", guard[2] + 1e-5) for terms in (self.losses(*guard[:2]) if guard else []) if terms]
        if kind in ("hazard", "worst hazard"):
            worst = {h: self.column() if kind == "hazard" else risk for h in self.network.iter("hazard")}
            rows += [(terms + [(-1, worst[h])], "<=", 0) for h in worst for terms in self.strikes(h)]
            rows += [([(1, x) for x in worst.values()] + [(-1, risk)], "<=", 0)] * (kind == "hazard")
        return self.minimise([(1, risk)], rows)
