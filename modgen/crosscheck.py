"""Holding an engine's result against the reference's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from modgen.results.compare import compare
from modgen.results.comparison import Comparison
from modgen.results.result import Floats, Result
from modgen.results.tolerance import Tolerance
from modgen.scenario.sections import Simulation

RTOL = 1e-4
"""Of a signal's range: fifty times the worst error that DASSL was seen to make at 1e-10."""

_TIME_SHARE = 1e-5
_NOISE = 2e-9


def cross_check(
    reference: Result, engine: Result, simulation: Simulation, nominals: Mapping[str, float]
) -> Comparison:
    """Compare every signal of the reference.

    Each side adds rows at its own events, and a straight line between output rows says little
    about the curve there. So a row counts only if the other side has one at about that time, or
    if it is one side of a jump, which the other side must then have too.
    """
    span = simulation.stop - simulation.start
    time_tol = min(_TIME_SHARE * span, 0.1 * simulation.interval)
    engine = replace(engine, time=_snapped(engine.time, reference.time, time_tol / 100))
    runs = [_from_first_instant(run, simulation) for run in (reference, engine)]
    shared = [_has_partner(run.time, other.time, time_tol) for run, other in (runs, runs[::-1])]
    # Signals that keep the same rows are compared together.
    groups: dict[bytes, tuple[list[NDArray[np.bool_]], dict[str, Tolerance]]] = {}
    for name in reference.signals:
        atol = _NOISE * (nominals.get(name, 1.0) + 10 * float(np.abs(reference[name]).max()))
        least_jump = atol + RTOL * np.ptp(reference[name])
        rows = [
            keep | _at_jumps(run.time, run[name], least_jump, simulation)
            for run, keep in zip(runs, shared, strict=True)
        ]
        _, tolerances = groups.setdefault(b"".join(map(bytes, rows)), (rows, {}))
        tolerances[name] = Tolerance(atol=atol)
    parts = [
        compare(
            *(_thinned(run.select(tolerances), keep) for run, keep in zip(runs, rows, strict=True)),
            rtol=RTOL,
            time_tol=time_tol,
            tolerances=tolerances,
        )
        for rows, tolerances in groups.values()
    ]
    by_name = {signal.name: signal for part in parts for signal in part.signals}
    return Comparison(
        tuple(by_name[name] for name in reference.signals if name in by_name),
        tuple(dict.fromkeys(problem for part in parts for problem in part.problems)),
        tuple(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def _snapped(times: Floats, onto: Floats, within: float) -> Floats:
    """Engines put an event a hair after its time, and their clocks drift."""
    after = onto.searchsorted(times).clip(1, len(onto) - 1)
    nearest = np.where(times - onto[after - 1] < onto[after] - times, onto[after - 1], onto[after])
    return np.where(np.abs(nearest - times) <= within, nearest, times)


def _from_first_instant(run: Result, simulation: Simulation) -> Result:
    """Not every engine records the values from before an event at the very start."""
    first = run.time.searchsorted(simulation.start + 1e3 * simulation.moment, "right") - 1
    return _thinned(run, np.arange(len(run.time)) >= first)


def _has_partner(times: Floats, others: Floats, within: float) -> NDArray[np.bool_]:
    return np.asarray(
        others.searchsorted(times - within) < others.searchsorted(times + within, "right")
    )


def _at_jumps(
    time: Floats, values: Floats, least: float, simulation: Simulation
) -> NDArray[np.bool_]:
    jumps = (np.diff(time) <= 1e3 * simulation.moment) & (np.abs(np.diff(values)) > least)
    return np.logical_or(np.append(jumps, False), np.append(False, jumps))


def _thinned(run: Result, rows: NDArray[np.bool_]) -> Result:
    signals = {name: values[rows] for name, values in run.signals.items()}
    return replace(run, time=run.time[rows], signals=signals, notes=())
