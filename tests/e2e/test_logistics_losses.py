"""What the report calls a loss, a price or a change is one."""

import os
import xml.etree.ElementTree as ET
from collections import defaultdict

from planning import UNGUARDED, Draw, Planning, tag
from support import DATA, FIXTURES, rows, summary

SEEDS = range(80 if os.environ.get("DERISK_SLOW") else 8)
TRUCKS = tag("vehicle", id="truck", mode="road", capacity=10, cost_per_trip=100, hired="true")


def trace(dataset, folder):
    """The delivered cargo as (weight, legs, waits), followed last in, first out."""
    network, goods = (ET.parse(dataset / name).getroot() for name in ("network.xml", "commodities.xml"))
    links = {link.get("id"): link for link in network.iter("link")}
    vehicles = {vehicle.get("id"): vehicle for vehicle in network.iter("vehicle")}

    def arrival(row):
        vehicle = vehicles[row["vehicle"]]
        hours = float(links[row["link"]].get("km")) / float(vehicle.get("speed-kmh"))
        return int(row["period"]) + int(-(-(hours + float(vehicle.get("turnaround-hours", 0))) // 12))

    def take(pile, weight):
        while weight > 1e-6 and pile:
            there, *story = pile.pop()
            if there - weight > 1e-6:
                pile.append((there - weight, *story))
            yield min(there, weight), *story
            weight -= there

    for item in goods:
        loads, deliveries = ([row for row in rows(folder / name) if row["commodity"] == item.get("id")]
                             for name in ("loads.csv", "deliveries.csv"))
        piles, under_way = defaultdict(list), defaultdict(list)
        for t in range(int(network.get("periods")) + 1):
            for supply in item.iter("supply"):
                if int(supply.get("ready", 0)) == t:
                    piles[supply.get("node")].append((float(supply.get("weight")), t, [], []))
            for node, lots in under_way[t]:
                piles[node] += reversed(lots)
            for row in (row for row in loads if int(row["period"]) == t):
                leg = row["link"], row["from"], links[row["link"]].get("corridor", row["link"]), t
                lots = [(weight, arrival(row), [*legs, leg], [*waits, (row["from"], since, t)])
                        for weight, since, legs, waits in take(piles[row["from"]], float(row["weight"]))]
                under_way[arrival(row)].append((row["to"], lots))
            for row in (row for row in deliveries if int(row["period"]) == t):
                node = item.find(f"demand[@id='{row['demand']}']").get("node")
                for weight, since, legs, waits in take(piles[node], float(row["weight"])):
                    yield weight, legs, [*waits, (node, since, t)]


def worst_losses(cargo, periods, window):
    """By brute force: the most that one departure, one corridor and one site can take."""
    lost = [defaultdict(float) for _ in range(3)]
    for weight, legs, waits in cargo:
        for leg in legs:
            lost[0][leg] += weight
        for start in range(periods - window + 1):
            for corridor in {corridor for _, _, corridor, t in legs if start <= t < start + window}:
                lost[1][corridor, start] += weight
            for node in {node for node, since, until in waits if max(since, start) < min(until, start + window)}:
                lost[2][node, start] += weight
    return [max(kind.values(), default=0) for kind in lost]


class Losses(Planning):
    def test_the_drill_equals_a_brute_force(self):
        counted_twice = 0
        for seed in SEEDS:
            with self.subTest(seed=seed):
                draw, window = Draw(seed, limits=False), 2 + seed % 3
                network = draw.network().replace(' corridor="east"', "").replace("<link ", '<link corridor="east" ', 2)
                goods = "".join(draw.commodity(i) for i in range(4))
                dataset = self.dataset(network, goods, periods=9, hours=12)
                (dataset / "commodities.xml").write_text(tag("commodities", goods, shortfall_penalty=900))
                out = self.solve(dataset, "--no-cbc", "--window", 12 * window, "--budget", "30%",
                                 "--exposure", "corridor", "--weighting", "plain", work=0.05)
                result, shown = summary(out), rows(out / "tables/drill-worst.csv")
                folders = {"Cheapest": "plans/nominal", "De-risked": "plans/derisked",
                           "The peak alone": "plans/peak-only",
                           **{f"Budget {100 * one['budget']:g}%": one["folder"] for one in result["frontier"]}}
                for column in list(shown[0])[1:]:
                    folder = folders[column.removesuffix(" (t)")]
                    for row, weight in zip(shown, worst_losses(trace(dataset, out / folder), 9, window), strict=True):
                        self.assert_close(float(row[column]), weight, row["Loss"])
                for side in "nominal", "derisked":
                    expected = worst_losses(trace(dataset, out / "plans" / side), 9, window)
                    plan = result["plans"][side]
                    self.assert_close(plan["exposures"]["corridor"]["plain"], expected[1], "the corridor's exposure")
                    self.assert_close(plan["risk"], expected[1], "the risk")
                    counted_twice += plan["summed_risk"] > plan["risk"] + 1
                self.assertLessEqual(result["plans"]["derisked"]["risk"], result["plans"]["nominal"]["risk"] + 1e-4)
                self.assertLessEqual(result["risk_lower_bound"], result["plans"]["derisked"]["risk"])
        self.assertGreater(counted_twice, 0)

    def valley(self, *options):
        """20 t take both links of a corridor within one window, or a dearer bypass."""
        links = [tag("link", id=a + b, from_=a, to=b, mode="road", hours=24, **more) for a, b, more in (
            ("a", "b", {"corridor": "valley"}), ("b", "c", {"corridor": "valley"}), ("a", "c", {"cost_per_trip": 150}))]
        goods = tag("commodity", tag("supply", node="a", weight=20), tag("demand", id="d", node="c", weight=20), id="k")
        dataset = self.dataset("".join([*(tag("node", id=n) for n in "abc"), *links, TRUCKS]), goods, periods=2)
        return summary(self.solve(dataset, "--exposure", "corridor", "--window", 48, *options))

    def test_a_bound_on_summed_loads_is_no_bound_on_the_loss(self):
        result = self.valley("--budget", "0%")
        nominal = result["plans"]["nominal"]
        self.assertEqual((nominal["risk"], nominal["summed_risk"], nominal["top_k"]["1"]), (20, 40, 20))
        self.assert_close(result["risk_lower_bound"], 20, "the bound")
        result = self.valley("--budget", "15%")  # one truck on each way loses 10 t, and sums to 20
        self.assertEqual(result["plans"]["derisked"]["risk"], 10)
        self.assertTrue(all(point["risk"] <= 10 for point in result["risk_floor"] if point["spent"] >= 450))

    def test_a_target_is_judged_by_the_loss(self):
        self.assertNotEqual(self.valley("--target", "13%,50%,51%")["target"]["outcome"], "impossible")

    def test_a_mean_stock_is_called_a_mean(self):
        out = self.solve(DATA / "limits", *UNGUARDED, "--exposure", "site", "--no-cbc", work=0.1)
        self.assertIn("mean stock", summary(out)["verdict"]["text"])
        self.assertTrue(summary(out)["peak"]["name"].startswith("the mean stock at"))
        self.assertNotIn("largest losses", (out / "index.html").read_text(encoding="utf-8"))


class Claims(Planning):
    def test_a_target_names_the_base_of_its_shares(self):
        text = summary(self.solve(FIXTURES / "cases/target-money", "--target", "10%,50%,60%"))["target"]["text"]
        self.assertIn("for at most 10% of the cheapest plan's money in extra cost", text)
        self.assertNotIn("more cost", text)

    def test_the_rounds_end_on_the_published_plan(self):
        out = self.solve(DATA / "tiny")
        last = rows(out / "tables/rounds.csv")[-1]
        self.assertEqual((last["Phase"], last["Cost (USD)"], last["Risk (t)"]), ("published", "1040", "20"))

    def test_a_late_delivery_that_gets_later_fares_differently(self):
        dataset = FIXTURES / "cases/target-money"
        base = self.solve(dataset, "--budget", "0%", out="base")
        closed = self.scenario('<close link="road" from="0" until="2"/>')
        row, = rows(self.solve(dataset, "--budget", "0%", "--scenario", closed, "--base", base)
                    / "tables/scenario-demands.csv")
        self.assertEqual((row["Base: lateness (t-days)"], row["Scenario: lateness (t-days)"]), ("200", "280"))

    def test_the_headline_prices_the_fall_apart_from_the_next_peaks(self):
        result = summary(self.solve(FIXTURES / "cases/headline-price", "--frontier", "5%", "--stress-seconds", 0))
        self.assertRegex(result["verdict"]["text"],
                         "falls by 33.3%.* for 100 USD more .* would cost another [1-3]00 USD, to lower the next")
        self.assertEqual((result["peak_only"]["money"], round(result["peak_only"]["risk"], 5)), (9400, 10))
        self.derisk("evaluate", FIXTURES / "cases/headline-price", self.tmp / "out" / result["peak_only"]["folder"])

    def test_a_road_listed_twice_is_warned_of_beside_the_verdict(self):
        warning, _ = summary(self.solve(FIXTURES / "cases/twin-links", work=0.3))["warnings"]
        self.assertRegex(warning, "^The risk may be understated: .*same road")

    def test_a_call_of_cbc_that_gains_nothing_is_no_improvement(self):
        effort = summary(self.solve(DATA / "tiny", "--budget", "0%", "--frontier", "0%", "--no-heuristics"))["effort"]
        self.assertGreater(effort["cbc_calls"], 0)
        self.assertEqual((effort["cbc_improvements"], effort["cbc_gain"], effort["cbc_risk_gain"]), (0, 0, 0))
