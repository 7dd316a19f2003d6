"""Collecting the rows of a result: the output grid, and both sides of each event."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from modgen.results.result import Floats
from modgen.scenario.sections import Simulation


class Recorder:
    def __init__(self, simulation: Simulation, moment: float) -> None:
        self._grid: list[float] = [*simulation.grid().tolist(), math.inf]
        self._moment = moment
        self._next = 0
        self._times: list[float] = []
        self._rows: list[Sequence[float]] = []
        self.due = self._grid[0] + moment
        """Once this time is passed, the next grid row is no longer left to an event."""

    def grid_before(self, time: float) -> list[float]:
        """The grid times that have no row yet, short of any that falls on ``time``."""
        return self._grid[self._next : bisect_left(self._grid, time - self._moment, self._next)]

    def add_grid_rows(self, rows: Sequence[Sequence[float]]) -> None:
        self._times += self._grid[self._next : self._next + len(rows)]
        self._rows += rows
        self._next += len(rows)
        self.due = self._grid[self._next] + self._moment

    def add_event(self, time: float, *rows: Sequence[float]) -> None:
        """Rows at one time. They take the place of a grid row at that time."""
        if self._grid[self._next] <= time + self._moment:
            time = self._grid[self._next]
            self._next += 1
            self.due = self._grid[self._next] + self._moment
        if self._times and time < self._times[-1]:
            time = self._times[-1]
        self._times += [time] * len(rows)
        self._rows += rows

    def table(self) -> tuple[Floats, Floats]:
        """The times, and one row of values for each signal."""
        return np.array(self._times), np.array(self._rows, dtype=np.float64).T.copy()
