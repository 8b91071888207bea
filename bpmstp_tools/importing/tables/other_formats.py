"""Formats of text that are no tables, and that could be misread as one."""

import re

from ...model.errors import InputError
from ..job_shops.formats import is_job_shop

# How each begins.
_BEGINNINGS = {
    r"UNA[^\w\s]{3}|UN[BH]\+": "an EDIFACT message",
    r"ISA([^\w\s])\d\d\1|ST\*\d{3}\*": "an X12 (EDI) message",
    r"EDI_DC40": "an SAP IDoc",
    r"BEGIN:VCALENDAR": "an iCalendar file",
    r"ERMHDR\t": "a Primavera XER file",
    r"MPX[,;]Microsoft": "a Microsoft Project MPX file",
    r"\*{20,}\s+file with basedata": "a PSPLIB project",
    r"ID;P(?:WXL|CALC|SCALC)": "a SYLK spreadsheet",
    r"TABLE\s+0,1\s": "a DIF spreadsheet",
    r"\{\\rtf": "an RTF document",
    r"(?i:(?:--[^\n]*+\s+)*+(?:create table|insert into|begin transaction|pragma) )": "an SQL script",
    r"(?i:<!doctype html|(?:<[^>]*>\s*){0,3}<(?:html|table)[\s>])": "a web page (HTML)",
    r"<(?s:.*)schemas-microsoft-com:office:spreadsheet": "an XML spreadsheet of Excel 2003",
}
# The type of an EDIFACT message, such as MSCONS.
_MESSAGE_TYPE = re.compile(r"UNH\W[^+']*\W([A-Z]{6})\W")


def refuse_other_formats(text: str, label: str) -> None:
    head = text[:4096].lstrip()
    for beginning, name in _BEGINNINGS.items():
        if re.match(beginning, head):
            kind = f" ({found[1]})" if (found := _MESSAGE_TYPE.search(head)) else ""
            raise InputError(f"{label}: this is {name}{kind}, which is not read; give the table as CSV or xlsx")
    if is_job_shop(text):
        raise InputError(f"{label}: this is a job shop, not a table; give it with --shop, in place of --jobs")
