"""What every picture starts from."""

import warnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

warnings.filterwarnings("ignore", "Glyph .* missing from")  # In a file's name, say.


def canvas(
    title: str, columns: int, size: tuple[float, float], rows: int = 1, share_y: bool = False
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, each of `size` inches."""
    figure = Figure((size[0] * columns + 1, size[1] * rows), dpi=110, layout="constrained")
    figure.suptitle(literal(title))
    return figure, list(np.ravel(figure.subplots(rows, columns, sharey=share_y, squeeze=False)))


def literal(text: str) -> str:
    """Return a user's text so that matplotlib prints it as it is, and not as mathematics."""
    return "".join(letter if letter.isprintable() else " " for letter in text).replace("$", r"\$")
