"""Small plants, run on the reference simulator."""

import pytest

import modgen
from tests.support import scenario


def plant(stop, components, connections, *outputs):
    """Each output is recorded under its own path, with an underscore for the dot."""
    columns = {path.replace(".", "_"): path for path in outputs}
    return scenario(stop, components=components, connections=connections, outputs=columns)


def run(*arguments):
    return modgen.simulate(plant(*arguments), timeout=30)


def part(kind, **settings):
    return {"type": kind, **settings}


def close_to(values):
    return pytest.approx(values, abs=1e-5)
