"""States an ellipsoid as a quadratic row, with an equality for each way in which it is flat."""

import numpy as np

from ._errors import InputError
from ._parameters import Vector
from ._program import Piece, Program

FLAT = 1e-12
"""For each parameter: a smaller eigenvalue of the correlation matrix is the round-off of zero."""

FAR = 1e5
"""In squared radii: a center further from zero would leave the row's constant too few digits."""

WIDER = 1.001
"""The bounds are this much wider than the ellipsoid, so that the two never touch."""


def limit_to_ellipsoid(program: Program, names: list[str], center: Vector, shape: Vector) -> None:
    """(z - center) @ inv(shape) @ (z - center) <= 1."""
    if not (np.isfinite(center).all() and np.isfinite(shape).all()):
        raise InputError("an ellipsoid's center and covariance must be finite in every place")
    reach = np.sqrt(shape.diagonal().clip(0))
    scale = np.where(reach > 0, reach, 1)
    correlation = shape / np.outer(scale, scale)
    if not np.allclose(correlation, correlation.T, rtol=0, atol=1e-9):
        raise InputError("an ellipsoid's covariance must be symmetric")
    values, vectors = np.linalg.eigh(correlation)
    if values[0] < -FLAT * len(names) or shape[reach == 0].any():
        raise InputError("an ellipsoid's covariance must be positive semidefinite")
    for name, middle, half in zip(names, center, WIDER * reach, strict=True):
        program.set_columns[name].narrow(middle - half, middle + half)
    row = f"ellipsoid[{len(program.set_rows)}]"
    wide = values > FLAT * len(names)
    axes = np.where(abs(vectors) > FLAT, vectors, 0).T / scale
    squares = axes[wide] / np.sqrt(values[wide])[:, None]
    if ((abs(squares) @ abs(center)) ** 2).sum() > FAR:
        names = [_offset(program, *own) for own in zip(names, center, reach, strict=True)]
        center = np.zeros(len(names))
    for i, axis in enumerate(axes[~wide]):
        program.limit_set(
            f"{row}.flat[{i}]", dict(zip(names, axis, strict=True)), "E", float(axis @ center)
        )
    if wide.any():
        form = squares.T @ squares
        slopes = dict(zip(names, -2 * form @ center, strict=True))
        program.limit_set(row, slopes, "L", 1 - float(center @ form @ center))
        program.products[row] = {(names[i], names[j]): form[i, j] for i, j in np.argwhere(form)}


def _offset(program: Program, name: str, middle: float, reach: float) -> str:
    """An auxiliary parameter for the distance from the center."""
    half = WIDER * reach
    offset = program.add_auxiliary(
        f"offset[{name}]", -half, half, [Piece({name: 1}, {name: middle})]
    )
    program.limit_set(offset, {name: 1, offset: -1}, "E", middle)
    return offset
