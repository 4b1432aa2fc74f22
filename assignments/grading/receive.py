"""From each sender's files to one record for each assignment."""

from collections import Counter
from pathlib import Path

from . import GradingError
from .downloads import Sender, Upload, folded, uploads_in
from .filing import owner
from .notebooks import assignment_of, cells_of, lines_of, typed_id
from .records import CHECK, Book, Record, original_name


def receive(book: Book, download: Path, force: bool) -> list[Record]:
    """Take in what is new, and return the records that the download has a notebook for."""
    sent = uploads_in(download, book.templates)
    kinds = {u: assignment_of(cells_of(u.content), book.templates)[0] for uploads in sent.values() for u in uploads}
    for sender, (upload, *_) in [(s, uploads) for s, uploads in sent.items() if s.kind == "file"]:
        if not kinds[upload] and ".ipynb" not in upload.name.lower():
            print(f"Left out {upload.name}: it is not a notebook, and its name does not say whose it is.")
            del sent[sender]
    if not sent:
        raise GradingError(
            f"{download} has no hand-in. Give a download from Canvas or Moodle, or a folder for each ID."
        )
    counts = Counter(filter(None, kinds.values()))
    usual = next((name for name, count in counts.items() if 2 * count > counts.total()), "")

    received = []
    for sender, uploads in sent.items():
        others = [upload for upload in uploads if not kinds[upload]]
        recognised = sorted({kinds[upload] for upload in uploads} - {""})
        for assignment in recognised:
            versions = [upload for upload in uploads if kinds[upload] == assignment]
            received.append(_take(book, sender, assignment, versions, others, force))
        expected = {_named(book, upload) for upload in others} - {"", *recognised}
        for assignment in expected or ([] if recognised else [usual if others else ""]):
            _take_nothing(book, sender, assignment, others)
    busy = {record.sender.key for record in book.records if record.assignment}
    book.records = [record for record in book.records if record.assignment or record.sender.key not in busy]
    return received


def _named(book: Book, upload: Upload) -> str:
    return next((name for name in book.templates if name in upload.name.lower()), "")


def _record(book: Book, sender: Sender, assignment: str, typed: str = "") -> Record:
    """The sender's earlier record, perhaps from another route, such as a folder after Canvas. Or a new one."""
    known = owner(book.roster, sender)
    for record in (record for record in book.records if record.assignment == assignment):
        if record.sender.kind == sender.kind:
            # Any number of students can send a file of one name.
            if record.sender.key == sender.key and (sender.kind != "file" or folded(record.typed) == folded(typed)):
                return record
        elif known and folded(known) == folded(owner(book.roster, record.sender)):
            return record
    book.records.append(Record(sender, assignment))
    return book.records[-1]


def _take(book: Book, sender: Sender, name: str, versions: list[Upload], others: list[Upload], force: bool) -> Record:
    given = lines_of(book.templates[name])
    work = {upload: lines_of(cells_of(upload.content)) - given for upload in versions}
    is_whole = {upload: assignment_of(cells_of(upload.content), book.templates)[1] > 0.5 for upload in versions}
    chosen = max(versions, key=lambda u: (is_whole[u], len(work[u]) > 1, u.order, len(work[u])))
    rivals = [upload for upload in versions if is_whole[upload] == is_whole[chosen] and work[upload] - work[chosen]]
    others = [*others, *(upload for upload in versions if is_whole[upload] != is_whole[chosen])]

    typed = typed_id(cells_of(chosen.content))
    record = _record(book, sender, name, typed)
    if original_name(record, chosen.content) in record.originals[:-1] and not force:
        print(f"Left out {sender.label}'s {name}: a later version has been graded. --force goes back to this one.")
        return record
    if [original_name(record, chosen.content)] != record.originals[-1:]:
        book.keep_original(record, chosen.content)
    remarks = ["Canvas marks it late."] if chosen.late else []
    if rivals:
        remarks.append(f"{CHECK}more than one notebook. Graded {chosen.name}, and not {_listed(rivals)}.")
    if (named := _named(book, chosen)) not in ("", name):
        remarks.append(f"{CHECK}the file is named as {named}, and was graded as the {name} that it holds.")
    if others:
        remarks.append(f"Also handed in: {_listed(others)}.")
    record.sender, record.typed, record.has_attachments = sender, typed, bool(others)
    record.remarks |= {"files": remarks, "unreadable": []}
    return record


def _take_nothing(book: Book, sender: Sender, assignment: str, files: list[Upload]) -> None:
    record = _record(book, sender, assignment)
    why = "; ".join(f"{upload.name} {_fault(upload)}" for upload in files[:5])
    if not files:
        remark = "Nothing was handed in."
    elif record.originals:
        remark = f"{CHECK}the marks are those of an earlier notebook, because {why}."
    else:
        remark = f"{CHECK}not graded, because {why}. Ask for the assignment's .ipynb file."
    record.remarks["unreadable"] = [remark]


def _fault(upload: Upload) -> str:
    if cells_of(upload.content):
        return "is a notebook, but not one of the assignments"
    if upload.name.lower().endswith((".ipynb", ".zip")):
        return "is damaged" if upload.content else "is empty or could not be read"
    return "is not a notebook"


def _listed(uploads: list[Upload]) -> str:
    return ", ".join(upload.name for upload in uploads[:5]) + (f" and {len(uploads) - 5} more" if uploads[5:] else "")
