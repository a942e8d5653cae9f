"""Model files on which a solver's tolerance, a constant or a dropped field could make a figure or a proof false."""

import itertools
import random

import test_grid
import test_linear
from support import FIXTURES, replace, rows, summary
from unattended import sabotaged

CASES = FIXTURES / "cases/models"


def depots(seed, big_m, extra=""):
    """A small facility location model, and its optimum by enumeration."""
    r = random.Random(seed)
    sites, towns = range(r.randint(2, 5)), range(r.randint(1, 4))
    fee = [r.randint(20, 120) for _ in sites]
    need = [r.choice([0.01, 1.5, 5, 40]) for _ in towns]
    rate = [[r.randint(1, 9) for _ in towns] for _ in sites]
    best = min(sum(fee[i] for i in chosen) + sum(need[j] * min(rate[i][j] for i in chosen) for j in towns)
               for n in sites for chosen in itertools.combinations(sites, n + 1))
    costs = [f"{fee[i]} y{i}" for i in sites] + [f"{rate[i][j]} x{i}_{j}" for i in sites for j in towns]
    lines = ["min", " + ".join(costs) + extra, "st"]
    lines += [" + ".join(f"x{i}_{j}" for i in sites) + f" >= {need[j]}" for j in towns]
    lines += [" + ".join(f"x{i}_{j}" for j in towns) + f" - {big_m:g} y{i} <= 0" for i in sites]
    return "\n".join([*lines, "binary", *(f" y{i}" for i in sites), "end\n"]), best


class Integers(test_linear.ModelCase):
    def test_a_closed_depot_ships_nothing(self):
        for name, cost in [("bigm-closed-depot.lp", 97.5), ("bigm-infeasible.lp", 105)]:
            with self.subTest(name):
                self.assert_near(self.plans(CASES / name)[0]["cost"], cost)
                self.assertTrue(summary(self.out)["nominal_proven"])
                for x in map(self.values, ["nominal", "derisked"]):
                    self.assertTrue(all(x[f"open_{d}"] == 1 or x[f"ship_{d}"] < 1e-6 for d in "ab"), x)

    def test_the_optimum_is_not_cut_off(self):
        nominal, _ = self.plans(CASES / "false-proof.lp", "--variables", "x5", work=60)
        self.assert_near(nominal["cost"], 24, 1e-5)
        self.assertTrue(summary(self.out)["nominal_proven"])

    def test_any_big_m_gives_the_optimum(self):
        for seed, big_m in enumerate([1e6, 1e7, 1e8, 1e9, 1e10, 1e12]):
            with self.subTest(big_m):
                text, best = depots(seed, big_m)
                self.assert_near(self.plans(self.write(text), work=1)[0]["cost"], best)
                self.assert_near(summary(self.out)["cost_lower_bound"], best)

    def test_a_big_m_beyond_the_solver_is_named_and_proves_nothing(self):
        message = self.refusal(self.write(depots(3, 1e14)[0]), code=4)
        self.assertRegex(message, r"model.lp:\d+: warning: .*big M")

    def test_a_start_is_checked_with_its_integers_rounded(self):
        start = self.write("open_a 7.5e-7\nopen_b 7.5e-7\nship_a 0.75\nship_b 0.75\n", "start.sol")
        done = self.derisk("check", CASES / "bigm-closed-depot.lp", "--start", start)
        self.assertIn('not feasible: row "link_a"', done.stderr)

    def test_the_second_try_after_a_crash_proves_nothing(self):
        text, best = depots(1, 100)
        self.derisk("run", self.write(text), "--out", self.tmp / "out", "--work", 1, "--frontier", "none",
                    env=sabotaged(cbc="crash-first"))
        found = summary(self.tmp / "out")
        self.assert_near(found["plans"]["nominal"]["cost"], best)
        self.assertEqual((found["nominal_proven"], found["cost_lower_bound"]), (False, None))


class Constants(test_linear.ModelCase):
    def test_a_fixed_column_is_no_risk(self):
        text = (CASES / "const-column.lp").read_text(encoding="utf-8")
        by_row = text.replace("bounds\n 1 <= ONE_VAR_CONSTANT <= 1", "one: 2 ONE_VAR_CONSTANT = 2")
        self.assertNotEqual(by_row, text)
        for model in [text, by_row]:
            self.assert_plan(self.plans(self.write(model), "--target", "2%,40%,50%")[1], 12.15, 0.25)
            self.assertEqual(summary(self.out)["target"]["outcome"], "achieved")
            self.assert_near(summary(self.out)["weighted"]["lower_bound"], 12.15 + 2.4 * 0.25)
        self.assert_near(self.plans(self.write(text), "--variables", "*")[1]["risk"], 1)

    def test_a_huge_constant_changes_no_solution_or_gap(self):
        for seed in range(2):
            plain = self.plans(self.write(depots(seed, 100)[0]), "--theta", 3)
            text = depots(seed, 100, " + 1e12 + 1e12 one")[0].replace("binary", "bounds\n one = 1\nbinary")
            for found, wanted in zip(self.plans(self.write(text), "--theta", 3), plain):
                self.assertAlmostEqual(found["cost"] - 2e12, wanted["cost"], delta=1e-3)
                self.assert_near(found["risk"], wanted["risk"])
            self.assertTrue(summary(self.out)["derisked_proven"])

    def test_an_unfinished_search_is_not_proven_by_a_huge_cost(self):
        for extra, row in [("1e12", ""), ("1e9 short", " need: short + z >= 1001\n most: z <= 1\n")]:
            model = f"min\n x + 2 y + 3 w + {extra}\nst\n all: x + y + w = 10\n{row}end\n"
            self.plans(self.write(model), "--theta", 100, "--rounds", 1, "--variables", "?", "--kernel", "greedy")
            self.assertFalse(summary(self.out)["derisked_proven"])

    def test_a_small_price_beside_a_huge_constant_is_stated(self):
        self.plans(self.write("min\n x + 2 y + 1e12\nst\n all: x + y = 10\nend\n"))
        self.assertIn("while the objective rises by 5.", (self.out / "index.html").read_text(encoding="utf-8"))


class Names(test_linear.ModelCase):
    def test_a_sign_that_may_be_part_of_a_name_is_pointed_out(self):
        said = self.derisk("check", CASES / "hyphen-name.lp", code=2).stderr
        self.assertIn('hyphen-name.lp:3: error: "Lae-Wau" looks like one name', said)
        for terms, warns in [("x-1", True), ("A+B + y", True), ("x+y+z", False), ("x - y", False), ("x -y", False),
                             ("1e-3 x(a-b) + y", False)]:
            done = self.derisk("check", self.write(f"min\n x\nst\n c: {terms} >= 1\nend\n"))
            self.assertEqual("model.lp:4: warning" in done.stderr, warns, terms)


class GridFields(test_grid.Grids):
    def test_a_phase_shift_counts_unless_it_is_ignored(self):
        self.assert_close(self.plans(CASES / "shifter.m", *test_grid.QUICK)[0]["cost"], 3000)
        flows = [float(r["power_mw"]) for r in rows(self.tmp / "out/plans/nominal.csv") if r["element"] == "branch"]
        self.assert_close(flows[1] - flows[0], 100 * 0.1 / (0.005**2 + 0.1**2) * 0.06981317)
        self.derisk("run", CASES / "shifter.m", "--out", self.tmp / "flat", "--ignore-shifts", code=3)

    def test_ac_keeps_to_the_capability_curve(self):
        self.ac(CASES / "capability.m", "--budget", "0%")
        unit = rows(self.tmp / "out/tables/ac-nominal.csv")[0]
        self.assert_close(float(unit["power_mw"]) + float(unit["reactive_mvar"]), 100, 1e-5)
        self.assertGreater(float(unit["reactive_mvar"]), 50)

    def test_a_huge_no_load_cost_changes_no_dispatch(self):
        path = self.triangle("2 0 0 2 10 0 0", "2 0 0 3 0.1 10 1e9")
        self.assertAlmostEqual(self.plans(path, *test_grid.QUICK)[0]["cost"], 1e9 + 1550, delta=1e-3)
        found = summary(self.solve(path, "--frontier", "none", work=60))
        for plan in [*found["measures"], *found["ac"].get("plans", {}).values()]:
            self.assertGreater(plan["cost"], 1e9 + 1549)

    def test_each_field_that_is_left_out_is_named_with_its_line(self):
        self.assertNotIn("warning", self.derisk("check", self.triangle()).stderr)
        for old, new, expected in [
            ("2 0 0 2 20", "2 50 0 2 20", ":16: warning: gencost: start-up"),
            ("1 3 0.01 0.1 0 100 0 0 0", "1 3 0.01 0.1 0 100 0 0 1.05", ":20: warning: branch: tap"),
            ("1 3 0.01 0.1 0 100 0", "1 3 0.01 0.1 0 0 100", ":20: warning: branch: rateB"),
            ("1 150 0", "1 0 -10", ":12: warning: gen: the power factor"),
            ("2 2  0", "2 4  5", ":7: warning: bus: the load"),
            ("mpc.gen =", "mpc.bus_geo.x = 5;\nmpc.gen =", ":10: warning: the field bus_geo.x"),
        ]:
            self.assertIn(expected, self.derisk("check", self.triangle(old, new)).stderr)
        for columns, expected in [("0 0 0 0 0 0 0 5 0 0 0", "ramp rates"), ("9 9 -1 1 -1 1 0 0 0 0 0", "a PQ curve")]:
            path = self.triangle("200 0;", "200 0" + " 0" * 11 + ";")
            replace(path, "150 0;", f"150 0 {columns};")
            self.assertIn(f":12: warning: gen: {expected}", self.derisk("check", path).stderr)
