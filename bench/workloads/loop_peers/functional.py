"""The programs of loops.tensor.ts for JAX.

A slice's length must be constant there, so one that varies is a mask. A loop whose turns are independent is an array
expression or a `vmap`, as a user of JAX would have it.
"""
import jax.numpy as jnp
from jax import lax, vmap


def repeat(steps, step, state):
    return lax.fori_loop(0, steps, lambda _, carried: step(carried), state)


def recur(step, first, items, reverse=False):
    """Each value of a recurrence, without the first."""
    return lax.scan(lambda last, item: (step(last, item),) * 2, first, items, reverse=reverse)[1]


def lu(a):
    index = jnp.arange(len(a))

    def eliminate(k, a):
        column = jnp.where(index > k, a[:, k] / a[k, k], a[:, k])
        return a.at[:, k].set(column) - jnp.outer(jnp.where(index > k, column, 0), jnp.where(index > k, a[k], 0))

    return lax.fori_loop(0, len(a), eliminate, a)


def gaussianElimination(a, b):
    n = len(a)
    index = jnp.arange(n)

    def eliminate(k, system):
        pivot = jnp.argmax(jnp.where(index >= k, jnp.abs(system[0][:, k]), -1))
        a, b = (x.at[k].set(x[pivot]).at[pivot].set(x[k]) for x in system)
        factors = jnp.where(index > k, a[:, k] / a[k, k], 0)
        return a - jnp.outer(factors, a[k]), b - factors * b[k]

    def substitute(turn, b):
        i = n - 1 - turn
        return b.at[i].set((b[i] - jnp.where(index > i, a[i], 0) @ b) / a[i, i])

    a, b = lax.fori_loop(0, n, eliminate, (a, b))
    return lax.fori_loop(0, n, substitute, b)


def cholesky(a):
    index = jnp.arange(len(a))

    def factor_row(i, a):
        def element(j, row):
            return row.at[j].set((row[j] - jnp.where(index < j, row, 0) @ a[j]) / a[j, j])

        row = lax.fori_loop(0, i, element, a[i])
        return a.at[i].set(row.at[i].set(jnp.sqrt(row[i] - jnp.where(index < i, row, 0) @ row)))

    return lax.fori_loop(0, len(a), factor_row, a)


def triangularSolve(lower, b):
    # What is not yet solved is zero, so the product needs no mask.
    return lax.fori_loop(0, len(b), lambda i, x: x.at[i].set((b[i] - lower[i] @ x) / lower[i, i]), jnp.zeros_like(b))


def gramSchmidt(a):
    index = jnp.arange(a.shape[1])

    def project(a, k):
        norm = jnp.sqrt(jnp.sum(a[:, k] ** 2))
        q = a[:, k] / norm
        row = jnp.where(index > k, q @ a, 0)
        return (a - jnp.outer(q, row)).at[:, k].set(q), row.at[k].set(norm)

    return lax.scan(project, a, index)


def levinsonDurbin(r):
    order = len(r) - 1

    def reversed_head(x, k):
        return lax.dynamic_slice(jnp.pad(x[::-1], (0, order)), [order - k], [order])

    def extend(k, state):
        a, error = state
        reflection = (r[k + 1] - a @ reversed_head(r[1:], k)) / error
        return (a - reflection * reversed_head(a, k)).at[k].set(reflection), error * (1 - reflection * reflection)

    return lax.fori_loop(0, order, extend, (jnp.zeros(order), r[0]))[0]


def rankUpdate(c, a):
    index = jnp.arange(len(c))
    return lax.fori_loop(0, len(c), lambda i, c: c.at[i].add(jnp.where(index <= i, a @ a[i], 0)), c)


def triangularProduct(upper, b):
    def multiply_row(i, b):
        return b.at[i].set(lax.fori_loop(i + 1, len(b), lambda k, row: row + upper[i, k] * b[k], b[i] * upper[i, i]))

    return lax.fori_loop(0, len(b), multiply_row, b)


def thomas(below, diagonal, above, x):
    def eliminate(last, row):
        factor = row[0] / last[0]
        return row[1] - factor * row[2], row[3] - factor * last[1]

    pivots, sides = recur(eliminate, (diagonal[0], x[0]), (below[1:], diagonal[1:], above[:-1], x[1:]))
    rows = (x.at[1:].set(sides), above, diagonal.at[1:].set(pivots))
    return recur(lambda following, row: (row[0] - row[1] * following) / row[2], 0.0, rows, reverse=True)


def csrTimesVector(indptr, indices, data, x):
    def row(start, end):
        return lax.fori_loop(start, end, lambda at, total: total + data[at] * x[indices[at]], 0.0)

    return lax.map(lambda ends: row(*ends), (indptr[:-1], indptr[1:]))


def jacobi1d(u, steps):
    return repeat(steps, lambda u: u.at[1:-1].set((u[:-2] + u[1:-1] + u[2:]) / 3), u)


def jacobi2d(u, steps):
    def sweep(u):
        return u.at[1:-1, 1:-1].set(0.25 * (u[:-2, 1:-1] + u[2:, 1:-1] + u[1:-1, :-2] + u[1:-1, 2:]))

    return repeat(steps, sweep, u)


def gaussSeidel(u, sweeps):
    def relax_row(i, u):
        neighbours = (u[i - 1, 1:-1] + u[i + 1, 1:-1], u[i, 2:])
        return u.at[i, 1:-1].set(recur(lambda left, near: 0.25 * (near[0] + left + near[1]), u[i, 0], neighbours))

    return repeat(sweeps, lambda u: lax.fori_loop(1, len(u) - 1, relax_row, u), u)


def heat3d(u, steps):
    def step(u):
        inner = u[1:-1, 1:-1, 1:-1]
        around = u[:-2, 1:-1, 1:-1] + u[2:, 1:-1, 1:-1] + u[1:-1, :-2, 1:-1] + u[1:-1, 2:, 1:-1]
        around = around + u[1:-1, 1:-1, :-2] + u[1:-1, 1:-1, 2:]
        return u.at[1:-1, 1:-1, 1:-1].set(inner + 0.1 * (around - 6 * inner))

    return repeat(steps, step, u)


def adi(u, steps):
    r = 0.4
    edge = jnp.zeros(len(u) - 2)
    gain = recur(lambda last, _: r / (1 + 2 * r - r * last), 0.0, edge)

    def half_step(u):
        d = r * u[1:-1, :-2] + (1 - 2 * r) * u[1:-1, 1:-1] + r * u[1:-1, 2:]
        d = recur(lambda last, line: (line[0] / r + last) * line[1], edge, (d, gain))
        return jnp.pad(recur(lambda following, line: line[0] + line[1] * following, edge, (d, gain), reverse=True), 1).T

    return repeat(2 * steps, half_step, u)


def fdtd(ez, hx, hy, source):
    def step(at, fields):
        ez, hx, hy = fields
        hx = hx - 0.5 * (ez[:, 1:] - ez[:, :-1])
        hy = hy + 0.5 * (ez[1:] - ez[:-1])
        ez = ez + jnp.pad(0.5 * (hy[1:, 1:-1] - hy[:-1, 1:-1] - (hx[1:-1, 1:] - hx[1:-1, :-1])), 1)
        return ez.at[ez.shape[0] // 2, ez.shape[1] // 2].add(source[at]), hx, hy

    return lax.fori_loop(0, len(source), step, (ez, hx, hy))


def nBody(position, velocity, mass, steps):
    dt = 0.001

    def step(state):
        position, velocity = state
        dx, dy, dz = (axis - axis[:, None] for axis in position.T)
        squared = dx * dx + dy * dy + dz * dz + 0.01
        pull = mass / (squared * jnp.sqrt(squared))
        velocity = velocity + dt * jnp.stack([(pull * d).sum(1) for d in (dx, dy, dz)], 1)
        return position + dt * velocity, velocity

    return repeat(steps, step, (position, velocity))


def recursiveFilter(image):
    decay = 0.75

    def blend(last, line):
        return (1 - decay) * line + decay * last

    def both_ways(x):
        x = x.at[1:].set(recur(blend, x[0], x[1:]))
        return x.at[:-1].set(recur(blend, x[-1], x[:-1], reverse=True))

    return both_ways(both_ways(image.T).T)


def windowConvolution(image, weights):
    rows, columns = (jnp.arange(whole - window + 1) for whole, window in zip(image.shape, weights.shape))

    def at(i, j):
        return jnp.sum(lax.dynamic_slice(image, (i, j), weights.shape) * weights)

    return lax.map(lambda i: vmap(at, (None, 0))(i, columns), rows)


def floydWarshall(distance):
    return lax.fori_loop(0, len(distance), lambda k, d: jnp.minimum(d, d[:, k, None] + d[k]), distance)


def nussinov(bases):
    n = len(bases)

    def fill_row(turn, pairs):
        i = n - 2 - turn

        def fill(j, row):
            paired = pairs[i + 1, j - 1] + (bases[i] + bases[j] == 3)
            return row.at[j].set(lax.fori_loop(i, j, lambda k, best: jnp.maximum(best, row[k] + pairs[k + 1, j]), paired))

        return pairs.at[i].set(lax.fori_loop(i + 1, n, fill, pairs[i]))

    return lax.fori_loop(0, n - 1, fill_row, jnp.zeros((n, n), "int32"))


def editDistance(a, b):
    def next_row(i, above):
        first = above[0] + 1
        best = jnp.minimum(above[1:] + 1, above[:-1] + (a[i] != b))
        return jnp.append(first, recur(lambda left, other: jnp.minimum(left + 1, other), first, best))

    return lax.fori_loop(0, len(a), next_row, jnp.arange(len(b) + 1, dtype="int32"))


def knapsack(weights, values, capacity):
    def take(item, best):
        padded = jnp.pad(best, (capacity, 0), constant_values=-jnp.inf)
        return jnp.maximum(best, lax.dynamic_slice(padded, [capacity - weights[item]], best.shape) + values[item])

    return lax.fori_loop(0, len(weights), take, jnp.zeros(capacity + 1))


def viterbi(transition, emission, observed):
    def advance(score, symbol):
        candidates = score[:, None] + transition
        return candidates.max(0) + emission[:, symbol], candidates.argmax(0).astype("int32")

    score, previous = lax.scan(advance, emission[:, observed[0]], observed[1:])
    last = score.argmax().astype("int32")
    return jnp.append(recur(lambda state, row: row[state], last, previous, reverse=True), last)


def mandelbrot(real, imaginary, limit):
    def escape(a, b):
        def is_inside(state):
            x, y, count = state
            return (count < limit) & (x * x + y * y <= 4)

        def iterate(state):
            x, y, count = state
            return x * x - y * y + a, 2 * x * y + b, count + 1

        return lax.while_loop(is_inside, iterate, (0.0, 0.0, jnp.int32(0)))[2]

    return lax.map(lambda b: vmap(escape, (0, None))(real, b), imaginary)


def crc32(data):
    def absorb(i, crc):
        crc ^= data[i]
        for _ in range(8):
            crc = jnp.where(crc & 1, (crc >> 1) ^ 0xEDB88320, crc >> 1)
        return crc

    return lax.fori_loop(0, len(data), absorb, jnp.int64(0xFFFFFFFF)) ^ 0xFFFFFFFF


def histogram(x, bins):
    return jnp.zeros(bins, "int32").at[(x * bins).astype("int32")].add(1)


def insertionSort(x):
    def insert(i, x):
        value = x[i]

        def is_larger(state):
            x, j = state
            return (j > 0) & (x[j - 1] > value)

        def shift(state):
            x, j = state
            return x.at[j].set(x[j - 1]), j - 1

        x, j = lax.while_loop(is_larger, shift, (x, i))
        return x.at[j].set(value)

    return lax.fori_loop(1, len(x), insert, x)
