"""Flow networks: the paper's two examples, an adversary checked by enumeration, and bad files."""

import itertools
import math
import random

from support import DATA, Case, replace, rows, summary


def layered_network(seed, layers, width, fan, attacked, loss):
    """The text of a network with `fan` arcs from each node to the next layer, and room for the amount."""
    draw = random.Random(seed)
    names = [["s"], *([f"n{k}.{i}" for i in range(width)] for k in range(layers)), ["t"]]
    ends = [pair for pairs in (itertools.product(*names[:2]), itertools.product(*names[-2:])) for pair in pairs]
    for here, there in zip(names[1:-2], names[2:-1]):
        ends += [(here[i], there[(i + step) % width]) for i in range(width) for step in range(fan)]
    return "\n".join([
        f'<flow source="s" sink="t" amount="{10 * width}">', f'<interdiction arcs="{attacked}" loss="{loss}"/>',
        *(f'<node id="{name}"/>' for layer in names for name in layer),
        *(f'<arc id="a{a}" from="{u}" to="{v}" capacity="{draw.randint(12, 40)}" cost="{draw.randint(1, 9)}"/>'
          for a, (u, v) in enumerate(ends)), "</flow>"])


def worst_loss(plan, amount, attacked, loss):
    """Tries every attack against every cut."""
    inner = sorted({row["to"] for row in plan} - {"t"})
    least = amount
    for sides in itertools.product((True, False), repeat=len(inner)):
        near = {"s", *itertools.compress(inner, sides)}
        crossing = [(float(row["flow"]), float(row["capacity"])) for row in plan
                    if row["from"] in near and row["to"] not in near]
        for hit in itertools.combinations(range(len(crossing)), min(attacked, len(crossing))):
            least = min(least, sum(min(x, (1 - loss) * u) if a in hit else x for a, (x, u) in enumerate(crossing)))
    return amount - least


class Flows(Case):
    def example(self, name, *edits):
        path = self.copy(DATA / name) / "flow.xml"
        for old, new in zip(edits[::2], edits[1::2]):
            replace(path, old, new)
        return path

    def layered(self, *shape):
        (self.tmp / "layers.xml").write_text(layered_network(*shape), encoding="utf-8")
        return self.tmp / "layers.xml"

    def assert_plan(self, plan, cost, risk):
        self.assertAlmostEqual(plan["cost"], cost, delta=1e-5)
        self.assertAlmostEqual(plan["risk"], risk, delta=1e-5)


class Queueing(Flows):
    def test_the_optimum_and_its_proof(self):
        found = summary(self.solve(DATA / "queueing"))
        self.assert_plan(found["plans"]["nominal"], 220, 100)
        plan = found["plans"]["derisked"]
        self.assertAlmostEqual(plan["cost"] + 0.22 * plan["risk"], 233.775145, delta=1e-6)
        self.assertAlmostEqual(plan["risk"], math.sqrt(482 / 0.22), delta=0.01)
        self.assertAlmostEqual(found["target"]["threshold"], 233.2)
        self.assertEqual((found["target"]["outcome"], found["target"]["met"]), ("impossible", True))

    def test_a_budget_buys_the_delay_worked_out_by_hand(self):
        """A delay of 60 leaves u / 60 - u / 100 of arcs 1 and 2 unused, and arc 2 has 1 to spare."""
        cost = 220 + 4 * 70 * (1 / 60 - 1 / 100)
        found = summary(self.solve(self.example("queueing"), "--budget", f"{100 * (cost / 220 - 1)}%"))
        self.assert_plan(found["plans"]["derisked"], cost, 60)

    def test_a_safe_arc_has_no_queue(self):
        path = self.example("queueing", 'capacity="70"', 'capacity="70" safe="true"')
        self.assert_plan(summary(self.solve(path))["plans"]["nominal"], 220, 31 / 1.31)

    def test_a_bottleneck_is_named(self):
        found = summary(self.solve(self.example("queueing"), "--budget", "500%"))
        self.assertAlmostEqual(found["plans"]["derisked"]["risk"], 1 / (1.01 - 100 / 201), delta=1e-5)
        self.assertIn("bottleneck", found["peak"]["text"])


class Interdiction(Flows):
    def test_the_optimum_and_its_proof(self):
        found = summary(self.solve(DATA / "interdiction"))
        self.assert_plan(found["plans"]["nominal"], 560, 45)
        self.assert_plan(found["plans"]["derisked"], 570, 35)
        self.assertEqual((found["target"]["outcome"], found["target"]["met"]), ("impossible", False))
        self.assertAlmostEqual(found["target"]["lower_bound"], 570 + 35 * 112 / 45)
        self.assertIn("Proven impossible", (self.tmp / "out/index.html").read_text(encoding="utf-8"))

    def test_the_frontier_is_a_line_that_ends_at_35(self):
        options = summary(self.solve(self.example("interdiction")))["frontier"]
        for option, cost in zip(options, [565.6, 570, 570, 570], strict=True):
            self.assert_plan(option, cost, 605 - cost)
            self.assertAlmostEqual(option["risk_lower_bound"], option["risk"], delta=1e-5)

    def test_the_adversary_finds_what_enumeration_finds(self):
        for seed, (attacked, loss) in enumerate([(1, 1), (2, 0.5), (2, 1), (3, 0.7)]):
            with self.subTest(seed):
                out = self.solve(self.layered(seed, 2, 4, 3, attacked, loss), "--budget", "20%", work=20)
                self.assertTrue(summary(out)["derisked_proven"])
                for plan in summary(out)["plans"].values():
                    self.assertAlmostEqual(plan["risk"], worst_loss(rows(out / plan["file"]), 40, attacked, loss), 5)

    def test_two_hundred_arcs_with_five_cut(self):
        found = summary(self.solve(self.layered(1, 7, 10, 3, 5, 1), "--frontier", "none", work=60))
        self.assertEqual(len(rows(self.tmp / "out/plans/derisked.csv")), 200)
        self.assertTrue(found["derisked_proven"])
        self.assertLess(found["plans"]["derisked"]["risk"], found["plans"]["nominal"]["risk"])


class Refusals(Flows):
    def message(self, path, *options, code=2):
        return self.derisk("run", path, "--out", self.tmp / "out", *options, code=code).stderr

    def test_an_amount_that_cannot_flow_names_its_bottleneck(self):
        path = self.example("interdiction", 'amount="100"', 'amount="120"')
        self.assertRegex(self.message(path, code=3), r'flow.xml:2: error: .*at most 110 can flow: .*"2-5"')

    def test_interdiction_has_one_measure(self):
        self.assertIn("use --measure max", self.message(self.example("interdiction"), "--measure", "top:2"))

    def test_bad_files_are_refused_by_line(self):
        path = self.example("queueing")
        text = path.read_text(encoding="utf-8")
        for old, new, expected in [
            ('capacity="31"', 'capacity="3,1"', r":8: error: .*must be a number"),
            ('capacity="31"', 'capacity="NaN"', r":8: error: .*must be a number"),
            ('cost="5"', 'cost="-5"', r":8: error: .*must be a number from 0"),
            ('id="2" from="s"', 'id="1" from="s"', r":8: error: .*duplicate of the arc on line 7"),
            ('id="2" from="s"', 'id="2" from="x"', r":8: error: .*unknown node"),
            ('id="2" from="s"', 'id="2" from="t"', r":8: error: .*also where the arc starts"),
            ('sink="t"', 'sink="s"', r":2: error: .*also the source"),
            ('<queueing headroom="0.01"/>', "", r"error: .*names no risk"),
            ('<node id="s"/>', '<interdiction arcs="1"/><node id="s"/>', r":5: error: .*second risk"),
            ('headroom="0.01"', 'headroom="0"', r":4: error: .*from 0.0001 to 1"),
            ("</flow>", "", r":\d+: error: "),
        ]:
            with self.subTest(new):
                path.write_text(text.replace(old, new), encoding="utf-8")
                self.assertRegex(self.message(path), expected)
