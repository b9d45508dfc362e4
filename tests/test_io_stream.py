"""A table read line by line gives the readings that it was written from."""

import numpy as np
import pytest

from benchmarks.file_forms import FORMS, Clock
from clockest.io.stream import TableStream

CLOCK = Clock.invented(0)
TEXTS = [
    name for name, form in FORMS.items() if form.format == "table" and isinstance(form.write(CLOCK), str)
]


@pytest.mark.parametrize("name", [name for name in TEXTS if name != "newest first"])
def test_stream(name):
    stream = TableStream(**FORMS[name].options)
    readings = [reading for line in FORMS[name].write(CLOCK).splitlines() for reading in stream.feed(line)]
    assert [reading.t for reading in readings] == [day * 86400 for day in CLOCK.days]
    np.testing.assert_allclose([reading.x * 1e9 for reading in readings], CLOCK.ns, rtol=1e-9)
