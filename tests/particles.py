"""Test particles without collisions, for boxes in a stream: an answer that shares nothing with the solver.

The molecules' mass, the stream's density and all temperatures are 1. The stream runs along x, far above its thermal
speed."""
import numpy as np


def _first_hits(boxes, position, velocity):
    """The box that each particle meets first (-1 for none), when, and the axis of the side that it meets."""
    count = len(position)
    box, time, axis = np.full(count, -1), np.full(count, np.inf), np.zeros(count, int)
    for number, corners in enumerate(boxes):
        times = (np.asarray(corners)[:, None] - position) / velocity
        entering, leaving = times.min(0), times.max(0)
        when = entering.max(1)
        first = (when > 1e-9) & (when < leaving.min(1)) & (when < time)
        box[first], time[first], axis[first] = number, when[first], entering.argmax(1)[first]
    return box, time, axis


def drags(boxes, speed, window, count=1_000_000):
    """The force along x on each diffuse box, given as its lowest and highest corner. The stream comes in through
    `window`, a box of no thickness that must be wide enough for all molecules that can reach the others."""
    random = np.random.default_rng(1)
    position, velocity = random.uniform(*window, (count, 3)), random.normal((speed, 0, 0), 1, (count, 3))
    area = np.prod(np.subtract(window[1], window[0])[1:])
    weight = velocity[:, 0] * area / count
    force = np.zeros(len(boxes))
    while len(weight):
        box, time, axis = _first_hits(boxes, position, velocity)
        hit = box >= 0
        box, axis, weight, arriving = box[hit], axis[hit], weight[hit], velocity[hit]
        position = position[hit] + time[hit, None] * arriving
        rows, velocity = np.arange(len(box)), random.normal(size=arriving.shape)
        velocity[rows, axis] = -np.sign(arriving[rows, axis]) * random.rayleigh(size=len(box))
        force += np.bincount(box, weight * (arriving - velocity)[:, 0], len(boxes))
    return force
