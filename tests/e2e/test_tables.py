"""init, import and export, and a folder of tables as a dataset."""

import csv
import re
import xml.etree.ElementTree as ET

from support import FIXTURES, ROOT, SHARED, Case, contents, needs_shared, replace, rows, summary

EVERY_COLUMN = FIXTURES / "whole-schema"
XS = "{http://www.w3.org/2001/XMLSchema}"


def meaning(folder):
    """What the XML says, whatever its layout and its spelling of numbers."""
    def value(text):
        return float(text) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?(e\d+)?", text) else text

    def tree(element):
        children = sorted(element, key=lambda child: child.tag)
        return element.tag, {k: value(v) for k, v in element.attrib.items()}, [tree(child) for child in children]

    return [tree(ET.parse(folder / name).getroot()) for name in ("network.xml", "commodities.xml")]


def french(cell):
    if date := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(.*)", cell):
        return f"{date[3]}/{date[2]}/{date[1]}{date[4]}"
    if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", cell):
        return f"{float(cell):,.12g}".replace(",", "\u00a0").replace(".", ",")
    return {"true": "VRAI", "false": "FAUX"}.get(cell, cell)


def save_in_french(folder, encoding="cp1252", delimiter=";"):
    """Also with a title, empty rows, capitals, and the columns in reverse."""
    for path in sorted(folder.glob("*.csv")):
        with open(path, newline="", encoding="utf-8-sig") as file:
            header, *body = (row[::-1] for row in csv.reader(file))
        path.unlink()
        blank = [""] * len(header)
        with open(folder / path.name.capitalize(), "w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(
                [["Opération été"] + blank[1:], blank, [f" {name.replace('-', ' ').title()} " for name in header]]
                + [[french(cell) for cell in row] for row in body] + [blank])


class Converting(Case):
    def export(self, dataset, *options):
        self.derisk("export", dataset, "--out", self.tmp / "tables", *options)
        return self.tmp / "tables"

    def imported(self, tables, *options):
        self.derisk("import", tables, "--out", self.tmp / "xml", *options)
        return self.tmp / "xml"

    def starter(self):
        self.derisk("init", self.tmp / "tables")
        return self.tmp / "tables"


class RoundTrips(Converting):
    def test_the_fixture_uses_all_of_the_schema(self):
        schema = ET.parse(ROOT / "models/logistics/input/dataset.xsd")
        types = {t.get("name"): t for t in schema.iter(XS + "complexType")}

        def declared(name):
            own = {(name, a.get("name")) for a in types[name].iter(XS + "attribute")}
            return own.union(*(declared(e.get("type")) for e in types[name].iter(XS + "element")))

        used = {(e.tag, a) for path in EVERY_COLUMN.glob("*.xml") for e in ET.parse(path).iter() for a in e.attrib}
        self.assertEqual(used, declared("network") | declared("commodities"))

    def test_nothing_is_lost(self):
        for mark in ("point", "comma"):
            with self.subTest(mark):
                tables = self.export(EVERY_COLUMN, "--decimal", mark, "--force")
                self.assertEqual(meaning(self.imported(tables)), meaning(EVERY_COLUMN))

    def test_a_name_cannot_become_a_formula(self):
        self.assertEqual(rows(self.export(EVERY_COLUMN) / "settings.csv")[0]["note"][:5], "'=1+1")

    def test_utf16_with_tabs(self):
        tables = self.export(EVERY_COLUMN)
        save_in_french(tables, "utf-16", "\t")
        back = self.imported(tables, "--dates", "day-first", "--decimal", "comma")
        self.assertEqual(meaning(back), meaning(EVERY_COLUMN))

    @needs_shared("datasets/madagascar")
    def test_madagascar_through_a_french_spreadsheet(self):
        original = SHARED / "datasets/madagascar"
        tables = self.export(original)
        save_in_french(tables)
        back = self.imported(tables)
        self.assertEqual(meaning(back), meaning(original))

    def test_percentages_and_lists(self):
        tables = self.export(EVERY_COLUMN)
        replace(tables / "settings.csv", "0.125", "12.5 %")
        replace(tables / "links.csv", "truck van", '"truck,van"')
        self.assertEqual(meaning(self.imported(tables)), meaning(EVERY_COLUMN))


class Faults(Converting):
    def refusal(self, tables):
        message = self.derisk("import", tables, "--out", self.tmp / "xml", code=2).stderr
        self.assertFalse((self.tmp / "xml").exists())
        return message

    def test_errors_name_the_cell(self):
        tables = self.starter()
        for name, old, new, expected in [
            ("links", ",70,", ",seventy,", r"links.csv:2: error: row 2, column E \(km\): .*not a plain number"),
            ("links", ",70,", ",-70,", r"links.csv:2: error: row 2, column E \(km\): .*not negative"),
            ("links", ",hills,", ",hils,", r'links.csv:4: error: row 4, column C \(to\): .*did you mean "hills"'),
            ("links", ",70,", ",,", r"links.csv:2: error: row 2: .*needs km or hours"),
            ("nodes", "hills,", "port,", r"nodes.csv:5: error: row 5, column A \(id\): .*duplicate"),
            ("nodes", "Port", "Po\x07rt", r"nodes.csv:2: error: row 2, column B \(name\): .*control character"),
            ("demands", "rice,", "rise,", r'demands.csv:4: error: row 4, column A \(commodity\): .*mean "rice"'),
            ("demands", "2026-09-28", "46293", r"row 4, column F \(due\): 46293 .*format the cell as a date"),
            ("settings", "\n1,", "\n2,", r"settings.csv:2: error: row 2, column A \(format\)"),
            ("settings", ",,\n", ",dot,\n", r"\(decimal\): \"dot\" must be point or comma"),
        ]:
            with self.subTest(expected):
                self.derisk("init", tables, "--force")
                replace(tables / f"{name}.csv", old, new)
                self.assertRegex(self.refusal(tables), expected)

    def test_an_ambiguous_number_is_settled_by_an_option_or_the_settings(self):
        tables = self.starter()
        (tables / "supplies.csv").write_text("commodity;node;weight\nwater;port;1,250\nrice;port;30\n")
        self.assertRegex(self.refusal(tables),
                         r'row 2, column C \(weight\): "1,250" is ambiguous.*"decimal" of settings')
        self.assertIn('weight="1250"', (self.imported(tables, "--decimal", "point") / "commodities.xml").read_text())
        replace(tables / "settings.csv", ",,\n", ",comma,\n")
        self.assertIn('weight="1.250"', (self.imported(tables) / "commodities.xml").read_text())

    def test_an_ambiguous_date_likewise(self):
        tables = self.starter()
        replace(tables / "demands.csv", "2026-09-28", "10/11/2026")
        self.assertRegex(self.refusal(tables), r'may be 2026-11-10 or 2026-10-11; .*"dates" of settings')
        self.assertIn("2026-11-10", (self.imported(tables, "--dates", "day-first") / "commodities.xml").read_text())
        replace(tables / "settings.csv", ",,\n", ",,month-first\n")
        self.assertIn("2026-10-11", (self.imported(tables) / "commodities.xml").read_text())

    def test_missing_misnamed_and_doubled_tables(self):
        tables = self.starter()
        (tables / "links.csv").rename(tables / "link.csv")
        (tables / "Nodes.txt").write_text("id\n")
        message = self.refusal(tables)
        for expected in ("links.csv is missing", 'did you mean "links"', "Nodes.txt and nodes.csv are the same table"):
            self.assertIn(expected, message)


class Overwriting(Converting):
    def test_edited_tables_are_kept(self):
        tables = self.starter()
        self.derisk("init", tables)
        replace(tables / "demands.csv", "22.5", "23.5")
        (tables / "nodes.csv").unlink()
        before = contents(tables)
        for command in (["init", tables], ["export", EVERY_COLUMN, "--out", tables]):
            self.assertRegex(self.derisk(*command, code=2).stderr, "demands.csv: error: .*--force")
            self.assertEqual(contents(tables), before)

    def test_import_replaces_its_own_xml_until_that_is_edited(self):
        tables = self.starter()
        self.imported(tables)
        replace(tables / "demands.csv", "22.5", "23.5")
        goods = self.imported(tables) / "commodities.xml"
        replace(goods, "23.5", "24.5")
        self.derisk("import", tables, "--out", goods.parent, code=2)
        self.assertIn("24.5", goods.read_text())
        self.imported(tables, "--force")
        self.assertIn("23.5", goods.read_text())


class Running(Converting):
    def test_tables_run_as_their_xml_does(self):
        tables = self.starter()
        self.derisk("init", self.tmp / "xml", "--xml")
        direct, through_xml = self.solve(tables, work=0.2), self.solve(self.tmp / "xml", work=0.2, out="other")
        self.assertEqual(contents(direct / "plans"), contents(through_xml / "plans"))
        self.assertEqual(summary(direct)["plans"]["nominal"]["shortfall_penalty"], 0)
        self.check_plans(self.tmp / "xml", direct)

    def test_a_stray_table_does_not_hide_the_xml(self):
        self.derisk("init", self.tmp, "--xml")
        (self.tmp / "nodes.csv").write_text("notes\n")
        self.assertNotIn("nodes.csv", self.derisk("check", self.tmp).stderr)
