"""Small equation sets, run on the reference simulator."""

import numpy as np

import modgen
from tests.support import scenario

BOOLEAN = {"type": "Boolean"}
INTEGER = {"type": "Integer"}


def model(equations, stop=1, interval=None, **variables):
    """A variable is given by its start value, by None, or by its whole declaration.

    The equations are named first, second and so on.
    """
    declared = {
        name: value if isinstance(value, dict) else {} if value is None else {"start": value}
        for name, value in variables.items()
    }
    names = ("first", "second", "third", "fourth", "fifth", "sixth")[: len(equations)]
    return scenario(
        stop,
        interval,
        variables=declared,
        equations=dict(zip(names, equations, strict=True)),
        outputs={name: name for name in variables},
    )


def run(*arguments, **keywords):
    return modgen.simulate(model(*arguments, **keywords), timeout=30)


def jumps(result, name):
    """The times at which a signal jumps."""
    return result.time[1:][(np.diff(result.time) == 0) & (np.abs(np.diff(result[name])) > 1e-6)]
