"""A column for each item or day, a type on two rows, words for values, and all that must not pass in silence."""

import zipfile

from books import parts_of, write_parts
from support import summary
from test_kept_tables import CASES, PLAIN, Books, Tables

MAP = "table,sheet,heading,column,factor,value,word\n"
DATED = "start,period-hours,periods,late-penalty\n2027-03-15,6,12,2\n"
GOODS = {"commodities": "name,item-weight\nwater,0.02\nRice 25 kg,0.025\nOil (tin),0.005\n",
         "supplies": "commodity,node,weight\nwater,depot,40\nRice 25 kg,depot,9\nOil (tin),depot,9\n"}


class Wide(Tables):
    def demands(self):
        return [f"{goods.get('id')} {e.get('node')} {e.get('weight', e.get('quantity'))}"
                for goods in self.roots[0] for e in goods.iter("demand") if e.get("id") != "none"]

    def test_the_case_costs_100(self):
        self.read_from(CASES / "wide-table/plan.xlsx")
        self.assertEqual(self.demands(), ["rice Town 6", "oil Town 3"])
        out = self.solve(CASES / "wide-table/plan.xlsx", work=0.05)
        self.assertEqual(summary(out)["plans"]["nominal"]["cost"], 100)

    def test_each_heading_has_its_own_unit_factor_and_column(self):
        self.read(**GOODS, demands="Site,water (kg),Rice 25 kg,Oil (tin),Total\ntown,500,2,7,509\ndepot,-,,n/a,\n"
                                   "Total,500,2,7,509\n",
                  headings=MAP + "demands,,water (kg),weight\ndemands,,Rice 25 kg,weight,0.5\n"
                                 "demands,,Oil (tin),quantity\n")
        self.assertEqual(self.demands(), ["water town 0.5", "Rice_25_kg town 1", "Oil_tin town 7"])
        self.assertRegex(self.said, r"^\S*demands.csv:4: warning: row 4 holds totals and is ignored\n$")

    def test_one_row_of_the_mapping_takes_all_other_headings(self):
        mapping = MAP + "demands,,,weight\ndemands,,People\n"
        self.read(**GOODS, demands="Site,People,water,Rice 25 kg\n,,kg,\ntown,90,500,2\n", headings=mapping)
        self.assertEqual(self.demands(), ["water town 0.5", "Rice_25_kg town 2"])
        self.assertRegex(self.refusal(demands="Site,People,water,watr\ntown,9,1,2\n", headings=mapping),
                         r'row 1, column D \(commodity\): .*did you mean "water"')

    def test_a_column_for_each_day(self):
        self.read(settings=DATED, demands="Ref,Item,Site,15/03/2027,16 Mar 2027\nR1,water,town,4,5\n,water,depot,,6\n",
                  supplies="Item,Site,2027-03-15,2027-03-16\nwater,depot,7,8\n",
                  headings=MAP + "demands,,15/03/2027,weight\ndemands,,16 Mar 2027,weight\nsupplies,,,weight\n")
        self.assertEqual(self.values("demand", "id", "weight", "due"),
                         ["R1-2027-03-15 4 2027-03-15", "R1-2027-03-16 5 2027-03-16", "depot 6 2027-03-16"])
        self.assertEqual(self.values("supply", "weight", "ready"), ["7 2027-03-15", "8 2027-03-16"])

    def test_a_column_for_each_place(self):
        self.read(nodes=PLAIN["nodes"] + "Búzi\nDondo\n", demands="Item,Buzi,Dondo\nwater,1,2\n",
                  headings=MAP + "demands,,,weight\n")
        self.assertEqual(self.demands(), ["water Buzi 1", "water Dondo 2"])

    def test_no_filled_cell_is_lost(self):
        mapping = MAP + "demands,,water,weight\ndemands,,Oil (tin),weight\n"
        for demands, expected in [("Site,water,Oil (tin),Rice 25 kg\ntown,1,2,3\n", 'column D: "Rice 25 kg" is not'),
                                  ("Site,water,Oil (tin)\ntown,1,2\n,3,\n", r"row 3, column A \(node\): .* is empty"),
                                  ("Site,water,water,Oil (tin)\ntown,1,2,3\n", 'columns B and C are both "water"'),
                                  ("Item,Site,due,water,Oil (tin)\nwater,town,1,2,3\n", "columns for all three")]:
            self.assertRegex(self.refusal(**GOODS, demands=demands, headings=mapping), expected)


class Fleets(Tables):
    def trucks(self, second, more=""):
        return {"vehicles": None, "fleet": None, "headings": MAP + "vehicles,Trucks\nfleet,Trucks\n",
                "Trucks": f"Asset,Base,Number,Payload,{more}\nBig truck,depot,2,10,{more and 9}\n{second}\n"}

    def test_one_type_at_two_bases(self):
        self.read(**self.trucks("Big truck,town,1,10000 kg"))
        self.assertEqual(self.values("vehicle", "id", "capacity"), ["Big_truck 10"])
        self.assertEqual(self.values("available", "node", "count"), ["depot 2", "town 1"])

    def test_rows_that_differ_or_may_add_up(self):
        self.assertRegex(self.refusal(**self.trucks("Big truck,town,1,12")), r"row 3, column D \(capacity\).* row 2")
        self.assertRegex(self.refusal(**self.trucks("Big truck,town,1,10,9", "max-hours")), r"row 3, column E \(max-h")

    def test_bases_in_a_table_of_vehicles_are_not_lost(self):
        self.assertIn("no table fleet", self.refusal(vehicles="id,capacity,Base,Number\ntruck,9,depot,2\n", fleet=None))


class Words(Tables):
    MAPPING = MAP + "demands,,Level,priority,,6,Urgent\ndemands,,Level,priority,,3,1\ndemands,,,priority,,,Normal\n"

    def demands(self, *levels):
        return "commodity,node,weight,Level\n" + "".join(f"water,town,1,{level}\n" for level in levels)

    def test_words_become_values(self):
        self.read(demands=self.demands("URGENT", "1", "normal", "2.5"), headings=self.MAPPING)
        self.assertEqual(self.values("demand", "priority"), ["6", "3", "-", "2.5"])

    def test_another_word_and_a_word_with_two_values(self):
        self.assertRegex(self.refusal(demands=self.demands("High"), headings=self.MAPPING), r"row 2, column D \(prior")
        self.assertIn("headings.csv:5: error", self.refusal(demands=self.demands("1"),
                                                            headings=self.MAPPING + "demands,,,priority,,5,urgent\n"))


class Unread(Tables):
    def test_the_cases_of_sheets(self):
        for name, expected in [("Road_closures", r"\[Road closures\]:1: error: .*closures"),
                               ("demands__2_", r"\[demands \(2\)\]:1: error: .*demands")]:
            self.assertRegex(self.derisk("check", CASES / f"sheets-unread/sheet_{name}.xlsx", code=2).stderr, expected)

    def test_a_file_is_refused_until_it_is_mapped_or_passed_over(self):
        more = {"More needs": "From the field\nItem;Destination;Weight\nwater;town;9\n"}
        self.assertIn("More needs.csv:2: error: row 2: these are headings of demands", self.refusal(**more))
        for row, weights in [("demands,More needs", ["9", "40"]), (",More needs.csv", ["40"])]:
            self.read(**more, headings=f"table,sheet\n{row}\n")
            self.assertEqual((self.values("demand", "weight"), self.said), (weights, ""))

    def test_a_copy_of_a_mapped_table(self):
        for text, rows in [("What,Where,Tons\nwater,town,7\n", ["What,commodity", "Where,node", "Tons,weight"]),
                           ("Site,water\ntown,7\n", [",weight"])]:
            mapping = MAP + "".join(f"demands,Needs,{row}\n" for row in rows)
            self.assertIn("Week 2.csv:1: error", self.refusal(Needs=text, headings=mapping, **{"Week 2": text}))
            self.read(Needs=text, headings=mapping, People="Site,Households\ntown,7\n")

    def test_notes_are_no_misspelt_node(self):
        self.assertRegex(self.derisk("check", CASES / "hazards-notes-heading").stderr, 'warning: .*"Notes" is no')

    def test_a_slip_in_a_heading_loses_no_column(self):
        for tables, meant in [({"fleet": "vehicle,node,count,form\ntruck,depot,4,2\n"}, "from"),
                              ({"demands": "commodity,node,weight,Neded by\nwater,town,4,2\n"}, "needed by"),
                              ({"Needs": "commodity,node,weight,priorty\nwater,town,4,2\n",
                                "headings": MAP + "demands,Needs\n"}, "priority"),
                              ({"settings": "period-hours,24\nperiods,5\nlate penalti,2\n"}, "late-penalty")]:
            self.assertIn(f'did you mean "{meant}"', self.refusal(**tables))

    def test_an_empty_column_of_ours_yields_to_the_users(self):
        self.read(demands="commodity,node,weight,due,Needed by\nwater,town,40,,2\n")
        self.assertEqual(self.values("demand", "due"), ["2"])

    def test_rows_above_a_second_header(self):
        self.assertIn("differs from the one in row 1", self.refusal(
            demands="commodity,node,weight\nwater,town,1\n\ncommodity,node,weight,due\nwater,town,2,1\n"))

    def test_a_link_is_not_passed_over(self):
        for row, expected in [("town,depot,", "row 3: .*needs km or hours"),
                              ("town,town,5", r"row 3, column B \(to\)")]:
            self.assertRegex(self.refusal(links=f"from,to,hours\ndepot,town,10\n{row}\n"), expected)
        self.read(links="from,to,hours\ndepot,town,10\ntown,depot,-\n")
        self.assertEqual(self.values("link", "id"), ["depot-town"])


class Marks(Books):
    NEEDS = "commodity,node,weight,#note\nwater,town,1\n{}\n"

    def test_hidden_rows_are_read_and_counted(self):
        for name in ("hidden-requests/plan.xlsx", "filtered-rows/filter.xlsx"):
            self.read_from(CASES / name)
            self.assertEqual(len(self.values("demand", "id")), 2)
        self.assertIn("1 hidden row is read", str(summary(self.solve(CASES / name, work=0.05))["warnings"]))
        self.read(demands=self.NEEDS.format("!water,town,2\nwater,town,3\n!water,town,4"))
        self.assertIn("2 hidden rows are read, from row 3 to row 5", self.said)

    def test_struck_out_cells_are_ambiguous(self):
        for row in ("~water,~town,~2", "water,town,~2", "water,<r><rPr><strike/></rPr><t>town</t></r>,2"):
            self.assertRegex(self.refusal(demands=self.NEEDS.format(row)), r"cell [A-C]3 \(\w+\): .* is struck out")
        self.read(demands=self.NEEDS.format("water,town,2,~asked twice"))

    def test_a_rule_that_strikes_out_is_told(self):
        parts = parts_of(PLAIN)
        parts["xl/7.xml"] = parts["xl/7.xml"].replace("</sheetData>", '</sheetData><cfRule dxfId="0"/>')
        self.read_from(write_parts(self.tmp / "rule.xlsx", parts))
        self.assertIn("[demands]: warning: a conditional format may strike", self.said)


class Mergers(Books):
    def test_the_cases(self):
        self.read_from(CASES / "merged-across/merged_across.xlsx")
        self.assertEqual(self.values("demand", "due", "latest"), ["2027-03-16 2027-03-16", "2027-03-17 -"])
        self.read_from(CASES / "merged-across/merged_matrix.xlsx")
        self.assertEqual(self.values("link", "id", "hours")[:2], ["Port-Town 5", "Port-Hill 5"])

    def test_a_block_titles_and_totals(self):
        self.read(demands="Needs\ncommodity,node,weight,due,latest\nNorth\nwater,town,1,2\n,town,3\nTotal,,4\n"
                          "=A1:E1\n=A3:E3\n=A4:A5\n=D4:E5\n=A6:B6")
        self.assertEqual(self.values("demand", "weight", "due", "latest"), ["1 2 2", "3 2 2"])

    def test_a_heading_over_the_columns_of_the_items(self):
        self.read(**GOODS, demands="Site,Weight\n,water,Oil (tin)\ntown,1,2\n=A1:A2\n=B1:C1",
                  headings=MAP + "demands,,water,weight\ndemands,,Oil (tin),weight\n")
        self.assertEqual(self.values("demand", "weight"), ["1", "0", "2"])

    def test_columns_that_are_two_cells_wide(self):
        self.read(supplies="commodity,node,weight,,ready\nwater,depot,40,,1\nwater,depot,500,kg\n=C1:D1\n=C2:D2")
        self.assertEqual(self.values("supply", "weight", "ready"), ["40 1", "0.5 -"])
        self.assertIn("merged over a second cell",
                      self.refusal(supplies="commodity,node,weight,ready\nwater,depot,40,1,06:00\n=D1:E1"))

    def test_an_amount_may_be_for_each_or_for_all(self):
        self.assertRegex(self.refusal(vehicles="id,capacity,cost-per-trip,cost-per-km\ntruck,10,250\n=C2:D2"),
                         r"cell D2 \(cost-per-km\): the cell is merged")
        self.read(vehicles="id,capacity\ntruck,10\nvan\n=B2:B3")
        self.assertEqual(self.values("vehicle", "capacity"), ["10", "10"])


class Times(Books):
    def deadlines(self, *cells):
        rows = "".join(f"water,town,1,{cell}\n" for cell in cells)
        return {"settings": DATED, "demands": "commodity,node,weight,due\n" + rows}

    def test_the_cases_in_excels_strict_format(self):
        for name in ("exact", "nines"):
            self.read_from(CASES / f"strict-xlsx-times/{name}.xlsx")
            self.assertEqual(self.values("demand", "due", "latest")[0], "2027-03-15T16:00 2027-03-15T16:00")
        self.read_from(CASES / "strict-xlsx-duration/dur.xlsx")
        self.assertEqual(self.values("link", "hours")[0], "30")

    def test_other_strict_spellings(self):
        for cell, hours in [("@P1DT6H30M{[h]:mm}", "30.5"), ("@PT45M", "0.75"), ("@02:29:59.9999997{h:mm}", "2.5"),
                            ("@1899-12-31T06:00:00{h:mm}", "6")]:
            self.read(links=f"from,to,hours\ndepot,town,{cell}\n")
            self.assertEqual(self.values("link", "hours"), [hours])
        self.read(**self.deadlines("@2027-03-15T23:59:59.9999998{yyyy-mm-dd}", "2027-03-15 15:59:59.9999998",
                                   "@2027-03-15T15:59:59{d/m/y h:mm}"))
        self.assertEqual(self.values("demand", "due"), ["2027-03-16", "2027-03-15T16:00:00", "2027-03-15T16:00"])

    def test_the_cases_of_a_date_in_a_cell_that_shows_a_time(self):
        self.read_from(CASES / "date-in-clock-cell/pandas.xlsx")
        self.assertEqual(self.values("demand", "due"), ["2027-03-16", "2027-03-17"])
        self.assertRegex(self.derisk("check", CASES / "date-in-clock-cell/typed_date.xlsx", code=2).stderr,
                         r"cell C2 \(until\): 2026-09-28 00:00 is ambiguous")

    def test_midnight_among_other_times_is_ambiguous(self):
        self.assertRegex(self.refusal(**self.deadlines("46462.5{d/m/y h:mm:ss}", "46463{d/m/y h:mm:ss}")),
                         r"cell D3 \(due\): .* is ambiguous")

    def test_an_exported_midnight_stays_one(self):
        tables = Tables.folder(self, **self.deadlines("2027-03-16 00:00"))
        self.derisk("export", tables, "--out", self.tmp / "out.xlsx")
        self.read_from(self.tmp / "out.xlsx")
        self.assertEqual(self.values("demand", "due"), ["2027-03-16T00:00"])

    def test_and_so_does_one_that_release_1_1_exported(self):
        self.read_from(CASES.parent / "workbooks/midnight-of-1.1.xlsx")
        self.assertEqual(self.values("closed", "until"), ["2026-09-28T00:00"])


class Exports(Tables):
    def test_text_that_looks_like_an_escape_stays(self):
        self.derisk("export", CASES / "escape-round-trip", "--out", self.tmp / "out.xlsx")
        self.read_from(self.tmp / "out.xlsx")
        self.assertEqual(self.values("commodity", "name"), ["Tarp_x1000_blue"])
        with zipfile.ZipFile(self.tmp / "out.xlsx") as book:
            self.assertIn(b"Tarp_x005F_x1000_blue", book.read("xl/sharedStrings.xml"))

    def test_no_workbook_for_macros_is_written(self):
        for command in (["export", CASES / "escape-round-trip", "--out"], ["init"]):
            self.assertIn(".xlsx", self.derisk(*command, self.tmp / "x.xlsm", code=2).stderr)
        self.assertEqual(list(self.tmp.iterdir()), [])
