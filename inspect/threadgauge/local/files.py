"""Files that users keep: TOML as editors save it, and writing that never leaves half a file."""

import codecs
import os
import re
import sys
import tomllib
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from itertools import accumulate, chain
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import msgspec

from threadgauge import sizes
from threadgauge.errors import InputError

T = TypeVar("T")

# TOML's four kinds of string, and comments. One that is never closed matches too, so that no search starts over.
_QUOTED = re.compile(
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|"(?:\\.|[^"\\\n])*+"?|' r"'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*", re.DOTALL
)


def expanded(path: str | Path) -> Path:
    """A path with the home folder in place of a leading ~."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        raise InputError(
            f"The path {path} begins with the home folder of a user who is not known here. "
            "Write ~/ for your own, or give the whole path."
        ) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block ends without an error."""
    scratch = path.parent / f".threadgauge-{uuid.uuid4().hex[:12]}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(path.parent)
        with scratch.open("xb") as held:
            with suppress(OSError):  # some disks have no locks
                _lock(held)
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


def _clear_abandoned(folder: Path) -> None:
    """Delete the scratch files of programs that were killed. Those in use are locked or, on Windows, open."""
    for path in folder.glob(".threadgauge-" + "[0-9a-f]" * 12 + "*"):
        with suppress(OSError):
            with path.open("r+b") as file:
                _lock(file)
            path.unlink()


def _lock(file: BinaryIO) -> None:
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def to_toml(value: object) -> str:
    import tomli_w

    return tomli_w.dumps(msgspec.to_builtins(value, builtin_types=(Decimal,)))


def write_toml(path: Path, value: object) -> None:
    text = to_toml(value)
    if line := next((line for line in text.splitlines() if re.search("[\ud800-\udfff]", line)), None):
        raise InputError(
            f"Nothing was saved: the entry {line.partition('=')[0].strip()!a} has bytes that are not UTF-8 text. "
            "Type it again, in a terminal that is set to UTF-8."
        )
    sizes.require_count(len(text.encode()), sizes.LARGEST_TOML, str(path), "bytes")  # or it could not be read again
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def from_plain(plain: dict[str, Any], kind: type[T], where: str) -> T:
    """Check plain values against a type. `where` names their source in the message."""
    for name, entry in plain.items():
        sizes.require_size(entry, f"{where}: `{name[:40]}`")
    try:
        value = msgspec.convert(plain, kind, strict=False)
        sizes.require_size(msgspec.to_builtins(value, builtin_types=(Decimal,)), where)  # numbers that were in quotes
        return value
    except ArithmeticError:
        raise _endless(where) from None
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


def _endless(where: str) -> InputError:
    return InputError(f"{where} has a number that is not finite, or of over {sizes.MOST_DIGITS} digits. Correct it.")


def _require_shallow(text: str, where: str) -> None:
    """Refuse what would cost the parser minutes, or all its memory or stack."""
    bare = _QUOTED.sub("x", text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", bare))
    dots = (key.count(".") + 1 for key in re.split(r"[=,\n]", bare))
    sizes.require_count(max(chain(depths, dots)), sizes.DEEPEST, where, "levels of brackets or dotted names")
    if any(len(digits) > sizes.MOST_DIGITS for digits in re.findall(r"[0-9][0-9_]*", bare)):
        raise _endless(where)


def from_toml(text: str, kind: type[T], where: str) -> T:
    _require_shallow(text, where)
    try:
        return from_plain(tomllib.loads(text, parse_float=Decimal), kind, where)
    except ArithmeticError:
        raise _endless(where) from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{where} is not valid TOML: {error}. Text needs straight quotes, numbers a decimal point, "
            "and a Windows path single quotes."
        ) from None


def read_toml(path: Path, kind: type[T]) -> T:
    try:
        with path.open("rb") as file:
            data = file.read(sizes.LARGEST_TOML + 1)
        if len(data) > sizes.LARGEST_TOML:
            raise InputError(
                f"{path} is over {sizes.LARGEST_TOML // 1000} kB, which no plan or settings are. Check the file's name."
            )
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the name and the folder.") from None
    except UnicodeError:
        raise InputError(f"{path} is not UTF-8 text, so its accents are ambiguous. Save it again as UTF-8.") from None
    return from_toml("\n".join(text.splitlines()), kind, str(path))
