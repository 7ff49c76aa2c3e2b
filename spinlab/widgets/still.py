"""A lab as a matplotlib picture, for readers without a kernel."""

import io
from collections.abc import Sequence

from spinlab._lazy import starting_up
from spinlab.widgets.view import View


@starting_up()
def still(columns: Sequence[Sequence[View]], widths: Sequence[float], status: str) -> bytes:
    """The views as they stand, as a PNG."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context({"font.size": 8}):
        tall = max(map(len, columns)) > 1
        figure = Figure((9.6, 4 if tall else 3.3), dpi=88, layout="constrained")
        figure.suptitle(status, fontsize=10, parse_math=False)
        grid = figure.add_gridspec(1, len(columns), width_ratios=widths)
        for cell, views in zip(grid, columns, strict=True):  # type: ignore[call-overload]
            rows = cell.subgridspec(len(views), 1, height_ratios=[view.weight for view in views])
            for row, view in zip(rows, views, strict=True):
                axes = figure.add_subplot(row)
                axes.set_title(view.title, fontsize=9)
                view.draw_still(axes)
        file = io.BytesIO()
        figure.savefig(file, format="png")
    return file.getvalue()
