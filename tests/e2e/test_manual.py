"""The manual's links lead to what a fresh clone holds."""
import os
import re
import subprocess
import unittest

from support import ROOT


def anchors(page):
    headings = re.findall(r"^#+ (.*)", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Links(unittest.TestCase):
    def test_every_link_leads_to_a_shipped_file_and_its_heading(self):
        shipped = subprocess.check_output(["pipeline/package/sources"], cwd=ROOT, encoding="utf-8").splitlines()
        places = set(shipped) | {os.path.dirname(file) for file in shipped}
        links = [(page, link) for page in shipped if page.endswith(".md")
                 for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", (ROOT / page).read_text(encoding="utf-8"))]
        self.assertTrue(links)
        broken = []
        for page, link in links:
            path, _, anchor = link.partition("#")
            target = os.path.normpath(os.path.join(os.path.dirname(page), path)) if path else page
            if target not in places or (anchor and anchor not in anchors(target)):
                broken.append(f"{page}: {link}")
        self.assertEqual(broken, [])
