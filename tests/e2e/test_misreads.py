"""Input that is valid but easily misread: dates as numbers, 23:59, totals, a road listed twice, lots in parts."""

from support import FIXTURES, Case, replace, rows, summary

CASES = FIXTURES / "cases"


class Misreads(Case):
    def imported(self, tables):
        """The XML of both files, and what was said."""
        said = self.derisk("import", tables, "--out", self.tmp / "xml", "--force").stderr
        return "".join(path.read_text() for path in sorted((self.tmp / "xml").iterdir())), said

    def plans(self, dataset):
        return summary(self.solve(dataset, work=0.1))["plans"]


class Times(Misreads):
    def test_a_date_in_digits_keeps_its_deadline(self):
        self.assertEqual(self.plans(CASES / "number-date")["derisked"]["risk"], 40)

    def test_each_spelling_is_read_with_a_warning(self):
        for cell, date in [("20260328", "2026-03-28"), ("202603290600", "2026-03-29T06:00"),
                           ("20260328235959", "2026-03-28"), ("1774742400", "2026-03-29T00:00"),
                           ("1774742400000", "2026-03-29T00:00")]:
            tables = self.copy(CASES / "number-date", cell)
            replace(tables / "demands.csv", "20260328", cell)
            xml, said = self.imported(tables)
            self.assertIn(f'latest="{date}"', xml)
            self.assertRegex(said, rf"demands.csv:2: warning: row 2, column E \(latest\): {cell} is read as the date")

    def test_a_way_to_say_never_stays_a_point(self):
        for cell in ("99999999", "1000000000"):
            tables = self.copy(CASES / "number-date", cell)
            replace(tables / "demands.csv", "20260328", cell)
            xml, said = self.imported(tables)
            self.assertIn(f'latest="{cell}"', xml)
            self.assertEqual(said, "")

    def test_xml_refuses_a_date_as_a_point(self):
        self.imported(CASES / "number-date")
        goods = self.tmp / "xml/commodities.xml"
        text = goods.read_text()
        for digits in "20260328", "46109":
            goods.write_text(text.replace("2026-03-28", digits))
            said = self.derisk("check", goods.parent, code=2).stderr
            self.assertRegex(said, "error: .*point's number.*write 2026-03-28")
        for never in "99999", "123456", "2147483647":
            goods.write_text(text.replace("2026-03-28", never))
            self.derisk("check", goods.parent)

    def test_the_last_minute_of_a_day_is_its_end(self):
        self.assertEqual(self.plans(CASES / "end-of-day")["nominal"]["cost"], 1000)
        self.assertIn('latest="2026-03-28"', self.imported(CASES / "end-of-day")[0])

    def test_xml_keeps_its_rounding_and_warns(self):
        self.imported(CASES / "end-of-day")
        replace(self.tmp / "xml/commodities.xml", "2026-03-28", "2026-03-28T23:59")
        said = self.derisk("run", self.tmp / "xml", "--out", self.tmp / "out", "--work", 0.1, code=3).stderr
        self.assertRegex(said, "warning: .*rounded down to 2026-03-28T00:00; .* write 2026-03-28")


class Totals(Misreads):
    def test_totals_are_no_node_and_no_commodity(self):
        for i, label in enumerate(("Total", "TOTALS:", "Grand total", "Summe")):
            tables = self.copy(CASES / "total-row-nodes", str(i))
            replace(tables / "nodes.csv", "Total", label)
            replace(tables / "commodities.csv", ",5,2\n", f",5,2\n{label},,3,,,,,,5,11.3\n")
            xml, said = self.imported(tables)
            self.assertEqual((xml.count("<node "), xml.count("<commodity ")), (4, 3))
            self.assertIn("nodes.csv:6: warning: row 6 holds totals", said)

    def test_a_place_of_that_name_stays(self):
        tables = self.copy(CASES / "total-row-nodes")
        replace(tables / "fleet.csv", "pickup,hub", "pickup,Total")
        self.assertIn('<node id="Total"', self.imported(tables)[0])


class Twins(Misreads):
    def test_both_rows_are_named(self):
        self.assertIn('"depot-town" (line 2) and "town-depot" (line 3) are probably the same road',
                      self.derisk("check", CASES / "twin-links").stderr)

    def test_what_makes_a_twin(self):
        tables = self.copy(CASES / "twin-links")
        for second, is_twin in [("depot,town,road,310,11,,", True), ("town,depot,road,,10,true,", True),
                                ("town,depot,road,300,10,,", False), ("depot,town,rail,300,10,,", False),
                                ("depot,town,road,400,10,,", False), ("depot,town,road,300,10,,coast", False)]:
            (tables / "links.csv").write_text("id,from,to,mode,km,hours,both-ways,corridor\n"
                                              f"a,depot,town,road,300,10,,hills\nb,{second}\n")
            self.assertEqual("same road" in self.derisk("check", tables).stderr, is_twin, second)


class Lots(Misreads):
    def test_lots_add_up_once_the_last_is_ready(self):
        out = self.solve(CASES / "unsplittable-two-lots", work=0.1)
        self.assertEqual(summary(out)["plans"]["nominal"]["cost"], 100)
        self.assertGreaterEqual(int(rows(out / "plans/nominal/trips.csv")[0]["period"]), 1)
        self.assertNotIn("warning", self.derisk("check", CASES / "unsplittable-two-lots").stderr)

    def test_whole_items_leave_early_and_the_parts_wait(self):
        dataset = self.copy(CASES / "unsplittable-two-lots")
        (dataset / "commodities.xml").write_text("""<commodities late-penalty="100"><commodity id="c" item-weight="5">
            <supply node="depot" weight="4" ready="2"/><supply node="depot" weight="7"/>
            <supply node="town" weight="3"/><demand id="d" node="town" weight="10" due="1"/>
            </commodity></commodities>""")
        self.assertEqual(self.plans(dataset)["nominal"]["cost"], 2 * 100 + 5 * 2 * 100)
        self.assertRegex(self.derisk("check", dataset).stderr, '"depot" is not a whole .* the last 1 cannot be used')
