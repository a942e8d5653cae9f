"""Workbooks made from text, with the formats, lines and mergers that a spreadsheet would save."""

import csv
import re
import zipfile
from xml.sax.saxutils import escape, quoteattr

OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def relations(*targets):
    return "<Relationships>" + "".join(f'<Relationship Id="r{i}" Type="{OFFICE}/{kind}" Target="{target}"/>'
                                       for i, (kind, target) in enumerate(targets)) + "</Relationships>"


def cell_xml(address, text, styles):
    """~ strikes a cell out, {…} gives its format, and @ starts a date as Excel's Strict files spell it."""
    struck, value, code = re.fullmatch(r"(~?)(.*?)(?:\{(.*)\})?", text, re.DOTALL).groups()
    styles.append((code or "General", bool(struck)))
    start = f'<c r="{address}" s="{len(styles) - 1}"'
    if value.startswith("@"):
        return f'{start} t="d"><v>{value[1:]}</v></c>'
    if re.fullmatch(r"-?[\d.]+", value):
        return f"{start}><v>{value}</v></c>"
    return f'{start} t="inlineStr"><is>{value if value.startswith("<r>") else f"<t>{escape(value)}</t>"}</is></c>'


def sheet_xml(text, styles):
    """A line that starts with ! is hidden, and one such as =A2:B3 merges cells."""
    lines = text.splitlines()
    mergers = "".join(f'<mergeCell ref="{line[1:]}"/>' for line in lines if line.startswith("="))
    rows = ""
    for number, line in enumerate((line for line in lines if not line.startswith("=")), 1):
        cells = next(csv.reader([line.lstrip("!").replace(r"\,", "\1")], quoting=csv.QUOTE_NONE), [])
        rows += f'<row r="{number}" hidden="{int(line.startswith("!"))}">' + "".join(
            cell_xml(f"{chr(65 + i)}{number}", cell.replace("\1", ","), styles) for i, cell in enumerate(cells) if cell)
        rows += "</row>"
    return f"<worksheet><sheetData>{rows}</sheetData><mergeCells>{mergers}</mergeCells></worksheet>"


def styles_xml(styles):
    formats = "".join(f'<numFmt numFmtId="{200 + i}" formatCode={quoteattr(code)}/>'
                      for i, (code, _) in enumerate(styles))
    cells = "".join(f'<xf numFmtId="{200 + i}" fontId="{int(struck)}"/>' for i, (_, struck) in enumerate(styles))
    return (f'<styleSheet><numFmts>{formats}</numFmts><fonts><font><strike val="false"/></font><font><strike/></font>'
            f"</fonts><cellXfs>{cells}</cellXfs><dxfs><dxf><font><strike/></font></dxf></dxfs></styleSheet>")


def parts_of(sheets):
    """`sheets` has each one's cells with commas between them; a comma within a cell has a backslash."""
    styles = []
    parts = {f"xl/{i}.xml": sheet_xml(text, styles) for i, text in enumerate(sheets.values())}
    names = "".join(f'<sheet name={quoteattr(name)} id="r{i}"/>' for i, name in enumerate(sheets))
    targets = [("worksheet", f"{i}.xml") for i in range(len(sheets))] + [("styles", "styles.xml")]
    return parts | {"_rels/.rels": relations(("officeDocument", "xl/workbook.xml")),
                    "xl/_rels/workbook.xml.rels": relations(*targets),
                    "xl/workbook.xml": f"<workbook><sheets>{names}</sheets></workbook>",
                    "xl/styles.xml": styles_xml(styles)}


def write_parts(path, parts):
    with zipfile.ZipFile(path, "w") as book:
        for name, text in parts.items():
            book.writestr(name, text)
    return path
