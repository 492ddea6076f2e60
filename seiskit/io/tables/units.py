"""Units of length, as logs spell them."""

import re

_METRES = {
    "m|met(er|re)s?": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "f|ft|feet|foot|ftus": 0.3048,
    'in|inch(es)?|"': 0.0254,
}


def split_unit(unit: str) -> tuple[float, str]:
    """Return the multiple and the plain unit of one such as `0.1 in` or `.1IN`."""
    unit = unit.strip(" ()[]")
    scaled = re.fullmatch(r"(\d*\.?\d+) ?([a-z]+)", unit, re.IGNORECASE)
    return (float(scaled[1]), scaled[2]) if scaled and float(scaled[1]) else (1.0, unit)


def metres_per(unit: str) -> float | None:
    """Return a unit's length in metres, or None if it is not a known length."""
    multiple, plain = split_unit(unit)
    sizes = (size for names, size in _METRES.items() if re.fullmatch(names, plain, re.IGNORECASE))
    return next((multiple * size for size in sizes), None)
