"""What a file holds, told from its first bytes: text, a workbook's sheets, an archive's files."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from econokin.errors import InputError
from econokin.readers import limits

_ZIP, _GZIP, _XLS = b"PK", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class Part:
    """One sheet, one file in an archive, or a plain file (which has no name)."""

    name: str | None
    # Returns the rows of a sheet, or the bytes of a text (at most so many, if given a number).
    load: Callable[[int | None], bytes | list[list[Any]]]
    hidden: bool = False


@contextmanager
def parts_of(path: Path) -> Iterator[list[Part]]:
    """Open a file. Whatever goes wrong while it is read becomes an `InputError`."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file in it")
        limits.within(path.name, path.stat().st_size, limits.MAX_BYTES, "bytes")
        with path.open("rb") as file:
            stream = file if file.seekable() else io.BytesIO(_read(file, path.name, None))
            yield _parts(stream, path.name)
    except FileNotFoundError:
        raise InputError(f"there is no file {path}") from None
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, CalamineError) as error:
        raise InputError(f"{path.name} is damaged or locked, and cannot be read: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def _parts(stream: IO[bytes], source: str) -> list[Part]:
    start = stream.read(4)
    stream.seek(0)
    if start == _XLS:
        return _sheets(stream, source)
    if start.startswith(_GZIP):
        # The last four bytes give the size modulo 2**32, which refuses most large files at once.
        stream.seek(-4, io.SEEK_END)
        claimed = int.from_bytes(stream.read(4), "little")
        if claimed < 1100 * stream.tell():  # More than deflate can pack: the file is cut short.
            limits.within(source, claimed, limits.MAX_BYTES, "bytes unpacked")
        stream.seek(0)
        return [Part(None, partial(_read, gzip.GzipFile(fileobj=stream), source))]
    if start not in (_ZIP + b"\3\4", _ZIP + b"\5\6"):
        return [Part(None, partial(_read, stream, source))]
    archive = zipfile.ZipFile(stream)
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.within(source, unpacked, limits.MAX_BYTES, "bytes unpacked")
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError(f"{source} needs a password; unpack it first")
    if _WORKBOOK_MEMBERS.intersection(archive.namelist()):
        limits.within(source, unpacked, limits.MAX_WORKBOOK_BYTES, "bytes unpacked")
        _check_extent(archive, source)
        stream.seek(0)
        return _sheets(stream, source)
    return [
        Part(name, partial(_read_member, archive, name, source))
        for name in archive.namelist()
        if not re.search(r"/$|(^|/)(__MACOSX/|\.[^./])", name)
    ]


def _read(stream: IO[bytes] | gzip.GzipFile, source: str, most: int | None) -> bytes:
    if most is not None:
        return stream.read(most)
    data = io.BytesIO()
    while block := stream.read(1 << 24):
        data.write(block)
        limits.within(source, data.tell(), limits.MAX_BYTES, "bytes unpacked")
    return data.getvalue()


def _read_member(archive: zipfile.ZipFile, name: str, source: str, most: int | None) -> bytes:
    try:
        with archive.open(name) as member:
            if member.peek(4)[:4] in (_XLS, _ZIP + b"\3\4"):  # type: ignore[attr-defined]
                raise InputError(f"{name} in {source} is a workbook or an archive; unpack it first")
            return _read(member, source, most)
    except NotImplementedError:
        raise InputError(f"{source} is packed by an unusual method; unpack it first") from None


def _check_extent(archive: zipfile.ZipFile, source: str) -> None:
    """One stray cell in a far corner makes a sheet of billions, all of which would be built."""
    for name in archive.namelist():
        if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            continue
        with archive.open(name) as sheet:
            start = sheet.read(4096)
        if corner := re.search(rb'dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', start):
            width = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
            limits.within(source, width * int(corner[2]), limits.MAX_WORKBOOK_CELLS, "cells")


def _sheets(stream: IO[bytes], source: str) -> list[Part]:
    limits.within(source, stream.seek(0, io.SEEK_END), limits.MAX_WORKBOOK_BYTES, "bytes")
    stream.seek(0)
    book = CalamineWorkbook.from_filelike(stream)

    def load(name: str, most: int | None) -> list[list[Any]]:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    return [
        Part(sheet.name, partial(load, sheet.name), sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]
