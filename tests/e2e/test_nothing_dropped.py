"""What the user stated is used, or the run stops at its line. Each refusal has a near twin that is still read."""

from planning import Planning, tag
from support import DATA, FIXTURES, Case, replace, summary

QUICK = "--work", 0.02, "--jobs", 1, "--quiet"


class Checks(Case):
    def refused(self, source, message, *options):
        self.assertRegex(self.derisk("check", source, *options, code=2).stderr, message)

    def warnings(self, source, *options):
        return self.derisk("check", source, "--quiet", *options).stderr


class Networks(Checks, Planning):
    def network(self, *lanes, van="road"):
        links = (tag("link", id=f"l{i}", from_="a", to="b", hours=24 * (i + 1), **{"mode": "road"} | lane)
                 for i, lane in enumerate(({}, *lanes)))
        fleet = (tag("vehicle", id=name, mode=mode, capacity=1, hired="true")
                 for name, mode in [("truck", "road"), ("van", van)])
        goods = tag("commodity", tag("supply", node="a", weight=1), tag("demand", id="d", node="b", weight=1), id="c")
        return self.dataset("".join([tag("node", id="a"), tag("node", id="b"), *links, *fleet]), goods)

    def test_a_slip_in_a_mode(self):
        for slip in "Road", "roads", "raod", "rod":
            self.refused(self.network({"mode": slip}), f'network.xml:4: error: .*"{slip}" is that of no vehicle')
            self.refused(self.network(van=slip), f'network.xml:5: error: .*"{slip}" is that of no link')
        for other in "rail", "road2", "toad":
            self.assertIn("no vehicle has its mode", self.warnings(self.network({"mode": other})))
        self.assertEqual(self.warnings(self.network({"mode": "Road"}, van="Road")), "")

    def test_a_corridor_spelt_in_two_ways(self):
        self.refused(self.network({"corridor": "sierra-madre"}, {"corridor": "Sierra Madre"}),
                     'network.xml:5: error: .*another spelling of "sierra-madre"')
        self.assertEqual(self.warnings(self.network({"corridor": "n1-11"}, {"corridor": "n11-1"})), "")

    def test_a_listed_vehicle_of_another_mode(self):
        self.refused(self.network({"vehicles": "truck van"}, van="air"), 'network.xml:4: error: .*names "van"')

    def test_a_date_as_a_point_in_a_scenario(self):
        for change in '<lose vehicle="truck" count="1" from="20260927"/>', '<close link="pass" from="20260927"/>':
            self.refused(DATA / "small", "change.xml:1: error: .*write 2026-09-27", "--scenario", self.scenario(change))

    def test_a_step_without_repeats(self):
        dataset = self.network()
        replace(dataset / "commodities.xml", 'id="d"', 'id="d" not-before="1" every-hours="24"')
        self.assertIn("repeats nothing without times", self.warnings(dataset))


class Folders(Checks):
    def setUp(self):
        super().setUp()
        self.folder = self.tmp / "data"

    def test_tables_beside_xml(self):
        self.derisk("init", self.folder)
        self.derisk("init", self.folder, "--xml")
        self.assertEqual(self.warnings(self.folder), "")
        replace(self.folder / "commodities.xml", "22.5", "20")
        self.refused(self.folder, "error: holds tables, and a network.xml and commodities.xml that differ")

    def test_tables_beside_their_own_import(self):
        self.derisk("init", self.folder)
        self.derisk("import", self.folder, "--out", self.folder)
        replace(self.folder / "demands.csv", "22.5", "20")
        self.assertIn("the tables are read, not the XML", self.warnings(self.folder))
        replace(self.folder / "commodities.xml", "22.5", "21")
        self.refused(self.folder, "that differ")

    def test_a_workbook_beside_xml_or_tables(self):
        for file, options in ("commodities.xml", ["--xml"]), ("demands.csv", []):
            folder = self.tmp / file[:3]
            self.derisk("init", folder, *options)
            self.derisk("init", folder / "plan.xlsx")
            self.assertEqual(self.warnings(folder), "")
            replace(folder / file, "22.5", "20")
            self.refused(folder, "plan.xlsx: error: differs from the (XML|tables) in its folder")
            self.assertEqual(self.warnings(folder / "plan.xlsx"), "")
            (folder / "plan.xlsx").write_text("somebody's notes")
            self.assertIn("plan.xlsx: warning: is not read", self.warnings(folder))

    def test_one_table_beside_xml_or_a_workbook(self):
        self.derisk("init", self.tmp / "xml", "--xml")
        self.derisk("init", self.tmp / "book/plan.xlsx")
        for folder in self.tmp / "xml", self.tmp / "book":
            (folder / "closures.csv").write_text("link,from,until\n")
            (folder / "hazards.csv").write_text("what,who\nrain,us\n")
            self.assertEqual(self.warnings(folder), "")
            (folder / "closures.csv").write_text("link,from,until\nroad,1,2\n")
            self.refused(folder, "closures.csv:2: error: would not be read")

    def test_a_misnamed_file_of_options(self):
        self.derisk("init", self.folder, "--xml")
        for name in "Options.TXT", "options.txt.txt":
            (self.folder / name).write_text("--budget 1%\n")
            self.refused(self.folder, f"holds {name}, .* rename it to options.txt")
            self.assertEqual(self.warnings(self.folder, "--no-options-file"), "")
            (self.folder / name).unlink()


class Plans(Checks, Planning):
    """A truck takes four bags of half a tonne."""

    def setUp(self):
        super().setUp()
        self.data = self.dataset(
            tag("node", id="a") + tag("node", id="b") + tag("link", id="road", from_="a", to="b", mode="road", hours=24)
            + tag("vehicle", id="truck", mode="road", capacity=9, hired="true"),
            tag("commodity", tag("supply", node="a", weight=2), tag("demand", id="d", node="b", weight=2), id="rice",
                item_weight=0.5, unit="bag", shortfall_penalty=10), periods=1)
        self.plan = self.solve(self.data, work=0.02) / "plans/nominal"

    def test_a_quantity_that_alone_was_edited(self):
        for name in "loads.csv", "deliveries.csv", "manifest.csv":
            replace(self.plan / name, "4,bag", "3,bag")
            self.refused(self.data, "loads.csv:2: error: .*quantity.*without the weight", "--own-plan", self.plan)

    def test_a_weight_that_alone_was_edited_counts(self):
        for name in "loads.csv", "deliveries.csv":
            replace(self.plan / name, ",2,4,bag", ",1.5,4,bag")
        said = self.derisk("evaluate", self.data, self.plan, *QUICK, "--out", self.tmp / "scored").stderr
        self.assertRegex(said, "loads.csv:2: warning: .*only the weight counts, and it is 3 items")
        self.assertEqual(summary(self.tmp / "scored")["own_plan"]["cost"], 5)

    def test_a_plan_outlives_a_new_item_weight(self):
        replace(self.data / "commodities.xml", "0.5", "0.25")
        self.assertIn("it is 8 items", self.warnings(self.data, "--own-plan", self.plan))

    def test_news_in_a_column_that_is_not_read(self):
        actuals = self.tmp / "actuals.csv"
        options = "--previous", self.plan, "--now", 1, "--actuals", actuals
        actuals.write_text("name,planned,left,status\ntruck-1,0,,broke down\n")
        self.refused(self.data, 'actuals.csv:2: error: .*but under "status"', *options)
        for table in "name,planned,#status\ntruck-1,0,fine\n", "name,planned,cancelled,status\ntruck-1,0,no,fine\n":
            actuals.write_text(table)
            self.assertIn("taken to have run as planned", self.warnings(self.data, *options))


class Models(Checks):
    def write(self, name, text):
        (self.tmp / name).write_text(text)
        return self.tmp / name

    def lp(self, sections, rows=" all: rail + road + bin >= 10"):
        return self.write("model.lp", f"min\n rail + 2 road + 3 bin\nst\n{rows}\n{sections}\nend\n")

    def cost(self, model):
        return summary(self.solve(model, work=0.05))["plans"]["nominal"]["cost"]

    def test_a_bound_that_undoes_another(self):
        for second in "rail <= 6", "rail free", "rail = 5":
            self.refused(self.lp(f"bounds\n rail <= 4\n {second}"), "model.lp:7: error: .*undo the 4 on line 6")
        self.assertEqual(self.cost(self.lp("bounds\n rail <= 6\n rail <= 4")), 16)
        mps = "NAME\nROWS\n N cost\nCOLUMNS\n x cost 1\nBOUNDS\n LO B x 3\n LO B x 2\nENDATA\n"
        self.refused(self.write("model.mps", mps), "model.mps:8: error: .*undo the 3 on line 7")

    def test_a_misspelt_variable(self):
        for section in "bounds\n Rail <= 4", "bounds\n rial <= 4", "generals\n rails":
            self.refused(self.lp(section), 'model.lp:6: error: .*write "rail"')
        for section in "bounds\n rail2 <= 4", "bounds\n sail <= 4", "bounds\n rails <= 4\n rail <= 4":
            self.assertIn("is in no row", self.warnings(self.lp(section)))

    def test_a_variable_that_is_named_as_a_heading(self):
        self.refused(self.lp("generals\nbin\nrail"), 'model.lp:6: error: "bin" is both a heading and a variable')
        self.assertEqual(self.cost(self.lp("bin\n rail")), 19)
        self.assertEqual(self.cost(self.lp("generals\n bin\n rail")), 10)

    def test_a_sign_within_a_name(self):
        self.refused(self.lp("", " a: route-1 + road >= 1\n b: route-1 <= 5"), 'model.lp:4: error: "route-1" looks')
        for rows in " a: rail-road + bin >= 1\n b: rail-road <= 5", " a: x-y + bin >= 1\n b: x+y <= 5":
            self.assertIn("is read as a sum", self.warnings(self.lp("", rows)))

    def test_what_a_grid_adds_to_the_power_flow(self):
        def grid(field):
            return self.write("grid.m", f"{field};\n" + (FIXTURES / "triangle.m").read_text())

        for field in "dcline = [1 2 1 10 9]", "reserves.req = 5", "if.map = [1 -2]", "A = sparse(1, 1, 1)":
            self.refused(grid("mpc." + field), "grid.m:1: error: .*not modelled")
        for field in "dcline = [1 2 0 10 9]", "dcline = []", "A = []":
            self.assertEqual(self.warnings(grid("mpc." + field)), "")
