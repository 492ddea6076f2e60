"""Facts as lines for a person to read."""

from typing import Any

from seiskit.io.tables.writing import printable

Facts = dict[str, Any]


def report(facts: Facts) -> str:
    rows = [(name.replace("_", " "), value) for name, value in facts.items() if name != "curves"]
    rows += [(f"  {curve.pop('name')}", curve) for curve in facts.get("curves", ())]
    return "".join(printable(f"{name:<19} {_spelled(value)}") + "\n" for name, value in rows)


def _spelled(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(
            f"{key} {_spelled(item)}" for key, item in value.items() if item is not None
        )
    if isinstance(value, list):
        return " to ".join(map(_spelled, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return (
        f"{value:.7g}" if isinstance(value, float) else "unknown" if value is None else str(value)
    )
