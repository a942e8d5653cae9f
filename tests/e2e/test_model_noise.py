"""The pages of model files show no solver noise."""

import re

import test_linear
from support import DATA


class Noise(test_linear.ModelCase):
    def test_a_risk_that_is_removed_is_0(self):
        self.assertEqual(self.plans(DATA / "feed-blend", "--budget", "60%")[1]["risk"], 0)
        page = (self.out / "index.html").read_text(encoding="utf-8")
        self.assertIn("by 100%, from 0.034 to 0,", page)
        self.assertEqual(re.findall(r"\d(?:\.\d+)?e-(?:09|1\d)", page), [])  # the loop's own steps are larger

    def test_a_model_in_tiny_units_keeps_its_risk(self):
        nominal, _ = self.plans(self.write("min\n 1e6 x + 2e6 y\nst\n all: 1e6 x + 1e6 y = 0.5\nend\n"))
        self.assertAlmostEqual(nominal["risk"], 5e-7, delta=1e-12)
