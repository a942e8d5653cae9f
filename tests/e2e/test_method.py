"""The loop's options, the frontier and targets, through the real command."""

import itertools
import random

import test_linear
from support import DATA, summary
from test_linear import SPLIT, dot, linear_text


class Options(test_linear.ModelCase):
    def test_bad_options_exit_2_with_the_reason(self):
        model = self.write(SPLIT)
        for options, reason in [
            ("--measure owa:1,2", "must not increase, but 2 follows 1"),
            ("--measure owa:0,0", "all 0"),
            ("--measure owa:", "not a number"),
            ("--measure top:0", "whole number from 1"),
            ("--measure top:2.5", "whole number from 1"),
            ("--measure mean", "use max, top:K or owa"),
            ("--uncertainty box:1", "use ball:R"),
            ("--uncertainty ball:-1", "a number from 0"),
            ("--kernel sofmax", 'unknown kernel.*did you mean "softmax"'),
            ("--kernel greedy,greedy", "greedy twice"),
            ("--kernel clip:0", "whole K from 1"),
            ("--kernel synthetic:cube", "synthetic:budget or synthetic:ball"),
            ("--kernel greedy --alpha 2", "--alpha contradicts the greedy kernel"),
            ("--starts 5", "add synthetic to --kernel"),
            ("--budget 5% --theta 1", "--budget contradicts --theta"),
            ("--budget 5% --target 1%,50%,60%", "--budget contradicts --target"),
            ("--theta 1 --target 1%,50%,60%", "--theta contradicts --target"),
            ("--method paper --kernel greedy", "--kernel contradicts --method paper"),
            ("--method paper --budget 5%", "--budget contradicts --method paper"),
            ("--target 1%,60%,50%", "LO < HI"),
            ("--target 0,50%,60%", "must be above 0"),
            ("--target 1%,50%", "three shares"),
            ("--frontier 1%,x", "or none"),
            ("--theta -1", "--theta"),
        ]:
            with self.subTest(options):
                self.assertRegex(self.refusal(model, *options.split()), reason)

    def test_a_goal_that_is_typed_replaces_that_of_the_options_file(self):
        found = summary(self.solve(DATA / "queueing", "--budget", "1%"))
        self.assertEqual((found["budget"], found["target"]), (0.01, None))

    def effort(self, *options):
        found = summary(self.solve(DATA / "queueing/flow.xml", "--frontier", "none", *options))
        return found["weighted"]["value"], found["effort"]

    def test_the_fallback_saves_a_softmax_that_stalls_and_is_counted(self):
        for alpha in [], ["--alpha", 0.1]:
            value, effort = self.effort("--theta", 0.22, "--kernel", "softmax", *alpha)
            self.assert_near(value, 233.775145)
            self.assertEqual(effort["greedy_fallbacks"] > 0, bool(alpha))

    def test_the_papers_recipe_prices_risk_at_cost_over_risk(self):
        value, effort = self.effort("--method", "paper")
        self.assertEqual(effort["kernel"], "synthetic:budget,flatten")
        self.assert_near(summary(self.tmp / "out")["theta"], 220 / 100)
        self.assert_near(value, self.effort("--theta", 2.2)[0])

    def test_the_early_stop(self):
        _, effort = self.effort("--theta", 2.2, "--stop-at", "50%")
        self.assertEqual(effort["end"], "early_stop")
        self.assertLessEqual(summary(self.tmp / "out")["plans"]["derisked"]["risk"], 50)


class BeyondThePeak(test_linear.ModelCase):
    def test_the_peak_is_named_and_the_next_values_fall_within_the_budget(self):
        model = self.write("min\n big + x + 2 y\nst\n all: x + y = 10\nbounds\n big >= 90\nend\n")
        _, derisked = self.plans(model, "--budget", "3%")
        self.assert_plan(derisked, 103, 90)
        self.assert_near(self.values("derisked")["x"], 7)
        self.assertEqual(summary(self.out)["peak"]["name"], "big")
        self.assertIn("bound on line 6", summary(self.out)["peak"]["text"])
        self.assert_plan(self.plans(model, "--budget", "3%", "--peak-only")[1], 100, 90)


class Certificates(test_linear.ModelCase):
    """What summary.json claims of small integer models, against trying every point."""

    def check(self, seed):
        draw = random.Random(seed)
        cost, size = [draw.randint(20, 30) for _ in range(4)], [draw.randint(4, 6) for _ in range(4)]
        model = self.write(f"min {linear_text(cost)}\nst\n {linear_text(size)} >= 41\ngenerals x0 x1 x2 x3\nend")
        top, xi = 1 + seed % 2, draw.choice([0.01, 0.05, 0.2])
        points = [(dot(cost, x), sum(sorted(x)[-top:]) / top) for x in itertools.product(range(12), repeat=4)
                  if dot(size, x) >= 41]
        rounds = ["--rounds", 1] if seed % 3 == 0 else []
        found = summary(self.solve(model, "--measure", f"top:{top}", "--target", f"{xi},0.5,0.6", *rounds, work=30))
        nominal, derisked, target = found["plans"]["nominal"], found["plans"]["derisked"], found["target"]
        self.assertEqual(nominal["cost"], min(points)[0])
        self.assertLessEqual(target["lower_bound"], min(c + target["theta"] * r for c, r in points) + 1e-6)

        def least_risk(budget):
            return min(r for c, r in points if c <= (1 + budget) * nominal["cost"])

        if target["outcome"] == "impossible":
            self.assertGreater(least_risk(xi), 0.5 * nominal["risk"])
        if target["outcome"] == "achieved":
            self.assertLessEqual(derisked["risk"], 0.6 * nominal["risk"])
            self.assertLessEqual(derisked["cost"], (1 + 6 * xi) * nominal["cost"])
        for option in found["frontier"]:
            self.assertLessEqual(option["risk_lower_bound"], least_risk(option["budget"]) + 1e-6)
            if not rounds:
                self.assertEqual((option["risk"], option["cost"]),
                                 min((r, c) for c, r in points if c <= (1 + option["budget"]) * nominal["cost"]))
        return target["outcome"]

    def test_random_models(self):
        self.assertLessEqual({"achieved", "impossible"}, {self.check(seed) for seed in range(8)})
