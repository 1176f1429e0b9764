"""The programs of loops.tensor.ts, line for line, for NumPy and Numba. `prange` is `range` except in parallel Numba."""
import numpy as np
from numba import prange


def lu(a):
    for k in range(len(a)):
        a[k + 1 :, k] /= a[k, k]
        a[k + 1 :, k + 1 :] -= np.outer(a[k + 1 :, k], a[k, k + 1 :])
    return a


def gaussianElimination(a, b):
    n = len(a)
    for k in range(n):
        pivot = k + np.argmax(np.abs(a[k:, k]))
        a[k], a[pivot] = a[pivot].copy(), a[k].copy()
        b[k], b[pivot] = b[pivot], b[k]
        for i in prange(k + 1, n):
            factor = a[i, k] / a[k, k]
            a[i, k:] -= factor * a[k, k:]
            b[i] -= factor * b[k]
    for i in range(n - 1, -1, -1):
        b[i] = (b[i] - a[i, i + 1 :] @ b[i + 1 :]) / a[i, i]
    return b


def cholesky(a):
    for i in range(len(a)):
        for j in range(i):
            a[i, j] = (a[i, j] - a[i, :j] @ a[j, :j]) / a[j, j]
        a[i, i] = np.sqrt(a[i, i] - a[i, :i] @ a[i, :i])
    return a


def triangularSolve(lower, b):
    x = np.zeros_like(b)
    for i in range(len(b)):
        x[i] = (b[i] - lower[i, :i] @ x[:i]) / lower[i, i]
    return x


def gramSchmidt(a):
    n = a.shape[1]
    r = np.zeros((n, n))
    for k in range(n):
        r[k, k] = np.sqrt(np.sum(a[:, k] ** 2))
        a[:, k] /= r[k, k]
        for j in prange(k + 1, n):
            r[k, j] = np.sum(a[:, k] * a[:, j])
            a[:, j] -= r[k, j] * a[:, k]
    return a, r


def levinsonDurbin(r):
    order = len(r) - 1
    a = np.zeros(order)
    error = r[0]
    for k in range(order):
        reflection = (r[k + 1] - np.sum(a[:k] * r[k:0:-1])) / error
        a[:k] -= reflection * a[:k][::-1]
        a[k] = reflection
        error *= 1 - reflection * reflection
    return a


def rankUpdate(c, a):
    for i in prange(len(c)):
        c[i, : i + 1] += a[: i + 1] @ a[i]
    return c


def triangularProduct(upper, b):
    n = len(upper)
    for i in range(n):
        b[i] *= upper[i, i]
        for k in range(i + 1, n):
            b[i] += upper[i, k] * b[k]
    return b


def thomas(below, diagonal, above, x):
    n = len(x)
    for i in range(1, n):
        factor = below[i] / diagonal[i - 1]
        diagonal[i] -= factor * above[i - 1]
        x[i] -= factor * x[i - 1]
    x[-1] /= diagonal[-1]
    for i in range(n - 2, -1, -1):
        x[i] = (x[i] - above[i] * x[i + 1]) / diagonal[i]
    return x


def csrTimesVector(indptr, indices, data, x):
    rows = len(indptr) - 1
    y = np.zeros(rows)
    for i in prange(rows):
        total = 0.0
        for at in range(indptr[i], indptr[i + 1]):
            total += data[at] * x[indices[at]]
        y[i] = total
    return y


def jacobi1d(u, steps):
    for _ in range(steps):
        u[1:-1] = (u[:-2] + u[1:-1] + u[2:]) / 3
    return u


def jacobi2d(u, steps):
    height, width = u.shape
    following = u.copy()
    for _ in range(steps):
        for i in prange(1, height - 1):
            for j in range(1, width - 1):
                following[i, j] = 0.25 * (u[i - 1, j] + u[i + 1, j] + u[i, j - 1] + u[i, j + 1])
        u[:, :] = following
    return u


def gaussSeidel(u, sweeps):
    height, width = u.shape
    for _ in range(sweeps):
        for i in range(1, height - 1):
            for j in range(1, width - 1):
                u[i, j] = 0.25 * (u[i - 1, j] + u[i + 1, j] + u[i, j - 1] + u[i, j + 1])
    return u


def heat3d(u, steps):
    for _ in range(steps):
        u[1:-1, 1:-1, 1:-1] += 0.1 * (
            u[:-2, 1:-1, 1:-1]
            + u[2:, 1:-1, 1:-1]
            + u[1:-1, :-2, 1:-1]
            + u[1:-1, 2:, 1:-1]
            + u[1:-1, 1:-1, :-2]
            + u[1:-1, 1:-1, 2:]
            - 6 * u[1:-1, 1:-1, 1:-1]
        )
    return u


def adi(u, steps):
    n = len(u)
    r = 0.4
    gain = np.zeros(n)
    for i in range(1, n - 1):
        gain[i] = r / (1 + 2 * r - r * gain[i - 1])
    d = np.zeros_like(u)
    for _ in range(steps):
        d[1:-1, 1:-1] = r * u[1:-1, :-2] + (1 - 2 * r) * u[1:-1, 1:-1] + r * u[1:-1, 2:]
        for i in range(1, n - 1):
            d[i] = (d[i] / r + d[i - 1]) * gain[i]
        for i in range(n - 2, 0, -1):
            u[i] = d[i] + gain[i] * u[i + 1]

        d[1:-1, 1:-1] = r * u[:-2, 1:-1] + (1 - 2 * r) * u[1:-1, 1:-1] + r * u[2:, 1:-1]
        for j in range(1, n - 1):
            d[:, j] = (d[:, j] / r + d[:, j - 1]) * gain[j]
        for j in range(n - 2, 0, -1):
            u[:, j] = d[:, j] + gain[j] * u[:, j + 1]
    return u


def fdtd(ez, hx, hy, source):
    row, column = ez.shape[0] // 2, ez.shape[1] // 2
    for step in range(len(source)):
        hx -= 0.5 * (ez[:, 1:] - ez[:, :-1])
        hy += 0.5 * (ez[1:] - ez[:-1])
        ez[1:-1, 1:-1] += 0.5 * (hy[1:, 1:-1] - hy[:-1, 1:-1] - (hx[1:-1, 1:] - hx[1:-1, :-1]))
        ez[row, column] += source[step]
    return ez, hx, hy


def nBody(position, velocity, mass, steps):
    n = len(mass)
    dt = 0.001
    for _ in range(steps):
        for i in prange(n):
            ax, ay, az = 0.0, 0.0, 0.0
            for j in range(n):
                dx = position[j, 0] - position[i, 0]
                dy = position[j, 1] - position[i, 1]
                dz = position[j, 2] - position[i, 2]
                squared = dx * dx + dy * dy + dz * dz + 0.01
                pull = mass[j] / (squared * np.sqrt(squared))
                ax += pull * dx
                ay += pull * dy
                az += pull * dz
            velocity[i, 0] += dt * ax
            velocity[i, 1] += dt * ay
            velocity[i, 2] += dt * az
        position += dt * velocity
    return position, velocity


def recursiveFilter(image):
    height, width = image.shape
    decay = 0.75
    for i in prange(height):
        for j in range(1, width):
            image[i, j] = (1 - decay) * image[i, j] + decay * image[i, j - 1]
        for j in range(width - 2, -1, -1):
            image[i, j] = (1 - decay) * image[i, j] + decay * image[i, j + 1]
    for i in range(1, height):
        image[i] = (1 - decay) * image[i] + decay * image[i - 1]
    for i in range(height - 2, -1, -1):
        image[i] = (1 - decay) * image[i] + decay * image[i + 1]
    return image


def windowConvolution(image, weights):
    rows, columns = weights.shape
    result = np.zeros((image.shape[0] - rows + 1, image.shape[1] - columns + 1))
    for i in prange(result.shape[0]):
        for j in range(result.shape[1]):
            result[i, j] = np.sum(image[i : i + rows, j : j + columns] * weights)
    return result


def floydWarshall(distance):
    for k in range(len(distance)):
        distance[:, :] = np.minimum(distance, distance[:, k : k + 1] + distance[k])
    return distance


def nussinov(bases):
    n = len(bases)
    pairs = np.zeros((n, n), np.int32)
    for i in range(n - 2, -1, -1):
        for j in range(i + 1, n):
            best = pairs[i + 1, j - 1]
            if bases[i] + bases[j] == 3:
                best += 1
            for k in range(i, j):
                best = max(best, pairs[i, k] + pairs[k + 1, j])
            pairs[i, j] = best
    return pairs


def editDistance(a, b):
    m, n = len(a), len(b)
    cost = np.zeros((m + 1, n + 1), np.int32)
    cost[:, 0] = np.arange(m + 1)
    cost[0] = np.arange(n + 1)
    for i in range(1, m + 1):
        for j in range(1, n + 1):
            change = 0 if a[i - 1] == b[j - 1] else 1
            cost[i, j] = min(cost[i - 1, j] + 1, cost[i, j - 1] + 1, cost[i - 1, j - 1] + change)
    return cost[-1]


def knapsack(weights, values, capacity):
    best = np.zeros(capacity + 1)
    for item in range(len(weights)):
        weight = weights[item]
        best[weight:] = np.maximum(best[weight:], best[:-weight] + values[item])
    return best


def viterbi(transition, emission, observed):
    length, states = len(observed), len(transition)
    score = np.zeros((length, states))
    previous = np.zeros((length, states), np.int32)
    score[0] = emission[:, observed[0]]
    for step in range(1, length):
        for state in prange(states):
            candidates = score[step - 1] + transition[:, state]
            best = np.argmax(candidates)
            previous[step, state] = best
            score[step, state] = candidates[best] + emission[state, observed[step]]
    path = np.zeros(length, np.int32)
    path[-1] = np.argmax(score[-1])
    for step in range(length - 1, 0, -1):
        path[step - 1] = previous[step, path[step]]
    return path


def mandelbrot(real, imaginary, limit):
    counts = np.zeros((len(imaginary), len(real)), np.int32)
    for i in prange(len(imaginary)):
        for j in range(len(real)):
            x, y, count = 0.0, 0.0, 0
            while count < limit and x * x + y * y <= 4:
                x, y = x * x - y * y + real[j], 2 * x * y + imaginary[i]
                count += 1
            counts[i, j] = count
    return counts


def crc32(data):
    crc = np.int64(0xFFFFFFFF)
    for i in range(len(data)):
        crc ^= data[i]
        for _ in range(8):
            crc = (crc >> 1) ^ 0xEDB88320 if crc & 1 else crc >> 1
    return crc ^ 0xFFFFFFFF


def histogram(x, bins):
    counts = np.zeros(bins, np.int32)
    for i in range(len(x)):
        counts[int(x[i] * bins)] += 1
    return counts


def insertionSort(x):
    for i in range(1, len(x)):
        value = x[i]
        j = i
        while j > 0 and x[j - 1] > value:
            x[j] = x[j - 1]
            j -= 1
        x[j] = value
    return x
