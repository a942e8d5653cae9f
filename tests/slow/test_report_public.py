"""The report of every public dataset that has a plan."""

from report_checks import ReportCase
from support import SHARED, needs_shared


@needs_shared("datasets")
class PublicReports(ReportCase):
    def test_labels_fit_totals_agree_and_pages_pass(self):
        for network in sorted(SHARED.glob("datasets/*/network.xml")):
            data, out = network.parent, self.tmp / network.parent.name
            if "impossible" in data.name:
                continue
            with self.subTest(data.name):
                self.assertNotIn("no room", self.derisk("run", data, "--out", out, "--work", 10, "--quiet").stderr)
                self.check_totals(out)
                self.check_in_browser(*out.glob("*.html"))
