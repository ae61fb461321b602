"""Every kind of workbook gives the text that a spreadsheet shows."""

import datetime
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from fwi.core.errors import InputError
from fwi.tables.spreadsheet import xlsx_bytes
from fwi.tables.table import Context, open_sheet

HEADER = ["group", "code", "share", "day", "count"]
SHOWN = [["Île", "007", "45%", "1990-02-01", "1.5"], ["Île", "012", "100%", "2026-09-01 10:30:00", "#VALUE!"]]


def xlsx():
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (["Spring assembly"], [], HEADER):
        sheet.append(row)
    sheet.append(["Île", 7, 0.45, datetime.date(1990, 2, 1), 1.5])
    sheet.append([None, 12, 1, datetime.datetime(2026, 9, 1, 10, 30), "#VALUE!"])
    for cell, number_format in {"B4": "000", "B5": "000", "C4": "0%", "C5": "0.0%"}.items():
        sheet[cell].number_format = number_format
    sheet.merge_cells("A1:E1")
    sheet.merge_cells("A4:A5")
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xls():
    return (Path(__file__).parent / "workbooks" / "formats.xls").read_bytes()


def ods_cell(text, attributes='o:value-type="string"'):
    return f"<t:table-cell {attributes}><x:p>{text}</x:p></t:table-cell>"


def ods_of(rows):
    spaces = {"o": "office", "t": "table", "x": "text"}
    declared = " ".join(f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{spaces[key]}:1.0"' for key in spaces)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", f'<o:document {declared}><t:table t:name="A">{rows}</t:table></o:document>')
    return packed.getvalue()


def ods():
    padding = '<t:table-cell t:number-columns-repeated="16000"/>'
    rows = [
        ods_cell("Spring<x:s/>assembly", 't:number-columns-spanned="5"'),
        "",
        "".join(map(ods_cell, HEADER)),
        ods_cell("Î<x:span>le</x:span>", 't:number-rows-spanned="2"')
        + ods_cell("007", 'o:value-type="float" o:value="7"')
        + ods_cell("45 %", 'o:value-type="percentage" o:value="0.45"')
        + ods_cell("01.02.90", 'o:value-type="date" o:date-value="1990-02-01"')
        + ods_cell("1,50", 'o:value-type="float" o:value="1.5"'),
        "<t:covered-table-cell/>"
        + ods_cell("012", 'o:value-type="float" o:value="12"')
        + ods_cell("100%", 'o:value-type="percentage" o:value="1"')
        + ods_cell("10:30", 'o:value-type="date" o:date-value="2026-09-01T10:30:00"')
        + ods_cell("Err:502", 't:formula="of:=A1" o:value-type="float" o:value="0"'),
    ]
    empty = f'<t:table-row t:number-rows-repeated="1048000">{padding}</t:table-row>'
    return ods_of("".join(f"<t:table-row>{row}{padding}</t:table-row>" for row in rows) + empty)


def excel_xml():
    def cell(text, kind="String", more=""):
        return f'<Cell {more}><Data ss:Type="{kind}">{text}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    code, share = 'ss:Index="2" ss:StyleID="code"', 'ss:StyleID="share"'
    return f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
        <Style ss:ID="code"><NumberFormat ss:Format="000"/></Style>
        <Style ss:ID="share"><NumberFormat ss:Format="Percent"/></Style></Styles><Worksheet ss:Name="A"><Table>
        <Row>{cell("Spring assembly", more='ss:MergeAcross="4"')}</Row>
        <Row ss:Index="3">{"".join(map(cell, HEADER))}</Row>
        <Row>{cell("Île", more='ss:MergeDown="1"')}{cell(7, "Number", code)}{cell(0.45, "Number", share)}
        {cell("1990-02-01T00:00:00.000", "DateTime")}{cell(1.5, "Number")}</Row>
        <Row>{cell(12, "Number", code)}{cell(1, "Number", share)}
        {cell("2026-09-01T10:30:00.000", "DateTime")}{cell("#VALUE!", "Error")}</Row>
        </Table></Worksheet></Workbook>""".encode()


@pytest.mark.parametrize("make", [xlsx, xls, ods, excel_xml])
def test_zeros_percentages_dates_failures_and_merged_cells(write, make):
    table = open_sheet(write("book", make()), Context()).table()
    assert (table.header, table.rows, table.numbers) == (HEADER, SHOWN, [4, 5])


@pytest.mark.parametrize("make", [xls, ods, excel_xml])
def test_a_damaged_workbook_gives_a_table_or_a_message(write, make):
    rng, whole, refused = random.Random(1), make(), 0
    for _ in range(100):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.choice([0, 1, 127, 255])
        try:
            open_sheet(write("book", bytes(data[: rng.choice([None, None, len(data) // 2])])), Context())
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize("text", ["a" * 200_000, "a" * 5_000_000, "a</t></r><r><t>" * 400_000], ids=len)
def test_a_small_workbook_with_a_huge_cell_is_refused(write, text):
    source = zipfile.ZipFile(io.BytesIO(xlsx()))
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for part in source.namelist():
            archive.writestr(part, source.read(part).replace(b"<t>code</t>", f"<r><t>{text}</t></r>".encode()))
    in_ods = ods_of(f"<t:table-row>{ods_cell(text.replace('</t></r><r><t>', '<x:s/>'))}</t:table-row>")
    for data in (packed.getvalue(), in_ods):
        with pytest.raises(InputError, match="has a cell past the limit"):
            open_sheet(write("book", data), Context())


def test_a_cell_repeated_without_end_is_refused(write):
    cell = ods_cell("a", 't:number-columns-repeated="999999999"')
    with pytest.raises(InputError, match="past the limit"):
        open_sheet(write("book", ods_of(f"<t:table-row>{cell}</t:table-row>")), Context())


def test_text_is_written_as_text():
    rows = [["=1+1", 2], ["007", 0.5], ["#N/A", None], ["a\x00b", ""]]
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"a/b": (["=id", "n"], rows), "Empty": (["x"], [])})))
    assert book.sheetnames == ["a b", "Empty"]
    assert [cell.data_type for cell in book["a b"]["A"]] == ["s"] * 5
    assert list(book["a b"].values) == [("=id", "n"), ("=1+1", 2), ("007", 0.5), ("#N/A", None), ("a\ufffdb", None)]
