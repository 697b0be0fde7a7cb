"""Read a folder of drawings and models, and tell what came of each: its sizes and its safety, or the question.

A file is tried as it is, then with a radius for its sharp corners, and then as a flat part.
"""

import argparse
import time
import warnings
from pathlib import Path

import stressraiser as sr
from stressraiser._outline.curves import as_curves, box

ATTEMPTS = ({}, {"sharp_radius": 0.2}, {"body": "flat"}, {"body": "flat", "sharp_radius": 0.2})


def outcome(path: Path, options: dict) -> str:
    started = time.perf_counter()
    profile = (sr.Profile.from_dxf if path.suffix.lower() == ".dxf" else sr.Profile.from_step)(path, **options)
    low, high = box(as_curves(profile._rows())[0])
    is_round = profile.body == "round"
    size = f"Ø{2 * high.imag:.5g}" if is_round else f"{(high - low).imag:.5g}"
    found = f"{size} × {(high - low).real:.5g} {profile.unit or ''}, {len(profile.holes)} holes, {profile.features}"
    found += f", read in {time.perf_counter() - started:.2f} s"
    loads = {"amplitude": {"moment": 1e5}} if is_round else {"amplitude": {"force": 30e3}, "thickness": 10}
    try:
        return f"{found}; safety {sr.assess(profile, sr.fatigue.Peterson(0.0), smooth_limit=300, **loads).safety:.4g}"
    except sr.GeometryError as error:
        return f"{found}; {error}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--flat", default="hole*", help="a pattern for the names of plates (default: %(default)s)")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for path in sorted(options.folder.rglob("*")):
        if path.suffix.lower() not in (".dxf", ".step", ".stp"):
            continue
        print(path.relative_to(options.folder))
        attempts = ATTEMPTS[:2] if path.suffix.lower() != ".dxf" else ATTEMPTS[2 * path.match(options.flat) :]
        told = set()
        for given in attempts:
            try:
                print(f"  {given}: {outcome(path, given)}")
                break
            except ValueError as error:
                if (words := str(error).removeprefix(f"{path}: ")) not in told:
                    print(f"  {given}: {words}")
                told.add(words)


if __name__ == "__main__":
    main()
