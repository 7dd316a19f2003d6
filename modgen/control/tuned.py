"""Tuned loops, written into the plant's scenario with a set-point step for each."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from modgen.control.equations import dependencies
from modgen.control.inputs import input_limits, input_sizes
from modgen.control.openloop import open_loop
from modgen.control.tuning import Loop, Tuning
from modgen.errors import InputError, Problem
from modgen.expr.algebra import substitute
from modgen.expr.modelica import to_modelica
from modgen.expr.nodes import Equation, Expr, Name
from modgen.scenario.draft import Draft, without
from modgen.scenario.scenario import Definition, Scenario, definition_of

_INPUT_SWING = 0.1
_TIME_CONSTANTS = 8


def tuned_scenario(scenario: Scenario, tuning: Tuning) -> Scenario:
    definition, analysis = definition_of(scenario), tuning.analysis
    draft = Draft(scenario)
    draft.data["name"] = f"{scenario.name}Tuned"
    draft.data["description"] = f"{scenario.name} under {tuning.rule.upper()}-tuned loops"
    stage = float(f"{_TIME_CONSTANTS * tuning.design.slowest:.2g}")
    start = definition.simulation.start
    stop = start + stage * (len(tuning.loops) + 1)
    draft.section("simulation").update(stop=stop, interval=stage / 250)
    controllers, setpoints, actuators, expectations = [], {}, [], []
    for n, (loop, step) in enumerate(
        zip(tuning.loops, _steps(definition, tuning), strict=True), start=1
    ):
        level = float(f"{analysis.steady_state[loop.output]:.8g}")
        reference = draft.add_component(
            f"{loop.output}_setpoint",
            type="Step",
            offset=level,
            height=step,
            startTime=start + n * stage,
        )
        controllers.append(_add_controller(draft, definition, tuning, loop))
        draft.connect(f"{reference}.y", f"{controllers[-1]}.setpoint")
        setpoints[loop.output] = f"{reference}.y"
        actuators.append(_show_input(draft, loop.input, controllers[-1]))
        expectations.append(
            {"signal": loop.output, "final": float(f"{level + step:.8g}"), "within": abs(step) / 20}
        )
    _add_decoupler(draft, tuning, controllers)
    paired = {loop.input for loop in tuning.loops}
    for name, value in analysis.inputs.items():
        if name not in paired:
            draft.set_input(name, value)
    draft.data["metrics"] = {"setpoints": setpoints, "actuators": actuators}
    draft.data["expect"] = expectations
    return _without_idle_controllers(draft, definition, paired)


def remarks_on_run(scenario: Scenario, tuning: Tuning) -> tuple[str, ...]:
    """What to know before judging the loops by the tuned scenario."""
    plant = open_loop(scenario, list(tuning.analysis.inputs)).plant
    if "time" not in dependencies(plant.structure, tuning.analysis.outputs)[1]:
        return ()
    return (
        "The plant's signals of time still act in the tuned scenario, and count in its metrics.",
    )


def as_toml(scenario: Scenario, folder: Path) -> str:
    """Self-contained, but for the files that it names; their paths are made to fit ``folder``."""
    document = definition_of(scenario).document

    def portable(value: Any, key: str) -> Any:
        if isinstance(value, type):
            cause = "a component given as a Python class cannot be written as TOML"
            raise InputError(Problem(cause, "Name its file under 'library'.", key=key))
        if isinstance(value, dict):
            inner = {k: portable(v, f"{key}.{k}".lstrip(".")) for k, v in value.items()}
            return {k: v for k, v in inner.items() if v is not None}
        if isinstance(value, list):
            return [portable(item, key) for item in value]
        if isinstance(value, str) and (
            key == "library" or ("components." in key and key.endswith(".file"))
        ):
            original = Path(document.place(key).file).parent / value
            return Path(os.path.relpath(original, folder)).as_posix()
        return value

    return tomli_w.dumps(portable(dict(document.data), ""))


def _steps(definition: Definition, tuning: Tuning) -> list[float]:
    """For each set point, a step that moves no input by more than a tenth, and away from limits."""
    plant, analysis = tuning.design.plant, tuning.analysis
    u = np.array([analysis.inputs[loop.input] for loop in tuning.loops])
    y = np.array([analysis.steady_state[loop.output] for loop in tuning.loops])
    limits = np.array([input_limits(definition, loop.input) for loop in tuning.loops])
    lasting = np.linalg.pinv(plant.response(1e-6 * plant.rates[0])[0].real)
    at_once = np.diag([loop.pid.K for loop in tuning.loops]) / 3
    moves = np.where(np.abs(lasting) > np.abs(at_once), lasting, at_once)
    sizes = _INPUT_SWING / np.abs(moves / input_sizes(plant, u, y, limits)[:, None]).max(axis=0)
    steps = []
    for size, move, stays in zip(sizes, moves.T, lasting.T, strict=True):
        both = [float(f"{sign * size:.1g}") for sign in (1, -1)]
        excess = [np.abs((u + move * s).clip(*limits.T) - (u + move * s)).sum() for s in both]
        steps.append(both[int(np.argmin(excess))])
        u = u + stays * steps[-1]
    return steps


def _add_controller(draft: Draft, definition: Definition, tuning: Tuning, loop: Loop) -> str:
    bias = float(f"{tuning.analysis.inputs[loop.input]:.8g}")
    settings: dict[str, Any] = {k: v for k, v in loop.pid._asdict().items() if v} | {"bias": bias}
    limits = zip(("uMin", "uMax"), input_limits(definition, loop.input), strict=True)
    settings |= {key: limit for key, limit in limits if math.isfinite(limit)}  # For anti-windup.
    name = draft.add_component(f"{loop.output}_control", type="IndustrialPID", **settings)
    measured = _in_model_terms(definition, definition.outputs[loop.output].expr)
    if sensor := _sensor_for(definition, measured):
        draft.connect(sensor, f"{name}.y")
    else:
        draft.data["components"][name]["y"] = to_modelica(measured)
    draft.feed(loop.input, f"{name}.u")
    return name


def _in_model_terms(definition: Definition, expr: Expr) -> Expr:
    """Components cannot see outputs, so those are replaced by what they stand for."""

    def replace(node: Name) -> Expr:
        output = definition.outputs.get(node.name)
        return _in_model_terms(definition, output.expr) if output and output.expr != node else node

    return substitute(expr, replace)


def _sensor_for(definition: Definition, measured: Expr) -> str:
    """A port that gives the measured value, so that the loop shows in the diagram."""
    owner, _, member = measured.name.partition(".") if isinstance(measured, Name) else ("", "", "")
    if part := definition.model.components.get(owner):
        for key, port in part.type.ports.items():
            same = (
                key == member or Equation(Name(key), Name(member)) in part.type.equations.values()
            )
            if same and port.connector.direction == "output":
                return f"{owner}.{key}"
    return ""


def _show_input(draft: Draft, name: str, controller: str) -> str:
    if "." not in name:
        draft.section("outputs")[name] = name
        return name
    return draft.observe(name, Name(f"{controller}.u"))


def _add_decoupler(draft: Draft, tuning: Tuning, controllers: list[str]) -> None:
    for to, controller in enumerate(controllers):
        parts = []
        for term in (term for term in tuning.design.cross_terms if term.to == to):
            source = tuning.loops[term.source]
            bias = draft.data["components"][controllers[term.source]]["bias"]
            wish = f"{tuning.loops[to].output}_from_{source.output}"
            parts.append(
                draft.add_component(wish, type="Decoupler", gain=term.gain, lag=term.lag, bias=bias)
            )
            draft.connect(f"{controllers[term.source]}.u", f"{parts[-1]}.y")
        if len(parts) == 1:
            draft.connect(f"{parts[0]}.u", f"{controller}.feedforward")
        elif parts:
            draft.data["components"][controller]["feedforward"] = " + ".join(
                f"{p}.u" for p in parts
            )


def _without_idle_controllers(draft: Draft, definition: Definition, inputs: set[str]) -> Scenario:
    """Those that drove only these inputs go, unless the scenario still refers to them."""
    model, tuned = definition.model, draft.finish()
    driven: dict[str, set[str]] = {}
    for source, target in model.connections:
        driven.setdefault(source.component, set()).add(target.path)
    for name, targets in driven.items():
        if targets <= inputs and model.components[name].type.package == "Controllers":
            with suppress(InputError):
                tuned = without(tuned, f"components.{name}")
    return tuned
