"""SEG-Y, SU and NumPy as users have them."""

import json
import re
import struct
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp
from support import noise, patch, read_segy, refused, run, write_segy

from seiskit.io.formats import SAMPLE_FORMATS
from seiskit.io.traces.samples import decode_ibm, encode_ibm

VALUES = np.arange(1, 61).reshape(5, 12)


def loaded(name, options=""):
    run(f"convert '{name}' -o loaded.npy {options}")
    return np.load("loaded.npy")


def facts(name):
    return json.loads(run(f"info '{name}' --json").out)


@pytest.fixture
def line():
    write_segy("line.sgy", VALUES, cdp=np.arange(5) + 1)
    return Path("line.sgy")


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("format", [1, 2, 3, 5, 6, 8, 9, 10, 11, 12, 16])
def test_what_segyio_writes_is_read_and_written_back(format, endian):
    write_segy("no extension", VALUES, format, endian, cdp=np.arange(5) + 70_000)
    np.testing.assert_array_equal(loaded("no extension"), VALUES)
    run("convert 'no extension' -o copy.sgy")
    samples, cdp = read_segy("copy.sgy", "cdp")
    assert samples.tolist() == VALUES.tolist() and cdp[0] == 70_000


@given(
    st.sampled_from(list(SAMPLE_FORMATS)),
    st.sampled_from(["big", "little"]),
    hnp.arrays("u1", hnp.array_shapes(min_dims=2, max_dims=2)),
)
def test_round_trips(format, order, values):
    np.save("in.npy", values // 2)
    run(f"convert in.npy --interval 2 --sample-format {format} --byte-order {order} -o a.sgy")
    run(f"convert a.sgy --byte-order {order} -o b.su")
    np.testing.assert_array_equal(loaded("b.su"), values // 2)
    assert facts("b.su")["interval_ms"] == 2


def test_ibm_floats_by_hand():
    words = np.array([0xC276A000, 0x42010000, 0x41100000, 0], "u4")
    assert decode_ibm(words).tolist() == [-118.625, 1, 1, 0]
    values = noise(1000) * np.float32(1e5)
    np.testing.assert_allclose(decode_ibm(encode_ibm(values)), values, 2**-21)


def test_integers_never_wrap():
    np.save("in.npy", [[1.0, 40_000]])
    refused("convert in.npy --interval 4 --sample-format int16 -o out.sgy", "int16")


@given(
    hnp.arrays(
        hnp.integer_dtypes() | hnp.floating_dtypes() | hnp.unsigned_integer_dtypes(),
        hnp.array_shapes(max_dims=3),
    ),
    st.sampled_from("CF"),
    st.booleans(),
)
def test_numpy_of_any_type_and_order(values, order, transposed):
    np.save("in.npy", np.asarray(values.T if transposed else values, order=order))
    np.testing.assert_array_equal(loaded("in.npy", "--samples-first" * transposed), values)


@pytest.mark.parametrize(
    "values, words", [([{}], "objects"), ([1j], "complex"), (np.ones([1] * 4), "shape")]
)
def test_other_arrays_are_refused(values, words):
    np.save("in.npy", np.array(values))
    refused("info in.npy", "in.npy", words)


def test_an_interval_is_never_assumed(line):
    np.save("in.npy", VALUES)
    refused("convert in.npy -o out.sgy", "--interval")
    write_segy(line, VALUES, interval=0, cdp=np.arange(5))
    result = run("info line.sgy --json")
    assert json.loads(result.out)["interval_ms"] is None and "--interval" in result.said


@pytest.mark.parametrize(
    "shape, interval", [((2, 60_000), 40), ((2, 70_000), 0.0005), ((40_000, 2), 4)]
)
def test_large_counts(shape, interval):
    np.save("in.npy", noise(*shape))
    run(f"convert in.npy --interval {interval} -o out.sgy")
    np.testing.assert_array_equal(loaded("out.sgy"), noise(*shape))
    np.testing.assert_array_equal(read_segy("out.sgy"), noise(*shape))
    assert facts("out.sgy")["interval_ms"] == interval


@pytest.mark.parametrize(
    "byte, value, words", [(3221, 99, "99 samples"), (3217, 2000, "2 ms"), (3505, 3, "extended")]
)
def test_headers_that_disagree_are_reported(line, byte, value, words):
    patch(line, byte, struct.pack(">h", value))
    assert words in run("convert line.sgy -o out.npy").said
    np.testing.assert_array_equal(np.load("out.npy"), VALUES)


def test_headers_that_were_never_set(line):
    line.write_bytes(line.read_bytes()[:3600] + bytes(240) + b"\x41" * (2 * 288 + 48))
    assert loaded(line).shape == (3, 12)


def test_revision_2_extras(line):
    content = line.read_bytes()
    records = np.frombuffer(content, "u1", offset=3600).reshape(5, -1)
    records = np.c_[records[:, :240], np.full((5, 240), 7, "u1"), records[:, 240:]]
    text = b"((SEG: EndText))".ljust(3200)
    line.write_bytes(content[:3600] + b" " * 3200 + text + records.tobytes() + text)
    patch(line, 3501, struct.pack(">BBhhi", 2, 0, 1, -1, 1))
    patch(line, 3529, struct.pack(">i", 1))
    assert "not carried" in run("convert line.sgy -o out.sgy").said
    np.testing.assert_array_equal(read_segy("out.sgy"), VALUES)


def test_a_cut_file_names_its_last_trace_and_is_salvaged(line):
    line.write_bytes(line.read_bytes()[:-10])
    refused("info line.sgy", "line.sgy", "number 3", "--salvage")
    np.testing.assert_array_equal(loaded(line, "--salvage"), VALUES[:4])


@pytest.mark.parametrize(
    "content, words",
    [
        (b"", "empty"),
        (b"hello\n" * 900, "text"),
        (b"\x1f\x8b\x08" + bytes(99), "zcat"),
        (bytes(range(256)) * 30, ""),
    ],
    ids=["empty", "prose", "gzip", "junk"],
)
def test_foreign_files(content, words):
    Path("bad.sgy").write_bytes(content)
    refused("decimate bad.sgy --known 2 -o out.sgy", "bad.sgy", words)


def test_format_4_is_refused_by_name(line):
    patch(line, 3225, b"\0\4")
    refused("info line.sgy", "format 4", "obsolete")


@settings(max_examples=150)
@given(
    st.sampled_from(["sgy", "su", "npy"]),
    st.lists(st.tuples(st.integers(0, 3839), st.binary(min_size=1, max_size=4)), max_size=4),
    st.sampled_from([3217, 3221, 3225, 3269, 3297, 3501, 3505, 3507, 3513, 3521, 3529, 3621, 3715]),
    st.binary(max_size=4),
    st.integers(0, 300),
)
def test_damage_gives_a_result_or_one_line(extension, scratches, byte, content, cut):
    name = f"damaged.{extension}"
    write_segy("line.sgy", VALUES, cdp=np.arange(5) + 1)
    run(f"convert line.sgy -o {name}")
    size = Path(name).stat().st_size
    for at, scratch in [*scratches, (byte - 1, content)]:
        patch(name, at % (size - 4) + 1, scratch)
    Path(name).write_bytes(Path(name).read_bytes()[: size - cut * (cut % 3 == 0)])
    for command in ("info", "interpolate --method sli --factor 2 --to npy"):
        result = run(f"{command} {name}", status=None)
        assert result.status == 0 or (result.status == 1 and name in result.said.splitlines()[-1])


def test_every_public_trace_file(real):
    refusals = {"text.sgy": "no traces", "Format4lsb.sgy": "format 4", "Format4msb.sgy": "format 4"}
    compared = 0
    for path in sorted((real / "formats").glob("[os]*/**/*.*")):
        if path.name in refusals:
            refused(f"info {path}", refusals[path.name])
        elif (answer := Path(f"{path}.npy")).exists():
            np.testing.assert_allclose(loaded(path).ravel(), np.load(answer).ravel(), 1e-6)
        elif path.suffix == ".sgy":
            ours, found = loaded(path), facts(path)
            # segyio misreads 3-byte samples, and misreads or refuses some of revision 2's files.
            with suppress(RuntimeError), _in_segyio(path, found["byte_order"]) as file:
                if "24" not in found["sample_format"] and not re.search(
                    "extension|unknown", path.name
                ):
                    np.testing.assert_array_equal(
                        ours.ravel(), file.trace.raw[:].ravel(), str(path)
                    )
                    compared += 1
    assert compared > 50


def _in_segyio(path, order):
    with warnings.catch_warnings(action="ignore"):
        return segyio.open(str(path), ignore_geometry=True, endian=order)
