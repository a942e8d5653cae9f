"""Calendars, repeats and quantities for the explicit model: the slow and obvious reading of their plain forms."""

import copy
import functools
import math
from datetime import datetime, timedelta

DAYS = "Mo Tu We Th Fr Sa Su".split()
DAY, WEEK = 1440, 7 * 1440


def minutes(clock):
    return 60 * int(clock[:2]) + int(clock[3:])


@functools.cache
def stated(text):
    """The minutes of the week that are open, or at which a timetable's trips leave."""
    found = set()
    for rule in text.split(";"):
        *named, times = rule.split()
        spans = [part.split("-") for part in (named or ["Mo-Su"])[0].split(",")]
        for day in (d for span in spans for d in range(DAYS.index(span[0]), DAYS.index(span[-1]) + 1)):
            for first, *last in (map(minutes, part.split("-")) for part in times.split(",")):
                length = (last[0] - first) % DAY or DAY if last else 1
                found |= {(day * DAY + first + m) % WEEK for m in range(length)}
    return found


class Clock:
    def __init__(self, network):
        self.start = datetime.fromisoformat(network.get("start", "2001-01-01"))
        self.period = round(60 * float(network.get("period-hours")))

    def minute(self, point):
        return self.start.weekday() * DAY + self.start.hour * 60 + self.start.minute + point * self.period

    def is_open(self, element, first, last):
        if not element.get("open"):
            return True
        hours, now = stated(element.get("open")), self.minute(first)
        if first == last:
            return now % WEEK in hours or (now - 1) % WEEK in hours
        return all(m % WEEK in hours for m in range(now, self.minute(last)))

    def wait(self, link, point):
        """Hours until the link's next departure, if that comes before the next point; else NaN."""
        if not link.get("departs"):
            return 0
        times = stated(link.get("departs"))
        return next((m / 60 for m in range(self.period) if (self.minute(point) + m) % WEEK in times), math.nan)

    def days(self, period):
        return {(self.start + timedelta(minutes=period * self.period + m)).date() for m in range(0, self.period, 10)}

    def hours_on(self, day, point, hours):
        """Of a trip that leaves at that point. It takes whole minutes."""
        leaves = self.start + timedelta(minutes=point * self.period)
        return sum((leaves + timedelta(minutes=m)).date() == day for m in range(round(60 * hours))) / 60


def spell_out(root, period_hours):
    """Replaces repeats, quantities and item volumes. Repeats must be whole periods apart."""
    for owner in root:
        item = float(owner.get("item-weight", 0))
        if owner.get("item-volume"):
            owner.set("volume-per-weight", str(float(owner.get("item-volume")) / item))
        for element in list(owner):
            if element.get("quantity"):
                element.set("weight", str(item * float(element.attrib.pop("quantity"))))
            times, step = int(element.attrib.pop("times", 1)), float(element.attrib.pop("every-hours", 24))
            for k in range(times) if times > 1 else ():
                repeat = copy.deepcopy(element)
                for name in set(element.attrib) & {"ready", "not-before", "due", "latest", "from", "until"}:
                    repeat.set(name, str(int(element.get(name)) + round(k * step / period_hours)))
                if element.get("id"):
                    repeat.set("id", f"{element.get('id')}.{k + 1}")
                owner.append(repeat)
            if times > 1:
                owner.remove(element)
