"""What the pages' figures share."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

BLUE, GREEN, ORANGE, RED, GREY = "#0b62c4", "#1a7f37", "#d97706", "#cf222e", "#8c959f"
_WIDTH = 11.0  # inches


def new_figure(height: float) -> Figure:
    return Figure(figsize=(_WIDTH, height), layout="constrained")


def add_legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    unique = dict(zip(labels, handles, strict=True))
    figure.legend(unique.values(), unique, loc="outside upper center", ncols=6, frameon=False)
