"""The stress across the middle of a beam in three- and four-point bending."""

from typing import Any

import numpy as np

# Those of JIS R1601, over the specimen's thickness.
JIS_SPAN, JIS_INNER_SPAN = 10.0, 10 / 3
_LAST_WAVE = 120.0


def beam_stress(depth: Any, span: float, inner_span: float) -> Any:
    """Over the stress of beam theory at the face. Lengths are over the thickness; three-point has inner_span 0.

    The loading rollers add the local stress of Seewald and von Karman: Filon's Fourier integral for a strip, less
    its beam-theory part.
    """
    from scipy.special import sici

    nodes, weights = np.polynomial.legendre.leggauss(8)
    step = 1 / max(1, np.ceil(inner_span / 3))
    wave = (np.arange(0, _LAST_WAVE, step)[:, None] + step * (nodes + 1) / 2).ravel()
    weights = np.resize(weights * step / 2, wave.size) * np.cos(wave * inner_span)
    height = (1 - 2 * np.asarray(depth))[..., None]
    sinh, cosh, at = np.sinh(wave), np.cosh(wave), wave * height
    even = ((wave * cosh - sinh) * np.cosh(at) - at * np.sinh(at) * sinh) / (sinh * cosh + wave)
    odd = ((wave * sinh - cosh) * np.sinh(at) - at * np.cosh(at) * cosh) / (sinh * cosh - wave)
    tail = np.cos(_LAST_WAVE * inner_span) / _LAST_WAVE - inner_span * (np.pi / 2 - sici(_LAST_WAVE * inner_span)[0])
    local = ((even - odd) / 2 - 1.5 * height / wave**2) @ weights - 1.5 * height[..., 0] * tail
    return height[..., 0] + 2 * local / np.pi / (1.5 * (span - inner_span))
