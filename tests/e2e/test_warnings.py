"""Whatever a run warns of stands beside the verdict and in summary.json, in every model."""

import html
import re

from support import DATA, FIXTURES, Case, replace, summary

QUICK = "--work", 0.1, "--jobs", 1, "--quiet"
FREE_FLOW = """<flow source="s" sink="t" amount="10"><queueing/><node id="s"/><node id="t"/>
<arc id="a" from="s" to="t" capacity="20" cost="0"/><arc id="b" from="s" to="t" capacity="20" cost="1"/></flow>"""


def verdict_on(page):
    text = page.read_text(encoding="utf-8")
    return html.unescape(re.search(r'<section class="verdict.*?</section>', text, re.DOTALL)[0])


class BesideTheVerdict(Case):
    def assert_told(self, out, words):
        told = [warning for warning in summary(out)["warnings"] if words in warning]
        self.assertEqual(len(told), 1, summary(out)["warnings"])
        self.assertIn(told[0], verdict_on(out / "index.html"))
        self.assertNotRegex(verdict_on(out / "index.html"), "<details(?![^>]* open)")

    def write(self, name, text):
        (self.tmp / name).write_text(text)
        return self.tmp / name

    def with_lone_node(self):
        dataset = self.copy(DATA / "tiny")
        replace(dataset / "network.xml", '<node id="depot"', '<node id="hamlet"/><node id="depot"')
        return dataset

    def test_a_dataset(self):
        out = self.solve(self.with_lone_node(), work=0.1)
        self.assert_told(out, 'network.xml, line 6: node "hamlet": no link leads to it')
        self.assertIn("has 1 warning about the input", verdict_on(out / "brief.html"))
        for file in "brief.html", "history.json":
            self.assertNotIn("hamlet", (out / file).read_text(encoding="utf-8"))

    def test_an_integer_model(self):
        self.assert_told(self.solve(FIXTURES / "mps/int_no_bounds.mps", work=0.1), "are 0 or 1 in MPS")

    def test_a_grid(self):
        grid = self.write("grid.m", (FIXTURES / "triangle.m").read_text() + "mpc.bus_geo = [1 2];\n")
        self.assert_told(self.solve(grid, "--dc-only", "--no-comparison", work=0.1), "the field bus_geo is left out")

    def test_what_only_a_solving_stage_says_outlives_its_process(self):
        flow, keep = self.write("flow.xml", FREE_FLOW), ("--keep", self.tmp / "stages", *QUICK)
        self.assertIn("the nominal cost is 0", self.derisk("cuts", flow, *keep).stderr)
        self.assertEqual(self.derisk("run", flow, "--out", self.tmp / "out", *keep).stderr, "")
        self.assert_told(self.tmp / "out", "flow.xml: the nominal cost is 0")

    def test_reused_stages_keep_their_warnings_until_the_input_is_mended(self):
        dataset, keep = self.with_lone_node(), ("--keep", self.tmp / "stages")
        for options in (), ("--budget", "12%"), ("--budget", "12%", "--history", 5):
            self.assert_told(self.solve(dataset, *keep, *options, work=0.1), '"hamlet"')
        replace(dataset / "network.xml", '<node id="hamlet"/>', "")
        out = self.solve(dataset, *keep, work=0.1)
        self.assertEqual(summary(out)["warnings"], [])
        self.assertNotIn("warning", verdict_on(out / "index.html"))

    def test_a_warning_goes_with_the_option_that_caused_it(self):
        model = self.write("model.lp", "min\n x + 2 y\nst\n all: x + y = 10\nend\n")
        keep = "--keep", self.tmp / "stages"
        self.assert_told(self.solve(model, *keep, "--uncertainty", "ball:0.1", work=0.1), "no inequality has")
        self.assertEqual(summary(self.solve(model, *keep, work=0.1))["warnings"], [])
