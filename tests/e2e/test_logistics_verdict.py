"""Each sentence of the verdict against figures worked out by hand, and the pages that a director opens from it."""

import html
import os
import random
import re

from planning import Planning, tag
from report_checks import Page, ReportCase, table
from support import DATA, FIXTURES, replace, summary

TINY = DATA / "tiny"
SEEDS = range(*map(int, os.environ.get("SEEDS", "0:80" if os.environ.get("DERISK_SLOW") else "0:9").split(":")))


class Sentences(Planning):
    def bridge(self, chance, terms="", *options):
        """De-risking costs 16. If the bridge falls, half the strikes cost the cheapest plan 1,200."""
        dataset = self.copy(FIXTURES / "cases/bridge-hazard", f"bridge-{len(list(self.tmp.iterdir()))}")
        replace(dataset / "network.xml", 'chance="0.3"', chance)
        replace(dataset / "commodities.xml", 'id="rice"', f'id="rice" {terms}')
        verdict = summary(self.solve(dataset, "--frontier", "none", *options, work=0.2))["verdict"]
        self.assertEqual(verdict["text"], " ".join([verdict["lead"], *verdict["points"]]))
        return [verdict["kind"], verdict["lead"], *verdict["points"]]

    def test_the_plan_the_threat_the_gain_and_the_price(self):
        self.assertEqual(self.bridge('chance="0.3"'), [
            "recommended",
            "Use the de-risked plan: the expected harm falls from 180 to 0 USD, for 16 USD more (4%).",
            "If the hazard “The bridge falls” strikes, on average the de-risked plan suffers 0 USD of damage, against "
            "600 USD for the cheapest.",
            "At the chances given, it saves 164 USD more than it costs, on average.",
            "Lateness and the other worst cases get no more than 5% worse."])
        self.assertIn("It pays if the chance of that is above 2.7%.", self.bridge(""))

    def test_a_saving_below_the_price_is_not_worth_it(self):
        keep = "Keep the cheapest plan: the de-risked plan costs 16 USD more (4%), and saves only "
        self.assertEqual(self.bridge('chance="0.01"')[:2], ["not-worth-it", keep + "6 USD on average."])
        said = self.bridge("", 'shortfall-penalty="10.3"')
        self.assertEqual(said[:2], ["not-worth-it", keep + "12 USD even if the worst happens."])

    def test_no_gain_in_the_stress_test_is_not_recommended(self):
        """Either plan's largest shipment by priority weighs 10 t, and none of it has a penalty."""
        run = FIXTURES / "cases/headline-price", "--frontier", "none", "--keep", self.tmp / "keep", "--stress-seconds"
        runs = [summary(self.solve(*run, time, work=0.3))["verdict"] for time in (0, 0.2)]
        self.assertEqual([verdict["kind"] for verdict in runs], ["recommended", "not-worth-it"])
        self.assertIn("The stress test has not confirmed this.", runs[0]["points"])
        self.assertIn("fares no better in the stress test", runs[1]["lead"])

    def test_a_cheaper_option_with_most_of_the_gain_and_what_gets_worse(self):
        """Sending four trucks two by two costs 40 in lateness, and one by one 120."""
        verdict = summary(self.solve(TINY, "--budget", "12%", work=0.5))["verdict"]
        self.assertEqual(verdict["points"], [
            "If each plan's own largest shipment is lost, as an attacker would choose, the de-risked plan leaves 10 t "
            "undelivered, against 40 t for the cheapest.",
            "Most of the fall in risk costs far less: the option “Budget 5%” gives 66.7% of it for 40 USD more.",
            "What gets worse: what arrives late rises from 0 to 30 t; the stock at the fullest site over 24 hours "
            "rises from 0 to 30 t; the cargo that must arrive and is lost to a lost site rises from 0 to 30 t."])

    def test_cargo_that_had_to_arrive_is_named_where_it_decides(self):
        dataset = self.copy(TINY, "mixed")
        (dataset / "commodities.xml").write_text(tag("commodities", "".join(
            tag("commodity", tag("supply", node="depot", weight=weight),
                tag("demand", id="town", node="town", weight=weight, due=1), id=name, late_penalty=2,
                shortfall_penalty=penalty) for name, weight, penalty in [("water", 32, None), ("rice", 8, 500)])))
        self.assertRegex(summary(self.solve(dataset, work=0.5))["verdict"]["points"][1],
                         r"^Of that, [\d.]+ t had to arrive, against 32 t\. Such cargo counts before any cost\.$")

    def test_each_number_stands_in_a_table_and_the_summary_and_none_names_a_place_in_the_page_to_forward(self):
        checked = 0
        for seed in SEEDS:
            dataset, draw = self.drawn(seed, limits=True, dated=seed % 2 == 1), random.Random(seed)
            hazards = (tag("hazard", id=f"peril{i}", name_=f"Washout at ford {i}", link=f"l{i}", hours=20,
                           chance=draw.choice([0.1, 0.5]) if seed % 3 == 1 else None) for i in range(seed % 3))
            replace(dataset / "network.xml", "</network>", "".join(hazards) + '<node id="hamlet"/></network>')
            out, scenario = self.tmp / f"out{seed}", self.tmp / "closed.xml"
            scenario.write_text('<scenario name="Ambush at dawn"><close link="l0" from="1" until="2"/></scenario>')
            done = self.derisk("run", dataset, "--out", out, "--work", 0.2, "--budget", "30%", "--scenario", scenario,
                               code=None)
            if done.returncode == 0:
                with self.subTest(seed=seed):
                    checked += self.check_figures(out)
                    self.assertNotRegex(Page(out / "brief.html").text.partition("UTC")[2],
                                        r"Washout|peril|Ambush|hamlet|\b[nl]\d\b|\d\d:\d\d|\d{4}-\d\d|point \d")
        self.assertGreater(checked, 3 * len(SEEDS))

    def check_figures(self, out):
        page = (out / "index.html").read_text(encoding="utf-8")
        box = page[page.index('<section class="verdict'):].partition("</section>")[0]
        box = re.sub(r'<(ul|details) class="(warnings|cautions)".*?</\1>|<.*?>', " ", box, flags=re.DOTALL)
        words = re.sub(r"“.*?”|(over|for) \d+ hours", "", html.unescape(box))
        stored = [abs(figure["value"]) for figure in summary(out)["verdict_figures"]]
        shown = [abs(float(row["Value"])) for row in table(out, "verdict")]
        numbers = re.findall(r"\d[\d,]*(?:\.\d+)?", words)
        for number in numbers:
            grain = 0.5001 * 10 ** -len(number.partition(".")[2])
            for values in stored, shown:
                self.assertTrue(any(abs(v - float(number.replace(",", ""))) <= grain for v in values), (number, words))
        return len(numbers)


class Pages(ReportCase, Planning):
    def test_shortfalls_and_delays_by_item_and_every_place_that_goes_without(self):
        towns = [f"town{i}" for i in range(5)]
        network = "".join([tag("node", id="depot"), tag("node", id="hub"), tag("node", id="island"),
                           tag("link", id="main", from_="depot", to="hub", mode="road", hours=6),
                           *(tag("node", id=town) + tag("link", id=town, from_="hub", to=town, mode="road", hours=6)
                             for town in towns),
                           tag("vehicle", id="truck", mode="road", capacity=100, cost_per_trip=10, hired="true")])
        goods = tag("commodity", tag("supply", node="depot", weight=47),
                    *(tag("demand", id=town, node=town, weight=10, due=1) for town in towns),
                    id="rice", late_penalty=1, shortfall_penalty=50)
        goods += tag("commodity", tag("supply", node="depot", weight=9), tag("demand", id="d", node="island", weight=9),
                     id="tents", shortfall_penalty=50)
        out = self.solve(self.dataset(network, goods, hours=6), "--budget", "0%", "--frontier", "none", work=0.2)
        self.assertEqual(summary(out)["warnings"][0], "12 t (20.3%) is never delivered: 9 t of tents (no route); "
                         "3 t of rice (not enough stock). No plan can deliver it.")
        (late,) = table(out, "delays")
        self.assertEqual([late[key] for key in ("Item", "Late", "Demands", "By up to")], ["rice", "47", "5", "6 hours"])
        self.assertIn("is day 1, 12:00, after it is due at day 1, 06:00", late["The main case, and what would help"])
        for name, column in ("drill", "Bound for"), ("stress-details", "Who goes without"):
            self.assertEqual(sorted(re.findall(r"town\d", table(out, name)[0][column])), towns)
        for path in out.glob("*.html"):
            self.assertNotRegex(Page(path).text, r"(?i)nominal|do nothing|\bpoint \d", path.name)
        self.check_in_browser(out / "index.html", out / "stress.html")

    def test_each_option_has_a_page_that_agrees_with_its_figures(self):
        out = self.solve(TINY, "--budget", "12%", "--frontier", "1%,5%,6%", work=0.5)
        links = [link for link in Page(out / "index.html").values("href") if re.fullmatch(r"option-\d.html", link)]
        self.assertEqual(links, ["option-2.html"] * 2)  # 1% buys the cheapest plan, and 6% no more than 5%
        shown = {row["Figure"]: row["Budget 5%"] for row in table(out, "option-2-costs")}
        self.assertEqual([shown["Risk (t)"], shown["Late penalty (USD)"]], ["20", "40"])
        self.assertEqual([row["K = 1"] for row in table(out, "option-2-top-k")], ["40", "20", "-50"])
        self.check_totals(out)
        self.check_in_browser(out / "option-2.html")
