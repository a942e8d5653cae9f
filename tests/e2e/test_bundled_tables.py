"""The bundled workbook and tables say what their operations' rules say."""

import xml.etree.ElementTree as ET

from support import DATA, SHARED, Case, needs_shared, rows, summary


class Bundled(Case):
    def imported(self, name):
        self.assertEqual(self.derisk("import", DATA / name, "--out", self.tmp / name).stderr, "")
        return [ET.parse(self.tmp / name / file).getroot() for file in ("network.xml", "commodities.xml")]

    @needs_shared("datasets/sofala")
    def test_sofala_asks_for_as_much_as_its_spelt_out_twin(self):
        twin = ET.parse(SHARED / "datasets/sofala/commodities.xml").getroot()
        for ours, theirs in zip(self.imported("sofala")[1], twin, strict=True):
            for kind in ("supply", "demand"):
                items = sum(float(e.get("quantity")) * int(e.get("times", 1)) for e in ours.iter(kind))
                self.assertAlmostEqual(items * float(ours.get("item-weight")),
                                       sum(float(e.get("weight")) for e in theirs.iter(kind)), places=4)

    def test_sofala_keeps_its_nights_and_its_ferry(self):
        out = self.solve(DATA / "sofala", work=1)
        self.assertEqual(summary(out)["measure"], "sum, harm")
        trips = rows(out / "plans/nominal/trips.csv")
        self.assertGreater(len(trips), 50)
        for trip in trips:
            day, hour = divmod(2 * int(trip["period"]), 24)
            self.assertTrue(6 <= hour < 18, trip)
            if trip["vehicle"] == "Ferry":
                self.assertIn((day % 7, hour), [(d, 8 if trip["from"] == "Beira" else 14) for d in (0, 2, 4)])

    def test_sindh_reads_to_the_figures_of_its_sheets(self):
        network, goods = self.imported("sindh")

        def total(commodity, kind):
            return sum(int(e.get("quantity")) * int(e.get("times", 1)) for e in commodity.iter(kind))

        food, tent = (goods.find(f"commodity[@name='{name}']") for name in ("Food ration", "Tent"))
        self.assertEqual([len(network.findall(kind)) for kind in ("node", "link", "link/closed")], [21, 31, 2])
        self.assertEqual([len(goods.findall(f"*/{kind}")) for kind in ("supply", "demand")], [71, 64])
        self.assertEqual((total(food, "supply"), total(food, "demand")), (27100, 21 * 1162))
        self.assertEqual((total(tent, "supply"), total(tent, "demand")), (1350, 1180))
        self.assertEqual([food.get(key) for key in ("item-weight", "value-per-weight")], ["0.02", "900"])
        self.assertEqual([commodity.get("priority") for commodity in goods], list("3333212"))
        self.assertEqual([e.get("priority") for e in tent.iter("demand")], list("222211"))
        self.assertEqual([(e.get("max-hours-per-day"), e.get("turnaround-hours"), [int(a.get("count")) for a in e])
                          for e in network.iter("vehicle")],
                         [("9", "1", [2, 1]), ("9", "1", [2, 2]), ("9", "0.5", [2]), ("9", "0.5", [3, 1, 1]),
                          ("9", "1", [0]), ("5", "0.5", [0])])
        self.assertEqual([(e.get("hours", e.get("scenario")), e.get("chance"), e.get("share"))
                          for e in network.iter("hazard")],
                         [("168", "0.6", None), ("180", "0.4", None), ("24", "0.15", "0.5"), ("120", "0.3", None),
                          ("mill-late", "0.4", None), ("mehar-doubles", "0.3", None)])
        for scenario in (DATA / "sindh/scenarios").iterdir():
            self.derisk("check", DATA / "sindh", "--scenario", scenario)

    def test_the_line_haul_week_keeps_its_dock_hours_and_the_insurers_limit(self):
        network, goods = self.imported("linehaul")
        docks = {node.get("id") for node in network.iter("node") if node.get("open")}
        limit = {vehicle.get("id"): float(vehicle.get("max-value")) for vehicle in network.iter("vehicle")}
        worth = {commodity.get("id"): float(commodity.get("value-per-weight")) for commodity in goods}
        plan = self.solve(DATA / "linehaul", work=1) / "plans/nominal"
        loads = rows(plan / "loads.csv")
        self.assertEqual(len(docks), 18)
        self.assertGreater(len(loads), 50)
        for trip in rows(plan / "trips.csv"):
            day, hour = divmod(3 * int(trip["period"]), 24)
            self.assertTrue(trip["from"] not in docks or (day < 5 and 6 <= hour <= 18), trip)
            value = sum(float(load["weight"]) * worth[load["commodity"]] for load in loads
                        if all(load[key] == trip[key] for key in ("period", "link", "from", "vehicle")))
            self.assertLessEqual(value, int(trip["count"]) * limit[trip["vehicle"]] + 1e-3)
