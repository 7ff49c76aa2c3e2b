import numpy as np
import pytest
from matplotlib.figure import Figure

import spinlab as sl


@pytest.mark.parametrize("vertical", [0, 1, 2])
def test_a_strong_link_is_drawn_where_it_lies(vertical):
    means = np.zeros((3, 4, 4, 4))
    means[1, 2, 0, 1] = 1  # from the site (2, 0, 1) along y
    ax = sl.plot.links(means, Figure().add_subplot(projection="3d"), vertical=vertical)
    thickest = max(ax.lines, key=lambda line: line.get_linewidth())
    names = ax.get_xlabel(), ax.get_ylabel(), ax.get_zlabel()
    ends = dict(zip(names, np.array(thickest.get_data_3d()).tolist(), strict=True))
    assert ends == {"x": [2, 2], "y": [0, 1], "z": [1, 1]}
    assert names[2] == "xyz"[vertical]


@pytest.mark.parametrize(
    ("means", "message"),
    [
        (np.zeros((4, 4, 4)), r"shape \(3, L, L, L\)"),
        (np.zeros((3, 4, 4, 2)), r"shape \(3, L, L, L\)"),
        (np.full((3, 2, 2, 2), 40), "from -1 to 1"),
        (np.zeros((3, 2, 2, 2)), "projection='3d'"),
    ],
)
def test_bad_input(means, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sl.plot.links(means, Figure().add_subplot())
