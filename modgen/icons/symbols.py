"""The parts that icons share. Each function gives shapes to unpack into an ``icon``."""

from __future__ import annotations

from collections.abc import Mapping

from modgen.icons.shapes import (
    INK,
    LIQUID,
    PAPER,
    READING,
    SHADE,
    SIGNAL,
    WARM,
    Colour,
    Ellipse,
    Line,
    Liquid,
    Point,
    Polygon,
    Rectangle,
    Shape,
    Text,
)

Shapes = tuple[Shape, ...]


def pipe(*points: Point, colour: Colour = LIQUID) -> Shapes:
    """A line that carries liquid or heat."""
    return (Line(points, colour=colour, bold=True),)


def wire(*points: Point) -> Shapes:
    """A line that carries a signal."""
    return (Line(points, colour=SIGNAL),)


def sensor(port: Point, tip: Point) -> Shapes:
    """A probe that reaches from a port to what it measures."""
    x, y = tip
    bulb = Ellipse([(x - 7, y - 7), (x + 7, y + 7)], colour=READING, fill=READING)
    return Line([port, tip], colour=READING), bulb


def vessel(share: str = "", left: float = -90, right: float = 90) -> Shapes:
    """An open vessel. ``share`` says how full it is; see `Liquid`."""
    return (
        Rectangle([(left, -90), (right, 90)], colour=PAPER, fill=PAPER),
        Liquid([(left, -90), (right, 70)], share),
        Line([(left, 90), (left, -90), (right, -90), (right, 90)], bold=True),
    )


def stirred_tank() -> Shapes:
    """A closed tank of warm liquid, whose level does not change."""
    return (
        Rectangle([(-90, -90), (90, 90)], colour=PAPER, fill=PAPER),
        Liquid([(-90, -90), (90, 40)], fill=WARM),
        Rectangle([(-90, -90), (90, 90)], bold=True),
        Line([(0, 90), (0, -44)]),
        Ellipse([(-44, -54), (0, -34)], fill=PAPER),
        Ellipse([(0, -54), (44, -34)], fill=PAPER),
    )


def valve(colour: Colour = LIQUID, fill: Colour = PAPER) -> Shapes:
    """A valve in a line from left to right, with its stem reaching the top."""
    return (
        *pipe((-100, 0), (100, 0), colour=colour),
        *wire((0, 100), (0, 60)),
        Line([(0, 60), (0, 0)]),
        Rectangle([(-24, 48), (24, 66)], fill=INK),
        Polygon([(-56, 36), (56, -36), (56, 36), (-56, -36)], fill=fill, bold=True),
    )


def block(text: str = "") -> Shapes:
    """The frame of a part that works on signals."""
    frame = Rectangle([(-100, -100), (100, 100)], radius=16, colour=SIGNAL, fill=SHADE)
    return (frame, *caption(text)) if text else (frame,)


def caption(text: str) -> Shapes:
    """A few letters in the middle of a block."""
    return (Text([(-72, -36), (72, 36)], text, colour=SIGNAL),)


def port_captions(texts: Mapping[float, str]) -> Shapes:
    """Two letters beside each input on the left of a block, by its height."""
    return tuple(
        Text([(-80, y - 18), (-8, y + 18)], text, "left", colour=INK) for y, text in texts.items()
    )


def curve(*points: Point) -> Shapes:
    """A graph on two axes inside a block. Keep its points within ±60."""
    axes = Line([(-68, 70), (-68, -66), (72, -66)], colour=(160, 168, 178))
    return axes, Line(points, colour=SIGNAL, bold=True)


def clock(x: float = 62, y: float = 62) -> Shapes:
    """The mark of a part that acts at the ticks of a clock."""
    return (
        Ellipse([(x - 24, y - 24), (x + 24, y + 24)], fill=PAPER),
        Line([(x, y + 17), (x, y), (x + 13, y)]),
    )
