"""The models of Workload.cs in NumPy, with gradients derived by hand.

usage: peers.py MODEL POINT_LENGTH DATA_LENGTH SIZE...
Standard input holds the point and the data as doubles, and then requests: f evaluates, and g asks for the gradient.
"""
import sys

import numpy as np


def take(flat, *shapes):
    """Cuts arrays off a flat vector. A shape that starts with `complex` takes two planes."""
    for shape in shapes:
        planes = 2 if shape[0] is complex else 1
        shape = shape[planes - 1:]
        count = planes * int(np.prod(shape))
        part, flat = flat[:count].reshape(planes, *shape), flat[count:]
        yield part[0] + 1j * part[1] if planes == 2 else part[0]


def square(z):
    return np.vdot(z, z).real


def cross_entropy(scores, labels):
    decay = np.exp(-np.abs(scores))
    loss = np.sum(np.log1p(decay) + np.maximum(scores, 0) - labels * scores)
    return loss, np.where(scores > 0, 1, decay) / (1 + decay) - labels


def mri(point, data, *shape):
    (x,), (mask, measured) = take(point, shape), take(data, shape, (complex, *shape))

    def evaluate():
        residual = mask * (np.fft.fft2(x) - measured)
        curvature = 4 * x - sum(np.roll(x, step, axis) for step in (-1, 1) for axis in (0, 1))
        slope = 2 * x.size * np.fft.ifft2(mask * residual).real + 6000 * curvature
        return square(residual) + 3000 * np.vdot(x, curvature), [slope]
    return evaluate


def sense(point, data, *shape):
    (x,) = take(point, (complex, *shape[1:]))
    coils, mask, measured = take(data, (complex, *shape), shape[1:], (complex, *shape))
    conjugates = 2 * x.size * coils.conj()

    def evaluate():
        residual = mask * (np.fft.fft2(coils * x) - measured)
        return square(residual) + 10 * square(x), [(conjugates * np.fft.ifft2(mask * residual)).sum(0) + 20 * x]
    return evaluate


def velocity(point, data, *shape):
    density, speeds = take(point, (complex, *shape), (3, *shape))
    images = np.fft.ifftn(next(take(data, (complex, 4, *shape))), axes=(1, 2, 3))  # Parseval spares the transforms

    def evaluate():
        turns = np.exp(0.7j * speeds)
        still, turned = density - images[0], density * turns
        moving = turned - images[1:]
        outflow = sum(np.diff(speeds[axis], axis=axis, append=0) for axis in range(3))
        slopes = 1.4 * density.size * (moving * turned.conj()).imag
        for axis in range(3):
            slopes[axis] -= 2000 * np.diff(outflow, axis=axis, prepend=0)
        objective = density.size * (square(still) + square(moving)) + 1000 * square(outflow)
        return objective, [2 * density.size * (still + (moving * turns.conj()).sum(0)), slopes]
    return evaluate


def denoise(point, data, *shape):
    x, noisy = point.reshape(shape), data.reshape(shape)

    def evaluate():
        steps, residual = [np.roll(x, 1, axis) - x for axis in (0, 1)], x - noisy
        edges = np.sqrt(steps[0] ** 2 + steps[1] ** 2 + 0.01)
        slope, weight = 2 * residual, 0.3 / edges
        for axis, step in enumerate(steps):
            step *= weight
            slope += np.roll(step, -1, axis) - step
        return square(residual) + 0.3 * edges.sum(), [slope]
    return evaluate


def rosenbrock(x, *_):
    def evaluate():
        valley, distance, slope = x[1:] - x[:-1] ** 2, 1 - x[:-1], np.zeros_like(x)
        slope[1:] = 200 * valley
        slope[:-1] -= 400 * x[:-1] * valley + 2 * distance
        return 100 * square(valley) + square(distance), [slope]
    return evaluate


def logistic(weights, data, *shape):
    features, labels = take(data, shape, shape[:1])

    def evaluate():
        loss, errors = cross_entropy(features @ weights, labels)
        return loss + square(weights) / 2, [errors @ features + weights]
    return evaluate


def network(point, data, samples, inputs, units, outputs):
    first, second = take(point, (inputs, units), (units, outputs))
    features, labels = take(data, (samples, inputs), (samples, outputs))

    def evaluate():
        hidden = 1 / (1 + np.exp(-(features @ first)))
        loss, errors = cross_entropy(hidden @ second, labels)
        back = errors @ second.T * hidden * (1 - hidden)
        return loss + square(point) / 2, [features.T @ back + first, hidden.T @ errors + second]
    return evaluate


def serve(model, *numbers):
    point_length, data_length, *sizes = map(int, numbers)
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    point, data = (np.frombuffer(requests.read(8 * length)).copy() for length in (point_length, data_length))
    evaluate = globals()[model](point, data, *sizes)
    while request := requests.read(1):
        objective, slopes = evaluate()
        for array in [np.float64(objective)] if request == b"f" else slopes:
            answers.write(array.real.tobytes() + (array.imag.tobytes() if np.iscomplexobj(array) else b""))
        answers.flush()


if __name__ == "__main__":
    serve(*sys.argv[1:])
