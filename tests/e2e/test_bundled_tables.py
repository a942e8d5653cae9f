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
        self.assertIn("hazard", summary(out)["measure"])
        trips = rows(out / "plans/nominal/trips.csv")
        self.assertGreater(len(trips), 50)
        for trip in trips:
            day, hour = divmod(2 * int(trip["period"]), 24)
            self.assertTrue(6 <= hour < 18, trip)
            if trip["vehicle"] == "Ferry":
                self.assertIn((day % 7, hour), [(d, 8 if trip["from"] == "Beira" else 14) for d in (0, 2, 4)])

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
