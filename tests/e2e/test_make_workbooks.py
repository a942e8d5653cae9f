"""Each spreadsheet among the datasets gets a report, or a failed row with its cause."""

import json
import shutil
import zipfile

from support import DATA
from unattended import STALE, ProjectCase, page

QUICK = "OPTIONS=--work 0.05 --stress-seconds 0 --frontier none"


class Workbooks(ProjectCase):
    def setUp(self):
        super().setUp()
        self.ours = self.tmp / "ours.xlsx"
        self.derisk("export", DATA / "two-roads", "--out", self.ours)

    def add_workbooks(self, *names):
        for name in names:
            shutil.copyfile(self.ours, self.data / name)

    def add_notes(self, name):
        with zipfile.ZipFile(self.ours) as source, zipfile.ZipFile(self.data / name, "w") as book:
            for part in source.namelist():
                book.writestr(part, source.read(part).replace(b'<sheet name="', b'<sheet name="Q3 '))

    def is_ok(self):
        return json.loads((self.reports / "status.json").read_text())["ok"]

    def test_any_name_and_any_case_of_the_ending(self):
        self.add_workbooks("Flood plan.xlsx", "UPPER.XLSX", "macro.xlsm")
        for name in ("~$Flood plan.xlsx", "~$old.xls", ".~lock.macro.xlsm#", "._UPPER.XLSX", "README.md"):
            (self.data / name).write_text("no dataset")
        self.make("UPPER", QUICK)
        done = self.make("nightly", QUICK)
        self.assertEqual(done.stdout + done.stderr, "")
        self.assertEqual(self.states(), dict.fromkeys(["Flood plan", "UPPER", "macro"], "done"))
        self.assert_whole(self.reports / "Flood plan")
        self.assertEqual(len(self.runs("UPPER")), 1)

    def test_one_that_cannot_be_read_fails_with_its_cause(self):
        self.add_notes("budget.xlsx")
        (self.data / "cut.xlsx").write_bytes(self.ours.read_bytes()[:3000])
        (self.data / "old.XLS").write_bytes(b"\xd0\xcf\x11\xe0")
        (self.data / "free.ods").write_bytes(b"PK")
        (self.data / "share").symlink_to("unmounted")
        causes = {"budget": "sheet .* is missing", "cut": "damaged|cut", "old": "save it as .xlsx",
                  "free": "save it as .xlsx", "share": "No such file"}
        for goal in ("nightly", "reports"):
            self.make(goal, QUICK, code=2)
            self.assertEqual((self.states(), self.is_ok()), (dict.fromkeys(causes, "failed"), False))
            for name, cause in causes.items():
                self.assertRegex(self.status()[name]["reason"], f"^data/{name}.*: .*({cause})")

    def test_namesakes_each_have_a_report(self):
        self.add("a", "index.html")
        self.add_workbooks("a.xlsx", "b.xlsm", "b.xlsx")
        self.make("nightly", QUICK)
        self.assertEqual(self.states(), dict.fromkeys(["a", "a.xlsx", "b", "b.xlsm", "index.html-2"], "done"))

    def test_a_dataset_that_loses_its_sheets_fails(self):
        self.add_workbooks("roads.xlsx")
        self.make("reports", QUICK)
        self.add_notes("roads.xlsx")
        self.make("reports", code=2)
        self.assertIn(STALE, page(self.reports / "roads"))

    def test_a_missing_folder_of_datasets_fails(self):
        self.assertIn("datasets cannot be read", self.make("nightly", "DATASETS=gone", code=2).stderr)
        self.assertFalse(self.is_ok())
