"""Reading a model, and finding the classes of its components."""

from __future__ import annotations

from collections.abc import Mapping

from modgen.errors import suggest
from modgen.expr.nodes import Equation, Name, names_in
from modgen.library import CATALOGUE
from modgen.library.component import Component, model_class
from modgen.library.declarations import End, Instance, ModelClass
from modgen.scenario.entry import Entry
from modgen.scenario.instances import INSTANCE_KEYS, read_instance
from modgen.scenario.members import (
    declare,
    read_equations,
    read_parameters,
    read_ports,
    read_variables,
)
from modgen.scenario.names import check_class_name
from modgen.scenario.plugins import check_component, load_components
from modgen.scenario.scope import Scope
from modgen.scenario.size import (
    MAX_COMPONENTS,
    MAX_NESTING,
    TOO_DEEP,
    TOO_MANY_COMPONENTS,
    Size,
    size_of,
)
from modgen.scenario.wiring import Wiring

MODEL_KEYS = ("description", "parameters", "components", "connections", "variables", "equations")
_ATTRIBUTES = ("fixed", "stateSelect")
"""rumoca takes these for Modelica's own attributes wherever a component is given them."""


class ClassReader:
    """Reads the classes of one scenario, each once."""

    def __init__(self, root: Entry) -> None:
        self.components: dict[str, type[Component]] = dict(CATALOGUE)
        self._definitions: dict[str, Entry] = {}
        self._classes: dict[str, ModelClass | None] = {}
        self._reading: list[str] = []
        self._sizes: dict[ModelClass, Size] = {}
        for item in root["library"].items():
            for component in load_components(item):
                self._add_component(item, component)
        for name, entry in root["models"].table().items():
            if self._is_free(entry, name):
                self._definitions[name] = entry
            else:
                self._classes[name] = None
        for name, entry in self._definitions.items():
            self._defined_class(entry, name)

    def read_model(self, name: str, entry: Entry, scope: Scope, *, top: bool) -> ModelClass:
        read_parameters(entry["parameters"], scope, need_values=top)
        read_ports(entry.child("ports", None) if top else entry["ports"], scope)
        read_variables(entry["variables"], scope)
        settings = self._declare_components(entry["components"], scope)
        wiring = Wiring(scope)
        wiring.read(entry["connections"])
        equations = read_equations(entry["equations"], scope)
        plain = [equation for equation in equations.values() if isinstance(equation, Equation)]
        defined = {equation.left.name for equation in plain if isinstance(equation.left, Name)}
        used = {name for e in plain for side in (e.left, e.right) for name in names_in(side)}
        for key, component in settings.items():
            scope.components[key] = read_instance(key, component, wiring, defined)
        wiring.check_nodes(entry, used)
        for key, port in scope.ports.items():
            silent = End("", key) not in wiring.mentioned and key not in used
            if silent and port.connector.direction == "output":
                entry["ports"][key].refuse("nothing gives this output a value", "Connect it.")
        model = ModelClass(
            name,
            entry["description"].text(),
            dict(scope.parameters),
            dict(scope.ports),
            dict(scope.variables),
            equations,
            dict(scope.components),
            tuple(wiring.connections),
        )
        if excess := size_of(model, self._sizes).excess:
            entry["components"].give_up(excess)
        return model

    def _declare_components(self, section: Entry, scope: Scope) -> Mapping[str, Entry]:
        settings, entries = {}, section.table()
        if len(entries) > MAX_COMPONENTS:
            section.give_up(TOO_MANY_COMPONENTS)
        for name, entry in entries.items():
            if not declare(entry, name, scope, holds_value=False):
                continue
            model = self._class_of(entry)
            if model and (component := self.components.get(model.name)):
                try:
                    entry = entry.rearranged(component.expand(dict(entry.value)))
                except ValueError as error:
                    entry.refuse(str(error))
                    model = None
            if model:
                scope.components[name] = Instance(model)
                settings[name] = entry
            else:
                scope.faulty.add(name)
        return settings

    def _class_of(self, component: Entry) -> ModelClass | None:
        entry = component["type"]
        if not entry.given:
            component.refuse("has no type", 'Make it a table with a key like type = "Tank".')
            return None
        if isinstance(entry.value, type) and issubclass(entry.value, Component):
            added = self._add_component(entry, entry.value)
            name = entry.value.__name__ if added else ""
        else:
            name = entry.text().rpartition(".")[2]
        if name in self._definitions or name in self._classes:
            return self._defined_class(entry, name)
        usable = [key for key, known in self.components.items() if not model_class(known).partial]
        if name in usable:
            return model_class(self.components[name])
        if name or isinstance(entry.value, str):
            cause = "is only a base for others" if name in self.components else "is no known type"
            entry.refuse(f"'{name}' {cause}", suggest(name, [*usable, *self._definitions]))
        return None

    def _defined_class(self, user: Entry, name: str) -> ModelClass | None:
        if name in self._reading:
            loop = [*self._reading[self._reading.index(name) :], name]
            user.refuse(f"a model cannot contain itself: {' → '.join(loop)}")
            return None
        if len(self._reading) >= MAX_NESTING:
            user.give_up(TOO_DEEP)
        if name not in self._classes:
            entry = self._definitions[name]
            entry.table((*MODEL_KEYS, "ports"))
            self._reading.append(name)
            scope = Scope()
            model = self.read_model(name, entry, scope, top=False)
            self._reading.pop()
            for key in (*INSTANCE_KEYS, *_ATTRIBUTES):
                if key in model.parameters or key in model.ports:
                    entry.refuse(f"'{key}' has its own meaning in a component", "Rename it.")
            # A class with refused members would draw false complaints from its users.
            self._classes[name] = None if scope.faulty else model
        return self._classes[name]

    def _add_component(self, entry: Entry, component: type[Component]) -> bool:
        name = component.__name__
        if self.components.get(name) is component:
            return True
        if not self._is_free(entry, name):
            return False
        if not check_component(entry, component):
            self._classes[name] = None
            return False
        self.components[name] = component
        return True

    def _is_free(self, entry: Entry, name: str) -> bool:
        if not check_class_name(entry, name):
            return False
        for taken in (*self.components, *self._definitions):
            if taken.lower() == name.lower():
                entry.refuse(f"there is already a type '{taken}'", "Choose another name.")
                return False
        return True
