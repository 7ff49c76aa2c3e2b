"""The colours of the labs and the look of the lessons' figures."""

# Okabe and Ito's palette, which colour-blind readers can tell apart, on white and on black.
BLUE, ORANGE, GREEN, PINK = "#1f83c4", "#e69f00", "#009e73", "#cc79a7"
RED, SKY, GREY = "#d55e00", "#56b4e9", "#8a8a8a"
COLORS = (BLUE, ORANGE, GREEN, PINK, RED, SKY, GREY)


def style() -> None:
    """Give matplotlib's figures the lessons' size and colour-blind-safe colours."""
    import matplotlib as mpl

    mpl.rcParams.update(
        {
            "axes.prop_cycle": mpl.cycler(color=COLORS),  # type: ignore[attr-defined]
            "axes.spines.right": False,
            "axes.spines.top": False,
            "axes.titlesize": "medium",
            "errorbar.capsize": 2,
            "figure.constrained_layout.use": True,
            "figure.figsize": (6, 3.6),
            "image.interpolation": "nearest",
            "legend.fontsize": "small",
            "legend.frameon": False,
            "lines.markersize": 4,
        }
    )
