"""Published optima of public models. `make test` takes the smallest of each kind, and `make test-slow` takes all."""

import csv
import os
import unittest
from pathlib import Path

from support import SHARED, needs_shared, summary
from test_linear import ModelCase, needs_ipopt

IS_SLOW = bool(os.environ.get("DERISK_SLOW"))
QUICK = {"afiro", "adlittle", "e226", "forplan", "egout", "p0033", "brandy"}
UNPROVEN = ("bell5", "MIP optimum (minimise)")  # a quick proof needs Cbc's unsafe cuts
SAMPLES = Path("/usr/share/coin/Data/Sample")  # from Debian's coinor-libcoinutils-dev

# The least cost + theta risk under an error of 1%: theta and that value for the l2 ball, then for the l1 ball.
WEIGHTED = {
    "afiro": (34.53, -461.248783, 48.83, -462.023088),
    "adlittle": (159600, 228751.18762, 275300, 227973.83395),
    "brandy": (92.97, 1520.235799, 102.4, 1520.049170),
    "finnis": (223.8, 180294.86796, 298.5, 179678.27363),
    "share2b": (9.254, -272.78041, 10.73, -283.632041),
}


def references(folder):
    with open(SHARED / "data" / folder / "reference.tsv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


class Public(ModelCase):
    def check_optima(self, folder, tolerance):
        for row in references(folder):
            name = row["instance"]
            if IS_SLOW or name in QUICK:
                with self.subTest(name, what=row["what"]):
                    relax = ["--relax"] if "relaxation" in row["what"] else []
                    nominal, _ = self.plans(SHARED / "data" / folder / f"{name}.mps", "--theta", 0, *relax, work=300)
                    if (name, row["what"]) == UNPROVEN:
                        self.assertLessEqual(summary(self.out)["cost_lower_bound"], float(row["value"]) + 0.01)
                        self.assertGreaterEqual(nominal["cost"], float(row["value"]) - 0.01)
                        continue
                    constant = 7.113 if name == "e226" else 0  # which the published value leaves out
                    self.assert_near(nominal["cost"], float(row["value"]) + constant, tolerance)
                    self.assertTrue(summary(self.out)["nominal_proven"])

    @needs_shared("data/netlib")
    def test_netlib_optima(self):
        self.check_optima("netlib", 1e-6)

    @needs_shared("data/miplib3")
    def test_miplib_optima(self):
        self.check_optima("miplib3", 1e-5)  # the catalogue rounds

    def netlib_file(self, name):
        if name == "share2b":  # the sample is that model, followed by a quadratic objective
            return self.write((SAMPLES / "share2qp.mps").read_text().split("ENDATA")[0] + "ENDATA\n", "share2b.mps")
        path = SHARED / "data/netlib" / f"{name}.mps"
        return path if path.exists() else SAMPLES / path.name

    @needs_shared("data/netlib")
    @unittest.skipUnless(SAMPLES.exists(), f"{SAMPLES} is absent")
    def test_netlib_under_coefficient_error(self):
        for name, figures in WEIGHTED.items():
            for ball, theta, best in ("ball", *figures[:2]), ("l1", *figures[2:]):
                if IS_SLOW or name in QUICK:
                    with self.subTest(name, ball=ball):
                        _, plan = self.plans(self.netlib_file(name), "--uncertainty", f"{ball}:0.01", "--theta", theta)
                        self.assert_near(plan["cost"] + theta * plan["risk"], best)
                        self.assertTrue(summary(self.out)["derisked_proven"])

    @needs_ipopt
    @needs_shared("data/qcqp")
    def test_qplib_2894(self):
        folder = SHARED / "data/qcqp"
        for number, row in enumerate(references("qcqp")[:None if IS_SLOW else 1]):
            with self.subTest(number):
                nominal, derisked = self.plans(
                    folder / "QPLIB_2894.lp", "--start", folder / "QPLIB_2894.sol", "--theta", row["Theta"],
                    "--uncertainty", "l1:0.01" if row["ball"] == "l1" else "ball:0.01",
                    "--coefficients", row["uncertain_coefficients"],
                    "--row-scale", "coefficient" if row["scale"] == "max|a|" else "limit", work=30)
                self.assert_plan(nominal, 4.999875265, float(row["Phi_nominal"]))
                worst = (self.out / "tables/rows.csv").read_text(encoding="utf-8").splitlines()[1]
                self.assertEqual(worst.split(",")[0], row["worst_row"])
                self.assertLess(derisked["risk"], 0.05 if number == 0 else nominal["risk"] / 2)
