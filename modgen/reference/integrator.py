"""Following the states from one event to the next."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from modgen.expr.functions import MATH_ERRORS
from modgen.reference.crossing import first_crossing
from modgen.reference.explicit import MOST_STATES, Explicit, Path, UnsuitableError
from modgen.reference.failures import Failures
from modgen.reference.implicit import DomainError, Implicit, RunawayError
from modgen.reference.program import Mode, Program, Values
from modgen.reference.recorder import Recorder
from modgen.scenario.sections import Simulation

# Where the rates could hide a bump, they are looked at about every thousandth of the run. The
# explicit formula looks four times as closely as it steps.
_FEWEST_LOOKS = {True: 1000, False: 40}
_LOOKS_PER_EXPLICIT_STEP = 4
_MOST_RETREATS = 500
_STEPS_PER_LOOK = 100
_STEPS_PER_REVIEW = 500 * _STEPS_PER_LOOK
_LEAST_PROGRESS = 1e-4


class Arrival(NamedTuple):
    time: float
    states: Values
    observed: Values
    crossed: int | None = None
    """The margin that ended the stretch early."""


class Integrator:
    """Each stretch begins with the explicit formula, and goes on implicitly if it turns stiff."""

    def __init__(
        self, program: Program, simulation: Simulation, recorder: Recorder, failures: Failures
    ) -> None:
        self._recorder = recorder
        self._failures = failures
        self._span = simulation.stop - simulation.start
        self._moment = simulation.moment
        self._watching = bool(program.timing.margins)
        self._on_arrays = program.on_arrays
        self._longest = self._span / _FEWEST_LOOKS[program.hides_bumps]
        variables = program.structure.system.variables
        nominals = [variables[name].nominal or 1.0 for name in program.states]
        nominals += [1.0] * len(program.probes)
        # An event fires only this far beyond its threshold, so that rounding cannot fire it.
        self._band = 0.01 * min(simulation.tolerance, 1e-6) * min([1.0, *nominals])
        rtol, atol = simulation.tolerance, [simulation.tolerance * size for size in nominals]
        small = 0 < len(atol) <= MOST_STATES
        self._explicit = Explicit(rtol, atol, self._span, self._moment) if small else None
        self._implicit = Implicit(rtol, atol, self._span, program.sparsity)
        self._steps = 0
        self._reviewed = simulation.start
        self._reached = simulation.start
        self._states: Values = ()
        self._tried = simulation.start

    def advance(self, mode: Mode, start: float, states: Values, end: float) -> Arrival:
        """Go on to ``end``, or to the first state event before it."""
        self._reached, self._states = start, states
        if self._explicit and end - start > self._moment:
            try:
                longest = _LOOKS_PER_EXPLICIT_STEP * self._longest
                self._explicit.begin(mode.rates, start, states, end, longest, mode.idle_probes)
                return self._follow(self._explicit, mode, end)
            except (UnsuitableError, *MATH_ERRORS):
                pass
        try:
            return self._advance_with_care(mode, end)
        except RunawayError:
            raise self._failures.runaway(mode, self._reached, self._states) from None

    def _advance_with_care(self, mode: Mode, end: float) -> Arrival:
        """A trial step may leave an equation's domain where the solution does not.

        So after such a fault the solver retreats and comes closer, until it is past or can come no
        closer.
        """
        horizon = end
        fault: BaseException = ArithmeticError()
        for _ in range(_MOST_RETREATS):
            self._tried = horizon
            try:
                arrival = self._stretch(mode, horizon)
            except DomainError as error:
                fault, self._tried = error.__cause__ or error, error.time
            except MATH_ERRORS as error:
                fault = error
            else:
                if arrival.crossed is not None or horizon == end:
                    return arrival
                horizon = end
                continue
            gap = min(self._tried, horizon) - self._reached
            if gap <= 10 * self._moment:
                break
            horizon = self._reached + gap / 2
        if arrival_past := self._hop(mode, end):
            return arrival_past
        raise self._failures.math_error(fault, self._reached) from fault

    def _stretch(self, mode: Mode, end: float) -> Arrival:
        t, x, rates = self._reached, self._states, mode.rates
        if not x or end - t <= self._moment:
            self._record(mode, end, _at_rest(x))
            self._reached = end
            return Arrival(end, x, mode.observe(end, x))
        of_array: Callable[[float, Any], Any] = (
            rates if self._on_arrays else lambda t, x: rates(t, x.tolist())
        )
        self._implicit.begin(of_array, t, x, end, self._longest)
        return self._follow(self._implicit, mode, end)

    def _follow(self, solver: Explicit | Implicit, mode: Mode, end: float) -> Arrival:
        t, x = self._reached, self._states
        margins, band, recorder = mode.margins, self._band, self._recorder
        before: Values = ()
        earlier: Values = ()
        last_step = math.inf
        if self._watching:
            before = margins(t, x)
            last_step, earlier = self._look_back(mode, before)
        while t < end:
            now, y = solver.step()
            self._tried = now
            after, suspects = before, []
            if self._watching:
                after = margins(now, y)
                # Twice the fall that the last step promises, in case it steepens first.
                reach = 2 * (now - t) / last_step
                suspects = [
                    i
                    for i, margin in enumerate(before)
                    if margin + (margin - earlier[i]) * reach < -band <= after[i]
                ]
            alert = suspects or (after and min(after) < -band)
            if alert or now > recorder.due:
                if (path := solver.path()) is None:
                    continue
                if alert and (
                    found := self._event(mode, path, (t, now), (before, after), suspects)
                ):
                    return found
                self._record(mode, now, path)
            earlier, before = before, after
            last_step = now - t
            self._reached, self._states = t, x = now, y
            self._steps += 1
            if self._steps % _STEPS_PER_LOOK == 0:
                self._review(mode)
        return Arrival(end, x, mode.observe(end, x))

    def _look_back(self, mode: Mode, margins: Values) -> tuple[float, Values]:
        """A step before the first and its margins, made up to give their present slopes."""
        t, x, step = self._reached, self._states, 1e-7 * self._span
        try:
            moved = [value + step * rate for value, rate in zip(x, mode.rates(t, x), strict=True)]
            ahead = mode.margins(t + step, moved)
        except MATH_ERRORS:
            return math.inf, margins
        return step, [2 * now - then for now, then in zip(margins, ahead, strict=True)]

    def _event(
        self,
        mode: Mode,
        path: Path,
        times: tuple[float, float],
        ends: tuple[Values, Values],
        suspects: Sequence[int],
    ) -> Arrival | None:
        def margins(t: float) -> Values:
            return mode.margins(t, path((t,))[0])

        found = first_crossing(margins, times, ends, suspects, self._band)
        if found is None:
            return None
        time, crossed = found
        (states,) = path((time,))
        observed = mode.observe(time, states)
        self._record(mode, time, path)
        return Arrival(time, states, observed, crossed)

    def _record(self, mode: Mode, until: float, path: Path) -> None:
        if times := self._recorder.grid_before(until):
            self._recorder.add_grid_rows(list(map(mode.observe, times, path(times))))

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
                    self._record(mode, t + step, _at_rest(x))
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


def _at_rest(states: Values) -> Path:
    return lambda times: [states] * len(times)
