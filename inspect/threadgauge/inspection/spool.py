"""Entries that wait in a temporary file, so that an import's memory does not grow with its rows."""

import tempfile
from collections.abc import Iterator

import msgspec
import zstandard

from threadgauge.errors import InputError
from threadgauge_db import Entry


class Spool:
    """A batch's entries are so alike that compressing them takes less time than writing them would."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 - see close
        self._sizes: list[int] = []
        self._buffer, self._encoder = bytearray(), msgspec.msgpack.Encoder()
        self._compress = zstandard.ZstdCompressor(level=-1).compress

    def add(self, batch: list[Entry]) -> None:
        self._encoder.encode_into(batch, self._buffer)
        try:
            self._sizes.append(self._file.write(self._compress(self._buffer)))
        except OSError as error:
            raise InputError(
                f"The temporary folder has no room ({error.strerror}). Free some, or split the file."
            ) from None

    def __iter__(self) -> Iterator[Entry]:
        decompress, decode = zstandard.ZstdDecompressor().decompress, msgspec.msgpack.Decoder(list[Entry]).decode
        self._file.seek(0)
        for size in self._sizes:
            yield from decode(decompress(self._file.read(size)))

    def close(self) -> None:
        self._file.close()
