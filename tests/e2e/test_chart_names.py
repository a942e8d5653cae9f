"""Charts show an id where no font can draw the name."""

import os
import shutil
import unittest

from support import FIXTURES, Case, contents, replace, rows

CASE = FIXTURES / "cases/dots-for-names"
PLAIN_FONTS = "/usr/share/fonts/truetype/dejavu"


@unittest.skipUnless(os.path.isdir(PLAIN_FONTS), "fonts-dejavu-core is absent")
class Names(Case):
    def draw(self, dataset):
        """The pictures, but for those of seconds, and the warnings, on a machine with no font for Ethiopic."""
        settings = self.tmp / "fonts.conf"
        settings.write_text(f"<fontconfig><dir>{PLAIN_FONTS}</dir><cachedir>{self.tmp}/cache</cachedir></fontconfig>")
        shutil.rmtree(self.tmp / "out", ignore_errors=True)
        said = self.derisk("run", dataset, "--out", self.tmp / "out", "--work", 0.2, "--jobs", 1, "--quiet",
                           env=os.environ | {"FONTCONFIG_FILE": str(settings)}).stderr
        return {name: png for name, png in contents(self.tmp / "out/charts").items() if "seconds" not in name}, said

    def test_the_charts_are_those_of_the_ids_and_one_warning_names_the_font(self):
        pictures, said = self.draw(CASE)
        self.assertEqual(said.count("install fonts-noto-core"), 1, said)
        self.assertIn("አዲስ አበባ", (self.tmp / "out/derisked.html").read_text(encoding="utf-8"))
        unnamed = self.copy(CASE)
        for node in rows(CASE / "nodes.csv"):
            replace(unnamed / "nodes.csv", node["name"], "")
        expected, said = self.draw(unnamed)
        self.assertNotIn("font", said)
        self.assertIn("map.png", expected)
        self.assertEqual([name for name in expected if pictures[name] != expected[name]], [])

    def test_a_flow_network(self):
        flow = self.tmp / "flow.xml"
        flow.write_text('<flow source="s" sink="t" amount="1"><queueing/><node id="s"/><node id="t"/>'
                        '<arc id="a" from="s" to="t" capacity="2" cost="1"/></flow>')
        expected, _ = self.draw(flow)
        replace(flow, "<node ", '<node name="መቐለ" ')
        self.assertEqual(self.draw(flow)[0]["network.png"], expected["network.png"])

    def test_chinese_needs_another_package(self):
        dataset = self.copy(CASE)
        replace(dataset / "nodes.csv", "አዲስ አበባ", "北京")
        self.assertIn("install fonts-noto-cjk", self.draw(dataset)[1])
