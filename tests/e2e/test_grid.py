"""Power grids: a triangle worked out by hand, bad files, and the published values of the smaller PGLib cases."""

import shutil

from support import DATA, FIXTURES, SHARED, Case, needs_shared, replace, rows, summary

QUICK = ("--dc-only", "--no-comparison", "--frontier", "none")


def published(case):
    return SHARED / f"data/pglib/pglib_opf_case{case}__api.m"


class Grids(Case):
    def triangle(self, *edits):
        path = self.tmp / "triangle.m"
        shutil.copyfile(FIXTURES / "triangle.m", path)
        for old, new in zip(edits[::2], edits[1::2]):
            replace(path, old, new)
        return path

    def plans(self, path, *options):
        plans = summary(self.solve(path, *options, work=60))["plans"]
        return plans["nominal"], plans["derisked"]

    def ac(self, path, *options):
        ac = summary(self.solve(path, "--no-comparison", "--frontier", "none", *options, work=60))["ac"]
        if ac["status"] == "no_ipopt":
            self.assertIn("libipopt-dev", self.derisk("run", path, "--out", self.tmp / "ac", "--ac", code=2).stderr)
            self.skipTest("Ipopt is absent")
        return ac

    def assert_close(self, found, expected, tolerance=1e-6):
        self.assertAlmostEqual(found, expected, delta=tolerance * abs(expected))


class ByHand(Grids):
    """With g MW from bus 2, branch 2 carries 60 − g/3 and branch 3 carries 30 + g/3, at a cost of 900 + 10 g."""

    def test_a_budget_buys_what_it_can(self):
        nominal, derisked = self.plans(self.triangle(), "--budget", "10%", *QUICK)
        self.assert_close(nominal["cost"], 900)
        self.assert_close(nominal["risk"], 0.01 * 0.60**2)
        self.assert_close(derisked["cost"], 990)
        self.assert_close(derisked["risk"], 0.01 * 0.57**2)
        power = [float(row["power_mw"]) for row in rows(self.tmp / "out/plans/derisked.csv") if row["power_mw"]]
        self.assertEqual([round(p, 4) for p in power], [81, 9, 24, 57, 33])

    def test_a_wide_budget_is_not_spent_past_equal_flows(self):
        _, derisked = self.plans(self.triangle(), "--budget", "90%", *QUICK)
        self.assert_close(derisked["risk"], 0.01 * 0.45**2)
        self.assert_close(derisked["cost"], 1350, 1e-5)

    def test_quadratic_costs_meet_at_equal_marginal_cost(self):
        path = self.triangle("2 0 0 2 10 0 0", "2 0 0 3 0.1 10 7")  # 10 + 0.2 p = 20 at 50 MW
        self.assert_close(self.plans(path, *QUICK)[0]["cost"], 250 + 500 + 7 + 20 * 40, 1e-8)

    def test_piecewise_costs(self):
        path = self.triangle("2 0 0 2 10 0 0 0 0 0", "1 0 0 3 0 0 30 300 200 5400")  # 10 up to 30 MW, then 30
        self.assert_close(self.plans(path, *QUICK)[0]["cost"], 300 + 20 * 60)

    def test_equipment_out_of_service_is_left_out(self):
        path = self.triangle("100 1 200", "100 0 200", "1 2 0.01 0.1 0 100 0 0 0 0 1", "1 2 0.01 0.1 0 100 0 0 0 0 0")
        nominal, derisked = self.plans(path, *QUICK)
        self.assert_close(nominal["cost"], 1800)
        self.assert_close(derisked["risk"], 0.01 * 0.9**2)
        self.assertIn("only link to bus 3", (self.tmp / "out/index.html").read_text(encoding="utf-8"))

    def test_the_angle_limit_caps_a_flow(self):
        flow = 100 * 0.1 / (0.01**2 + 0.1**2) * 3 * 3.141592653589793 / 180
        nominal, _ = self.plans(self.triangle(), "--angle-limit", 3, *QUICK)
        self.assert_close(nominal["cost"], 900 + 10 * 3 * (60 - flow))

    def test_a_grid_without_resistance_has_no_risk(self):
        path = self.triangle(*["0.01 0.1", "0 0.1"] * 3)
        self.assertEqual([plan["risk"] for plan in self.plans(path)], [0, 0])

    def test_ac_keeps_its_own_budget_and_pays_for_losses(self):
        plans = self.ac(self.triangle(), "--budget", "10%")["plans"]
        self.assertTrue(904 < plans["nominal"]["cost"] < 906)  # 0.01 (0.6² + 2 × 0.3²) / 1.1² per unit is lost
        self.assert_close(plans["derisked"]["cost"], 1.1 * plans["nominal"]["cost"], 1e-5)
        self.assertLess(plans["derisked"]["risk"], 0.92 * plans["nominal"]["risk"])


class Refusals(Grids):
    def message(self, path, code, *options):
        return self.derisk("run", path, "--out", self.tmp / "out", *options, code=code).stderr

    def test_an_impossible_grid_says_why(self):
        self.assertIn("load of 900 MW, and its generators give at most 350 MW",
                      self.message(self.triangle("1 90 9", "1 900 9"), 3))
        short = 90 - 2 * 100 * 0.1 / (0.01**2 + 0.1**2) * 3.141592653589793 / 180  # two branches, at 1 degree each
        self.assertRegex(self.message(self.triangle(), 3, "--angle-limit", 1),
                         f":8: error: .* {short:.6g} MW too little at bus 3; --angle-limit")

    def test_bad_files_are_refused_by_line(self):
        for old, new, expected in [
            ("2 3 0.01", "2 4 0.01", r":21: error: .*bus 4, which is not in the bus table"),
            ("  2 2  0", "  1 2  0", r":7: error: .*already on line 6"),
            ("1 90 9", "1 90", r":8: error: "),
            ("1 90 9", "1 9O 9", r":8: error: .*9O"),
            ("1 90 9", "1 NaN 9", r":8: error: "),
            ("1 150 0", "1 150 160", r":12: error: .*no value lies between"),
            ("2 0 0 2 10 0 0", "2 0 0 3 -1 10 0", r":15: error: .*convex"),
            ("2 0 0 2 10 0 0 0", "2 0 0 4 1 1 10 0", r":15: error: .*at most quadratic"),
            ("1 3 0.01 0.1", "1 3 0 0", r":20: error: .*both 0"),
            ("mpc.gencost", "mpc.other", r"mpc.gencost is missing"),
            ("mpc.gen =", "mpc.bus(:, 3) = 0;\nmpc.gen =", r":10: error: "),
        ]:
            with self.subTest(new):
                self.assertRegex(self.message(self.triangle(old, new), 2), expected)


class Report(Grids):
    def test_each_measure_is_best_served_by_its_own_solution(self):
        out = self.solve(DATA / "river-grid", "--dc-only", work=60)
        self.assertEqual([m["end"] for m in summary(out)["measures"]], ["converged"] * 4)
        scores = rows(out / "tables/measure-scores.csv")
        for measure, row in [("Max", 1), ("Robust max", 1), ("Top 10", 2), ("Robust top 5", 3)]:
            self.assert_close(float(scores[row][measure]), min(float(other[measure]) for other in scores))
        self.assertEqual(len(rows(out / "tables/dc-heat.csv")), 30)
        self.assertEqual(len(rows(out / "tables/dc-top-derisked.csv")), 10)
        self.assertTrue((out / "charts/measure-heat.png").exists())


@needs_shared("data/pglib")
class Published(Grids):
    def test_dc_costs_and_optima(self):
        for case, cost, measure, theta, optimum in [
            ("5_pjm", 78025.1875, ["max"], 173544, 85827.706),
            ("24_ieee_rts", 148845.536, ["max"], 85048.1, 163516.77),
            ("118_ieee", 231291.9095, ["max"], 177838, 254300.52),
            ("118_ieee", 231291.9095, ["max", "--uncertainty", "budget:5"], 177838 / 2, 254300.52),
            ("118_ieee", 231291.9095, ["top:10"], 280804, 253205.59),
            ("118_ieee", 231291.9095, ["top:5", "--uncertainty", "ball:1"], 155457, 253219.29),
            ("500_goc", 646871.36, ["max"], 205746, 693742.23),
            ("1354_pegase", 1558525.1596, ["max"], 253926, 1613802.87),
        ]:
            with self.subTest(case=case, measure=measure):
                nominal, derisked = self.plans(published(case), "--theta", theta, "--measure", *measure, *QUICK,
                                               "--ignore-shifts")
                self.assert_close(nominal["cost"], cost)
                self.assert_close(derisked["cost"] + theta * derisked["risk"], optimum)

    def test_ac_costs(self):
        for case, cost in [("5_pjm", 7.8950e4), ("24_ieee_rts", 1.6122e5), ("118_ieee", 2.4961e5)]:
            with self.subTest(case):
                self.assert_close(self.ac(published(case), "--budget", "0%")["plans"]["nominal"]["cost"], cost, 4e-5)
