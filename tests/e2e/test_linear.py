"""A user's own linear, mixed-integer and quadratic models, through the real command."""

import itertools
import math
import random
import subprocess
import unittest

from support import DATA, FIXTURES, Case, rows, summary

HAS_IPOPT = subprocess.run(["pkg-config", "--exists", "ipopt"]).returncode == 0
needs_ipopt = unittest.skipUnless(HAS_IPOPT, "Ipopt is not installed")

SPLIT = "min\n x + 2 y\nst\n all: x + y = 10\nend\n"
DISC = "max\n x + y\nst\n disc: [ x^2 + y^2 ] <= 2\nend\n"


class ModelCase(Case):
    def write(self, text, name="model.lp"):
        (self.tmp / name).write_text(text, encoding="utf-8")
        return self.tmp / name

    def plans(self, path, *options, work=5):
        self.out = self.solve(path, "--frontier", "none", *options, work=work)
        plans = summary(self.out)["plans"]
        return plans["nominal"], plans["derisked"]

    def values(self, plan):
        return {row["variable"]: float(row["value"]) for row in rows(self.out / "plans" / f"{plan}.csv")}

    def refusal(self, path, *options, code=2):
        done = self.derisk("run", path, "--out", self.tmp / "refused", "--work", 1, "--quiet", *options, code=code)
        self.assertFalse((self.tmp / "refused/summary.json").exists())
        return done.stderr

    def assert_near(self, found, wanted, tolerance=1e-6):
        self.assertAlmostEqual(found, wanted, delta=tolerance * max(1, abs(wanted)))

    def assert_plan(self, plan, cost, risk):
        self.assert_near(plan["cost"], cost)
        self.assert_near(plan["risk"], risk)


class Files(ModelCase):
    def test_every_awkward_file_is_solved_or_refused_by_line(self):
        codes = {"refuse": 2, "unbounded": 2, "infeasible": 3}
        for line in (FIXTURES / "mps/expected.tsv").read_text(encoding="utf-8").splitlines()[1:]:
            name, expected, _ = line.split("\t")
            expected = "41.5" if name == "ranged_row.lp" else expected  # we support two-sided rows
            with self.subTest(name):
                path = FIXTURES / "mps" / name
                if expected in codes:
                    words = rf"{name}:\d+: error" if expected == "refuse" else f"the model is {expected}"
                    self.assertRegex(self.refusal(path, code=codes[expected]), words)
                else:
                    self.assert_near(self.plans(path, "--theta", 0)[0]["cost"], float(expected))

    def test_a_conflict_names_its_rows_and_no_others(self):
        text = self.refusal(self.write("min x\nst\n fine: z <= 4\n a: x + y >= 10\n b: x + y <= 7\nend"), code=3)
        self.assertRegex(text, r'model.lp:4: error: .* at least 3: "a" \(line 4\), "b" \(line 5\)\n$')

    def test_crossed_bounds_are_found_by_line(self):
        model = "min x\nbounds\n 1.2 <= x <= 1.8\ngenerals\n x\nend"
        self.assertRegex(self.refusal(self.write(model), code=3), "model.lp:3: error: .* whole")
        self.assert_near(self.plans(self.write(model), "--relax")[0]["cost"], 1.2)

    def test_an_unbounded_model_names_a_variable(self):
        model = self.write("max x + z\nst\n x - y <= 1\n z <= 2\ngenerals\n z\nend")
        self.assertIn('unbounded: "x" can grow', self.refusal(model))
        self.assert_near(self.plans(model, "--sense", "min")[0]["cost"], 0)

    def test_an_unbounded_relaxation_without_whole_points_is_infeasible(self):
        self.refusal(self.write("max x\nst\n 2 y = 1\nbounds\n y <= 3\ngenerals\n y\nend"), code=3)

    def test_options_that_would_do_nothing_are_refused(self):
        model = self.write(SPLIT)
        self.assertIn("matches none", self.refusal(model, "--variables", "z*"))
        self.assertIn("matches none", self.refusal(model, "--uncertainty", "l1:0.1", "--rows", "ALL"))
        self.assertIn("add --uncertainty", self.refusal(model, "--row-scale", "none"))
        self.assertIn("write ball:R", self.refusal(model, "--uncertainty", "budget:2"))


class Concentration(ModelCase):
    def test_the_budget_buys_an_even_split(self):
        nominal, derisked = self.plans(self.write(SPLIT), "--budget", "20%")
        self.assert_plan(nominal, 10, 10)
        self.assert_plan(derisked, 12, 8)
        self.assert_near(self.values("derisked")["y"], 2)

    def test_a_maximum_gives_up_a_share_of_its_size(self):
        for constant, budget in (110, "3%"), (-10, "15%"):
            nominal, derisked = self.plans(self.write(f"max {constant} - x - 2 y\nst\n x + y = 10\nend"),
                                           "--budget", budget)
            self.assert_plan(nominal, constant - 10, 10)
            self.assert_plan(derisked, constant - 13, 7)

    def test_negative_values_count_by_size(self):
        model = self.write("min - x - 2 y\nst\n x + y = -10\nbounds\n -inf <= x <= 0\n -inf <= y <= 0\nend")
        self.assert_plan(self.plans(model, "--theta", 2)[1], 15, 5)

    def test_patterns_choose_the_variables(self):
        model = self.write("min x[1] + 2 x[2] + 3 y\nst\n x[1] + x[2] + y = 12\nend")
        self.assert_plan(self.plans(model, "--theta", 9, "--variables", "x[*]")[1], 36, 0)
        self.assert_plan(self.plans(model, "--theta", 9, "--variables", "x[1]", "--variables", "?")[1], 24, 0)
        self.assert_plan(self.plans(model, "--theta", 9, "--measure", "top:2")[1], 24, 4)

    def test_the_bundled_depots(self):
        nominal, derisked = self.plans(DATA / "depots")
        self.assert_plan(nominal, 8730, 210)
        self.assert_plan(derisked, 9166.5, 119.675)


class CoefficientError(ModelCase):
    def test_both_balls(self):
        model = self.write("max x + y\nst\n room: 2 x + 2 y <= 20\nend")
        for ball, reach in ("ball:0.1", math.sqrt(2)), ("l1:0.1", 1):
            nominal, derisked = self.plans(model, "--uncertainty", ball, "--theta", 1000)
            self.assert_plan(nominal, 10, 0.1)
            self.assert_plan(derisked, 20 / (2 + 0.1 * reach), 0)

    def test_equalities_are_certain_and_the_user_is_told(self):
        done = self.derisk("run", self.write(SPLIT), "--out", self.tmp / "out", "--uncertainty", "ball:0.1")
        self.assertIn("equalities and bounds count as certain", done.stderr)
        self.assert_plan(summary(self.tmp / "out")["plans"]["derisked"], 10, 0)

    def test_the_bundled_feed_blend(self):
        nominal, derisked = self.plans(DATA / "feed-blend")
        self.assert_plan(nominal, 311.057601, 0.033970)
        self.assert_plan(derisked, 320.389329, 0.011445)


def dot(a, x):
    return sum(p * q for p, q in zip(a, x))


def linear_text(a):
    return " ".join(f"{value:+} x{j}" for j, value in enumerate(a))


class Enumeration(ModelCase):
    """Small integer models, against trying every point."""

    def check(self, seed):
        draw = random.Random(seed)
        cost = [draw.randint(1, 9) for _ in range(4)]
        limits = [([draw.randint(-3, 9) for _ in cost], draw.randint(8, 25)) for _ in range(3)]
        lines = [f"max {linear_text(cost)}", "st", *(f"{linear_text(a)} <= {b}" for a, b in limits),
                 "bounds", *(f"-3 <= x{j} <= 6" for j in range(4)), "generals x0 x1 x2 x3", "end"]
        model = self.write("\n".join(lines))
        error, norm = [(None, None), ("ball:0.2", math.hypot), ("l1:0.2", max)][seed % 3]
        top = draw.randint(1, 2)

        def risk(x):
            values = map(abs, x) if not error else (
                max(0, dot(a, x) - b + 0.2 * norm(*(abs(p * q) for p, q in zip(a, x)))) / b for a, b in limits)
            return sum(sorted(values)[-top:]) / top

        points = [(dot(cost, x), risk(x)) for x in itertools.product(range(-3, 7), repeat=4)
                  if all(dot(a, x) <= b for a, b in limits)]
        best = max(points)[0]
        nominal, derisked = self.plans(model, "--budget", "30%", "--measure", f"top:{top}",
                                       *(["--uncertainty", error] if error else []), work=30)
        self.assert_near(nominal["cost"], best)
        self.assert_near(derisked["risk"], min(r for value, r in points if value >= best - 0.3 * abs(best) - 1e-9))
        x = list(self.values("derisked").values())
        self.assert_plan(derisked, dot(cost, x), risk(x))

    def test_random_models(self):
        for seed in range(6):
            with self.subTest(seed):
                self.check(seed)


@needs_ipopt
class Quadratic(ModelCase):
    def test_a_disc_shrinks_and_nothing_is_called_proven(self):
        nominal, derisked = self.plans(self.write(DISC), "--uncertainty", "l1:0.1", "--theta", 10)
        self.assert_plan(nominal, 2, 0.05)
        self.assert_plan(derisked, 2 * math.sqrt(2 / 2.1), 0)
        self.assertIsNone(summary(self.out)["risk_lower_bound"])
        self.assertIn("local", (self.out / "index.html").read_text(encoding="utf-8"))

    def test_a_budget_on_a_quadratic_objective(self):
        model = self.write("min [ 2 x^2 + 8 y^2 ] / 2\nst\n x + y = 5\nend")
        nominal, derisked = self.plans(model, "--budget", "25%")
        self.assert_plan(nominal, 20, 4)
        self.assert_plan(derisked, 25, 3)

    def test_the_start_picks_the_local_optimum(self):
        model = self.write("max [ 2 x^2 ] / 2\nbounds\n -1 <= x <= 2\nend")
        self.assert_near(self.plans(model, "--start", self.write("x -0.9", "near.sol"), "--theta", 0)[0]["cost"], 1)
        self.assert_near(self.plans(model, "--theta", 0)[0]["cost"], 4)

    def test_a_published_solution_is_a_start(self):
        self.plans(self.write(DISC))
        start = (self.out / "plans/nominal.csv").rename(self.tmp / "start.csv")
        self.assert_near(self.plans(self.write(DISC), "--start", start)[0]["cost"], 2)

    def test_only_linear_rows_can_prove_it_infeasible(self):
        self.assertIn('"far"', self.refusal(self.write(DISC.replace("end", " far: x + y <= -1\nend")), code=3))
        self.assertIn("does not prove", self.refusal(self.write(DISC.replace("end", " x + y >= 3\nend")), code=4))

    def test_an_unbounded_model_says_so(self):
        self.assertIn("unbounded", self.refusal(self.write("max x + y\nst\n [ x * y ] >= 1\nend")))

    def test_integers_are_refused(self):
        model = self.write(DISC.replace("end", "generals\n x\nend"))
        self.assertRegex(self.refusal(model), "model.lp:4: error: .*--relax")

    def test_the_bundled_pool(self):
        nominal, derisked = self.plans(DATA / "pooling")
        self.assert_plan(nominal, 7032.45989, 13.124038)
        self.assert_plan(derisked, 6891.81069, 7.967654)
