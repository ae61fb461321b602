"""The two workbooks that are plain XML: OpenDocument's ods, and Excel 2003's, which web sites often name .xls.

Both are read here, since calamine drops an ods cell's % sign and leading zeros, and does not read the other.
"""

import datetime
import re
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from fwi.core import limits
from fwi.tables.books.shown import CELL_CHARACTERS, SHEET_ROWS, BookSheet, Merge, shown

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text", "style")
)
_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"

# Cells or rows, each with how many times it stands in a row. Empty ones are repeated by the million.
Runs = list[tuple[str, int]]
RowRuns = list[tuple[Runs, int]]


def _expanded(rows: RowRuns) -> Iterator[list[str]]:
    for cells, times in rows:
        while cells and not cells[-1][0]:
            cells.pop()
        row: list[str] = []
        for text, count in cells:
            row += [text] * min(count, limits.TABLE_COLUMNS + 1 - len(row))
        for _ in range(min(times, SHEET_ROWS)):
            yield list(row)


def _sheet(title: str, visible: bool, rows: RowRuns, merges: list[Merge]) -> BookSheet:
    while rows and not any(text for text, _ in rows[-1][0]):
        rows.pop()
    return BookSheet(title, visible, partial(_expanded, rows), merges)


def _moment(text: str) -> str:
    return shown(datetime.datetime.fromisoformat(text))


def ods_sheets(content: IO[bytes]) -> list[BookSheet]:
    """From an ods file's content.xml."""
    sheets, hidden, top = [], set(), 0
    rows: RowRuns = []
    merges: list[Merge] = []
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-row":
            cells, left = [], 0
            for cell in element:
                down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
                if down * across > 1:
                    merges.append(Merge(top, left, top + down - 1, left + across - 1))
                text = _ods_text(cell) if cell.tag == f"{_TABLE}table-cell" else ""
                cells.append((text, int(cell.get(f"{_TABLE}number-columns-repeated", 1))))
                left += cells[-1][1]
            rows.append((cells, int(element.get(f"{_TABLE}number-rows-repeated", 1))))
            top += rows[-1][1]
            element.clear()
        elif element.tag == f"{_TABLE}table":
            visible = element.get(f"{_TABLE}style-name") not in hidden
            sheets.append(_sheet(element.get(f"{_TABLE}name", ""), visible, rows, merges))
            rows, merges, top = [], [], 0
    return sheets


def _ods_text(cell: Element) -> str:
    kind = cell.get(f"{_OFFICE}value-type")
    text = "\n".join(_paragraph(part) for part in cell.findall(f"{_TEXT}p"))
    if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", text) and cell.get(f"{_TABLE}formula"):
        return text if text[0] == "#" else "#VALUE!"
    if kind in ("float", "currency", "percentage"):
        value = float(cell.attrib[f"{_OFFICE}value"])
        if kind == "percentage" or text.endswith("%"):
            return shown(value, "0%" if kind == "percentage" else '0"%"')
        return shown(value, "0" * len(text) if re.fullmatch("0[0-9]+", text) else "")
    if kind == "date":
        return _moment(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "boolean":
        return cell.attrib[f"{_OFFICE}boolean-value"].upper()
    return text or cell.get(f"{_OFFICE}string-value", "")


def _paragraph(element: Element) -> str:
    pieces, length = [element.text or ""], 0
    for part in element:
        if part.tag == f"{_TEXT}s":
            pieces.append(" " * min(int(part.get(f"{_TEXT}c", 1)), 100))
        else:
            pieces.append({f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(part.tag) or _paragraph(part))
        pieces.append(part.tail or "")
        if (length := length + len(pieces[-1]) + len(pieces[-2])) > CELL_CHARACTERS:
            break
    return "".join(pieces)


def excel_xml_sheets(content: IO[bytes]) -> list[BookSheet]:
    """From an "XML Spreadsheet 2003"."""
    sheets, formats, top = [], {}, 0
    rows: RowRuns = []
    merges: list[Merge] = []
    for _, element in iterparse(content):
        if element.tag == f"{_EXCEL}Style":
            for part in element.findall(f"{_EXCEL}NumberFormat"):
                formats[element.get(f"{_EXCEL}ID")] = part.get(f"{_EXCEL}Format", "").replace("Percent", "0%")
        elif element.tag == f"{_EXCEL}Row":
            skipped = max(0, int(element.get(f"{_EXCEL}Index", 0)) - 1 - top)
            top += skipped
            cells, width, left = [], 0, 0
            for cell in element.findall(f"{_EXCEL}Cell"):
                left = max(left, int(cell.get(f"{_EXCEL}Index", 0)) - 1)
                cells += [("", left - width), (_excel_text(cell, formats.get(cell.get(f"{_EXCEL}StyleID"), "")), 1)]
                down, across = (int(cell.get(f"{_EXCEL}Merge{way}", 0)) for way in ("Down", "Across"))
                if down or across:
                    merges.append(Merge(top, left, top + down, left + across))
                width, left = left + 1, left + 1 + across
            rows += [([], skipped), (cells, 1)]
            top += 1
            element.clear()
        elif element.tag == f"{_EXCEL}Worksheet":
            visible = "Hidden" not in element.findtext(".//{*}Visible", "")
            sheets.append(_sheet(element.get(f"{_EXCEL}Name", ""), visible, rows, merges))
            rows, merges, top = [], [], 0
    return sheets


def _excel_text(cell: Element, number_format: str) -> str:
    data = cell.find(f"{_EXCEL}Data")
    text = "" if data is None else "".join(data.itertext())
    kind = data.get(f"{_EXCEL}Type") if data is not None and text else None
    if kind == "Number":
        return shown(float(text), number_format)
    if kind == "Boolean":
        return shown(text != "0")
    return _moment(text) if kind == "DateTime" else text
