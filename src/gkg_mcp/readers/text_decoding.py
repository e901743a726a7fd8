"""A file as a stream of text, whatever its encoding, and whether or not it is gzipped."""

import codecs
import gzip
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from gkg_mcp.catalog.graph_file.text_encodings import NOT_WESTERN, marked_encoding
from gkg_mcp.readers.reader_arguments import Reading, invalid

CHUNK_BYTES = 4 << 20
_REPORT_EVERY = 16

_NAME_IT = "Save the file as UTF-8, or name its encoding: `source_options: {encoding: cp1251}`."
_GZIP = b"\x1f\x8b"


def byte_chunks(path: Path, size: int) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == _GZIP else file
            while chunk := stream.read(size):
                yield chunk
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        message = "The gzip data is damaged or cut short. Copy or compress the file again."
        raise invalid(message, path) from error
    except OSError as error:
        raise invalid(f"The file cannot be read: {error.strerror}.", path) from error


def first_bytes(path: Path) -> bytes:
    return next(byte_chunks(path, 1024), b"")


def unpacked(path: Path, copy: Path) -> Path:
    """The file itself, or `copy` if it is gzipped, for formats that are not read in order."""
    with path.open("rb") as file:
        if file.read(2) != _GZIP:
            return path
    with copy.open("wb") as file:
        file.writelines(byte_chunks(path, CHUNK_BYTES))
    return copy


def count_lines(text: str) -> int:
    return text.count("\n") or text.count("\r")


def text_chunks(path: Path, reading: Reading) -> Iterator[str]:
    known = marked_encoding(first_bytes(path)) or _given_encoding(reading)
    decoder = codecs.getincrementaldecoder(known or "utf-8")()
    undecided, guessed, line = known is None, False, 1
    reading.progress(f"Reading {path.name}")
    for count, chunk in enumerate(chain(byte_chunks(path, CHUNK_BYTES), [b""]), 1):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(error.encoding, "replace")
            if not (undecided and before.isascii()):
                message = f"This line is not valid {known or 'UTF-8'}. {_NAME_IT}"
                raise invalid(message, path, line + count_lines(before)) from error
            reading.warn(
                "The file is not UTF-8, so it is read as Windows-1252. "
                "`encoding` under `source_options` settles it.",
                path,
                line + count_lines(before),
            )
            decoder, guessed = codecs.getincrementaldecoder("cp1252")("replace"), True
            text = decoder.decode(error.object)
        except UnicodeError as error:
            raise invalid(f"The file is not valid {known}. {_NAME_IT}", path) from error
        undecided = undecided and text.isascii()
        if guessed and (odd := NOT_WESTERN.search(text)):
            message = f"The text is neither UTF-8 nor Windows-1252. {_NAME_IT}"
            raise invalid(message, path, line + count_lines(text[: odd.start()]))
        line += count_lines(text)
        if count % _REPORT_EVERY == 0:
            reading.progress(f"Reading {path.name}: {line:,} lines")
        if text:
            yield text


def _given_encoding(reading: Reading) -> str | None:
    encoding = reading.options.encoding
    try:
        "a".encode(encoding or "utf-8")
    except (LookupError, ValueError) as error:
        message = f"`{encoding}` is not an encoding. Use a name such as cp1251, gbk or latin-1."
        raise invalid(message, reading.options.at("encoding")) from error
    return encoding
