"""A workbook that lies among the datasets, and is none."""

import zipfile

from support import DATA
from unattended import STALE, ProjectCase, page


class StrayWorkbooks(ProjectCase):
    def write_workbook(self, name, with_our_sheets):
        ours = self.tmp / "ours.xlsx"
        self.derisk("export", DATA / "two-roads", "--out", ours, "--force")
        with zipfile.ZipFile(ours) as source, zipfile.ZipFile(self.data / name, "w") as book:
            for part in source.namelist():
                text = source.read(part)
                book.writestr(part, text if with_our_sheets else text.replace(b'<sheet name="', b'<sheet name="Q3 '))

    def test_the_batch_passes_over_it_with_a_note(self):
        self.add("feed")
        self.write_workbook("budget.xlsx", with_our_sheets=False)
        (self.data / "locked.xlsx").write_text("not a zip file")
        said = self.make("reports").stdout
        self.assertIn("data/budget.xlsx is passed over", said)
        self.assertIn("data/locked.xlsx is passed over", said)
        self.assertEqual(list(self.status()), ["feed"])
        self.assertEqual(self.make("nightly").stdout, "")
        self.assertIn("budget.xlsx", self.make("budget", code=2).stderr)
        self.make("reports")

    def test_a_dataset_that_loses_its_sheets_fails(self):
        self.write_workbook("roads.xlsx", with_our_sheets=True)
        self.make("reports", "OPTIONS=--work 0.05 --stress-seconds 0 --frontier none")
        self.write_workbook("roads.xlsx", with_our_sheets=False)
        self.make("reports", code=2)
        self.assertIn(STALE, page(self.reports / "roads"))
