"""The functions behind ``modgen generate``, ``simulate``, ``build``, ``check`` and ``export``."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from modgen.crosscheck import cross_check
from modgen.diagnosis import diagnose
from modgen.engines import find_engine
from modgen.engines.interface import Engine
from modgen.engines.omc import NOT_FOUND, find_omc
from modgen.engines.openmodelica import OpenModelica
from modgen.engines.process import DEFAULT_TIMEOUT, Limits
from modgen.errors import InputError, Problem, SimulationError
from modgen.expectations import check_expectations
from modgen.files import write_atomically
from modgen.outcome import Build
from modgen.plant import Plant, package_in_memory, plants_of, run_both_ways, write_package
from modgen.results.result import Result
from modgen.scenario.names import PACKAGE
from modgen.scenario.scenario import Scenario, load

if TYPE_CHECKING:
    from modgen.codegen.package import Files

Place: TypeAlias = str | PathLike[str]


def as_scenario(source: Scenario | Place) -> Scenario:
    return source if isinstance(source, Scenario) else load(source)


def generate(*scenarios: Scenario | Place, out: Place = "build", force: bool = False) -> Path:
    """Write the scenarios and their variants into the package in ``out``; return its folder.

    A file that a person has edited is replaced only with ``force``.
    """
    write_package(plants_of(map(as_scenario, scenarios)), out, force=force)
    return Path(out, PACKAGE)


def simulate(
    scenario: Scenario | Place, *, engine: str = "reference", timeout: float = DEFAULT_TIMEOUT
) -> Result:
    """The outputs of one run on ``reference``, ``openmodelica``, ``rumoca`` or ``auto``.

    Nothing is written.
    """
    plant = Plant(as_scenario(scenario))
    if engine == "reference":
        result = plant.simulator.run(timeout=timeout)
    else:
        result = plant.run_engine(find_engine(engine), package_in_memory(plant), Limits(timeout))
    return result.select(plant.definition.outputs)


def build(
    scenario: Scenario | Place,
    *,
    out: Place = "build",
    engine: str = "auto",
    force: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
) -> Build:
    """Generate, simulate on the engine and the reference, cross-check, and write the report.

    Results that differ raise nothing: see `Build.passed`.
    """
    (built,) = build_each([as_scenario(scenario)], out, engine, force=force, timeout=timeout)
    return built


def check(
    scenario: Scenario | Place,
    *,
    out: Place = "build",
    engine: str = "auto",
    timeout: float = DEFAULT_TIMEOUT,
) -> Build:
    """Cross-check one model of the package as it stands in ``out``, edits included."""
    from modgen.codegen.folder import read_package
    from modgen.report.files import write_report

    plant, folder = Plant(as_scenario(scenario)), Path(out, PACKAGE)
    files = read_package(folder)
    if f"{plant.name}.mo" not in files:
        remedy = "Run 'modgen generate' first, or name its place with --out."
        raise InputError(Problem(f"holds no model {plant.name}", remedy, str(folder)))
    built = run_family([plant], find_engine(engine), files, out, timeout)
    write_report(built, [plant])
    return built


def export(
    scenario: Scenario | Place, *, out: Place = "build", timeout: float = DEFAULT_TIMEOUT
) -> Path:
    """Write an FMU (FMI 2.0, model exchange and co-simulation) through OpenModelica."""
    plant = Plant(as_scenario(scenario))
    if not (omc := find_omc()):
        raise SimulationError(
            f"An FMU needs OpenModelica, and rumoca cannot write one. {NOT_FOUND}"
        )
    path = Path(out, plant.name, f"{plant.name}.fmu")
    write_atomically(
        path, OpenModelica(omc).fmu(plant.job(package_in_memory(plant), Limits(timeout)))
    )
    return path


def build_each(
    scenarios: Sequence[Scenario], out: Place, engine_name: str, *, force: bool, timeout: float
) -> Iterator[Build]:
    """Nothing is written unless every scenario is sound and the engine is there."""
    from modgen.report.files import write_report

    plants = plants_of(scenarios)
    engine = find_engine(engine_name)
    files = write_package(plants, out, force=force)
    for scenario in scenarios:
        family = [plant for plant in plants if plant.family == scenario.name]
        built = run_family(family, engine, files, out, timeout)
        write_report(built, family)
        yield built


def run_family(
    plants: Sequence[Plant], engine: Engine, files: Files, out: Place, timeout: float
) -> Build:
    """Run and cross-check a base model and any variants that follow it."""
    builds = []
    results = run_both_ways(plants, engine, files, timeout)
    for plant, (reference, result) in zip(plants, results, strict=True):
        outputs = plant.definition.outputs
        comparison = cross_check(reference, result, plant.definition.simulation, plant.nominals)
        builds.append(
            Build(
                plant.scenario,
                reference.select(outputs),
                result.select(outputs),
                engine.name,
                engine.version,
                comparison,
                Path(out, plant.name),
                check_expectations(plant.definition, plant.closely_sampled(timeout))
                if plant.definition.expectations
                else (),
                None
                if comparison.passed
                else diagnose(plant, engine, files, (reference, result), comparison, timeout),
            )
        )
    base, *variants = builds
    return replace(base, variants=dict(zip(base.scenario.variants, variants, strict=False)))
