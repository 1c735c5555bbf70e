"""The changes of unit that people make by accident."""

from typing import NamedTuple


class Conversion(NamedTuple):
    """new = old × `factor` + `offset`."""

    factor: float
    offset: float = 0
    # Goes on from "as": "miles are to kilometres".
    example: str = ""

    def undo(self, new: float) -> float:
        return (new - self.offset) / self.factor


SAME = Conversion(1)


def _both_ways(old: str, new: str, factor: float, offset: float = 0) -> tuple[Conversion, ...]:
    back = Conversion(1 / factor, -offset / factor, f"{new} are to {old}")
    return Conversion(factor, offset, f"{old} are to {new}"), back


CONVERSIONS = (
    *_both_ways("miles", "kilometres", 1.609344),
    *_both_ways("knots", "miles an hour", 1.150779),
    *_both_ways("knots", "kilometres an hour", 1.852),
    *_both_ways("metres a second", "kilometres an hour", 3.6),
    *_both_ways("kilograms", "pounds", 2.2046226),
    *_both_ways("inches", "centimetres", 2.54),
    *_both_ways("inches", "millimetres", 25.4),
    *_both_ways("metres", "feet", 3.2808399),
    *_both_ways("square metres", "square feet", 10.76391),
    *_both_ways("gallons", "litres", 3.785412),
    *_both_ways("centimetres", "millimetres", 10),
    *_both_ways("minutes", "seconds", 60),
    *_both_ways("fractions", "percentages", 100),
    *_both_ways("kilometres", "metres", 1000),
    *_both_ways("hours", "seconds", 3600),
    *_both_ways("tonnes", "grams", 1e6),
    *_both_ways("degrees Celsius", "degrees Fahrenheit", 1.8, 32),
    *_both_ways("degrees Celsius", "kelvins", 1, 273.15),
)
