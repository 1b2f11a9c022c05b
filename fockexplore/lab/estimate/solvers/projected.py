"""Gradient steps, each followed by a move to the nearest state."""

import math
from collections.abc import Iterator

import numpy as np

from ...data.operators.hermitian import nearest_state
from .objective import Objective, Point, Reached, gap_at, point_at


def _beyond(objective: Objective, old: Point, new: Point, share: float) -> Point:
    move = share * (new.x - old.x)
    if not objective.is_quadratic:
        return point_at(objective, new.x + move) if share else new
    turn = share * (new.gradient - old.gradient)
    return Point(new.x + move, new.value + (new.gradient + turn / 2) @ move, new.gradient + turn)


def projected_gradient(objective: Objective, point: Point) -> Iterator[Reached]:
    """Accelerated projected gradient with backtracking and restarts. Yields every fifth step."""
    basis, ahead, momentum = objective.basis, point, 1.0
    step = 1 / max(float(np.linalg.norm(point.gradient)), 1e-300)
    while True:
        for _ in range(5):
            for _ in range(200):
                x = basis.pack(nearest_state(basis.unpack(ahead.x - step * ahead.gradient)))
                new, move = point_at(objective, x), x - ahead.x
                # Curvature from gradients, not values: those cancel long before the gap closes.
                curvature = (new.gradient - ahead.gradient) @ move
                if new.value < math.inf and step * curvature <= move @ move:
                    break
                step /= 2
            else:
                return
            step *= 1.1
            if move @ (new.x - point.x) < 0:
                momentum = 1.0
            previous, momentum = momentum, (1 + math.sqrt(1 + 4 * momentum**2)) / 2
            ahead = _beyond(objective, point, new, (previous - 1) / momentum)
            if ahead.value == math.inf:
                ahead, momentum = new, 1.0
            point = new
        yield Reached(point, gap_at(basis, point))
