"""Seeded operations that run for weeks on owned fleets: a port supplies hubs, and each hub the sites around it."""

import math
from dataclasses import dataclass
from random import Random
from xml.etree.ElementTree import Element

from families import Dataset, Place, add, add_link, add_node, distance, empty, roads, scaled, scatter

MONDAY = "2027-03-01T00:00"
PORT = 0


@dataclass
class Region:
    data: Dataset
    places: list[Place]
    sites: dict[int, range]  # by hub
    days: int
    per_day: int


@dataclass
class Good:
    name: str
    daily: float  # weight, for a site of average size
    every: int  # days between two needs
    volume: float | None = None
    item: float | None = None
    vehicles: str | None = None


def region(random: Random, name: str, period: int, days: int, shape: tuple[int, int], radius: float,
           storage: float | None = None, **penalties: float) -> Region:
    """`shape` counts the hubs, and the sites of each. They lie within `radius` of it, and it a few times as far out."""
    data = empty(name, period, days * 24 // period, **penalties)
    data.network.set("start", MONDAY)
    places, sites = [(0.0, 0.0)], {}
    for i in range(shape[0]):
        angle, far = 2 * math.pi * (i + random.random() / 2) / shape[0], radius * random.uniform(2, 3.5)
        east, north = far * math.cos(angle), far * math.sin(angle)
        sites[len(places)] = range(len(places) + 1, len(places) + 1 + shape[1])
        places += [(east, north)] + [(east + x - radius, north + y - radius)
                                     for x, y in scatter(random, shape[1], 2 * radius)]
    for i, place in enumerate(places):
        add_node(data, i, place, storage=None if i == PORT or i in sites else storage)
    return Region(data, places, sites, days, 24 // period)


def join(area: Region, trunk: str, local: str, spokes: int) -> None:
    """The port to each hub, and each hub to its sites: by a tree, and straight to the first few."""
    for hub, sites in area.sites.items():
        add_link(area.data, area.places, (PORT, hub), trunk)
        nearest = sorted(sites, key=lambda site: distance(area.places, (hub, site)))[:spokes]
        for pair in sorted({*roads(area.places, range(hub, sites.stop), 0), *((hub, site) for site in nearest)}):
            add_link(area.data, area.places, pair, local)


def fleet(area: Region, name: str, homes: dict[int, int], **traits: str | float | None) -> Element:
    vehicle = add(area.data.network, "vehicle", id=name, **traits)
    for home, count in homes.items():
        add(vehicle, "available", node=f"n{home}", count=count)
    return vehicle


def stock_and_needs(random: Random, area: Region, goods: list[Good], first_day: int, grace: int) -> None:
    """The hubs hold the first days' needs, and the rest lands at the port week by week. `grace` is in days."""
    people = {site: random.uniform(0.4, 1.6) for sites in area.sites.values() for site in sites}
    for rank, good in enumerate(goods):
        element = add(area.data.commodities, "commodity", id=good.name, priority=1 + rank % 3, item_weight=good.item,
                      volume_per_weight=good.volume, vehicles=good.vehicles)
        step = good.item or 0.01
        lots = {site: step * math.ceil(good.daily * good.every * size / step) for site, size in people.items()}
        due_days = range(first_day + rank % good.every, area.days - grace, good.every)
        for hub, sites in area.sites.items():
            add(element, "supply", node=f"n{hub}", weight=math.ceil(3 / good.every) * sum(lots[site] for site in sites))
        for week in range(0, area.days, 7):
            rounds = sum(week <= max(0, day - 4) < week + 7 for day in due_days)
            if rounds:
                add(element, "supply", node=f"n{PORT}", weight=rounds * sum(lots.values()), ready=week * area.per_day)
        for site, lot in lots.items():
            for day in due_days:
                add(element, "demand", id=f"n{site}-day{day}", node=f"n{site}", weight=lot,
                    not_before=max(0, day - good.every + 1) * area.per_day, due=(day + 1) * area.per_day - 1,
                    latest=(day + 1 + grace) * area.per_day - 1)


def flood(random: Random, size: float) -> Dataset:
    """Daily needs in whole items, at small stores, on a tight fleet whose drivers have daily hours."""
    area = region(random, "Flood", 2, scaled(21, size, 6), (3, 5), 35, random.choice([12, 20]), late_penalty=100,
                  shortfall_penalty=2000)
    join(area, "road", "road", 2)
    day: dict[str, str | float] = {"mode": "road", "open": "06:00-18:00", "max_hours_per_day": random.choice([8, 9]),
                                   "speed_kmh": 45, "turnaround_hours": 0.5}
    fleet(area, "lorry", {PORT: random.choice([3, 4])}, capacity=20, volume=45, cost_per_km=1.1, **day)
    fleet(area, "truck", dict.fromkeys(area.sites, 2), capacity=7, volume=20, cost_per_km=0.6, **day)
    fleet(area, "pickup", dict.fromkeys(area.sites, 1), capacity=1.5, volume=4, cost_per_km=0.35, **day)
    stock_and_needs(random, area, [Good("food", 1.4, 1, 1.8, 0.02), Good("water", 1.3, 1, 1.25, 0.02),
                                   Good("baby-food", 0.05, 1, 1.7, 0.015), Good("tents", 0.15, 7, 4, 0.055)], 1, 0)
    return area.data


def rounds(random: Random, size: float) -> Dataset:
    """A month of small weekly orders in cartons, on working days, some of which need a cold van."""
    area = region(random, "Rounds", 2, 28, (3, scaled(14, size)), 45, late_penalty=400, shortfall_penalty=9000)
    join(area, "road", "road", random.choice([3, 6]))
    week: dict[str, str | float] = {"mode": "road", "open": "Mo-Fr 08:00-18:00", "speed_kmh": 50,
                                    "turnaround_hours": 0.5}
    fleet(area, "truck", {PORT: 2}, capacity=3.5, volume=16, cost_per_trip=15, cost_per_km=0.9, **week)
    fleet(area, "pickup", dict.fromkeys(area.sites, scaled(2, size, 1)), capacity=1, volume=4, cost_per_trip=5,
          cost_per_km=0.4, **week)
    fleet(area, "cold-van", {PORT: scaled(2, size)}, capacity=0.8, volume=4, cost_per_trip=5, cost_per_km=0.5, **week)
    stock_and_needs(random, area, [Good("medicines", 0.02, 7, 4, 0.012), Good("dressings", 0.012, 7, 6, 0.008),
                                   Good("vaccines", 0.001, 14, 5, 0.005, "cold-van")], 3, 3)
    return area.data


def archipelago(random: Random, size: float) -> Dataset:
    """Three ships that are paid by the day, with cargo that fills them by weight or by volume."""
    area = region(random, "Archipelago", 3, scaled(21, size, 9), (3, 3), 50, late_penalty=40, shortfall_penalty=1800)
    join(area, "sea", "sea", 3)
    for hub, sites in area.sites.items():
        add_link(area.data, area.places, (PORT, min(sites, key=lambda site: distance(area.places, (PORT, site)))),
                 "sea")
        add_link(area.data, area.places, (hub, sites.stop if sites.stop in area.sites else PORT + 1), "sea")
    for name, capacity in [("coaster", 90), ("barge", 55), ("schooner", 35)]:
        rate = random.uniform(0.85, 1.15) * capacity
        fleet(area, name, {PORT: 1}, mode="sea", capacity=capacity, volume=2 * capacity, speed_kmh=17,
              turnaround_hours=2, cost_per_day=round(35 * rate), cost_per_km=round(rate / 10, 1))
    stock_and_needs(random, area, [Good("water", 3.5, 3, 1.15), Good("food", 1.2, 6, 1.9), Good("timber", 1, 9, 3)],
                    3, 1)
    return area.data


def food_aid(random: Random, size: float) -> Dataset:
    """Bulk food for a hundred sites every ten days: hired trucks to the hubs, and owned ones from there."""
    area = region(random, "Food aid", 4, 30, (scaled(6, size), 17), 70, late_penalty=15, shortfall_penalty=900)
    join(area, "highway", "road", random.choice([10, 17]))
    fleet(area, "long-haul", {}, mode="highway", capacity=30, speed_kmh=42, turnaround_hours=3, cost_per_trip=150,
          cost_per_km=2.3, hired="true")
    for name, capacity, per_km in [("heavy", 20, 1.5), ("medium", 9, 1)]:
        fleet(area, name, dict.fromkeys(area.sites, 3), mode="road", capacity=capacity, speed_kmh=35,
              turnaround_hours=1.5, cost_per_trip=20, cost_per_km=per_km, open="06:00-18:00")
    stock_and_needs(random, area, [Good("maize", 1.3, 10), Good("pulses", 0.4, 10), Good("oil", 0.15, 10)], 5, 3)
    return area.data


OPERATIONS = {"flood": flood, "rounds": rounds, "archipelago": archipelago, "food-aid": food_aid}
