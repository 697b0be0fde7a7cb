"""The inputs and the assumptions of a verdict, in words."""

from .._outline.curves import as_curves
from .._outline.plain import plain_stretches
from .._outline.profile import Profile
from .diagram import SAMPLES
from .loads import AMPLITUDE, LOADS, MEAN, Load, Loading
from .material import Material
from .part import Inputs, SolvedPart

_MOST_SEATS = 100
_END_DETAILS = {
    "chamfer": "The chamfers from x = {first:g} to {last:g} are judged by the beam stress of their sections.",
    "centre hole": "The centre hole from x = {first:g} to {last:g} counts in the beam stress, but not as a notch.",
    "sharp hole": "The hole from x = {first:g} to {last:g} is drawn with sharp corners, and is solved with a round "
    "bottom. Draw its radii to have them judged.",
    "taper": "The load enters a taper, so from x = {first:g} to {last:g} only the notches and the beam stress count.",
}


def inputs_of(inputs: Inputs, loads: list[Load], of_rule: dict[str, object]) -> dict[str, str]:
    shape = inputs.shape
    features = (f"{own[1]} at x = {own[0]:g}" if isinstance(own, tuple) else own._words for own in inputs.features)
    entries = {
        "Part": f"A {shape.body} profile of {sum(map(len, shape._loops()))} segments"
        if isinstance(shape, Profile)
        else shape,
        "Seats": _seats(shape) if isinstance(shape, Profile) and shape.body == "round" else None,
        "Unit of length": inputs.unit,
        "Thickness": inputs.thickness,
        **{f"Feature {k + 1}": feature for k, feature in enumerate(features)},
        **{
            f"{name} given at x = {x:g}": ", ".join(f"{value:g} in {load}" for load, value in factors.items())
            for name, given in (("Kt", inputs.kt), ("Kf", inputs.kf))
            for x, factors in given.items()
        },
        **{load.name.removeprefix("the ").capitalize(): load for load in loads},
        **of_rule,
        "Poisson's ratio": inputs.nu,
        "Tolerance of Kt": inputs.tol,
    }
    return in_words(entries)


def _seats(profile: Profile) -> str:
    return "; ".join(
        f"Ø{2 * seat.high:.5g}"
        + (f" with a bore of {2 * seat.low:.5g}" if seat.low else "")
        + f" from x = {seat.first:.5g} to {seat.last:.5g}"
        for seat in plain_stretches(as_curves(profile._rows()))[:_MOST_SEATS]
    )


def in_words(entries: dict[str, object]) -> dict[str, str]:
    return {
        name: f"{value:g}" if isinstance(value, float) else str(value)
        for name, value in entries.items()
        if value is not None
    }


def material_inputs(material: Material) -> dict[str, object]:
    size = material.size_factor
    return {
        "Smooth fatigue limit": material.smooth_limit,
        "Tensile strength": material.strength,
        "Yield stress": material.yield_stress,
        "Notch sensitivity": material.model or "None, so Kf is Kt",
        "Surface factor": round(float(material._surface(material._numbers())), 4),
        "Size factor": "A function of the diameter" if callable(size) else "Marin's" if isinstance(size, str) else size,
        "Axial factor": material.axial_factor if material.axial_factor != 1 else None,
    }


def material_assumptions(part: SolvedPart, material: Material, cycle: Loading) -> list[str]:
    stated = [
        "The material is linear elastic and isotropic, and the life is to be unlimited at constant amplitude.",
        "The loads alternate in phase and are added at every point of the surface, each scaled by the Kf / Kt of the "
        "notch there. The equivalent stress is that of von Mises, but no less than the largest principal stress, nor "
        "than the beam stress of the section.",
        f"A mean stress counts as tensile, has the same Kf, and is allowed for by {material._rule.words}.",
        "A safety factor is the one by which all loads may grow together.",
        "First yield is checked with the full Kt and the von Mises stress."
        if material.yield_stress
        else "Yield is not checked, since no yield stress was given.",
        "Shear force, threads and residual stress are left out, and so is any press fit that is not listed.",
    ]
    stated += [f"Estimated {line}." for line in material.assumed]
    stated += feature_assumptions(part)
    if (AMPLITUDE, LOADS.index("torsion")) in cycle.acting:
        stated.append("The smooth fatigue limit is that in reversed tension or bending, under a torque too.")
    if (AMPLITUDE, LOADS.index("tension")) in cycle.acting:
        stated.append(
            f"The amplitude of the axial stress is divided by the axial factor of {material.axial_factor:g}."
            if material.axial_factor != 1
            else "An alternating force has the same fatigue limit as bending. If that limit was measured in rotating "
            "bending, give Marin's axial_factor of 0.85."
        )
    if material._rule.mean_limit is None and MEAN in cycle.roles:
        stated.append(
            "The amplitude and the mean together must also stay below the tensile strength."
            if material.strength
            else "That rule sets the mean no limit, and no tensile strength was given."
        )
    return stated


def feature_assumptions(part: SolvedPart) -> list[str]:
    stated = []
    if any(raiser.cut for raiser in part.raisers):
        stated.append(
            "A keyway or cross hole is solved alone in a long bar, in the worst plane of bending, under the worst "
            "loads along its length. No key presses on its walls."
        )
    if part.has_joints:
        stated.append(
            "A keyed hub, a press fit or a spline has the tested Kf of DIN 743-2 for this strength and diameter, as "
            "open programs give it; the standard's text was not read. It is judged under the worst loads along its "
            "length, and against first yield with that Kf in place of a Kt."
        )
    return stated


def part_assumptions(part: SolvedPart, loadings: list[Loading]) -> list[str]:
    stated = []
    if any(loading.has_function for loading in loadings):
        first, last = part.beam.first, part.beam.last
        stated.append(
            f"A load that is a function is read from x = {first:g} to {last:g}, every {(last - first) / SAMPLES:.2g} "
            "and more closely where it bends or steps. A narrower peak needs pairs (x, value)."
        )
    if part.drawing.ends != "drawn":
        stated.append(
            "The part is taken to go on beyond its ends, so that the way in which the loads enter has no effect."
        )
    stated += [_END_DETAILS[detail.kind].format(**detail._asdict()) for detail in part.drawing.end_details]
    if any(raiser.is_given for raiser in part.raisers):
        stated.append(
            "Where a factor is given, the peaks of all loads are taken to coincide, under the worst loads along the "
            "notch."
        )
    return [*stated, *part.inputs.notes, *(f"{n[0].upper()}{n[1:]}." for n in part.notes)]
