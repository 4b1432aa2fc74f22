"""Tables as spreadsheets save them, and writing that an interrupt cannot leave half done."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from . import GradingError

FORMULA = re.compile(r"['\s]*[=+@-]")  # a spreadsheet runs such text, unless an apostrophe comes first


def digest(value: object, length: int = 16) -> str:
    content = value if isinstance(value, bytes) else json.dumps(value, sort_keys=True).encode()
    return hashlib.sha256(content).hexdigest()[:length]


def write_whole(path: Path, content: bytes | str) -> None:
    draft = path.with_name(f"{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
        if path.exists():
            path.chmod(0o600)  # nbgrader leaves files read-only, and Windows will not replace those
        draft.replace(path)
    except OSError as error:
        raise GradingError(f"Cannot write {path}: {error.strerror}. If it is open, close it and run again.") from None


def as_csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([f"'{x}" if isinstance(x, str) and FORMULA.match(x) else x for x in row] for row in rows)
    return text.getvalue()


def read_table(path: Path) -> list[tuple[str, dict[str, str]]]:
    """Each row of a CSV or xlsx file: its place, for messages, and its text under lower-case headings."""
    try:
        content = path.read_bytes()
        grid = _workbook_rows(content) if content.startswith(b"PK") else _csv_rows(content)
    except Exception as error:  # a damaged workbook can raise almost anything
        raise GradingError(f"Cannot read {path} as CSV or xlsx: {getattr(error, 'strerror', error)}") from None
    rows = [(number, [value.strip() for value in row]) for number, row in enumerate(grid, 1) if "".join(row).strip()]
    headings = [heading.lower() for heading in rows[0][1]] if rows else []
    return [
        (f"{path.name}, row {number}", dict(zip(headings, row + [""] * len(headings), strict=False)))
        for number, row in rows[1:]
    ]


def _csv_rows(content: bytes) -> list[list[str]]:
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        from jssp_lesson.files.source import decode  # slow to import, and seldom needed

        text = decode(content, None)[0]
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    rows = csv.reader(io.StringIO(text, newline=None), delimiter=separator)
    return [[x.removeprefix("'") if FORMULA.match(x) else x for x in row] for row in rows]


def _workbook_rows(content: bytes) -> list[list[str]]:
    import openpyxl

    sheet = openpyxl.load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
    return [["" if x is None else str(x) for x in row] for row in sheet.iter_rows(values_only=True)]
