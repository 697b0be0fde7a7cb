"""Miner's sum of a history by a plain search of all points and planes, with the `rainflow` package's counting."""

import sys

import numpy as np
import rainflow
import stressraiser as sr
from stressraiser._verdict.loads import Loading, read_loads

CHANNELS = "force", "moment", "torque"


def equivalent(stress):
    radius = np.hypot(stress[..., 1], stress[..., 2])
    return np.maximum(np.hypot(stress[..., 0], 3**0.5 * radius), np.abs(stress[..., 0]) + radius)


def on_plane(stress, plane, material):
    """From Mohr's centre, half difference and shear at each sample. Goodman's line, Haibach's slope and no Kf."""
    normal = np.array([1, np.cos(2 * plane), np.sin(2 * plane)])
    signal = stress @ normal
    order = np.append(np.roll(np.arange(len(signal)), -signal.argmax()), signal.argmax())
    cycles = np.array(list(rainflow.extract_cycles(signal[order].tolist()))).reshape(-1, 5)
    start, end = (stress[order[cycles[:, k].astype(int)]] for k in (3, 4))
    half = (end - start) / 2
    principal = np.abs(half[:, 0]) + np.hypot(half[:, 1], half[:, 2])
    amplitude = np.abs(half @ normal) * equivalent(half) / np.maximum(principal, 1e-100)
    ratio = amplitude / material.smooth_limit / (1 - equivalent((start + end) / 2) / material.strength)
    damage = ratio ** np.where(ratio > 1, material.slope, 2 * material.slope - 1) / material.knee
    return cycles[:, 2] @ np.minimum(damage, 1)  # no cycle does more than break the part


def slow_damage(part, material, history, coarse=(12, 12), finalists=6):
    """A grid at every point that comes within a fifth of the highest range of stress, and finer ones round the best.

    The damage jumps where two peaks of the history change places, so a summit may be narrow. Such a one
    needs a `coarse` grid of 48 angles by 48 planes, and `finalists` for the many that tie by symmetry.
    """
    loading = Loading(read_loads("amplitude", dict.fromkeys(history, 1.0), False), {})
    units = np.unique(part._part.patches(loading)[0].points.stresses, axis=0)
    loads = np.column_stack([history.get(name, 0 * next(iter(history.values()))) for name in CHANNELS])

    def stresses(unit, angle):
        return loads @ np.array([unit[0], unit[1] * np.cos(angle) + unit[3] * np.sin(angle), unit[2]])

    def damage(site, angle, plane):
        return on_plane(stresses(units[site], angle), plane, material)

    angles = np.arange(coarse[0]) * 2 * np.pi / coarse[0] if part._part.is_round else [0.0]
    sizes = np.array([max(equivalent(stresses(unit, angle)).max() for angle in angles[::3]) for unit in units])
    planes = np.arange(coarse[1]) * np.pi / coarse[1]
    spots = [(site, a, p) for site in np.flatnonzero(sizes > 0.8 * sizes.max()) for a in angles for p in planes]
    for step in (np.pi / coarse[0] / 2, np.pi / coarse[0] / 8):
        offsets = np.linspace(-2 * step, 2 * step, 5)
        best = sorted(spots, key=lambda spot: -damage(*spot))[:finalists]
        spots = [
            (site, a + da * (len(angles) > 1), p + dp / 2) for site, a, p in best for da in offsets for dp in offsets
        ]
    return max(damage(*spot) for spot in spots)


def random_case(seed):
    """A part, a material, and two or three loads that are partly out of phase."""
    random = np.random.default_rng(seed)
    radius = random.uniform(0.5, 3)
    part = sr.analyse((sr.ShoulderedBar if seed % 2 else sr.GroovedBar)(40, 30, radius))
    size = int(random.integers(20, 200))
    signals = (np.eye(3) + 0.5 * random.normal(size=(3, 3))) @ random.normal(size=(3, size)) + random.normal(
        size=(3, 1)
    )
    scales = np.array([1.2e4, 6e4, 1.2e5]) * random.uniform(0.3, 1, 3)
    history = dict(list(zip(CHANNELS, signals * scales[:, None], strict=True))[seed % 3 > 0 :])
    return part, sr.Material(random.uniform(60, 150), strength=1200, slope=random.uniform(4, 10)), history


if __name__ == "__main__":
    for number in map(int, sys.argv[1:]) if sys.argv[1:] else range(24):
        part, material, history = random_case(number)
        ratio = part.damage(material, history=history).total / slow_damage(part, material, history, (48, 48), 24)
        print(f"case {number}: {len(history)} loads, {100 * (ratio - 1):+.2f} %", flush=True)
