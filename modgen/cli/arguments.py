"""The commands and their flags."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from modgen._version import __version__

_ENGINES = ("auto", "openmodelica", "rumoca")
_EPILOG = """exit codes: 0 all is well; 1 results differ or an expectation fails; 2 bad input or
usage; 3 an engine or solver failed, or is missing"""


def _number(accepts: Callable[[float], bool], wanted: str) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            if accepts(value := float(text)):
                return value
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"must be {wanted}, not '{text}'")

    return convert


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name.strip() or not value.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not '{text}'")
    return name.strip(), value.strip()


_positive = _number(lambda value: 0 < value < math.inf, "a number above 0")

_SHARED: dict[str, dict[str, Any]] = {
    "scenario": {"type": Path, "metavar": "SCENARIO", "help": "a .toml or .py file"},
    "scenarios": {"type": Path, "nargs": "+", "metavar": "SCENARIO", "help": ".toml or .py files"},
    "--set": {
        "type": _assignment,
        "action": "append",
        "default": [],
        "metavar": "NAME=VALUE",
        "help": "change a parameter, component.parameter or simulation.key; repeatable",
    },
    "--variant": {"metavar": "NAME", "help": "take this variant in place of the base"},
    "--out": {
        "type": Path,
        "default": Path("build"),
        "metavar": "DIR",
        "help": "the folder to write to (default: build)",
    },
    "--engine": {
        "choices": _ENGINES,
        "default": "auto",
        "help": "default: OpenModelica where it is found, else rumoca",
    },
    "--timeout": {
        "type": _positive,
        "default": 600.0,
        "metavar": "SECONDS",
        "help": "the most that one compilation or run may take (default: 600)",
    },
    "--force": {"action": "store_true", "help": "replace files that a person has edited"},
    "--json": {"action": "store_true", "help": "print only the summary, as JSON"},
}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="modgen",
        description="Turn a scenario into Modelica, simulate it twice, and compare the results.",
        epilog=_EPILOG,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"modgen {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: str, summary: str, shared: str = "") -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        sub = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        sub.set_defaults(run=run)
        for flag in shared.split():
            sub.add_argument(flag, **_SHARED[flag])
        return sub

    command(
        "build",
        "building:build",
        "generate, simulate on an engine and the reference, cross-check, and report",
        "scenarios --set --out --engine --timeout --force --json",
    )
    command(
        "generate",
        "building:generate",
        "write only the Modelica package",
        "scenarios --set --out --force --json",
    )
    command(
        "check",
        "building:check",
        "cross-check the package as it stands, edits included",
        "scenario --set --variant --out --engine --timeout --json",
    )
    simulate = command(
        "simulate",
        "building:simulate",
        "make one run and one CSV file",
        "scenario --set --variant --out --timeout --json",
    )
    simulate.add_argument("--engine", **_SHARED["--engine"]).choices = ("reference", *_ENGINES)

    new = command("new", "new:new", "start from an example; without a name, list them")
    new.add_argument("example", nargs="?", metavar="EXAMPLE", help="such as tank_system")
    new.add_argument("file", nargs="?", type=Path, metavar="FILE", help="where to put the copy")
    components = command("components", "catalogue:components", "list the catalogue", "--json")
    components.add_argument("name", nargs="?", metavar="TYPE", help="describe this one in full")
    components.add_argument("--markdown", action="store_true", help="print the whole reference")
    command("doctor", "doctor:doctor", "show what is installed, and try each engine", "--json")
    return parser
