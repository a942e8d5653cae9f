"""Programs written against release 1.0 keep working, and what users stored with it opens whole."""

import json
import re
import shutil

from support import DATA, FIXTURES, ROOT, contents, replace, rows, summary
from unattended import ENVIRONMENT, STALE, ProjectCase, page

STORED = FIXTURES / "release-1.0"
FIGURES = ["cost", "money", "late_penalty", "shortfall_penalty", "risk"]


def key_paths(value, path=""):
    if isinstance(value, dict):
        return set().union(*({f"{path}.{key}"} | key_paths(inner, f"{path}.{key}") for key, inner in value.items()))
    return {found for item in value for found in key_paths(item, f"{path}[]")} if isinstance(value, list) else set()


def keys_in(file):
    return {file.name + path for path in key_paths(json.loads(file.read_text(encoding="utf-8")))}


def files_and_keys(out):
    """Leaves out what depends on the plans found: the number of options, and the tables and charts."""
    files = {name for name in contents(out) if not re.match("tables/|charts/|plans/option-", name)}
    columns = {f"{name}:{column}" for name in files if name.endswith(".csv") for column in rows(out / name)[0]}
    return files | columns | keys_in(out / "summary.json") | keys_in(out / "history.json")


class ReleaseCase(ProjectCase):
    def setUp(self):
        super().setUp()
        self.relief = self.copy(STORED / "data/relief", "data/relief")
        self.report = self.reports / "relief"
        self.call("tar", "-xf", STORED / "reports.tar.gz", "--no-same-owner", "-C", self.tmp)

    def assert_kept(self, part, found):
        promised = json.loads((STORED / "interface.json").read_text())[part]
        self.assertTrue(promised)
        self.assertEqual(sorted(set(promised) - set(found)), [], f"of 1.0's {part}, these are gone")


class Programs(ReleaseCase):
    def test_commands_options_and_choices(self):
        found = set()
        for command in re.findall(r"^  ([a-z]+)", self.derisk("--help").stdout.split("\n\n")[1], re.MULTILINE):
            said = self.derisk(command, "--help").stdout
            found.add(command)
            if command in ("run", "init", "import", "export", "index") or "--seconds" not in said:
                for option, argument in re.findall(r"^  (--[\w-]+) ?(\S*)", said, re.MULTILINE):
                    choices = argument.split("|") if "|" in argument else []
                    found |= {f"{command} {option}", *(f"{command} {option} {choice}" for choice in choices)}
            else:
                found.add(f"{command} takes the options of run")
        self.assert_kept("commands", found)

    def test_make_targets_and_variables(self):
        said = self.call("make", "help", cwd=ROOT, env=ENVIRONMENT).stdout.partition("Names:")[0]
        self.assert_kept("make", re.findall(r"^  (\S+)", said, re.MULTILINE))

    def test_exit_codes(self):
        dataset = self.copy(DATA / "two-roads")
        replace(dataset / "commodities.xml", 'node="depot" weight="40"', 'node="depot" weight="4"')
        self.derisk("run", dataset, "--out", self.tmp / "out", code=3)
        self.derisk("run", dataset, code=2)
        self.derisk("check", self.relief, code=0)
        self.derisk("index", self.reports, "absent", "--require-all", code=1)

    def test_the_other_models_files_and_keys(self):
        for name in ("feed-blend", "river-grid", "queueing", "interdiction"):
            with self.subTest(name):
                out = self.solve(DATA / name, out=name)
                self.assert_kept(name, files_and_keys(out))


class StoredWork(ReleaseCase):
    def assert_same_figures(self, found, stored):
        for key in FIGURES:
            self.assertAlmostEqual(found[key], stored[key], places=3, msg=key)

    def test_a_project_goes_on_with_its_options_and_history(self):
        earlier = self.runs("relief")
        self.make("relief", "CORES=1")
        self.assert_whole(self.report)
        self.assertEqual(self.runs("relief")[:-1], earlier)
        self.assertEqual(list(self.report.rglob("*.edited-*")), [])
        self.assertEqual((summary(self.report)["budget"], summary(self.report)["run"]["seed"]), (0.1, 2))
        status = keys_in(self.reports / "status.json")
        self.assert_kept("relief", files_and_keys(self.report) | status)

    def test_an_edited_file_is_still_told_from_the_others(self):
        replace(self.report / "plans/nominal/trips.csv", "period", "when")
        self.solve(DATA / "two-roads", out="reports/relief", work=0.1)
        self.assertEqual([path.name for path in self.report.rglob("*.edited-*")], ["trips.edited-1.csv"])

    def test_a_report_is_listed_and_marked_stale(self):
        verdict = summary(self.report)["verdict"]
        self.spoil("relief")
        self.make("nightly", code=2)
        self.assertIn(STALE, page(self.report))
        self.assertIn(verdict["label"], page(self.reports))
        self.assertTrue(self.status()["relief"]["stale"])

    def test_a_report_is_the_base_of_a_scenario(self):
        scenario = self.relief / "scenarios/pass-closed.xml"
        out = self.solve(self.relief, "--scenario", scenario, "--base", self.report, work=0.2)
        self.assert_same_figures(summary(out)["base"], summary(self.report)["plans"]["derisked"])
        self.assert_kept("scenario", files_and_keys(out))

    def test_plans_keep_their_figures_under_the_tables(self):
        out = self.solve(STORED / "tables/relief", "--own-plan", self.report / "plans/nominal", "--now", 0,
                         "--previous", self.report, work=0.2)
        for key, side in (("own_plan", "nominal"), ("previous", "derisked")):
            self.assert_same_figures(summary(out)[key], summary(self.report)["plans"][side])
            self.assertEqual(summary(out)[key]["broken_rules"], 0)
        self.assert_kept("replan", files_and_keys(out))

    def test_tables_hold_the_same_model_as_their_xml(self):
        for xml in (self.relief, FIXTURES / "columns-of-1.0/every-column"):
            self.derisk("import", STORED / "tables" / xml.name, "--out", self.tmp / "imported")
            models = set()
            for source in (xml, STORED / "tables" / xml.name, self.tmp / "imported"):
                self.derisk("mps", source, "--out", self.tmp / "model.mps")
                models.add((self.tmp / "model.mps").read_text(encoding="utf-8").partition("ROWS")[2])
            self.assertEqual(len(models), 1, xml.name)
            shutil.rmtree(self.tmp / "imported")
