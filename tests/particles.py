"""Test particles without collisions, for boxes in a stream: an answer that shares nothing with the solver.

The molecules' mass and the stream's density and temperature are 1. The stream runs along x, far above its thermal
speed."""
import numpy as np


def _first_hits(boxes, axes, position, velocity):
    """The box that each particle meets first (-1 for none), when, and the outward normal there."""
    count = len(position)
    box, time, normal = np.full(count, -1), np.full(count, np.inf), np.zeros((count, 3))
    for number, (corners, own) in enumerate(zip(boxes, axes)):
        along = velocity @ own.T
        times = (np.asarray(corners)[:, None] - position @ own.T) / along
        entering, leaving = times.min(0), times.max(0)
        when = entering.max(1)
        first = (when > 1e-9) & (when < leaving.min(1)) & (when < time)
        axis = entering[first].argmax(1)
        box[first], time[first], normal[first] = number, when[first], -np.sign(along[first, axis])[:, None] * own[axis]
    return box, time, normal


def drags(boxes, speed, window, axes=None, temperature=1, specular=0, count=1_000_000):
    """The force along x on each box, given as its lowest and highest corner along its own three `axes`. The stream
    comes in through `window`, a box of no thickness that must be wide enough for all molecules that can reach the
    others. The share `specular` is reflected, and the rest leaves diffusely at the `temperature`."""
    random = np.random.default_rng(1)
    position, velocity = random.uniform(*window, (count, 3)), random.normal((speed, 0, 0), 1, (count, 3))
    area = np.prod(np.subtract(window[1], window[0])[1:])
    weight = velocity[:, 0] * area / count
    force = np.zeros(len(boxes))
    while len(weight):
        box, time, normal = _first_hits(boxes, axes or [np.eye(3)] * len(boxes), position, velocity)
        hit = box >= 0
        box, normal, weight, arriving = box[hit], normal[hit], weight[hit], velocity[hit]
        position = position[hit] + time[hit, None] * arriving
        velocity = random.normal(size=arriving.shape)
        velocity += (random.rayleigh(size=len(box)) - (velocity * normal).sum(1))[:, None] * normal
        mirrored = arriving - 2 * (arriving * normal).sum(1)[:, None] * normal
        velocity = np.where(random.random((len(box), 1)) < specular, mirrored, np.sqrt(temperature) * velocity)
        force += np.bincount(box, weight * (arriving - velocity)[:, 0], len(boxes))
    return force
