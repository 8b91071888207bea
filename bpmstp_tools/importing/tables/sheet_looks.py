"""What a spreadsheet shows and the workbook library leaves out: errors, units and times in formats, hidden rows.

Like sheet_reader.py, which loads it, this imports nothing of the package. Rows and columns count from 0.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, fromstring, iterparse

Cell = tuple[int, int]
NOT_CALCULATED = "#NOT CALCULATED!"
# The text in a number format: quoted, escaped, or a currency. The rest are colours, padding and digits.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$€£¥ /])')
_SHOWN_UNIT = re.compile(r"[^\d]*?[-+]?[\d.,\s']+(.*)", re.DOTALL)
# The built-in number format m/d/yy h:mm, and the attributes of a cell that holds a whole number of days.
_DATE_AND_TIME = "22"
_WHOLE_CELL = re.compile(
    rb"<(?:\w+:)?c ([^>]*)>(?:</?(?:\w+:)?f\b[^>]*>[^<]*){0,2}<(?:\w+:)?v>(?:\d+(?:\.0*)?|[-\d]+T00:00:00Z?)<"
)
# A repeat beyond this only pads a sheet to its edge.
_MOST_REPEATS = 10_000


@dataclass
class Looks:
    """`texts` replace the library's values, and `units` follow its numbers. `merged` has first and last cells.

    `timed` are cells that show a time of day, of which the library drops 00:00.
    """

    texts: dict[Cell, str] = field(default_factory=dict)
    units: dict[Cell, str] = field(default_factory=dict)
    timed: set[Cell] = field(default_factory=set)
    hidden: list[int] = field(default_factory=list)
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    # The library refuses to look for the merged cells of such a sheet.
    is_open_document: bool = False


def looks_of(data: bytes) -> dict[str, Looks]:
    """By the sheet's name. An xls or xlsb file gives nothing."""
    found: dict[str, Looks] = defaultdict(Looks)
    if zipfile.is_zipfile(io.BytesIO(data)):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "content.xml" in archive.namelist():
            found.update(_open_document(archive))
        elif "xl/workbook.xml" in archive.namelist():
            found.update(_office_open(archive))
    return found


def _attribute(element: Element, name: str, default: str = "") -> str:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), default)


def _office_open(archive: zipfile.ZipFile) -> Iterator[tuple[str, Looks]]:
    paths = {one.get("Id"): one.get("Target", "") for one in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    units: dict[str, str] = {}
    timed: set[str] = set()
    if "xl/styles.xml" in archive.namelist():
        styles = fromstring(archive.read("xl/styles.xml"))
        codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(style.get("numFmtId"), "")
            if unit := _unit_in_format(code):
                units[str(index)] = unit
            if style.get("numFmtId") == _DATE_AND_TIME or "h" in _LITERAL.sub("", code).lower():
                timed.add(str(index))
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        path = posixpath.normpath(posixpath.join("/xl", paths.get(_attribute(sheet, "id"), ""))).lstrip("/")
        if path in archive.namelist():
            text = archive.read(path)
            # Most sheets have none of these, and need no second reading.
            has_more = units or re.search(rb"t=.e.[ >]|hidden=|<(\w+:)?f[ >]", text)
            looks = _office_open_sheet(text, units) if has_more else Looks()
            for attributes in _WHOLE_CELL.findall(text) if timed else ():
                found = dict(re.findall(r"(\w+)=.(\w+)", attributes.decode()))
                if found.get("s") in timed and (place := re.fullmatch(r"([A-Z]+)(\d+)", found.get("r", ""))):
                    looks.timed.add((int(place[2]) - 1, _column(place[1])))
            yield sheet.get("name", ""), looks


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def _unit_in_format(code: str) -> str:
    positive = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    first = positive[0] if positive else ""
    if re.search("[ymdhs]", _LITERAL.sub("", first).lower().replace("general", "")):
        return ""
    unit = "".join("".join(parts) for parts in _LITERAL.findall(first)).strip(" ()-")
    # Text before the number, as in "Order "0, is no unit, unless it is money.
    return unit if not re.match(r'\s*"[^"]*[^\W\d]{4}', first) and re.search(r"[^\W\d]|[$€£¥]", unit) else ""


def _office_open_sheet(text: bytes, units: dict[str, str]) -> Looks:
    looks, row = Looks(), -1
    for _, element in iterparse(io.BytesIO(text)):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            looks.hidden.append(row)
        for cell in element:
            letters = cell.get("r", "").rstrip("0123456789")
            column = _column(letters) if letters else column + 1
            parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
            if cell.get("t") == "e":
                looks.texts[row, column] = parts.get("v") or "#VALUE!"
            elif "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
                looks.texts[row, column] = NOT_CALCULATED
            elif cell.get("s") in units:
                looks.units[row, column] = units[cell.get("s", "")]
        element.clear()
    return looks


def _open_document(archive: zipfile.ZipFile) -> Iterator[tuple[str, Looks]]:
    looks, row = Looks(is_open_document=True), 0
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag.endswith("}table"):
            yield _attribute(element, "name"), looks
            looks, row = Looks(is_open_document=True), 0
        elif element.tag.endswith("}table-row"):
            repeats = int(_attribute(element, "number-rows-repeated", "1"))
            for again in range(repeats if repeats <= _MOST_REPEATS else 0):
                _note_row(looks, element, row + again)
            row += repeats
            element.clear()


def _note_row(looks: Looks, element: Element, row: int) -> None:
    if _attribute(element, "visibility") in ("collapse", "filter"):
        looks.hidden.append(row)
    column = 0
    for cell in element:
        repeats, text = (
            int(_attribute(cell, "number-columns-repeated", "1")),
            "".join(it for p in cell for it in p.itertext()),
        )
        kinds = {value for key, value in cell.items() if key.endswith("}value-type")}
        rows = int(_attribute(cell, "number-rows-spanned", "1"))
        if rows > 1:
            looks.merged.append(((row, column), (row + rows - 1, column)))
        for at in range(column, column + min(repeats, _MOST_REPEATS) if text else 0):
            if "error" in kinds or (_attribute(cell, "formula") and re.match(r"#[A-Z/0]+[!?]?$|Err:\d+$", text)):
                looks.texts[row, at] = text
            elif "date" in kinds and ":" in text:
                looks.timed.add((row, at))
            elif "float" in kinds and (shown := _SHOWN_UNIT.fullmatch(text)) and re.fullmatch(r"[^\d%]+", shown[1]):
                looks.units[row, at] = shown[1].strip()
        column += repeats
