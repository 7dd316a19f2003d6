"""The geometry of a comparison: how far one curve strays from another.

A curve is its rows joined by straight lines, so a jump is a vertical line. Over a window of
time it therefore takes every value between its lowest and its highest, and the error of a
point is its distance from that interval.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from modgen.results.result import Floats

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Errors:
    """The errors of some points, in the order of their times."""

    time: Floats
    error: Floats

    def between(self, start: float, stop: float) -> Errors:
        """Those from ``start`` to ``stop``, both included."""
        part = slice(self.time.searchsorted(start), self.time.searchsorted(stop, "right"))
        return Errors(self.time[part], self.error[part])


@dataclass(frozen=True)
class Windows:
    """Spans of time on a curve's axis, each with the rows ``first:stop`` that lie in it."""

    axis: Floats
    opens: Floats
    closes: Floats
    first: Indices
    stop: Indices

    @classmethod
    def around(cls, centres: Floats, reach: float, axis: Floats) -> Windows:
        # A window beyond an end of the curve sees that end.
        opens, closes = np.minimum(centres - reach, axis[-1]), np.maximum(centres + reach, axis[0])
        return cls(
            axis, opens, closes, axis.searchsorted(opens), axis.searchsorted(closes, "right")
        )

    def __getitem__(self, chosen: Indices) -> Windows:
        columns = self.opens[chosen], self.closes[chosen], self.first[chosen], self.stop[chosen]
        return Windows(self.axis, *columns)

    def distance(self, points: Floats, curve: Floats) -> Floats:
        """How far each point is from the values that the curve takes in its window."""
        at_open = np.interp(self.opens, self.axis, curve)
        at_close = np.interp(self.closes, self.axis, curve)
        low, high = np.minimum(at_open, at_close), np.maximum(at_open, at_close)
        # Two runs of 2**k rows cover a window, so wide windows cost no more than narrow ones.
        run_low = run_high = curve
        for length, windows, left, right in self._covers:
            if half := length // 2:
                run_low = np.minimum(run_low[:-half], run_low[half:])
                run_high = np.maximum(run_high[:-half], run_high[half:])
            for run in (left, right) if half else (left,):
                low[windows] = np.minimum(low[windows], run_low[run])
                high[windows] = np.maximum(high[windows], run_high[run])
        return np.maximum(np.maximum(low - points, points - high), 0.0)

    @cached_property
    def _covers(self) -> list[tuple[int, Indices | slice, Indices, Indices]]:
        """For each run length: the windows that it suits, and where their two runs start."""
        count = self.stop - self.first
        covers = []
        for level in range(int(count.max(initial=0)).bit_length()):
            length = 1 << level
            suits = count >> level == 1
            windows: Indices | slice = slice(None) if suits.all() else np.flatnonzero(suits)
            covers.append((length, windows, self.first[windows], self.stop[windows] - length))
        return covers


class Gauge:
    """Measures curves on one time axis against curves on another.

    What depends only on the axes is worked out once, for all signals.
    """

    def __init__(self, time: Floats, other_time: Floats, time_tol: float) -> None:
        self._time, self._other_time = time, other_time
        self._same_axis = np.array_equal(time, other_time)
        latest = max(np.abs(time).max(), np.abs(other_time).max())
        self._rounding = 4 * float(np.spacing(latest + time_tol))
        # A shift of exactly time_tol must pass, however the sum rounds.
        self._reach = time_tol + self._rounding if time_tol else 0.0

    def errors(self, curve: Floats, other: Floats, tolerance: float) -> tuple[Errors, Errors]:
        """The errors of the rows of ``curve``, and of points of ``other`` that flank them.

        A row that is within tolerance at its own time keeps that error. The others may use the
        time tolerance. That a row passes so says nothing of the lines beside it (two opposite
        square waves meet at every row), so the points just out of its reach are measured too.
        """
        if self._same_axis:
            error = np.abs(curve - other)
            doubtful = error > tolerance
        else:
            error = np.abs(curve - np.interp(self._time, self._other_time, other))
            doubtful = (error > tolerance) | self._at_event

        rows = np.flatnonzero(doubtful)
        if 2 * len(rows) > len(curve):  # Picking out most rows costs more than taking them all.
            np.copyto(error, self._windows.distance(curve, other), where=doubtful)
        elif len(rows):
            error[rows] = self._windows[rows].distance(curve[rows], other)
        excused = self._time[doubtful & (error <= tolerance)]
        return Errors(self._time, error), self._flanks(excused, curve, other)

    def _flanks(self, times: Floats, curve: Floats, other: Floats) -> Errors:
        if not len(times):
            return Errors(times, times)
        beyond = self._reach + self._rounding
        flanks = np.sort(np.concatenate([times - beyond, times + beyond]), kind="stable")
        flanks = flanks[(flanks > self._other_time[0]) & (flanks < self._other_time[-1])]
        points = np.interp(flanks, self._other_time, other)
        error = Windows.around(flanks, self._reach, self._time).distance(points, curve)
        # These points are computed, not stored: their rounding is no difference.
        error[error <= 4 * np.spacing(np.abs(other).max())] = 0.0
        return Errors(flanks, error)

    @cached_property
    def _windows(self) -> Windows:
        return Windows.around(self._time, self._reach, self._other_time)

    @cached_property
    def _at_event(self) -> NDArray[np.bool_]:
        """Rows that share their time with the next. ``interp`` sees only the last of them."""
        return np.append(self._time[1:] == self._time[:-1], False)
