"""How an inspection's payload is stored. This format is promised for ever, and `packing.txt` with it.

A packed payload is one Zstandard frame (RFC 8878) of the JSON. Its dictionary is the lines of `packing.txt`, joined
with nothing between them. Since no stored value holds a NUL, the frame's bytes 01 are written as 01 02, and its bytes
00 as 01 01. No JSON starts as a frame does, so packed and plain payloads can stand side by side.
"""

import threading
from pathlib import Path

import zstandard

LARGEST = 1 << 20  # bytes of JSON. A longer payload stays plain, so an altered frame cannot ask for all memory
DICTIONARY = b"".join(Path(__file__).with_suffix(".txt").read_bytes().splitlines())


class _Codec(threading.local):
    """zstandard's objects serve one thread at a time."""

    def __init__(self) -> None:
        words = zstandard.ZstdCompressionDict(DICTIONARY, dict_type=zstandard.DICT_TYPE_RAWCONTENT)
        words.precompute_compress(level=3)
        self.compress = zstandard.ZstdCompressor(dict_data=words).compress
        self.decompress = zstandard.ZstdDecompressor(dict_data=words).decompress


_codec = _Codec()


def pack(payload: bytes) -> bytes:
    """What to store. A payload that the chain will refuse stays as it is."""
    if type(payload) is not bytes or len(payload) > LARGEST or 0 in payload:
        return payload
    return _codec.compress(payload).replace(b"\1", b"\1\2").replace(b"\0", b"\1\1")


def unpack(stored: bytes) -> bytes:
    """The JSON. What is no sound frame stays as it is, for its reader to refuse."""
    if type(stored) is not bytes or not stored.startswith(zstandard.FRAME_HEADER):
        return stored
    frame = stored.replace(b"\1\1", b"\0").replace(b"\1\2", b"\1")
    try:
        return _codec.decompress(frame) if 0 <= zstandard.frame_content_size(frame) <= LARGEST else stored
    except zstandard.ZstdError:
        return stored
