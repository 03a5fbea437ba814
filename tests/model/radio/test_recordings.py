"""`sagin emulate` on files: what it reads, what it refuses, and that it never harms a file."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tracemalloc
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import sigmf
from hypothesis import given
from hypothesis import strategies as st

import sagin_model as sagin
from sagin_gui.launcher import main
from sagin_model.base.work import Cancelled
from sagin_model.files.radio.reader import open_recording
from sagin_model.studies.emulation import Sending, emulate_recording
from tests.model.scenarios import DESIGNED

TONE = np.exp(0.3j * np.arange(1000)).astype("<c8")
BARE_TYPES = {"f32": "f4", "f64": "f8", "i32": "i4", "i16": "i2", "u32": "u4", "u16": "u2"}
TYPES = {"ci8": "i1", "cu8": "u1"} | {
    f"c{name}_{order}": mark + code for name, code in BARE_TYPES.items() for order, mark in (("le", "<"), ("be", ">"))
}


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sagin.save_scenario(DESIGNED, "session.json")


@pytest.fixture
def emulate(capsys):
    def run(options=""):
        status = main(["emulate", "session.json", "--in", "a.sigmf-meta", "--out", "b", *options.split()])
        return status, capsys.readouterr().err

    return run


def record(data=None, captures=(), annotations=(), **overall):
    overall = {"datatype": "cf32_le", "sample_rate": 1e6, "version": "1.2.0"} | overall
    core = {f"core:{key}": value for key, value in overall.items() if value is not None}
    Path("a.sigmf-meta").write_text(json.dumps({"global": core, "captures": captures, "annotations": annotations}))
    Path("a.sigmf-data").write_bytes(TONE.tobytes() if data is None else data)


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def received():
    return np.fromfile("b.sigmf-data", "<c8")


def test_the_output_is_valid_sigmf_with_the_samples_of_python(emulate):
    record()
    assert emulate("--from peak") == (0, "")
    output = sigmf.fromfile("b.sigmf-meta")
    output.validate()
    assert (output.sample_rate, output.datatype) == (1e6, "cf32_le")
    assert output.get_captures() == [
        {"core:sample_start": 0, "core:frequency": 2e9, "core:datetime": "2025-04-17T00:00:00.000000Z"}
    ]
    assert np.array_equal(output.read_samples(), sagin.emulate_samples(DESIGNED, TONE, 1e6, start="peak"))
    sagin.emulate_recording(DESIGNED, "a", "c.cf32", start="2025-04-17T00:00:00Z")
    assert Path("c.cf32").read_bytes() == Path("b.sigmf-data").read_bytes()


@pytest.mark.parametrize("datatype", TYPES)
def test_every_complex_type_is_read_as_the_sigmf_package_reads_it(datatype):
    kind, rng = np.dtype(TYPES[datatype]), np.random.default_rng(0)
    values = rng.normal(size=200) if kind.kind == "f" else rng.integers(np.iinfo(kind).min, np.iinfo(kind).max, 200)
    record(values.astype(kind).tobytes(), datatype=datatype)
    assert open_recording("a.sigmf-meta").read(10, 80) == pytest.approx(sigmf.fromfile("a").read_samples(10, 80))


def test_every_way_to_store_or_name_a_recording(emulate):
    record()
    emulate()
    expected = received()
    sigmf.fromfile("a").tofile("packed.sigmf")
    shutil.copy("a.sigmf-data", "bare.iq")
    TONE.astype("<c16").tofile("bare.cf64")
    for source in ("a", "a.sigmf-data", "packed.sigmf", "bare.iq --rate 1MS/s", "bare.cf64 --rate 1e6"):
        assert emulate(f"--in {source}") == (0, "")
        assert np.array_equal(received(), expected)
    record(b"", [{"core:sample_start": 0, "core:header_bytes": 5}], dataset="wrapped.bin", trailing_bytes=3)
    Path("wrapped.bin").write_bytes(b"12345" + TONE.tobytes() + b"end")
    assert emulate() == (0, "")
    assert np.array_equal(received(), expected)


def test_a_weak_recording_is_pointed_out_and_can_be_scaled(emulate):
    record((TONE / 10).tobytes())
    assert "20.0 dB below" in emulate()[1]
    assert emulate("--normalise --duration 0.5ms") == (0, "")
    assert received() == pytest.approx(sagin.emulate_samples(DESIGNED, TONE[:500], 1e6), abs=1e-5)


def test_another_carrier_rate_or_capture_is_pointed_out(emulate):
    record(captures=[{"core:sample_start": 0, "core:frequency": 437e6}, {"core:sample_start": 500}])
    status, notes = emulate("--rate 2M")
    assert status == 0 and all(words in notes for words in ("made at 437 MHz", "sent at 2 MHz", "2 captures"))


@pytest.mark.parametrize(
    ("recording", "options", "cause"),
    [
        ({"data": TONE.tobytes()[:-3]}, "", "cut short"),
        ({"annotations": [{"core:sample_start": 900, "core:sample_count": 200}]}, "", "cut short: it holds 1,000"),
        ({"sha512": hashlib.sha512(TONE.tobytes() * 2).hexdigest()}, "", "cut short or has been changed"),
        ({"data": b""}, "", "no samples"),
        ({"data": np.array([1, np.inf], "<c8").tobytes()}, "", "Sample 1 of"),
        ({"data": bytes(80)}, "--normalise", "silent"),
        ({"sample_rate": None}, "", "Give the sample rate (--rate)"),
        ({"sample_rate": "fast"}, "", "must be a number"),
        ({"sample_rate": -1}, "", "must be from 1 kHz"),
        ({"datatype": "rf32_le"}, "", "real samples"),
        ({"datatype": "complex64"}, "", "not a SigMF type"),
        ({"num_channels": 2}, "", "2 channels"),
        ({"dataset": "gone.bin"}, "", "gone.bin, are not beside it"),
        ({"sample_rate": 1e3}, "--from 307.5", "outlasts the pass: it is 1 s"),
        ({}, "--duration 1h", "outlasts the pass"),
        ({}, "--duration 0", "above 0"),
        ({}, "--from 2025-04-17T01:00Z", "not within pass 1"),
        ({}, "--from soon", "rise, peak"),
        ({}, "--set fading.residual_doppler_hz=1MHz", "at least twice"),
        ({}, "--in session.json", "is text"),
        ({}, "--in missing.cf32", "No such file"),
        ({}, "--in .", "folder"),
        ({}, "--out nowhere/b", "no folder"),
        ({}, "--out b.wav", "the output is cf32"),
        ({}, "--out a", "it is an input"),
        ({}, "--out ./a.sigmf-data", "it is an input"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(recording, options, cause, emulate):
    record(**recording)
    Path("b.sigmf-data").write_bytes(b"old")
    before = files()
    status, message = emulate(options)
    assert status == 2 and cause in message
    assert files() == before


@pytest.mark.skipif(os.name != "posix", reason="needs links")
@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("source", ["a.sigmf-data", "a.sigmf-meta", "session.json"])
@pytest.mark.parametrize("name", ["b.sigmf-data", "b.sigmf-meta"])
def test_no_link_leads_the_output_over_an_input(link, source, name, emulate):
    record()
    link(source, name)
    before = files()
    assert "it is an input" in emulate()[1]
    assert files() == before


def test_a_disk_without_room_is_found_at_once(emulate, monkeypatch):
    record()
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=7999))
    assert "GB free" in emulate()[1]


@pytest.mark.parametrize("mishap", ["cancel", "shrink"])
def test_work_that_stops_halfway_leaves_the_old_output(mishap, emulate, monkeypatch):
    monkeypatch.setenv("SAGIN_THREADS", "1")
    record(np.tile(TONE, 600).tobytes())
    emulate("--duration 1ms")
    before = files()

    def progress(fraction):
        if fraction > 0.25 and mishap == "cancel":
            raise Cancelled
        if fraction > 0.25:
            os.truncate("a.sigmf-data", 8)

    with pytest.raises(Cancelled if mishap == "cancel" else sagin.InputError, match=r"^$|^a.sigmf-data was cut short"):
        emulate_recording(DESIGNED, "a", "b", Sending(), progress)
    assert files() | {"a.sigmf-data": b""} == before | {"a.sigmf-data": b""}


def test_memory_does_not_grow_with_the_file(monkeypatch):
    monkeypatch.setenv("SAGIN_THREADS", "1")
    np.tile(TONE, 4000).tofile("a.cf32")
    sagin.emulate_recording(DESIGNED, "a.cf32", "b", sample_rate_hz=1e6, duration_s=1e-3)  # its imports are not counted
    tracemalloc.start()
    try:
        sagin.emulate_recording(DESIGNED, "a.cf32", "b", sample_rate_hz=1e6)
        peak_bytes = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak_bytes < Path("b.sigmf-data").stat().st_size / 2


_KEYS = "datatype sample_rate num_channels offset trailing_bytes dataset sha512 sample_start header_bytes frequency"
_VALUES = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.lists(st.integers())


@given(st.sampled_from(_KEYS.split()), _VALUES)
def test_any_value_in_the_metadata_is_read_or_refused(key, value):
    record(captures=[{f"core:{key}": value}], annotations=[{f"core:{key}": value}], **{key: value})
    with suppress(sagin.InputError):
        recording = open_recording("a")
        assert len(recording.read(0, recording.count)) == recording.count


def test_sigmf_is_loaded_only_for_a_recording():
    code = "import sys; from sagin_model import *; import sagin_gui.window.menus; sys.exit('sigmf' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(sagin.__file__).parents[1])
