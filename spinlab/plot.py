"""Still figures that take more than a line of matplotlib."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spinlab import _checks
from spinlab._style import BLUE, GREY, ORANGE

__all__ = ["links"]


def links(mean_links: ArrayLike, ax: Any = None, *, vertical: int = 2) -> Any:
    """Draw the time average of `GaugeLattice.links()` in 3D, on a corner of the lattice.

    A link's width grows as the square of its mean, and a negative one is dotted. Its colour is
    its direction. The corner is 4 x 4 x 3 sites, enough to show a pattern of period 2 repeat.

    Parameters
    ----------
    mean_links : array of shape (3, L, L, L), from -1 to 1
    ax : matplotlib axes with projection="3d", optional
    vertical : 0, 1 or 2
        The lattice's axis that points up.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import spinlab as sl
    >>> from matplotlib.figure import Figure
    >>> net = sl.GaugeLattice(4, c1=1, seed=0)
    >>> sl.plot.links(net.links(), Figure().add_subplot(projection="3d")).get_zlabel()
    'z'
    """
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    means = _checks.array("mean_links", mean_links).astype(float)
    if means.ndim != 4 or means.shape != (3, *means.shape[1:2] * 3):
        raise ValueError(f"mean_links must have shape (3, L, L, L), not {means.shape}")
    _checks.number("each of mean_links", means.flat[np.abs(means).argmax()].round(6), -1, 1)
    order = np.roll([0, 1, 2], 2 - _checks.integer("vertical", vertical, 0, 2))
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=(4.5, 4.5)).add_subplot(projection="3d")
    elif getattr(ax, "name", None) != "3d":
        raise TypeError(f"ax must be made with projection='3d', not {ax!r:.60}")

    means = means[order].transpose(0, *(order + 1))
    shape = (4, 4, 3)
    ax.computed_zorder = False  # seen from above, a higher plane is always in front
    for site in np.ndindex(shape):
        for mu, color in enumerate((BLUE, ORANGE, GREY)):
            end = site + np.eye(3, dtype=int)[mu]
            if end[mu] < shape[mu]:
                mean = means[(mu, *np.mod(site, means.shape[1]))]
                ax.plot(
                    *np.transpose([site, end]),
                    color=color,
                    linewidth=0.3 + 6 * mean**2,
                    linestyle="-" if mean >= 0 else (0, (0.6, 0.6)),
                    solid_capstyle="butt",
                    zorder=3 * site[2] + (3 if mu == 2 else 2),
                )
    for z in range(shape[2]):
        plane = [(0, 0, z), (3, 0, z), (3, 3, z), (0, 3, z)]
        ax.add_collection3d(Poly3DCollection([plane], color="0.93", alpha=0.8, zorder=3 * z + 1))

    ax.set_proj_type("ortho")
    ax.view_init(elev=24, azim=-65)
    ax.set_box_aspect((1, 1, 1.15))
    ax.grid(False)
    for axis, name, count in zip((ax.xaxis, ax.yaxis, ax.zaxis), order, shape, strict=True):
        axis.set_label_text("xyz"[name])
        axis.set_ticks(range(count))
        axis.pane.set_visible(False)
    return ax
