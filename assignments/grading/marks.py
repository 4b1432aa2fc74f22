"""Marks, comments and approvals that were typed into a spreadsheet, on their way to the gradebook."""

from pathlib import Path

from . import GradingError
from .downloads import folded
from .files import digest, read_table, write_whole
from .records import Book, Record
from .rows import Row, most, short_digest


def read_marks(book: Book, sheets: list[Path]) -> None:
    """From grades.csv if it was edited, and from other sheets. One bad row stops everything, so nothing is lost."""
    own = book.course / "grades.csv"
    is_edited = own.exists() and digest(own.read_bytes()) != book.sheet
    problems = []
    for sheet in [own] * is_edited + sheets:
        table = read_table(sheet)
        if table and not ("written_score" in table[0][1] and table[0][1].keys() & {"stamp", "student"}):
            problems.append(f"{sheet.name} needs the columns student, assignment and written_score.")
            continue
        for place, cells in table:
            try:
                _apply(book, cells, place)
            except GradingError as error:
                problems.append(f"{place}: {error}")
    if problems:
        raise GradingError("\n".join([*problems, "Nothing was changed. Correct the sheet, and run again."]))
    if is_edited:
        copy = book.course / "edited" / f"grades-{digest(own.read_bytes(), 8)}.csv"
        write_whole(copy, own.read_bytes())
        book.sheet = digest(own.read_bytes())
        print(f"Read written_score, comment and flagged from grades.csv. Any other edit is kept only in {copy}.")


def _apply(book: Book, cells: dict[str, str], place: str) -> None:
    text, comment = cells["written_score"], cells.get("comment", "")
    is_accepted = cells.get("flagged", "").lower() == "ok"
    if not (text or comment or is_accepted):  # a blank never erases anything
        return
    row = Row(book, _record_of(book, cells))
    _, answers, flags, *_ = row.stamp
    shown = cells.get("stamp", "").split("_")
    if len(shown) != len(row.stamp):  # a sheet of the marker's own making, or of version 1
        automatic = row.written[0].auto_score if row.written else None
        shown = [row.record.id, answers, flags, short_digest(automatic), short_digest("")]
    if is_accepted and shown[1:3] == [answers, flags]:
        row.record.accepted = [flag for flag in row.flags if any(flag in r for r in row.record.remarks.values())]
        for grade in row.outdated:
            grade.needs_manual_grade = False

    mark = _number(text) if text else None
    if mark is not None and _is_edit(mark, row.written_score, shown[3]):
        if len(row.written) != 1:
            raise GradingError("it has several written parts. Use Formgrader." if row.written else "it is not graded.")
        if not 0 <= mark <= most(row.written):
            raise GradingError(f"the mark {text} is not between 0 and {most(row.written):g}.")
        (grade,) = row.written
        grade.manual_score, grade.extra_credit, grade.needs_manual_grade = mark, None, shown[1] != answers
        book.db.flush()
        book.db.expire(grade)
    if comment and row.comment and _is_edit(comment, row.comment_text, shown[4]):
        row.comment.manual_comment = comment


def _is_edit(typed: object, now: object, shown: str) -> bool:
    if typed == now or short_digest(typed) == shown:
        return False
    if short_digest(now) != shown and now not in (None, ""):
        raise GradingError(f"it has {typed!r}, but {now!r} was entered elsewhere. Clear the cell to keep that one.")
    return True


def _number(text: str) -> float:
    try:
        return round(float(text.replace(",", ".")), 2)
    except ValueError:
        raise GradingError(f"the mark {text!r} is not a number. Remarks go under comment.") from None


def _record_of(book: Book, cells: dict[str, str]) -> Record:
    """By what a spreadsheet leaves alone, if possible: it drops the leading zeros of an ID, and rounds a long one."""
    student, assignment = folded(cells.get("student", "")), cells.get("assignment", "")
    same_assignment = [record for record in book.records if record.assignment == assignment]
    found = (
        [record for record in book.records if cells.get("stamp", "").startswith(f"{record.id}_")]
        or [record for record in same_assignment if cells.get("feedback", "").split("/")[1:2] == [record.student]]
        or [record for record in same_assignment if folded(record.student) == student]
        or [record for record in same_assignment if folded(record.student).lstrip("0") == student]
    )
    if len(found) != 1:
        raise GradingError(f"no single hand-in has the student {student!r} and the assignment {assignment!r}.")
    return found[0]
