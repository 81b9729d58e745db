"""Files that users keep: TOML as editors save it, and writing that never leaves half a file."""

import codecs
import os
import re
import tomllib
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from threadgauge.errors import InputError

T = TypeVar("T")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block ends without an error."""
    scratch = path.parent / f".{uuid.uuid4().hex[:12]}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}. Close it if it is open in another program, "
            "or choose another name or folder."
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def to_toml(value: object) -> str:
    import tomli_w

    return tomli_w.dumps(msgspec.to_builtins(value, builtin_types=(Decimal,)))


def write_toml(path: Path, value: object) -> None:
    with replacing(path) as scratch:
        scratch.write_text(to_toml(value), encoding="utf-8")


def from_plain(plain: Any, kind: type[T], where: str) -> T:
    """Check plain values against a type. `where` names their source in the message."""
    try:
        return msgspec.convert(plain, kind, strict=False)
    except msgspec.ValidationError as error:
        detail = str(error).replace("`$.", "`").replace("Object contains", "There is an").replace("Object m", "M")
        choices = _choices(kind, str(error).rpartition("`$")[2]) if detail.startswith("Invalid enum") else ""
        fix = f"Use one of {choices}" if choices else "Correct that entry"
        raise InputError(f"{where}: {detail.replace('Invalid enum', 'Unknown')}. {fix}.") from None


def _choices(kind: type, path: str) -> str:
    """The values that the entry at a path such as `.checks[0].method` may have."""
    from msgspec.inspect import type_info

    info: Any = type_info(kind)
    for name in re.findall(r"\.(\w+)", path):
        info = next((field.type for field in getattr(info, "fields", ()) if field.encode_name == name), None)
        while inner := getattr(info, "item_type", None) or getattr(info, "types", [None])[0]:  # a list, or optional
            info = inner
    return ", ".join(map(str, getattr(info, "values", None) or getattr(info, "cls", ())))


def from_toml(text: str, kind: type[T], where: str) -> T:
    try:
        return from_plain(tomllib.loads(text, parse_float=Decimal), kind, where)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{where} is not valid TOML: {error}. Text needs straight quotes, numbers a decimal point, "
            "and a Windows path single quotes."
        ) from None


def read_toml(path: Path, kind: type[T]) -> T:
    try:
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text, so its accents are ambiguous. Save it again as UTF-8.") from None
    return from_toml("\n".join(text.splitlines()), kind, str(path))
