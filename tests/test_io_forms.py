"""Every form reads back as the same record, and no damage escapes as anything but a ClockestError."""

import gzip
import io

import ncompress
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clockest as ce
from benchmarks.file_forms import FORMS, Clock, damaged
from benchmarks.suites.io_accuracy import reads_back, survives

FORMATS = [name for name, form in FORMS.items() if "table" not in form.format]


@pytest.mark.parametrize("name", FORMS)
def test_reads_back(name):
    assert all(reads_back(FORMS[name], Clock.invented(seed)) for seed in range(3))


@pytest.mark.parametrize("name", FORMS)
def test_damage(name):
    form, rng = FORMS[name], np.random.default_rng(7)
    for seed in range(20):
        assert survives(
            damaged(form.data(Clock.invented(seed, 5)), rng), **form.options, skip_bad=seed % 2 == 1
        )


@settings(max_examples=150)
@given(st.text('0123456789.,;-+eE:/ \t\n"#mjdx', max_size=60), st.booleans())
def test_any_text(text, skip_bad):
    assert survives(text.encode(), tau0=1, skip_bad=skip_bad)


@pytest.mark.parametrize("name", FORMATS)
def test_formats_under_any_encoding_and_compression(name):
    form = FORMS[name]
    text = form.write(Clock.invented(0))
    expected = ce.read(io.StringIO(text), **form.options)
    windows = text.replace("\n", "\r\n")
    for data in [
        windows.encode("utf-16"),
        gzip.compress(windows.encode("utf-8-sig")),
        ncompress.compress(text.encode()),
    ]:
        record = ce.read(io.BytesIO(data), **form.options)
        assert (record.t.tolist(), record.x.tolist()) == (expected.t.tolist(), expected.x.tolist())


@pytest.mark.parametrize("name", ["plain", *FORMATS])
def test_files_join_in_time_order(name):
    form, clock = FORMS[name], Clock.invented(1)
    parts = [Clock(clock.days[part], clock.ns[part]) for part in (slice(5, None), slice(7))]
    record = ce.read([io.BytesIO(form.data(part)) for part in parts], **form.options)
    np.testing.assert_allclose(record.x * 1e9, clock.ns, rtol=1e-9)
    assert record.source.counts["repeated"] >= 2


@pytest.mark.filterwarnings("ignore::clockest.ClockestWarning")
@pytest.mark.parametrize("name", [name for name in FORMATS if name not in ("ptp4l", "BIPM web service")])
def test_a_cut_file_never_gives_a_wrong_value(name):
    form, clock = FORMS[name], Clock.invented(2)
    data = form.data(clock)
    for lost in range(1, 110):
        record = ce.read(io.BytesIO(data[:-lost]), **form.options)
        known = len(record) - ("CGGTTS" in name)  # the last mean is over fewer satellites
        np.testing.assert_allclose(record.x[:known] * 1e9, clock.ns[:known], rtol=1e-9)


@pytest.mark.parametrize(
    "name", ["plain", "tabs, decimal commas", "date and time between spaces", "day first", "long"]
)
def test_long_files_take_the_bulk_route_to_the_same_record(name):
    form, clock = FORMS[name], Clock(list(range(20_000)), Clock.invented(0, 20_000).ns)
    assert reads_back(form, clock)
    rows = form.write(clock).split("\n")
    rows[15_000] += "x"
    with pytest.raises(ce.ClockestError, match="line 15001"):
        ce.read(io.StringIO("\n".join(rows)), **form.options)


def test_long_rinex_files_take_the_bulk_route_to_the_same_record():
    clock = Clock(list(range(4000)), Clock.invented(0, 4000).ns)
    rows = [
        row for row in FORMS["RINEX clock 3.00"].write(clock).split("\n") if not row.startswith(("AR", " 1."))
    ]
    np.testing.assert_allclose(ce.read(io.StringIO("\n".join(rows))).x * 1e9, clock.ns, rtol=1e-11)
    rows[3000] = rows[3000][:-4]
    with pytest.raises(ce.ClockestError, match="line 3001"):
        ce.read(io.StringIO("\n".join(rows)))
