"""What a spreadsheet shows and the workbook library leaves out: errors, units and times in formats, hidden rows.

openpyxl is not used for this, as it refuses a whole workbook for a faulty fill, colour or font.
Like sheet_reader.py, which loads it, this imports nothing of the package. Rows and columns count from 0.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

Cell = tuple[int, int]
# The unit that a format shows, and what it divides the number by.
Unit = tuple[str, int]
NOT_CALCULATED = "#NOT CALCULATED!"
SCALED = "a number format shows values in thousands"
# The text in a number format: quoted, escaped, or a currency. The rest are colours, padding and digits.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|([$€£¥ /])')
_SHOWN_UNIT = re.compile(r"[^\d]*?[-+]?[\d.,\s']+(.*)", re.DOTALL)
# The built-in number format m/d/yy h:mm.
_DATE_AND_TIME = "22"
# Each comma after the digits shows the number in thousands.
_SCALING = re.compile(r"[0#?]\.?(,+)(?![,0#?])")
# These only stand for the scale, as in 15k.
_SCALE_WORDS = "k", "m", "mn", "mio", "tsd"
# A repeat beyond this only pads a sheet to its edge.
_MOST_REPEATS = 10_000


@dataclass
class Looks:
    """`texts` replace the library's values, and `units` follow its numbers. `merged` has first and last cells.

    `timed` are cells that show a time of day, of which the library drops 00:00.
    """

    texts: dict[Cell, str] = field(default_factory=dict)
    units: dict[Cell, Unit] = field(default_factory=dict)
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
    formats: list[str] = []
    if "xl/styles.xml" in archive.namelist():
        styles = fromstring(archive.read("xl/styles.xml"))
        codes = {one.get("numFmtId"): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/{*}numFmt")}
        codes.setdefault(_DATE_AND_TIME, "m/d/yy h:mm")
        formats = [codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        path = posixpath.normpath(posixpath.join("/xl", paths.get(_attribute(sheet, "id"), ""))).lstrip("/")
        if path in archive.namelist():
            yield sheet.get("name", ""), _office_open_sheet(archive.open(path), formats)


def _office_open_sheet(file: IO[bytes], formats: list[str]) -> Looks:
    units = {str(style): unit for style, code in enumerate(formats) if (unit := _unit_in_format(code)) != ("", 1)}
    timed = {str(style) for style, code in enumerate(formats) if "h" in _LITERAL.sub("", code).lower()}
    looks, row = Looks(), -1
    for _, element in iterparse(file):
        if not element.tag.endswith("}row"):
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if element.get("hidden") in ("1", "true"):
            looks.hidden.append(row)
        for cell in element:
            letters, style = cell.get("r", "").rstrip("0123456789"), cell.get("s", "")
            column = _column(letters) if letters else column + 1
            parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
            if cell.get("t") == "e":
                looks.texts[row, column] = parts.get("v") or "#VALUE!"
            elif "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
                looks.texts[row, column] = NOT_CALCULATED
            elif style in units:
                looks.units[row, column] = units[style]
            elif style in timed:
                looks.timed.add((row, column))
        element.clear()
    return looks


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1])) - 1


def _unit_in_format(code: str) -> Unit:
    positive = re.match(r'(?:"[^"]*"|\\.|[^;])*', code)
    first = positive[0] if positive else ""
    digits = _LITERAL.sub("", first).lower().replace("general", "")
    if re.search("[ymdhs]", digits):
        return "", 1
    unit = "".join("".join(parts) for parts in _LITERAL.findall(first)).strip(" ()-")
    scale = 1000 ** len(commas[1]) if (commas := _SCALING.search(digits)) else 1
    if scale > 1 and unit.lower().rstrip(".") in _SCALE_WORDS:
        return "", scale
    # Text before the number, as in "Order "0, is no unit, unless it is money.
    is_unit = not re.match(r'\s*"[^"]*[^\W\d]{4}', first) and re.search(r"[^\W\d]|[$€£¥%]", unit)
    return unit if is_unit else "", scale


def _open_document(archive: zipfile.ZipFile) -> Iterator[tuple[str, Looks]]:
    looks, row = Looks(is_open_document=True), 0
    is_scaled = "styles.xml" in archive.namelist() and b"display-factor" in archive.read("styles.xml")
    for _, element in iterparse(archive.open("content.xml")):
        is_scaled = is_scaled or (element.tag.endswith("}number") and bool(_attribute(element, "display-factor")))
        if is_scaled and looks.units:
            raise SystemExit(SCALED)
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
                looks.units[row, at] = shown[1].strip(), 1
        column += repeats
