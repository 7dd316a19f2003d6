"""The commands and their flags."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from modgen._version import __version__

_AddCommand = Callable[[str, str, str, str], argparse.ArgumentParser]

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


def _count(text: str) -> int:
    return int(_number(lambda value: value >= 1 and value % 1 == 0, "a whole number above 0")(text))


_not_negative = _number(lambda value: 0 <= value < math.inf, "0 or more")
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
    "--jobs": {"type": _count, "metavar": "N", "help": "processes (default: one for each core)"},
    "--junit": {"type": Path, "metavar": "FILE", "help": "write JUnit XML"},
    "--markdown": {"type": Path, "metavar": "FILE", "help": "write Markdown for a pull request"},
    "--html": {"type": Path, "metavar": "FILE", "help": "write a page with plots of what differs"},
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
    command(
        "export",
        "building:export",
        "write an FMU, through OpenModelica",
        "scenario --set --variant --out --timeout --json",
    )
    _add_regression_commands(command)

    new = command("new", "new:new", "start from an example; without a name, list them")
    new.add_argument("example", nargs="?", metavar="EXAMPLE", help="such as tank_system")
    new.add_argument("file", nargs="?", type=Path, metavar="FILE", help="where to put the copy")
    components = command("components", "catalogue:components", "list the catalogue", "--json")
    components.add_argument("name", nargs="?", metavar="TYPE", help="describe this one in full")
    components.add_argument("--markdown", action="store_true", help="print the whole reference")
    command("doctor", "doctor:doctor", "show what is installed, and try each engine", "--json")
    return parser


def _add_regression_commands(command: _AddCommand) -> None:
    reports = "--json --junit --markdown --html"
    diff = command("diff", "regression:diff", "compare two result files or folders", reports)
    diff.add_argument(
        "baseline", type=Path, metavar="BASELINE", help="a CSV or MAT file, or a folder"
    )
    diff.add_argument("result", type=Path, metavar="RESULT", help="what to hold against it")
    for flag, about in {
        "--rtol": "allowed error, as a share of the baseline signal's range (default: 1e-4)",
        "--atol": "allowed error on top of that (default: 1e-9 and rounding)",
        "--time-tol": "allowed shift in seconds (default: well under one row)",
    }.items():
        diff.add_argument(flag, type=_not_negative, metavar="X", help=about)
    diff.add_argument(
        "--tol",
        action="append",
        default=[],
        metavar="SIGNAL:SETTINGS",
        help="for some signals, as in 'tank*.h:rtol=1e-3,time-tol=0.5'; repeatable",
    )
    diff.add_argument(
        "--signals",
        action="extend",
        nargs="+",
        default=[],
        metavar="PATTERN",
        help="compare only these; * and ? are wildcards",
    )
    diff.add_argument("--by-position", action="store_true", help="pair columns by order, not name")

    test = command(
        "test",
        "regression:test",
        "build scenarios, and check their expectations and baselines",
        f"--out --engine --timeout --force --jobs {reports}",
    )
    test.add_argument(
        "paths",
        type=Path,
        nargs="*",
        default=[Path()],
        metavar="PATH",
        help="scenarios, or folders to search",
    )
    test.add_argument("--update", action="store_true", help="store new and changed baselines")
