"""Putting a file into the log with its lot, and getting it out again."""

import hashlib
from pathlib import Path
from typing import TYPE_CHECKING

from threadgauge.errors import InputError
from threadgauge.ledger.attachments import Attachment, Content, attachments, content_of, find_attachment
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.records import RecordKind, entry
from threadgauge.local.files import replacing
from threadgauge_db import Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log

LARGEST_ATTACHMENT = 20_000_000
_PIECE = 96_000  # bytes a record, so that a page of a thousand records stays in memory


def attach(log: "Log", lot: str, path: Path, operator: str, note: str = "") -> tuple[Record, Attachment]:
    """The same bytes twice in one lot add nothing. A closed lot takes attachments too."""
    data = _read(path)
    pieces = [data[start : start + _PIECE] for start in range(0, len(data), _PIECE)]
    name = path.name.encode(errors="replace").decode()
    attachment = Attachment(name, hashlib.sha256(data).hexdigest(), len(data), len(pieces), note.strip())
    with log.writing():
        lot = LotState.read(log, lot).name
        for record, earlier in attachments(log, lot):
            if earlier.sha256 == attachment.sha256:
                return record, earlier
        record = log.append(entry(RecordKind.ATTACHMENT, attachment, lot=lot, operator=operator))
        log.extend(entry(RecordKind.CONTENT, Content(piece)) for piece in pieces)
    return record, attachment


def _read(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(f"There is no file {path}. Check its name and folder.")
        with path.open("rb") as file:
            data = file.read(LARGEST_ATTACHMENT + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. If another program has it open, close it.") from None
    if not data:
        raise InputError(f"{path.name} is empty. Save it again, and attach that.")
    if len(data) > LARGEST_ATTACHMENT:
        raise InputError(f"{path.name} is over {LARGEST_ATTACHMENT // 10**6} MB. Scan it more coarsely, or split it.")
    return data


def extract(log: "Log", lot: str, wanted: str, output: Path | None) -> Path:
    """Write an attachment as a new file: `output`, or its own name in that folder or the working one."""
    record, attachment = find_attachment(log, LotState.read(log, lot).name, wanted)
    own = attachment.file.replace("\\", "/").rpartition("/")[2]
    path = output if output and not output.is_dir() else (output or Path()) / own
    if path.exists():
        raise InputError(f"{path} exists already, and is never written over. Give --output another name.")
    data = content_of(log, record, attachment)
    with replacing(path) as scratch:
        scratch.write_bytes(data)
    return path
