"""The look of the gallery's figures."""

import matplotlib as mpl


def apply(*_: object) -> None:
    """Set it before each example."""
    mpl.rcParams.update(
        {
            "figure.figsize": (7, 4.2),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.titlesize": "medium",
            "legend.fontsize": "small",
            "legend.title_fontsize": "small",
            "legend.handlelength": 3,
        }
    )
