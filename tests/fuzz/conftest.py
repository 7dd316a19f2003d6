"""Each test here tries a seeded sample. ``MODGEN_FUZZ=50`` makes it fifty times as large."""

import os
import random

import pytest


@pytest.fixture
def rounds():
    """The random generators for some rounds. A failing round can be replayed by its seed."""
    scale = int(os.environ.get("MODGEN_FUZZ", "1"))
    return lambda count: map(random.Random, range(count * scale))
