"""What parallel Numba runs in place of the programs of imperative.py that it gets wrong or refuses.

It fuses an assignment with a right side that reads the same array elsewhere, and it does not broadcast.
"""
import numpy as np
from numba import prange


def heat3d(u, steps):
    following = u.copy()
    for _ in range(steps):
        following[1:-1, 1:-1, 1:-1] = u[1:-1, 1:-1, 1:-1] + 0.1 * (
            u[:-2, 1:-1, 1:-1]
            + u[2:, 1:-1, 1:-1]
            + u[1:-1, :-2, 1:-1]
            + u[1:-1, 2:, 1:-1]
            + u[1:-1, 1:-1, :-2]
            + u[1:-1, 1:-1, 2:]
            - 6 * u[1:-1, 1:-1, 1:-1]
        )
        u[:, :, :] = following
    return u


def floydWarshall(distance):
    for k in range(len(distance)):
        for i in prange(len(distance)):
            distance[i] = np.minimum(distance[i], distance[i, k] + distance[k])
    return distance


def knapsack(weights, values, capacity):
    best = np.zeros(capacity + 1)
    for item in range(len(weights)):
        weight = weights[item]
        before = best.copy()
        best[weight:] = np.maximum(before[weight:], before[:-weight] + values[item])
    return best
