"""derisk check on logistics datasets: faults, likely slips and the limits on size."""

from planning import Planning
from support import DATA, contents, replace


def many(element, count):
    return "".join(element.format(i) for i in range(count))


class Checking(Planning):
    def test_all_faults_at_once_and_the_old_report_stays(self):
        dataset = self.copy(DATA / "tiny")
        before = contents(self.solve(dataset))
        replace(dataset / "network.xml", 'to="town"', 'to="twon"')
        replace(dataset / "network.xml", "cost-per-trip", "cost-per-trop")
        replace(dataset / "commodities.xml", 'weight="40" due', 'weight="-40" due')
        said = self.derisk("run", dataset, "--out", self.tmp / "out", code=2).stderr
        self.assertRegex(said, r'network.xml:8: error: .*"twon".*did you mean "town"')
        self.assertRegex(said, r'network.xml:9: error: .*cost-per-trop.*did you mean "cost-per-trip"')
        self.assertRegex(said, r'commodities.xml:5: error: .*weight="-40"')
        self.assertEqual(contents(self.tmp / "out"), before)

    def test_a_short_hop_in_a_coarse_period_is_a_warning(self):
        dataset = self.copy(DATA / "tiny")
        replace(dataset / "network.xml", 'mode="road" hours="24"', 'mode="road" hours="0.8"')
        self.assertRegex(self.derisk("check", dataset).stderr, r"network.xml:8: warning: .*48 minutes")

    def test_a_count_in_scientific_notation(self):
        self.derisk("export", DATA / "tiny", "--out", self.tmp / "tables")
        replace(self.tmp / "tables/fleet.csv", ",4", ",4.00E+00")
        self.derisk("import", self.tmp / "tables", "--out", self.tmp / "xml")
        self.assertIn('count="4"', (self.tmp / "xml/network.xml").read_text())


class SizeLimits(Planning):
    def refused(self, message, network="", goods="", **settings):
        said = self.derisk("check", self.dataset(network, goods, **settings), code=2).stderr
        self.assertRegex(said, message)
        self.assertEqual(said.count("error:"), 1, said[:999])

    def test_counts(self):
        self.refused("nodes: there are 5001; the limit is 5000", many('<node id="n{}"/>', 5001))
        self.refused("commodities: there are 20001; the limit is 20000", goods=many('<commodity id="c{}"/>', 20001))
        self.refused("periods.*limit.* 20000", periods=20001)

    def test_their_product(self):
        self.refused("nodes × periods × commodities: there are 201000000; the limit is 200000000",
                     many('<node id="n{}"/>', 201), many('<commodity id="c{}"/>', 1000), periods=1000)

    def test_departures(self):
        fleet = many('<vehicle id="v{}" mode="m" capacity="1" hired="true"/>', 11)
        links = many('<link id="l{}" from="a" to="b" mode="m" hours="24"/>', 100)
        nodes = '<node id="a"/><node id="b"/>'
        self.refused("departures.* the limit is 20000000", nodes + fleet + links, periods=19000)

    def test_file_size_and_nesting(self):
        self.refused("limit", " " * (16 << 20))
        self.refused("nest.*16", "<node>" * 17 + "</node>" * 17)

    def test_a_doctype_is_refused_and_its_entities_are_not_read(self):
        dataset = self.copy(DATA / "tiny")
        (self.tmp / "other.txt").write_text("private words")
        replace(dataset / "network.xml", "<network ",
                f'<!DOCTYPE network [<!ENTITY other SYSTEM "{self.tmp}/other.txt">]>\n<network ')
        replace(dataset / "network.xml", '<node id="depot"', '&other;<node id="depot"')
        said = self.derisk("check", dataset, code=2).stderr
        self.assertRegex(said, "network.xml:2: error: .*DOCTYPE")
        self.assertNotIn("private words", said)
