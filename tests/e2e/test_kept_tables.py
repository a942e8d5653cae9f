"""Tables as people keep them: names for ids, matrices, everyday and mapped headings."""

import unicodedata
import xml.etree.ElementTree as ET

from books import parts_of, write_parts
from support import FIXTURES, SHARED, Case, needs_shared, summary

CASES = FIXTURES / "cases"
PLAIN = {
    "settings": "period-hours,periods,late-penalty\n24,5,2\n",
    "nodes": "id\ndepot\ntown\n",
    "links": "id,from,to,mode,hours\nroad,depot,town,road,10\n",
    "vehicles": "id,mode,capacity,cost-per-trip,speed-kmh\ntruck,road,10,250,50\n",
    "fleet": "vehicle,node,count\ntruck,depot,4\n",
    "commodities": "id\nwater\n",
    "supplies": "commodity,node,weight\nwater,depot,40\n",
    "demands": "commodity,id,node,weight,due\nwater,d,town,40,1\n",
}


class Tables(Case):
    def folder(self, **tables):
        """PLAIN with some tables replaced, added or, with None, left out."""
        folder = self.tmp / f"tables-{len(list(self.tmp.iterdir()))}"
        folder.mkdir()
        for name, text in (PLAIN | tables).items():
            if text is not None:
                (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return folder

    def read_from(self, source):
        """Imports it. `self.said` holds the warnings."""
        out = self.tmp / f"xml-{len(list(self.tmp.iterdir()))}"
        self.said = self.derisk("import", source, "--out", out).stderr
        self.roots = [ET.parse(path).getroot() for path in sorted(out.iterdir())]

    def read(self, **tables):
        self.read_from(self.folder(**tables))

    def values(self, element, *names):
        return [" ".join(e.get(name, "-") for name in names) for root in self.roots for e in root.iter(element)]

    def refusal(self, **tables):
        said = self.derisk("import", self.folder(**tables), "--out", self.tmp / "refused", code=2).stderr
        self.assertFalse((self.tmp / "refused").exists())
        return said


class Books(Tables):
    def folder(self, **tables):
        """The same as the sheets of a workbook."""
        return write_parts(self.tmp / f"book-{len(list(self.tmp.iterdir()))}.xlsx", parts_of(PLAIN | tables))


class Ordinary(Tables):
    def test_the_cases_cost_1000(self):
        for name in ("natural-ids", "matrix-rows", "catalogue", "hxl-row", "currency-sign"):
            with self.subTest(name):
                out = self.solve(CASES / name, work=0.05, out=name)
                self.assertEqual(summary(out)["plans"]["nominal"]["cost"], 1000)

    def test_money(self):
        for cell, value in [('"1,50 €"', "1.50"), ('"US$ 1,250.5"', "1250.5"), ("250 MZN", "250"), ("$ -", "0")]:
            self.read(vehicles=f"id,mode,capacity,cost-per-trip\ntruck,road,10,{cell}\n")
            self.assertEqual(self.values("vehicle", "cost-per-trip"), [value])

    def test_a_catalogue(self):
        self.read(commodities="id\nwater\nunused\nunordered\nunstocked\n",
                  supplies=PLAIN["supplies"] + "unordered,depot,3\n",
                  demands=PLAIN["demands"] + "unstocked,d,town,2,1\n")
        self.assertEqual(self.values("commodity", "id"), ["water", "unordered", "unstocked"])
        self.assertEqual(self.values("supply", "weight"), ["40", "3", "0"])
        self.assertEqual(self.values("demand", "weight"), ["40", "0", "2"])
        self.assertRegex(self.said, r'^\S*commodities.csv:5: warning: .*"unstocked": is asked for, but there is no')

    def test_rows_that_hold_no_data(self):
        self.read(supplies="commodity,node,weight\n-,,t\nwater,depot,15\ncommodity,node,weight\nwater,depot,25\n"
                           ",,40\n\nSource: the stock count\n", nodes="id\ndepot\ntown\n-----\n")
        self.assertEqual(self.values("supply", "weight"), ["15", "25"])
        self.assertEqual(self.values("node", "id"), ["depot", "town"])
        self.assertIn("needs a value", self.refusal(supplies=PLAIN["supplies"] + "water,depot,1\n,,40\n"))

    def test_upright_settings(self):
        self.read(settings="Name,Value,Note\nStart,\"Monday, March 15, 2027\"\nPeriod hours,24\nPeriods,5,a week\n"
                           "Late penalty,2\n")
        self.assertEqual(self.values("network", "name", "start", "periods"), ["- 2027-03-15 5"])
        self.assertIn("row 2, column B (periods)", self.refusal(settings="period-hours,24\nperiods,x\n"))

    def test_errors_come_first_and_a_repeat_is_counted(self):
        lines = self.refusal(nodes="id,colour\ndepot\ntown\n",
                             demands="commodity,node,weight\n" + "water,twon,1\n" * 300).splitlines()
        self.assertEqual(len(lines), 2)
        self.assertRegex(lines[0], r'demands.csv:2: error: .*mean "town"\? \(300 times, the last in row 301\)')
        self.assertIn("warning", lines[1])
        lines = self.refusal(supplies="commodity,node,weight\n" + "".join(f"water,depot,{i}..\n" for i in range(300)))
        self.assertEqual(lines.count("error"), 10)
        self.assertIn("(and 290 more like it)", lines)


class Names(Tables):
    def test_ids_are_derived(self):
        self.read(nodes="Location\ndepot\ntown\nBúzi\nBuzi\nGießen Süd\nКиїв\nЛьвів\n")
        ids = self.values("node", "id")
        self.assertRegex(" ".join(ids), r"^depot town Buzi_x\w{8} Buzi Giessen_Sud x\w{8} x\w{8}$")
        self.assertEqual(len(set(ids)), 7)
        self.assertEqual(self.values("node", "name")[2], "Búzi")

    def test_a_row_is_found_however_it_is_typed(self):
        for cell in ("N2", "São Tomé", "SÃO  TOMÉ", "sao-tome", unicodedata.normalize("NFD", "São Tomé"), "n2"):
            self.read(nodes="id,name\ndepot,\ntown,\nN2,São Tomé\n", fleet=f"vehicle,node,count\ntruck,{cell},4\n")
            self.assertEqual(self.values("available", "node"), ["N2"])

    def test_doubt_is_refused(self):
        nodes = "id,name\ndepot,Santa Cruz\ntown,Santa Cruz\n"
        self.assertRegex(self.refusal(nodes=nodes, fleet="vehicle,node,count\ntruck,Santa Cruz,4\n"),
                         r"row 2, column B \(node\): .*ambiguous")
        self.assertRegex(self.refusal(nodes="id\ndepot\ntown\nEl Fasher\nEl Fasher\n"), "nodes.csv:5: .*duplicate")
        self.assertIn("unknown commodity", self.refusal(commodities="name\nwater+\n"))

    def test_links_and_demands_need_no_ids(self):
        self.read(links="from,to,hours,both ways\ndepot,town,10,yes\n", closures="link,from,until\nTown - Depot,1,2\n",
                  demands="commodity,id,node,weight\nwater,,town,1\nwater,town,town,2\nwater,,town,3\n")
        self.assertEqual(self.values("link", "id", "mode"), ["depot-town road"])
        self.assertEqual(self.values("closed", "until"), ["2"])
        self.assertEqual(self.values("demand", "id", "weight"), ["town-2 1", "town 2", "town-3 3"])

    def test_a_missing_mode_must_leave_no_doubt(self):
        self.assertIn("needs a mode", self.refusal(links="from,to,hours\ndepot,town,10\n",
                                                   vehicles=PLAIN["vehicles"] + "boat,sea,1,1,1\n"))

    def test_lists_of_names(self):
        for cell, ids in [("Big truck", "Big_truck"), ('"big truck, van"', "Big_truck van"),
                          ("van truck", "van truck")]:
            self.read(vehicles="name,capacity\ntruck,1\nBig truck,2\nvan,3\n", commodities=f"id,vehicles\nwater,{cell}")
            self.assertEqual(self.values("commodity", "vehicles"), [ids])


class Matrices(Tables):
    NODES = "id\ndepot\ntown\nFar Isle\n"

    def links(self):
        return self.values("link", "from", "to", "km", "hours")

    def test_long(self):
        self.read(nodes=self.NODES, links="Origin,Destination,distance_km,drivingTime_hrs\ndepot,depot,0,0\n"
                  "depot,town,300,null\ntown,depot,310,11:15\ndepot,Far Isle,NULL,NULL\ntown,Far Isle,,\n")
        self.assertEqual(self.links(), ["depot town 300 -", "town depot 310 11.25"])
        self.assertEqual(self.said, "")

    def test_square(self):
        for head in ("km", "Road distances in km;;;\n\nFrom / To", "Distance"):
            self.read(nodes=self.NODES, links=f"{head};depot;town;Far Isle\ndepot;0;300,5;no road\n"
                                              "town;310;-;\nFar Isle;;x;0\nTotal;310\n")
            self.assertEqual(self.links(), ["depot town 300.5 -", "town depot 310 -"])

    def test_two_squares_describe_the_same_links(self):
        self.read(links=",depot,town\ndepot,,100\ntown,200,\n", times="hours,town,depot\ndepot,3,\ntown,,4\n",
                  headings="table,sheet,column,factor\nlinks,links,km,1.6\nlinks,times.csv,,\n")
        self.assertEqual(self.links(), ["depot town 160 3", "town depot 320 4"])

    def test_half_a_square_is_ambiguous(self):
        half = "hours,depot,town\ndepot,0,10\ntown,{},0\n"
        self.assertIn("half of the matrix is empty", self.refusal(links=half.format("")))
        self.read(links=half.format(""), headings="table,column,value\nlinks,both-ways,yes\n")
        self.assertEqual(self.values("link", "id", "both-ways"), ["depot-town true"])
        self.read(links=half.format("-"))
        self.assertEqual(self.values("link", "id", "both-ways"), ["depot-town -"])

    def test_faults_in_a_square(self):
        for links, expected in [(",depot,town\ndepot,0,1\n", "row 1, column A: write km or hours"),
                                ("Distance (leagues),depot,town\ndepot,0,1\n", "cannot be converted to km"),
                                ("km,depot,town\ndepot,0,far\n", r"row 2, column C \(km\): .*not a plain number"),
                                ("km,depot,town,Notes\ndepto,0,1,new\ntown,1,0\n", r"^[^\n]*row 2, column A \(from\)"),
                                ("km,depot,town,twon\ndepot,0,1,2\n", r"row 1, column D \(to\): .*unknown node")]:
            self.assertRegex(self.refusal(links=links), expected)


class Headings(Tables):
    def test_everyday(self):
        self.read(nodes="Location,Latitude,Longitude\ndepot,14,121\ntown,,\n",
                  demands="Item,Destination,Weight,Needed by\nwater,town,40,2\n")
        self.assertEqual(self.values("node", "id", "lat", "lon"), ["depot 14 121", "town - -"])
        self.assertEqual(self.values("demand", "node", "due"), ["town 2"])
        self.assertEqual(self.said, "")

    def test_two_everyday_headings_for_one_column(self):
        self.assertIn('columns B and C are both "node"',
                      self.refusal(supplies="Item,Warehouse,City,weight\nwater,depot,town,40\n"))

    def test_mapped_sheets_headings_factors_and_values(self):
        self.read(vehicles=None, fleet=None, Trucks="Asset,Kg,Base,Number,Owner,Colour\ntruck,9500,depot,4,us,red\n",
                  Urgent="What,Where,weight\nwater,town,7\n",
                  headings="table,sheet,heading,column,factor,value\nvehicles,Trucks,Kg,capacity,0.001\n"
                           "fleet,Trucks,Owner\ndemands,Urgent,What,commodity\ndemands,Urgent,Where,node\n"
                           "demands,,,due,,3\n")
        self.assertEqual(self.values("vehicle", "id", "capacity"), ["truck 9.5"])
        self.assertEqual(self.values("available", "node", "count"), ["depot 4"])
        self.assertEqual(self.values("demand", "weight", "due"), ["7 3", "40 1"])
        self.assertRegex(self.said, r'^\S*Trucks.csv:1: warning: not read: "Colour";[^\n]*\n$')

    def test_faults_in_the_mapping(self):
        for row, expected in [("demand,,a,due", r'column A \(table\): .*mean "demands"'),
                              ("demands,Nowhere,a,due", r"column B \(sheet\): .*no file"),
                              ("demands,,a,deadline", r"column D \(column\): .*there are: commodity"),
                              ("demands,,Date,due", 'lacks "Date", which is mapped to due'),
                              ("demands,,id,due\ndemands,,node,due", "headings.csv:3: .*says otherwise"),
                              ("demands,,,node,2", "no amounts to multiply"),
                              ("closures,,a,from", "nothing holds the table closures")]:
            self.assertRegex(self.refusal(headings=f"table,sheet,heading,column,factor\n{row}\n"), expected)

    @needs_shared("data/linerlib")
    def test_linerlib_as_it_is_published(self):
        raw = {name: (SHARED / f"data/linerlib/{name}.csv").read_text(encoding="utf-8", errors="replace")
               for name in ("fleet_data", "fleet_Baltic")}
        self.read(vehicles=None, fleet=None, **raw,
                  headings="table,sheet,heading,column,factor,value\nvehicles,fleet_data,Capacity FFE,capacity\n"
                           "vehicles,,designSpeed,speed-kmh,1.852\nfleet,fleet_Baltic,,node,,depot\n")
        self.assertEqual(self.values("vehicle", "id", "capacity", "speed-kmh")[0], "Feeder_450 450 22.224")
        self.assertEqual(self.values("available", "count"), ["4", "2"])


class NothingIsDropped(Tables):
    def test_a_columns_own_name_beats_an_everyday_one(self):
        self.read(nodes="Code,Location,Latitude,Longitude\nid,name,lat\ndepot,,1\ntown,,2\n",
                  demands="Item,commodity,id,Location,node,weight,Needed by,due\nsoap,water,d,depot,town,40,4,1\n")
        self.assertEqual(self.values("demand", "node", "due"), ["town 1"])
        self.assertEqual(self.values("node", "id", "lat"), ["depot 1", "town 2"])
        self.assertIn('"Needed by" is ignored, as column H gives the due', self.said)

    def test_the_cases_of_one_bad_cell(self):
        for name, cell in [("column-dropped-open", r"nodes.csv:5: error: row 5, column H \(open\)"),
                           ("column-dropped-due", r"demands.csv:3: error: row 3, column E \(due\)"),
                           ("hazards-table-dropped", r"hazards.csv:3: error: row 3, column B \(link\)")]:
            self.assertRegex(self.derisk("check", CASES / name, code=2).stderr, cell + ".*mend the cell, or put #")

    def test_a_column_that_does_not_fit_is_refused_until_it_is_marked(self):
        for table, text in [("nodes", "id,{}Latitude\ndepot,14°30'N\ntown,\n"),
                            ("nodes", "id,{}open\ndepot,yes\ntown,no\n"),
                            ("commodities", "id,{}unit\nwater,litres\n"),
                            ("demands", "commodity,id,node,weight,{}Quantity\nwater,d,town,40,1600\n")]:
            self.assertRegex(self.refusal(**{table: text.format("")}), f"{table}.csv:2: error: .*put # before its head")
            self.read(**{table: text.format("#")})
            self.assertEqual(self.said, "")

    def test_a_table_that_does_not_fit_is_refused_until_it_is_marked(self):
        hazards = "Name,Severity\nFlash flood,high\n"
        self.assertRegex(self.refusal(hazards=hazards), "hazards.csv:2: error: .*put # before the table's name")
        self.read(**{"#hazards": hazards})
        self.assertEqual((self.values("hazard", "id"), self.said), ([], ""))

    def test_a_choice_in_any_case(self):
        self.read(commodities="id,Sharing\nwater,Fair\n")
        self.assertEqual(self.values("commodity", "sharing"), ["fair"])

    def test_files_of_notes_stay_unread(self):
        self.read(headings="Report headings\nIntroduction\n", distances="km,depot,town\ndepot,0,5\ntown,5,0\n")
        self.assertEqual(self.values("link", "id"), ["road"])
        self.assertEqual(self.said.count("is not one of the tables"), 2)


class Map(Tables):
    def test_a_place_without_coordinates_does_not_cost_the_map(self):
        """With the ring that stands in for a map, the others' coordinates would make no difference."""
        links = "from,to,hours\ndepot,camp,10\ncamp,town,10\n"
        pictures = []
        for lat in (14, 15):
            nodes = f"id,lat,lon\ndepot,14.5,121\ntown,{lat},121.5\ncamp,,\n"
            out = self.solve(self.folder(nodes=nodes, links=links), work=0.05, out=f"out{lat}")
            pictures.append([path.read_bytes() for path in sorted(out.rglob("map*.png"))])
        self.assertNotEqual(*pictures)
