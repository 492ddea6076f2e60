"""The file formats by name, and how each is told from its first bytes."""

import re
from pathlib import PurePath

from seiskit.errors import DataError
from seiskit.io.traces.recognition import certain_format, likely_format, starts_with_cards

HEAD_SIZE = 1 << 19  # Holds the longest SU trace and the header after it.
TRACE_FORMATS = ("segy", "su", "npy")
TABLE_FORMATS = ("csv", "las")
PICTURE_FORMATS = ("png", "svg", "pdf")

# SEG-Y's sample formats, by the names that --sample-format takes.
SAMPLE_FORMATS = {
    "ibm": 1, "int32": 2, "int16": 3, "float32": 5, "float64": 6, "int24": 7, "int8": 8,
    "int64": 9, "uint32": 10, "uint16": 11, "uint64": 12, "uint24": 15, "uint8": 16,
}  # fmt: skip

# Comments, then a section's title. Nothing is tried twice, or many comments would take for ever.
_LAS_START = re.compile(r"(\s*+#[^\r\n]*+)*+\s*+~[A-Za-z]")
_SYNONYMS = {"sgy": "segy", "seg": "segy"}
# Names that promise a format which is never written.
UNWRITTEN = {
    "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "eps", "ps", "xls", "xlsx", "ods", "tsv",
    "npz", "mat", "h5", "hdf5", "nc", "parquet", "zarr", "zgy", "dlis", "zip", "gz", "bz2", "xz",
}  # fmt: skip
_FOREIGN = {
    b"\x1f\x8b\x08": "is compressed with gzip; pipe it through zcat",
    b"BZh9": "is compressed with bzip2; pipe it through bzcat",
    b"\xfd7zXZ": "is compressed with xz; pipe it through xzcat",
    b"PK\x03\x04": "is a zip archive (.zip, .npz or .xlsx); unpack it, or save it as .npy or CSV",
    b"\xd0\xcf\x11\xe0": "is an Excel or Word file; save the table as CSV",
    b"%PDF": "is a PDF document; give the data it was made from",
    b"\x89PNG": "is a PNG picture; give the data it was made from",
    b"\x89HDF": "is an HDF5 file; save the array as .npy",
}


def format_of_name(path: str) -> str | None:
    """Return the format that a file name's extension stands for, if any."""
    extension = PurePath(path).suffix.lower().lstrip(".")
    format = _SYNONYMS.get(extension, extension)
    return format if format in (*TRACE_FORMATS, *TABLE_FORMATS, *PICTURE_FORMATS) else None


def extension_of(format: str) -> str:
    """Return the usual extension of a format, with its dot."""
    return "." + {"segy": "sgy", "text": "txt"}.get(format, format)


def identify(head: bytes) -> str:
    """Return the format of a file from its first `HEAD_SIZE` bytes."""
    if not head:
        raise DataError("is empty; check the command or the copy that made it")
    if format := certain_format(head):
        return format
    for magic, complaint in _FOREIGN.items():
        if head.startswith(magic):
            raise DataError(complaint)
    text = decode_text(head, whole=False)
    if text is not None and not starts_with_cards(head):
        is_las = _LAS_START.match(text) or re.search(r"(?im)^[ \t]*~(A|CURVE)", text)
        return "las" if is_las else "csv"
    if format := likely_format(head):
        return format
    raise DataError("is not SEG-Y, SU, NumPy, LAS or a text table; check that it is the right file")


def decode_text(content: bytes, whole: bool = True) -> str | None:
    """Return text in whichever encoding it was saved, or None if the bytes are not text."""
    start = content[:400]
    if content.startswith((b"\xff\xfe\0\0", b"\0\0\xfe\xff")):
        encoding = "utf-32"
    elif content.startswith((b"\xff\xfe", b"\xfe\xff")):
        encoding = "utf-16"
    elif start[1::2].count(0) > 0.4 * len(start) > 8 * start[::2].count(0):
        encoding = "utf-16-le"
    elif start[::2].count(0) > 0.4 * len(start) > 8 * start[1::2].count(0):
        encoding = "utf-16-be"
    else:
        encoding = "utf-8-sig"
    try:
        text = content.decode(encoding, "strict" if whole else "replace")
    except UnicodeDecodeError:
        text = content.decode("cp1252" if encoding == "utf-8-sig" else encoding, "replace")
    # DOS ends a file with Ctrl-Z, and some exports pad it with NULs.
    text = text.rstrip("\x1a\0")
    # Fixed-width exports pad fields with NULs too, but so does SEG-Y, so only LAS may.
    if _LAS_START.match(text):
        return text.replace("\0", " ")
    return None if not text or re.search("[\0-\x06]", text[:8000]) else text
