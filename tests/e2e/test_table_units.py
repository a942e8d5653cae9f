"""Units in a heading, a row or column of units, a cell's format or the cell itself."""

from support import summary
from test_kept_tables import CASES, Books, Tables

SUPPLY = "commodity,node,{}\nwater,depot,{}\n"
SETTINGS = "period-hours,periods,late-penalty,{}\n24,5,2,{}\n"
VEHICLE = "id,mode,capacity,{}\ntruck,road,10,{}\n"
TEXTS = {"supply": ("supplies", SUPPLY), "vehicle": ("vehicles", VEHICLE),
         "link": ("links", "id,from,to,mode,{}\nroad,depot,town,road,{}\n"),
         "node": ("nodes", "id,{}\ndepot,{}\ntown,\n"), "commodity": ("commodities", "id,{}\nwater,{}\n"),
         "hazard": ("hazards", "id,link,{}\nflood,road,{}\n")}


def table(element, heading, cell):
    name, text = TEXTS[element]
    return {name: text.format(heading, cell)}


class Converted(Tables):
    def expect(self, element, attribute, cases, **tables):
        for heading, cell, value in cases:
            with self.subTest(heading=heading, cell=cell):
                self.read(**table(element, heading, cell), **tables)
                self.assertAlmostEqual(float(self.values(element, attribute)[0]), value, places=6)
                self.assertNotRegex(self.said, "unit|no column")

    def test_weights(self):
        self.expect("supply", "weight", [
            ("Weight (kg)", 2000, 2), ("weight_kg", 2000, 2), ("Weight in lbs", 1000, 0.45359237),
            ("weight [MT]", 7, 7), ("Weight （kg）", 7000, 7),
            ("Weight (gross)", 7, 7), ("Weight (approx. kg)", 500, 0.5),
            ("Weight ('000 kg)", 7, 7), ("weight", "500kg", 0.5), ("Weight (kg)", "2 tonnes", 2),
            ("weight", '"2,000.5 kg"', 2.0005), ("weight", "2 short tons", 1.81436948), ("Quantity (t)", 5, 5),
            ("weight,Unit", "500,kg", 0.5), ("Qty,UoM", "3,MT", 3), ("Weight (t),Unit", "3,bag", 3)])

    def test_into_the_datasets_own_unit(self):
        for label, heading, value in [("kg", "Weight (t)", 2000), ("lbs", "Weight (kg)", 4.409245),
                                      ("pallets", "Weight (pallets)", 2), ("m3", "Weight (litres)", 0.002)]:
            self.expect("supply", "weight", [(heading, 2, value)], settings=SETTINGS.format("weight-unit", label))
        self.expect("vehicle", "volume", [("Volume (m³)", 2, 2000)], settings=SETTINGS.format("volume-unit", "l"))

    def test_distances_durations_and_volumes(self):
        self.expect("link", "km", [("Distance (miles)", 100, 160.9344), ("Miles", 100, 160.9344), ("km", "500 m", 0.5),
                                   ("km (nautical miles)", 10, 18.52), ("distanceMiles", 100, 160.9344), ("KMS", 5, 5),
                                   ("Distance miles,distance_km", "1,2", 2)])
        self.expect("link", "hours", [("Travel time (min)", 90, 1.5), ("hours", "45 min", 0.75), ("hours", "45m", 0.75),
                                      ("hours", "2 days", 48), ("hours", "1h30", 1.5), ("hours", "2 hrs 15 mins", 2.25),
                                      ("Duration (h:mm)", "2:30", 2.5), ("hours (periods)", 2, 48)])
        self.expect("vehicle", "volume", [("Volume (cu ft)", 1000, 28.316847), ("volume", "500 L", 0.5)])

    def test_rates(self):
        self.expect("vehicle", "speed-kmh", [("Speed (mph)", 50, 80.4672), ("speed", "10 knots", 18.52),
                                             ("Speed km/h", 50, 50), ("speed-kmh (m/s)", 10, 36)])
        self.expect("vehicle", "cost-per-km", [("Cost per mile (USD)", 1.609344, 1), ("cost-per-km", "$2/km", 2),
                                               ("Cost per km (USD per 100 km)", 50, 0.5)])
        self.expect("commodity", "late-penalty", [("late-penalty ($/kg/hour)", 1, 24000),
                                                  ("late-penalty (per 50 kg bag and day)", 1, 20),
                                                  ("late-penalty (kUSD)", 2, 2000)])
        self.expect("commodity", "value-per-weight", [("item-weight (kg),value-per-weight (USD/bag)", "20,18", 900)])
        self.expect("node", "handling", [("Handling (t/h)", 2, 48)])
        self.expect("hazard", "chance", [("Chance (%)", 60, 0.6), ("Chance (%)", "0.5%", 0.005)])

    def test_a_remark_in_brackets_changes_nothing(self):
        for element, heading in [("supply", "weight (t incl. pallet)"), ("link", "km (GPS)"), ("link", "hours (dry)"),
                                 ("link", "hours (at 40 km/h)"), ("node", "storage (covered)"),
                                 ("vehicle", "cost-per-km (incl. fuel at 30 l/100 km)"),
                                 ("vehicle", "cost-per-hour (min. 2 h)"), ("commodity", "priority (100 = top)")]:
            self.read(**table(element, heading, 5))
            self.assertEqual(self.values(element, heading.split()[0])[0], "5", heading)

    def test_a_row_of_units(self):
        self.read(links="from,to,km,hours\nUnit,,(mi),min\ndepot,town,10,30\n")
        self.assertEqual((self.values("link", "km", "hours"), self.said), (["16.09344 0.5"], ""))

    def test_settings_down_a_column(self):
        self.read(settings="Period hours,90,minutes\nPeriods,50\nLate penalty (USD per kg),2,for 1 day or 2 weeks\n")
        self.assertEqual(self.values("network", "period-hours") + self.values("commodities", "late-penalty"),
                         ["1.5", "2000"])
        self.read(settings="Period hours;6\nPeriods;50\nLate penalty (USD per kg);2,5\n")
        self.assertEqual(self.values("commodities", "late-penalty"), ["2500"])

    def test_a_matrix(self):
        for corner, link in [("Distance (miles)", "96.56064 -"), ("Travel times in minutes\n\nFrom", "- 1")]:
            self.read(links=f"{corner},depot,town\ndepot,0,60\ntown,60,0\n")
            self.assertEqual(self.values("link", "km", "hours"), [link] * 2)

    def test_a_mapped_heading_states_its_unit_and_a_factor_overrides_it(self):
        for heading, factor, cell, weight in [("NetKg", "", 500, "0.5"), ("Net kg", 0.002, 500, "1"),
                                              ("Min stock on day 1", "", 5, "5"), ("Stock", 0.025, "40 bags", "1")]:
            self.read(supplies=SUPPLY.format(heading, cell),
                      headings=f"table,heading,column,factor\nsupplies,{heading},weight,{factor}\n")
            self.assertEqual(self.values("supply", "weight"), [weight])

    def test_a_quantity_may_name_its_item(self):
        for heading, cell in [("Quantity (25 kg bags)", 40), ("Quantity (litres)", 40), ("Quantity,Unit", "40,litre"),
                              ("Quantity", "40 cartons")]:
            self.read(commodities="id,item-weight,unit\nwater,1,litre\n", supplies=SUPPLY.format(heading, cell))
            self.assertEqual((self.values("supply", "quantity"), self.said), (["40"], ""))

    def test_one_currency_in_several_spellings(self):
        self.read(settings=SETTINGS.format("currency", "USD"),
                  **table("vehicle", "cost-per-trip,cost-per-km,Cost per hour (dollars)", "$5,US$ 2,3"))
        self.assertEqual(self.values("vehicle", "cost-per-trip", "cost-per-km", "cost-per-hour"), ["5 2 3"])


class Refused(Tables):
    def test_a_unit_that_does_not_fit(self):
        for element, heading, cell in [
                ("supply", "Weight (km)", 4), ("supply", "Weight (bags)", 4), ("supply", "Weight (stone)", 4),
                ("supply", "weight", "4 litres"), ("supply", "weight", "$4"), ("supply", "weight", "4 or so"),
                ("supply", "Weight (kg or t)", 4), ("supply", "Weight (t/day)", 4), ("supply", "weight,Unit", "4,bag"),
                ("link", "hours (by day)", 4), ("supply", "weight", ">4 t"), ("supply", "Weight (arrobas)", 4),
                ("link", "hours (min)", "1:30"), ("vehicle", "Volume (gallons)", 4), ("hazard", "Chance (%)", 0.5),
                ("vehicle", "cost-per-day (USD/month)", 4), ("vehicle", "cost-per-km (USD/t/km)", 4),
                ("commodity", "volume-per-weight (kg/m3)", 4), ("commodity", "value-per-weight (USD/bag)", 4)]:
            with self.subTest(heading=heading, cell=cell):
                self.assertRegex(self.refusal(**table(element, heading, cell)), r"csv:2: error: row 2, column [A-E] \(")

    def test_a_unit_that_the_datasets_own_cannot_be_had_from(self):
        for label, heading in [("pallets", "Weight (kg)"), ("lb", "Weight (tons)")]:
            self.assertIn(f"the weight-unit is {label}", self.refusal(
                settings=SETTINGS.format("weight-unit", label), supplies=SUPPLY.format(heading, 4)))

    def test_money_that_is_counted_in_thousands(self):
        thousands = SETTINGS.format("currency", "kUSD")
        self.read(settings=thousands, **table("vehicle", "Cost per trip (kUSD)", 5))
        self.assertEqual(self.values("vehicle", "cost-per-trip"), ["5"])
        self.assertIn("be converted", self.refusal(settings=thousands, **table("vehicle", "cost-per-trip", "$5")))

    def test_statements_that_differ(self):
        self.assertIn("two units", self.refusal(supplies="commodity,node,Weight (t)\n,,kg\nwater,depot,4\n"))
        self.assertIn("contradicts the column's factor", self.refusal(
            supplies=SUPPLY.format("weight", "2 t"), headings="table,column,factor\nsupplies,weight,0.001\n"))

    def test_a_unit_in_a_title_or_a_footnote(self):
        for text in ("Stock (kg)\n" + SUPPLY, SUPPLY + "\nAll weights in kg.\n"):
            self.assertIn("states a unit that the heading does not", self.refusal(supplies=text.format("weight", 4)))
            self.read(supplies=text.format("Weight (kg)", 4))
        self.read(supplies="Stock in 25 kg bags (t)\n" + SUPPLY.format("weight", 4))

    def test_two_currencies(self):
        self.assertRegex(self.derisk("check", CASES / "units-not-converted/cur", code=2).stderr,
                         r"row 3, column C \(cost-per-trip\): this is in MZN, and other money in \$")
        euros = table("vehicle", "Cost per trip (EUR)", 5) | {"settings": SETTINGS.format("currency", "USD")}
        self.assertIn("this is in EUR, and other money in USD", self.refusal(**euros))
        self.read(**euros, headings="table,column,factor\nvehicles,cost-per-trip,1.2\n")
        self.assertEqual(self.values("vehicle", "cost-per-trip"), ["6"])


class Formats(Books):
    def test_the_cases(self):
        for name, weights in [("units-not-converted/unit_heading", ["2", "1"]), ("unit-in-format/plan", ["0.08"]),
                              ("units-not-converted/fmt_kg", ["20", "10"]),
                              ("units-not-converted/two_row_header", ["20", "0.01"])]:
            self.read_from(CASES / f"{name}.xlsx")
            self.assertEqual((self.values("demand", "weight"), self.said), (weights, ""))

    def test_words_beside_a_number(self):
        for code, weight in [(r'#\,##0" kg"', "2"), (r"General\ \k\g", "2"), (r'0.0\," t"', "2"), ("0.00E+00", "2000"),
                             (r'[Blue]0\ "lb";[Red]0', "0.90718474"), (r"_-* #\,##0\ _€_-", "2000"), (r"0\,", "2000")]:
            self.read(supplies=SUPPLY.format("weight", f"2000{{{code}}}"))
            self.assertEqual((self.values("supply", "weight"), self.said), ([weight], ""), code)
        self.read(supplies=SUPPLY.format("weight", '2 000{0" kg"}'))
        self.assertEqual(self.values("supply", "weight"), ["2"])
        self.read(**table("hazard", "Chance (%),hours", '0.6{0%},45{0" min"}'))
        self.assertEqual(self.values("hazard", "chance", "hours"), ["0.6 0.75"])

    def test_formats_that_differ_from_their_heading_or_each_other(self):
        self.assertIn("two units", self.refusal(supplies=SUPPLY.format("Weight (t)", '4{0" kg"}')))
        self.assertIn("this is in €, and other money in $",
                      self.refusal(**table("vehicle", "cost-per-trip,cost-per-km", r'5{"$"0},2{0\ [$€-407]}')))


class Plans(Tables):
    def test_an_own_plan_in_kg(self):
        folder = self.folder()
        plan = self.solve(folder, work=0.05) / "plans/nominal"
        (plan / "deliveries.csv").write_text("period,commodity,demand,Weight (kg)\n1,water,d,40000\n")
        own = summary(self.solve(folder, "--own-plan", plan, work=0.05, out="own"))["own_plan"]
        self.assertEqual((own["cost"], own["broken_rules"]), (1000, 0))
