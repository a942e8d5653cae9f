"""A workbook as a dataset: written by init and export, saved by LibreOffice, or put together here."""

import shutil
import zipfile

from support import DATA, DERISK, FIXTURES, ROOT, Case, contents, summary
from test_tables import EVERY_COLUMN, meaning

SAVED = FIXTURES / "workbooks"
SHEET = "xl/worksheets/sheet{}.xml"
NODES, SUPPLIES, DEMANDS = (SHEET.format(number) for number in (3, 8, 9))


class Workbooks(Case):
    def imported(self, book, name="xml"):
        self.derisk("import", book, "--out", self.tmp / name)
        return self.tmp / name

    def edited(self, *edits):
        """LibreOffice's workbook with each (part, old, new) applied; a new of None drops the part."""
        path = self.tmp / "edited.xlsx"
        with zipfile.ZipFile(SAVED / "libreoffice-1900.xlsx") as old, \
                zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
            parts = {name: old.read(name).decode() for name in old.namelist()}
            for part, before, after in edits:
                self.assertIn(before, parts[part])
                parts[part] = after and parts[part].replace(before, after, 1)
            for name, text in parts.items():
                if text is not None:
                    new.writestr(name, text)
        return path

    def with_row(self, part, cells):
        return self.edited((part, "</sheetData>", f'<row r="20">{cells}</row></sheetData>'))

    def refusal(self, book):
        return self.derisk("check", book, code=2).stderr


def text(*words):
    return "".join(f'<c t="inlineStr"><is><t>{word}</t></is></c>' for word in words)


class Writing(Workbooks):
    def test_nothing_is_lost(self):
        self.derisk("export", EVERY_COLUMN, "--out", self.tmp / "all.xlsx")
        self.assertEqual(meaning(self.imported(self.tmp / "all.xlsx")), meaning(EVERY_COLUMN))

    def test_each_heading_has_a_note_and_text_stays_text(self):
        self.derisk("export", EVERY_COLUMN, "--out", self.tmp / "all.xlsx")
        with zipfile.ZipFile(self.tmp / "all.xlsx") as book:
            sheets = [book.read(name).decode() for name in book.namelist() if name.startswith("xl/worksheets/sheet")]
            notes = "".join(book.read(name).decode() for name in book.namelist() if name.startswith("xl/comments"))
        headings = sum(sheet.split("</row>")[0].count("<c ") for sheet in sheets)
        self.assertEqual(notes.count("<comment "), headings)
        self.assertIn("'nodes'!$A$2", "".join(sheets))
        self.assertNotIn("<f>", "".join(sheets))

    def test_an_edited_workbook_is_kept(self):
        book = self.tmp / "new/flood.xlsx"
        self.derisk("init", book)
        self.derisk("init", book)
        before = book.read_bytes()
        self.assertIn("--force", self.derisk("export", DATA / "tiny", "--out", book, code=2).stderr)
        self.derisk("init", book, "--xml", "--force", code=2)
        self.assertEqual(book.read_bytes(), before)


class Reading(Workbooks):
    def test_libreoffice_with_formulas_merged_cells_and_either_date_system(self):
        early, late = (self.imported(SAVED / f"libreoffice-{year}.xlsx", year) for year in ("1900", "1904"))
        self.assertEqual(contents(early), contents(late))
        xml = b"".join(contents(late).values()).decode()
        for expected in ('start="2026-03-28" period-hours="12" periods="10"', 'km="300" hours="10.5" both-ways="true"',
                         'weight="10.125" ready="2026-03-28"', 'weight="29.875" ready="2026-03-27T18:00"',
                         'weight="40" due="2026-03-29"', 'min-share="0.25"', 'capacity="10" cost-per-trip="250"'):
            self.assertIn(expected, xml)
        self.assertEqual(xml.count("<node "), 2)

    def test_inline_and_rich_text_in_cells_without_addresses(self):
        rich = '<r><t xml:space="preserve">Port </t></r><r><t>A_x0026_B</t></r><rPh><t>sound</t></rPh>'
        book = self.with_row(NODES, f'<c t="inlineStr"><is>{rich}</is></c><c><v>1.5</v></c>'
                                    '<c><v>0.30000000000000004</v></c>')
        self.assertIn('name="Port A&amp;B" lat="1.5" lon="0.3"', (self.imported(book) / "network.xml").read_text())

    def test_errors_name_sheet_and_cell(self):
        start = text("Drinking water", "Port Sudan")
        for cell, expected in [(text("lots"), "not a plain number"), ("<c><v>-1</v></c>", "not negative"),
                               ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', "shows the error #DIV/0!"),
                               ("<c><f>1+1</f><v></v></c>", "never calculated")]:
            self.assertRegex(self.refusal(self.with_row(SUPPLIES, start + cell)),
                             rf"edited.xlsx\[Supplies\]:20: error: cell C20 \(weight\): .*{expected}")

    def test_a_number_that_is_merged_over_rows_is_ambiguous(self):
        book = self.edited((SUPPLIES, "</mergeCells>", '<mergeCell ref="C6:C20"/></mergeCells>'),
                           (SUPPLIES, "</sheetData>", f'<row r="20">{text("Soap", "Búzi")}</row></sheetData>'))
        self.assertRegex(self.refusal(book), r"cell C20 \(weight\): the cell is merged")

    def test_other_sheets_are_not_even_unpacked(self):
        self.derisk("check", self.edited((SHEET.format(1), "<sheetData>", "<broken")))

    def test_a_misnamed_sheet_is_told(self):
        said = self.derisk("check", self.edited(("xl/workbook.xml", 'name="Read me &amp; notes"', 'name="Closure"')))
        self.assertIn('did you mean "closures"', said.stderr)

    def test_damage_and_limits(self):
        for edit, expected in [((DEMANDS, "<sheetData>", None), "is damaged"),
                               ((DEMANDS, "</worksheet>", "<"), "is damaged"),
                               ((DEMANDS, "<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "DOCTYPE"),
                               ((DEMANDS, "<sheetData>", "<sheetData>" + " " * (128 << 20)), "limit of 128 MiB"),
                               (("xl/workbook.xml", 'name="Demands"', 'name="Orders"'), '"demands" is missing')]:
            self.assertIn(expected, self.refusal(self.edited(edit)))
        for content, expected in [(b"id,name\n", "is not an .xlsx workbook"), (b"\xd0\xcf\x11\xe0", "password")]:
            (self.tmp / "other.xlsx").write_bytes(content)
            self.assertIn(expected, self.refusal(self.tmp / "other.xlsx"))


class Running(Workbooks):
    def test_make_takes_a_workbook_alone_or_in_a_folder(self):
        (self.tmp / "data/inside").mkdir(parents=True)
        for path in ("alone.xlsx", "inside/ops.xlsx", "inside/~$ops.xlsx"):
            shutil.copy(SAVED / "libreoffice-1904.xlsx", self.tmp / "data" / path)
        self.call("make", "-f", ROOT / "pipeline/make/derisk.mk", f"DERISK={DERISK}", "OPTIONS=--work 0.05", "reports",
                  cwd=self.tmp)
        for name in ("alone", "inside"):
            self.assertEqual(summary(self.tmp / "reports" / name)["plans"]["nominal"]["cost"], 1000)

    def test_all_else_beats_a_workbook_beside_it(self):
        for source in (DATA / "tiny", FIXTURES / "cases/catalogue", DATA / "feed-blend"):
            folder = self.copy(source)
            (folder / "notes.xlsx").write_text("not even a workbook")
            self.derisk("check", folder)
