# letkf.py FILE SIDE MEMBERS REPEATS   The LETKF on a periodic square in batched NumPy. Prints its seconds and the analysis's sum of squared increments.
import sys
import time

import numpy as np

side, size, repeats = map(int, sys.argv[2:])
data = np.fromfile(sys.argv[1])
state, (cells, values, errors) = data[: 2 * size * side**2].reshape(size, 2, side**2), data[2 * size * side**2 :].reshape(3, -1)
fields, cells = np.divmod(cells.astype(int), side**2)

# Each point's observations, padded with weights of 0. This search is not timed, though foehn's is.
offsets = np.arange(-5, 6)
rows, columns = np.divmod(cells, side)
points = (((rows[:, None, None] + offsets[:, None]) % side) * side + (columns[:, None, None] + offsets) % side).ravel()
taper = (np.exp(-(offsets[:, None] ** 2 + offsets**2) / 10) - np.exp(-5)) / (1 - np.exp(-5))
order, counts = np.argsort(points, kind="stable"), np.bincount(points, minlength=side**2)
slots = points[order], np.arange(points.size) - np.repeat(np.cumsum(counts) - counts, counts)
nearby, weights = np.zeros((side**2, counts.max()), int), np.zeros((side**2, counts.max()))
nearby[slots], weights[slots] = order // taper.size, taper.ravel()[order % taper.size]


def analyse(batch=1024):
    predicted = state[:, fields, cells].T
    anomalies, innovations = (predicted - predicted.mean(1, keepdims=True)) / errors[:, None], (values - predicted.mean(1)) / errors
    mean, result = state.mean(0), np.empty_like(state)
    for first in range(0, side**2, batch):
        some = slice(first, first + batch)
        local = anomalies[nearby[some]]
        weighed = np.ascontiguousarray((local * weights[some, :, None]).swapaxes(1, 2))
        precisions, modes = np.linalg.eigh(weighed @ local + (size - 1) * np.eye(size))
        turned = np.ascontiguousarray(modes.swapaxes(1, 2))
        shift = modes @ (turned @ (weighed @ innovations[nearby[some], None]) / precisions[:, :, None])
        transform = (modes * np.sqrt((size - 1) / precisions)[:, None, :]) @ turned + shift
        result[:, :, some] = mean[:, some] + (np.ascontiguousarray((state[:, :, some] - mean[:, some]).T) @ transform).T
    return result


analysis = analyse()
start = time.perf_counter()
for _ in range(repeats):
    analyse()
print(time.perf_counter() - start, ((analysis - state) ** 2).sum())
