"""Seeded families of logistics datasets. The seed also decides which limits bind, so try several of each family.

`size` scales the number of places and demands; 1 is about the size of the paper's instance."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from xml.etree.ElementTree import Element, SubElement

Place = tuple[float, float]  # km east and north
Pair = tuple[int, int]
DETOUR = 1.25  # a road against the straight line
KM_PER_DEGREE = 111


@dataclass
class Dataset:
    network: Element
    commodities: Element


def add(parent: Element, tag: str, **attributes: str | float | None) -> Element:
    """`from_` stands for from, and `speed_kmh` for speed-kmh. None leaves an attribute out."""
    return SubElement(parent, tag, {name.rstrip("_").replace("_", "-"): text(value)
                                    for name, value in attributes.items() if value is not None})


def text(value: str | float) -> str:
    return value if isinstance(value, str) else f"{value:.10g}"


def empty(name: str, period_hours: int, periods: int, **penalties: float) -> Dataset:
    root = Element("dataset")
    return Dataset(add(root, "network", name=name, note="Generated.", period_hours=period_hours, periods=periods),
                   add(root, "commodities", **penalties))


def scatter(random: Random, count: int, width: float, east: float = 0) -> list[Place]:
    return [(east + random.uniform(0, width), random.uniform(0, width)) for _ in range(count)]


def add_node(data: Dataset, index: int, place: Place, **limits: float | None) -> None:
    add(data.network, "node", id=f"n{index}", lat=round(place[1] / KM_PER_DEGREE, 3),
        lon=round(place[0] / KM_PER_DEGREE, 3), **limits)


def distance(places: list[Place], pair: Pair) -> int:
    return math.ceil(DETOUR * math.dist(places[pair[0]], places[pair[1]])) + 5


def add_link(data: Dataset, places: list[Place], pair: Pair, mode: str, **more: str | float | None) -> Element:
    return add(data.network, "link", id=f"{mode}-{pair[0]}-{pair[1]}", from_=f"n{pair[0]}", to=f"n{pair[1]}", mode=mode,
               km=distance(places, pair), both_ways="true", **more)


def roads(places: list[Place], among: range, neighbours: int) -> list[Pair]:
    """A shortest spanning tree, and from each place a road to its nearest `neighbours`."""
    pairs, reached = set(), {among[0]}
    while len(reached) < len(among):
        a, b = min(((a, b) for a in sorted(reached) for b in among if b not in reached),
                   key=lambda pair: distance(places, pair))
        pairs.add((min(a, b), max(a, b)))
        reached.add(b)
    for a in among:
        for b in sorted(set(among) - {a}, key=lambda b: distance(places, (a, b)))[:neighbours]:
            pairs.add((min(a, b), max(a, b)))
    return sorted(pairs)


def scaled(count: int, size: float, least: int = 2) -> int:
    return max(least, round(count * size))


def relief(random: Random, size: float) -> Dataset:
    """A few kinds of small items, wanted daily in every village, on roads that close at night."""
    period = random.choice([1, 2, 2, 3])
    days, per_day = scaled(10, math.sqrt(size), 4), 24 // period
    data = empty("Relief", period, days * per_day, late_penalty=60, shortfall_penalty=1500)
    places = scatter(random, scaled(14, math.sqrt(size), 5), 170)
    depots, villages = range(2), range(2, len(places))
    handling, storage = random.choice([(None, None), (45, None), (None, 12)])
    for i, place in enumerate(places):
        add_node(data, i, place, handling=handling if i in depots else None, storage=None if i in depots else storage)
    for pair in roads(places, range(len(places)), random.choice([1, 2])):
        road = add_link(data, places, pair, "road", max_load=random.choice([None, None, None, 8]))
        for day in range(days + 1):
            add(road, "closed", from_=max(0, (24 * day - 6) // period), until=(24 * day + 6) // period)
    for village in random.sample(villages, len(villages) // 3):
        add_link(data, places, (0, village), "air")
    plenty = random.choice([0.6, 1, 1.5]) * math.sqrt(size)
    for depot, capacity, count in [(0, 20, 3), (1, 10, 3), (0, 6, 4)]:
        truck = add(data.network, "vehicle", id=f"truck-{capacity}", mode="road", capacity=capacity, speed_kmh=35,
                    volume=3 * capacity, turnaround_hours=0.5, cost_per_trip=50 + 3 * capacity, cost_per_km=0.7)
        add(truck, "available", node=f"n{depot}", count=scaled(count, plenty, 1), until=days * per_day)
    add(data.network, "vehicle", id="helicopter", mode="air", capacity=3, speed_kmh=200, cost_per_km=16, hired="true")
    people = {village: random.uniform(0.3, 2) for village in villages}
    for name, item, volume, priority, every in [("rice", 0.025, 1.4, 2, 1), ("water", 0.018, 1.5, 3, 1),
                                                ("flour", 0.05, 1.8, 3, 2), ("blankets", 0.03, 6, 1, 4),
                                                ("clinic-kits", 0.18, 6, 5, 5)]:
        goods = add(data.commodities, "commodity", id=name, priority=priority, item_weight=item,
                    volume_per_weight=volume)
        rations = {village: item * math.ceil(people[village] * 1.5 / volume / item) for village in villages}
        due_days = range(2, days, every)
        items = sum(rations.values()) * len(due_days) / item
        for depot, share, day in [(0, 0.45, 0), (1, 0.3, 0), (0, 0.35, days // 3)]:
            add(goods, "supply", node=f"n{depot}", weight=item * math.ceil(share * items), ready=day * per_day)
        for village in villages:
            for day in due_days:
                add(goods, "demand", id=f"n{village}-day{day}", node=f"n{village}", weight=rations[village],
                    not_before=max(0, day - 4) * per_day, due=day * per_day, latest=(day + 1) * per_day)
    return data


def linehaul(random: Random, size: float) -> Dataset:
    """Pallets from a few plants to many depots, in two waves, on own trucks that must come home or on hired ones."""
    data = empty("Line-haul", 3, 48)
    places = scatter(random, scaled(22, size, 6), 550)
    plants = range(scaled(4, math.sqrt(size)))
    holding, max_trips = random.choice([(None, None), (2, None), (None, 2)])
    for i, place in enumerate(places):
        add_node(data, i, place, holding_cost=None if i in plants else holding)
    for pair in roads(places, range(len(places)), 4):
        add_link(data, places, pair, "road", max_trips=max_trips)
    trucks = random.choice([1, 2, 4])
    for plant in plants:
        own = add(data.network, "vehicle", id=f"own-{plant}", mode="road", capacity=33, volume=80, speed_kmh=70,
                  turnaround_hours=1, cost_per_trip=30, cost_per_km=1.4)
        add(own, "available", node=f"n{plant}", count=trucks, until=46)
    for capacity, per_trip, per_km in [(33, 150, 1.9), (8, 80, 1.1)]:
        add(data.network, "vehicle", id=f"spot-{capacity}", mode="road", capacity=capacity, volume=2.4 * capacity,
            speed_kmh=70, turnaround_hours=1, cost_per_trip=per_trip, cost_per_km=per_km, hired="true")
    for plant in plants:
        goods = add(data.commodities, "commodity", id=f"product-{plant}", priority=random.choice([1, 2, 10]),
                    late_penalty=20, item_weight=1, volume_per_weight=random.choice([1.5, 2, 4]))
        most = random.choice([3, 8, 14])
        orders = [(wave, depot, random.randint(1, most)) for wave in (0, 1) for depot in range(len(places))
                  if depot != plant]
        for wave in (0, 1):
            made = sum(pallets for when, _, pallets in orders if when == wave)
            add(goods, "supply", node=f"n{plant}", weight=made, ready=2 + 16 * wave)
        for wave, depot, pallets in orders:
            add(goods, "demand", id=f"n{depot}-{wave}", node=f"n{depot}", weight=pallets, not_before=2 + 16 * wave,
                due=20 + 18 * wave)
    return data


def orders(random: Random, size: float) -> Dataset:
    """A long list of small orders, from plants through ports to a few markets, by hired carriers."""
    data = empty("Orders", 24, 9)
    plants, ports, markets = range(8), range(8, 13), range(13, 13 + random.choice([1, 3]))
    places = scatter(random, ports.stop, 700) + scatter(random, len(markets), 700, east=2500)
    count = scaled(4000, size)
    handling = random.choice([None, 2 * count])  # several times a port's share of the orders in a day
    for i, place in enumerate(places):
        add_node(data, i, place, handling=handling if i in ports else None)
    for plant in plants:
        for port in random.sample(ports, 2):
            add_link(data, places, (plant, port), "road", cost_per_weight=round(random.uniform(0.1, 0.5), 2))
    for port in ports:
        for market in markets:
            add_link(data, places, (port, market), "air", hours=24, cost_per_weight=round(random.uniform(1, 2), 2))
            add_link(data, places, (port, market), "sea", hours=96, cost_per_weight=round(random.uniform(0.1, 0.4), 2))
    for mode, capacity, per_trip in [("road", 400, 60), ("air", 100, 45), ("sea", random.choice([500, 5000]), 300)]:
        add(data.network, "vehicle", id=mode, mode=mode, capacity=capacity, speed_kmh=60, cost_per_trip=per_trip,
            hired="true")
    for product in range(scaled(300, size)):
        goods = add(data.commodities, "commodity", id=f"p{product}")
        weights = [round(0.01 + random.lognormvariate(0, 1), 2) for _ in range(1 + int(random.expovariate(1 / 13)))]
        for plant in random.sample(plants, random.choice([1, 1, 2])):
            add(goods, "supply", node=f"n{plant}", weight=sum(weights), ready=random.randrange(2))
        for i, weight in enumerate(weights):
            add(goods, "demand", id=f"o{i}", node=f"n{random.choice(markets)}", weight=weight,
                latest=random.choice([4, 7, 9, 9]))
    return data


def design(random: Random, size: float) -> Dataset:
    """Timed service network design: one origin and destination for each commodity, hired trucks, hard deadlines."""
    places = scatter(random, scaled(20, math.sqrt(size), 5), 900)
    nodes = range(len(places))
    pairs = roads(places, nodes, random.choice([5, 9]))
    hours = [[0 if a == b else math.inf for b in nodes] for a in nodes]
    for a, b in pairs:
        hours[a][b] = hours[b][a] = math.ceil(distance(places, (a, b)) / 60)
    for via in nodes:
        hours = [[min(hours[a][b], hours[a][via] + hours[via][b]) for b in nodes] for a in nodes]
    spread, slack, capacity = random.choice([12, 36]), random.choice([6, 14]), random.choice([150, 400])
    data = empty("Service network design", 1, int(spread + max(max(row) for row in hours) + slack))
    for i, place in enumerate(places):
        add_node(data, i, place)
    for pair in pairs:
        rate = distance(places, pair) * random.uniform(2, 6) / 1e3
        add_link(data, places, pair, "road", cost_per_weight=round(rate, 2))
    add(data.network, "vehicle", id="truck", mode="road", capacity=capacity, speed_kmh=60, cost_per_trip=100,
        cost_per_km=1.5, hired="true")
    for k in range(scaled(200, size)):
        (a, b), ready, weight = random.sample(nodes, 2), random.randrange(spread), random.randint(10, 120)
        goods = add(data.commodities, "commodity", id=f"k{k}")
        add(goods, "supply", node=f"n{a}", weight=weight, ready=ready)
        latest = ready + hours[a][b] + random.randint(1, slack)
        add(goods, "demand", id="all", node=f"n{b}", weight=weight, latest=latest)
    return data


def inbound(random: Random, size: float) -> Dataset:
    """Very many kinds of packages, weekly from suppliers to a few plants, on hired trucks: direct or through docks."""
    weeks = 6
    data = empty("Inbound", 24, 3 * weeks + 1)
    plants, docks, suppliers = range(4), range(4, 14), range(14, 14 + scaled(150, size))
    places = scatter(random, suppliers.stop, 1200)
    storage, handling = random.choice([(0, None), (0, 1500 * size), (100, None)])
    for i, place in enumerate(places):
        add_node(data, i, place, storage=None if i in suppliers else storage, handling=handling if i in docks else None)
    add(data.network, "vehicle", id="truck", mode="road", capacity=70, cost_per_trip=200, cost_per_km=1.3, hired="true")
    add(data.network, "vehicle", id="groupage", mode="groupage", capacity=70, hired="true")
    for dock in docks:
        for plant in plants:
            add_link(data, places, (dock, plant), "road", hours=24)
    for supplier in suppliers:
        near = sorted(docks, key=lambda dock: distance(places, (supplier, dock)))[:3]
        customers = random.sample(plants, random.choice([1, 1, 2, 3]))
        for end in near + customers:
            add_link(data, places, (supplier, end), "road", hours=24)
        rate = 15 + distance(places, (supplier, near[0])) / 8
        add_link(data, places, (supplier, near[0]), "groupage", hours=24, cost_per_weight=rate)
        for part in range(1 + int(random.expovariate(1 / 10))):
            plant, usual = random.choice(customers), random.lognormvariate(1, 1.2)
            goods = add(data.commodities, "commodity", id=f"p{supplier}-{part}",
                        item_weight=round(random.uniform(0.05, 1.6), 3))
            calls = {week: math.ceil(usual * random.uniform(0.5, 1.5)) for week in random.sample(range(weeks), 3)}
            for week, count in calls.items():
                add(goods, "supply", node=f"n{supplier}", quantity=count, ready=3 * week)
            for week, count in calls.items():
                add(goods, "demand", id=f"w{week}", node=f"n{plant}", quantity=count, not_before=3 * week + 2,
                    latest=3 * week + 3)
    return data


def multimodal(random: Random, size: float, fleet: int, consignment: float) -> Dataset:
    """Aid from overseas bases by ship or aircraft to a few gateways, and on by truck or helicopter."""
    data = empty("Multi-modal", 6, 44, late_penalty=240, shortfall_penalty=8000)
    bases, land = range(3), range(3, 3 + scaled(14, math.sqrt(size), 6))
    gateways, towns = land[:len(land) // 3], land[len(land) // 3:]
    places = scatter(random, len(bases), 500, east=900) + scatter(random, len(land), 350)
    handling, storm = random.choice([(None, False), (None, True), (400 * fleet, False)])
    for i, place in enumerate(places):
        add_node(data, i, place, handling=handling if i in gateways else None)
    for pair in roads(places, land, 3):
        road = add_link(data, places, pair, "road")
        if storm and random.random() < 0.3:
            add(road, "closed", from_=random.randrange(8), until=random.randrange(10, 20))
    for gateway in gateways:
        for base in bases:
            add_link(data, places, (base, gateway), "air", cost_per_weight=2)
            if gateway % 2:
                add_link(data, places, (base, gateway), "sea")
        for town in random.sample(towns, len(towns) // 2):
            add_link(data, places, (gateway, town), "heli", cost_per_weight=2)
    for name, mode, capacity, speed, per_trip, per_km, homes, count in [
            ("jet", "air", 70, 750, 4000, 20, bases, 2), ("turboprop", "air", 18, 520, 1500, 9, bases, 3),
            ("ship", "sea", 400, 30, 6000, 22, bases, 1), ("helicopter", "heli", 9, 220, 600, 14, gateways, 3),
            ("truck", "road", 20, 35, 120, 2.2, gateways, 11), ("van", "road", 6, 42, 50, 1.1, gateways, 9)]:
        vehicle = add(data.network, "vehicle", id=name, mode=mode, capacity=capacity, speed_kmh=speed,
                      turnaround_hours=1.5, cost_per_trip=per_trip, cost_per_km=per_km)
        for home in random.sample(homes, 2):
            add(vehicle, "available", node=f"n{home}", count=scaled(count * fleet, size, 1), from_=random.randrange(4))
    for k in range(scaled(90, size)):
        weight, ready = round(consignment * random.lognormvariate(0, 0.8), 1) + 1, random.randrange(12)
        goods = add(data.commodities, "commodity", id=f"k{k}", priority=random.choice([1, 1, 2, 3, 5]))
        add(goods, "supply", node=f"n{random.choice([*bases, *gateways[:2]])}", weight=weight, ready=ready)
        add(goods, "demand", id="all", node=f"n{random.choice(towns)}", weight=weight,
            due=ready + random.randint(6, 20))
    return data


FAMILIES: dict[str, Callable[[Random, float], Dataset]] = {
    "relief": relief,
    "linehaul": linehaul,
    "orders": orders,
    "design": design,
    "inbound": inbound,
    "bulk": lambda random, size: multimodal(random, size, fleet=4, consignment=150),
    "lumpy": lambda random, size: multimodal(random, size, fleet=1, consignment=18),
}
