"""Laying one document over another: ``extends``, variants and ``--set``."""

from __future__ import annotations

import copy
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from modgen.errors import InputError, Problem, suggest
from modgen.library import CATALOGUE
from modgen.library.component import model_class
from modgen.scenario.document import Document, read_toml
from modgen.scenario.entry import Entry
from modgen.scenario.instances import INSTANCE_KEYS, POSITION, settable
from modgen.scenario.units import UnitError, parse_unit, split_quantity

_MAX_BASES = 32


def resolve_extends(document: Document, chain: tuple[Path, ...] = ()) -> Document:
    """The document with all that it takes from its base, whose variants stay behind."""
    problems: list[Problem] = []
    entry = Entry(document.data, "", document, problems)["extends"]
    path = entry.path()
    if path and not os.path.isfile(path):  # noqa: PTH113  Path raises for too long a name.
        entry.refuse(f"there is no file {path}", "Give its path from this file's folder.")
    elif path and path.resolve() in chain:
        entry.refuse(f"{path} extends itself in the end", "Break the circle.")
    elif path and len(chain) >= _MAX_BASES:
        entry.refuse(f"more than {_MAX_BASES} files extend one another", "Merge some.")
    if problems:
        raise InputError(*problems)
    if path is None:
        return document
    base = resolve_extends(read_toml(path), (*chain, path.resolve()))
    return overlay(base.without("name", "variants"), document.without("extends"))


def overlay(base: Document, top: Document) -> Document:
    """Tables are merged key by key; any other value of ``top`` replaces that of ``base``."""
    problems: list[Problem] = []
    data = copy.deepcopy(dict(base.data))
    for item in Entry(top.data, "", top, problems)["remove"].items():
        _remove(data, item)
    if problems:
        raise InputError(*problems)
    changes = top.without("remove").data
    _drop_settings_of_old_types(data, changes)
    places = dict(base.places)
    _merge(data, changes, "", places, top)
    return Document(data, places | {"": top.place("")})


def _merge(
    data: dict[str, Any], changes: Mapping[str, Any], prefix: str, places: Any, top: Document
) -> None:
    are_parameters = re.fullmatch(r"(models\.[^.]+\.)?parameters\.", prefix)
    declared = are_parameters or prefix == "outputs."
    for name, value in changes.items():
        key, old = prefix + name, data.get(name)
        if are_parameters and isinstance(old, str):
            old = data[name] = _with_its_unit(old)
        elif are_parameters and isinstance(old, dict) and isinstance(old.get("value"), str):
            old = data[name] = {**_with_its_unit(old["value"]), **old}
        if declared and old is not None and isinstance(old, dict) != isinstance(value, dict):
            # A new value keeps the unit and description, and the other way round.
            if not isinstance(old, dict):
                old = data[name] = {"value": old}
            value = value if isinstance(value, dict) else {"value": value}
        if isinstance(value, dict):
            if not isinstance(old, dict):
                old = data[name] = {}
                places[key] = top.place(key)
            _merge(old, value, f"{key}.", places, top)
            if declared and "value" in value:
                places[key] = top.place(key)
        else:
            data[name] = value
            places[key] = top.place(key)
            if isinstance(value, list):
                inner = f"{key}."
                for stale in [other for other in places if other.startswith(inner)]:
                    del places[stale]
                places.update({k: p for k, p in top.places.items() if k.startswith(inner)})


def _with_its_unit(value: str) -> dict[str, str]:
    """A quantity's unit, stated apart, outlasts a new value."""
    with suppress(UnitError):
        if (quantity := split_quantity(value)) and (unit := parse_unit(quantity[1])).si_symbol:
            display = {} if unit.is_si else {"display": unit.symbol}
            return {"value": value, "unit": unit.si_symbol, **display}
    return {"value": value}


def _remove(data: dict[str, Any], item: Entry) -> None:
    """Remove a key. A component takes its connections with it."""
    text = item.text()
    model, table, rest = data, data, text
    while rest not in table:
        head, _, rest = rest.partition(".")
        if not rest or not isinstance(table.get(head), dict):
            item.refuse(f"there is no '{text}' to remove", suggest(head, table))
            return
        model, table = table, table[head]
    del table[rest]
    if table is model.get("components") and isinstance(model.get("connections"), dict):

        def stays(end: Any) -> bool:
            return not str(end).strip().startswith(f"{rest}.")

        model["connections"] = {
            key: [end for end in (ends if isinstance(ends, list) else [ends]) if stays(end)]
            for key, ends in model["connections"].items()
            if stays(key)
        }


def _drop_settings_of_old_types(data: dict[str, Any], changes: Mapping[str, Any]) -> None:
    """Where a component gets a library type, keep only the settings that this type has."""
    old, new = data.get("components"), changes.get("components")
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return
    for name in old.keys() & new.keys():
        kind = new[name].get("type") if isinstance(new[name], dict) else None
        if isinstance(kind, str) and kind in CATALOGUE and isinstance(old[name], dict):
            component = CATALOGUE[kind]
            own = (*settable(model_class(component)), *component.extra_keys)
            known = (*own, *INSTANCE_KEYS, POSITION)
            if kind != old[name].get("type"):
                old[name] = {key: value for key, value in old[name].items() if key in known}
