"""Following the states from one event to the next."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import BDF, LSODA, OdeSolver

from modgen.expr.functions import MATH_ERRORS
from modgen.reference.crossing import first_crossing
from modgen.reference.failures import Failures
from modgen.reference.program import Mode, Program, Values
from modgen.reference.recorder import Recorder
from modgen.results.result import Floats
from modgen.scenario.sections import Simulation

# Where the states run straight, error control alone would step over any smooth bump.
_FEWEST_STEPS = 1000
_MOST_RETREATS = 500
_STEPS_PER_LOOK = 100
_STEPS_PER_REVIEW = 500 * _STEPS_PER_LOOK
_LEAST_PROGRESS = 1e-4
_SHORT_STEP = 1e-5
_UNDERFLOW = 1e-200


class Arrival(NamedTuple):
    time: float
    states: Values
    observed: Values
    crossed: int | None = None
    """The margin that ended the stretch early."""


class Integrator:
    """LSODA, stepped by hand: it turns stiff when the model does, and its steps are cheap."""

    def __init__(
        self, program: Program, simulation: Simulation, recorder: Recorder, failures: Failures
    ) -> None:
        self._recorder = recorder
        self._failures = failures
        self._span = simulation.stop - simulation.start
        self._moment = simulation.moment
        self._watching = bool(program.timing.margins)
        variables = program.structure.system.variables
        nominals = [variables[name].nominal or 1.0 for name in program.states]
        nominals += [1.0] * len(program.probes)
        # An event fires only this far beyond its threshold, so that rounding cannot fire it.
        self._band = 0.01 * min(simulation.tolerance, 1e-10) * min([1.0, *nominals])
        self._options: dict[str, Any] = {
            "rtol": simulation.tolerance,
            "atol": simulation.tolerance * np.array(nominals),
            "max_step": self._span / _FEWEST_STEPS,
        }
        self._steps = 0
        self._stride = math.inf
        self._reviewed = simulation.start
        self._reached = simulation.start
        self._states: Values = ()
        self._tried = simulation.start
        self._fault: BaseException | None = None

    def advance(self, mode: Mode, start: float, states: Values, end: float) -> Arrival:
        """Go on to ``end``, or to the first state event before it.

        A trial step may leave an equation's domain where the solution does not. So after such a
        fault the solver retreats and comes closer, until it is past or can come no closer.
        """
        self._reached, self._states = start, states
        horizon = end
        fault: BaseException = ArithmeticError()
        for _ in range(_MOST_RETREATS):
            try:
                arrival = self._stretch(mode, horizon)
            except MATH_ERRORS as error:
                fault = error
                gap = min(self._tried, horizon) - self._reached
                if gap <= 10 * self._moment:
                    break
                horizon = self._reached + gap / 2
                continue
            if arrival.crossed is not None or horizon == end:
                return arrival
            horizon = end
        if arrival_past := self._hop(mode, end):
            return arrival_past
        raise self._failures.math_error(fault, self._reached)

    def _stretch(self, mode: Mode, end: float) -> Arrival:
        t, x = self._reached, self._states
        self._tried = end
        if not x or end - t <= self._moment:
            self._record(mode, end, lambda times: np.tile(x, (len(times), 1)).T)
            self._reached = end
            return Arrival(end, x, mode.observe(end, x))
        solver = self._solver(mode, end)
        margins, band, recorder = mode.margins, self._band, self._recorder
        before = earlier = margins(t, x)
        last_step = math.inf
        while t < end:
            solver.step()
            now, y = solver.t, solver.y.tolist()
            if self._fault:
                fault, self._fault = self._fault, None
                raise fault
            self._tried = now
            if now == t or not math.isfinite(sum(y)):
                stalled = now == t and solver.status != "failed"
                if stalled or last_step == math.inf:
                    raise self._failures.runaway(mode, t, x)
                solver, last_step = self._solver(mode, end), math.inf
                continue
            if self._watching:
                after = margins(now, y)
                reach = (now - t) / last_step
                suspects = [
                    i
                    for i, margin in enumerate(before)
                    if margin + (margin - earlier[i]) * reach < -band <= after[i]
                ]
                if suspects or min(after) < -band:
                    found = self._event(mode, solver, t, (before, after), suspects)
                    if found:
                        return found
                earlier, before = before, after
            if now > recorder.due:
                self._record(mode, now, solver.dense_output())
            last_step = now - t
            self._reached, self._states = t, x = now, y
            self._steps += 1
            if self._steps % _STEPS_PER_LOOK == 0:
                self._review(mode)
                solver = self._better_solver(mode, solver, last_step, end)
        return Arrival(end, x, mode.observe(end, x))

    def _better_solver(self, mode: Mode, solver: OdeSolver, step: float, end: float) -> OdeSolver:
        """Started at rest, LSODA may never notice stiffness, and keep to one short step for ever.

        BDF then takes over, for as long as its steps are longer.
        """
        if self._reached == end:
            return solver
        if isinstance(solver, BDF):
            return solver if step > self._stride else self._solver(mode, end)
        stuck = step < _SHORT_STEP * self._span and math.isclose(step, self._stride, rel_tol=1e-4)
        self._stride = step
        return self._solver(mode, end, BDF) if stuck else solver

    def _solver(self, mode: Mode, end: float, method: type[LSODA | BDF] = LSODA) -> OdeSolver:
        rates = mode.rates

        def guarded(t: float, x: Floats) -> Any:
            # An exception must not cross the solver's compiled code.
            if not self._fault:
                try:
                    return rates(t, x.tolist())
                except MATH_ERRORS as error:
                    self._fault, self._tried = error, t
            return [0.0] * len(x)

        if not math.isfinite(sum(self._states)):
            raise self._failures.runaway(mode, self._reached, self._states)
        # A state that decays towards underflow turns LSODA's difference quotients into NaN.
        states = np.array([0.0 if abs(x) < _UNDERFLOW else x for x in self._states])
        return method(guarded, self._reached, states, end, **self._options)

    def _event(
        self,
        mode: Mode,
        solver: OdeSolver,
        start: float,
        ends: tuple[Values, Values],
        suspects: list[int],
    ) -> Arrival | None:
        path = solver.dense_output()

        def margins(t: float) -> Values:
            return mode.margins(t, path(t).tolist())

        found = first_crossing(margins, (start, solver.t), ends, suspects, self._band)
        if found is None:
            return None
        time, crossed = found
        states = path(time).tolist()
        observed = mode.observe(time, states)
        self._record(mode, time, path)
        return Arrival(time, states, observed, crossed)

    def _record(self, mode: Mode, until: float, path: Callable[[Any], Any]) -> None:
        if times := self._recorder.grid_before(until):
            states = path(times).T.tolist()
            self._recorder.add_grid_rows(list(map(mode.observe, times, states)))

    def _hop(self, mode: Mode, end: float) -> Arrival | None:
        """Reach an event that lies on the very edge of a domain: ``if h > 0 then sqrt(h)``."""
        t, x = self._reached, self._states
        try:
            rates, observed = mode.rates(t, x), mode.observe(t, x)
            for power in range(6):
                step = min(self._moment * 10**power, end - t)
                y = [value + step * rate for value, rate in zip(x, rates, strict=True)]
                margins = mode.margins(t + step, y)
                if min(margins, default=0) < 0:
                    self._record(mode, t + step, lambda times: np.tile(x, (len(times), 1)).T)
                    return Arrival(t + step, y, observed, margins.index(min(margins)))
        except MATH_ERRORS:
            pass
        return None

    def _review(self, mode: Mode) -> None:
        self._failures.check_clock(self._reached)
        if self._steps % _STEPS_PER_REVIEW:
            return
        if self._reached - self._reviewed < _LEAST_PROGRESS * self._span:
            raise self._failures.crawl(mode, self._reached, self._states)
        self._reviewed = self._reached
