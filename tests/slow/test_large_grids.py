"""The published costs and known optima of the larger PGLib cases."""

import test_grid
from support import SHARED, needs_shared
from test_grid import QUICK, published

TOP_5 = ["top:5", "--uncertainty", "ball:1"]
LARGEST = SHARED / "data/pglib/pglib_opf_case13659_pegase__sad.m"


@needs_shared("data/pglib")
class LargeGrids(test_grid.Grids):
    def check_optima(self, path, cost, optima, *options):
        for measure, theta, optimum in optima:
            with self.subTest(measure):
                nominal, derisked = self.plans(path, "--theta", theta, "--measure", *measure, *QUICK, *options,
                                               "--ignore-shifts")
                self.assert_close(nominal["cost"], cost)
                self.assert_close(derisked["cost"] + theta * derisked["risk"], optimum)

    def test_1354_buses(self):
        self.check_optima(published("1354_pegase"), 1558525.1596,
                          [(["top:10"], 699901, 1661854.19), (TOP_5, 336804, 1640075.68)])

    def test_2869_buses(self):
        self.check_optima(published("2869_pegase"), 2966625.8573,
                          [(["max"], 1175150, 3141043.8), (["top:10"], 1417440, 3167679.7), (TOP_5, 887646, 3153580.4)])

    def test_13659_buses(self):
        self.check_optima(LARGEST, 8769893.2071, [(["max"], 2551200, 9221233.95), (TOP_5, 1910520, 9248898.6)],
                          "--angle-limit", 30)

    def test_13659_buses_are_infeasible_with_their_own_angle_limits(self):
        done = self.derisk("run", LARGEST, "--out", self.tmp / "out", "--work", 120, *QUICK, code=3)
        self.assertIn("--angle-limit", done.stderr)

    def test_the_cuts_halve_the_risk_of_1354_buses_in_ac(self):
        plans = self.ac(published("1354_pegase"), "--theta", 253926, "--ac")["plans"]
        self.assert_close(plans["nominal"]["cost"], 1608226.87)
        self.assertLess(plans["derisked"]["risk"], 0.5 * plans["nominal"]["risk"])
