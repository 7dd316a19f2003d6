"""Shapes in Modelica's icon coordinates: from -100 to 100 both ways, with y upwards."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import ClassVar, Literal, Self, TypeAlias

Point: TypeAlias = tuple[float, float]
Colour: TypeAlias = tuple[int, int, int]

INK: Colour = (50, 60, 72)
PAPER: Colour = (255, 255, 255)
SHADE: Colour = (240, 243, 247)
LIQUID: Colour = (0, 114, 178)
WATER: Colour = (166, 212, 242)
HEAT: Colour = (191, 0, 0)
WARM: Colour = (250, 208, 186)
SUPPLY: Colour = (213, 110, 0)
SIGNAL: Colour = (0, 0, 127)
READING: Colour = (0, 128, 96)
DEMAND: Colour = (136, 58, 150)


@dataclass(frozen=True)
class Shape:
    """Where a shape fills a box, its ``points`` are two opposite corners."""

    points: Sequence[Point]
    _: KW_ONLY
    colour: Colour = INK
    fill: Colour | None = None
    bold: bool = False

    fills_box: ClassVar[bool] = True

    def __post_init__(self) -> None:
        kind = type(self).__name__
        points = tuple((float(x), float(y)) for x, y in self.points)
        if len(points) < 2 or (self.fills_box and len(points) > 2):
            wanted = "two opposite corners" if self.fills_box else "at least two points"
            raise ValueError(f"a {kind} takes {wanted}, not {self.points}")
        if not all(math.isfinite(x + y) for x, y in points):
            raise ValueError(f"the points of a {kind} must be finite, not {self.points}")
        for colour in (self.colour, self.fill or INK):
            if len(colour) != 3 or not all(part in range(256) for part in colour):
                raise ValueError(f"a colour is three whole numbers from 0 to 255, not {colour!r}")
        if self.fills_box:
            xs, ys = zip(*points, strict=True)
            points = (min(xs), min(ys)), (max(xs), max(ys))
        object.__setattr__(self, "points", points)

    def scaled(self, factor: float) -> Self:
        """Scaled about the centre of the icon."""
        return replace(self, points=[(factor * x, factor * y) for x, y in self.points])


class Line(Shape):
    """An open line through its points."""

    fills_box = False


class Polygon(Shape):
    """A closed outline through its points."""

    fills_box = False


class Ellipse(Shape):
    """The ellipse inside a box."""


@dataclass(frozen=True)
class Rectangle(Shape):
    """A box, with its corners rounded by ``radius``."""

    radius: float = 0

    def scaled(self, factor: float) -> Self:
        return replace(super().scaled(factor), radius=round(factor * self.radius, 6))


@dataclass(frozen=True)
class Text(Shape):
    """Literal text, as large as fits its box."""

    text: str
    align: Literal["center", "left"] = "center"


@dataclass(frozen=True)
class Liquid(Shape):
    """The contents of a vessel, given the box that they fill when it is full.

    ``share`` is an expression in the component's parameters and variables, from 0 (empty) to 1
    (full). With it, the level moves in OMEdit's result view.
    """

    share: str = ""

    @property
    def at_rest(self) -> Rectangle:
        """How it is drawn where there is no result."""
        (left, bottom), (right, top) = self.points
        level = bottom + (0.65 if self.share else 1) * (top - bottom)
        colour = self.fill or WATER
        return Rectangle([(left, bottom), (right, level)], colour=colour, fill=colour)
