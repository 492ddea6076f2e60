"""Lines of text as rows of cells: quickly where they are plain, and else one by one."""

import csv
import re
import shlex
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from seiskit.arrays import Array
from seiskit.errors import DataError
from seiskit.io.tables.cells import is_null, is_number, tidy
from seiskit.io.tables.text import Block

Row = tuple[int, list[str]]  # A line number counted from 1, and that line's cells.

_COMMENT_MARKS = ("#", "//", "%", "!")
_USUAL_BLANKS = ("", " ", '""', "NA", "N/A", "#N/A", "null", "NULL", "None", "-")


def split_rows(lines: Sequence[str], delimiter: str, first: int = 1) -> Iterator[Row]:
    """Yield the rows that hold anything. `first` is the number of the first line."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    split = ((number, _words(line)) for number, line in enumerate(lines, 1))
    try:
        for number, cells in split if delimiter == " " else ((reader.line_num, c) for c in reader):
            cells = [tidy(cell) for cell in cells]
            if any(cells):
                yield first - 1 + number, cells
    except csv.Error:
        line = first - 1 + reader.line_num
        raise DataError(f"line {line}: a quote is never closed; mend it") from None


def _words(line: str) -> list[str]:
    if not line.count('"') or line.count('"') % 2:
        return line.split()
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.quotes, words.escape, words.commenters = True, '"', "", ""
    return list(words)


def has_number(row: Row) -> bool:
    return any(map(is_number, row[1]))


def is_comment(row: Row) -> bool:
    first = row[1][0]
    if not first.startswith(_COMMENT_MARKS) or is_null(first):
        return False
    return not (re.fullmatch(r"#[A-Z/0]+[!?]|#+", first) and has_number(row))  # As #DIV/0! is.


def plain_columns(
    block: Block, delimiter: str, is_text: Sequence[bool], mark: str = "."
) -> list[Array] | None:
    """Return a block's columns, or None unless every row is whole and every number is plain."""
    if not block.text or block.text.isspace() or (delimiter != " " and _has_odd_quotes(block.text)):
        return None
    columns = _parsed(block.text, delimiter, is_text) if mark == "." else None
    if columns is None:
        respelled = _respelled(block.text, delimiter, mark)
        if respelled == block.text and mark == ".":
            return None
        columns = _parsed(respelled, delimiter, is_text)
        if columns and any(is_text):
            words = _parsed(block.text, delimiter, [True] * len(is_text)) or []
            columns = [w if text else c for c, w, text in zip(columns, words, is_text, strict=True)]
    if columns is None:
        return None
    for at in np.flatnonzero(is_text):
        columns[at], distinct = _tidied(columns[at])
        if at == 0 and any(cell.startswith(_COMMENT_MARKS) for cell in distinct):
            return None
    return None if all(is_text) else columns


def _has_odd_quotes(text: str) -> bool:
    """NumPy takes a quote after a space as part of the cell."""
    return '"' in text and ' "' in text


def _parsed(text: str, delimiter: str, is_text: Sequence[bool]) -> list[Array] | None:
    fields = np.dtype([(f"f{at}", object if kind else float) for at, kind in enumerate(is_text)])
    between = None if delimiter == " " else delimiter
    with suppress(ValueError):
        rows = np.loadtxt(text.split("\n"), fields, None, between, ndmin=1, quotechar='"')
        return [rows[name].copy() for name in fields.names or ()]
    return None


def _respelled(text: str, delimiter: str, mark: str) -> str:
    """Return text with decimal points, and `nan` in the empty cells after a row's first."""
    if mark == ",":
        text = text.replace(".", "?").replace(",", ".")
    if delimiter != " " and f"\n{delimiter}" not in f"\n{text}":
        for blank in (blank for blank in _USUAL_BLANKS if delimiter + blank in text):
            for end in (delimiter, delimiter, "\n"):  # Twice, as two cells share a delimiter.
                text = text.replace(f"{delimiter}{blank}{end}", f"{delimiter}nan{end}")
    return text


def _tidied(cells: Array) -> tuple[Array, list[str]]:
    """Return text without padding, in which equal cells share their memory, and each kind."""
    if (cells == cells[0]).all():
        only = tidy(cells[0])
        return np.broadcast_to(np.array(only, object), len(cells)), [only]
    tidied = {cell: tidy(cell) for cell in set(cells.tolist())}
    return np.array([tidied[cell] for cell in cells.tolist()], object), list(tidied.values())
