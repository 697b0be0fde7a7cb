"""Make examples/gearbox.dxf as a designer would: a whole view on a sheet, with a frame, dimensions and notes."""

from pathlib import Path

import ezdxf
import stressraiser as sr
from stressraiser._outline.curves import Curve
from stressraiser._outline.dxf.writing import add_curve

# Its corners above the axis, with the radius of each fillet: a bearing, a ring groove, the gear's seat, a collar, a
# bearing, the seal and the coupling's seat.
CORNERS = [
    (0, 0), (0, 16.5), (1, 17.5), (22, 17.5, 1), (22, 21), (36, 21), (36, 19.75, 0.2), (37.85, 19.75, 0.2), (37.85, 21),
    (90, 21, 2), (90, 26), (102, 26), (102, 21, 3), (140, 21), (140, 17.5, 1), (162, 17.5), (162, 16, 1.5), (190, 16),
    (190, 15, 1), (249, 15), (250, 14), (250, 0),
]  # fmt: skip
AXIS = 120


def main() -> None:
    document = ezdxf.new("R2000", setup=["linetypes"], units=4)
    space = document.modelspace()
    for name, style in (("CENTRE", "CENTER"), ("FRAME", "CONTINUOUS"), ("DIMENSIONS", "CONTINUOUS")):
        document.layers.add(name, linetype=style)
    for segment in sr.Profile.polygon(CORNERS)[:-1]:
        for side in (1j, -1j):
            add_curve(space, Curve.of(segment._row()).mapped(1, side, 1j * AXIS))
    space.add_line((-8, AXIS), (258, AXIS), {"layer": "CENTRE"})
    space.add_lwpolyline([(-20, 10), (267, 10), (267, 210), (-20, 210)], close=True, dxfattribs={"layer": "FRAME"})
    space.add_linear_dim(
        (0, 70), (0, AXIS), (250, AXIS), override={"dimtxt": 3.5}, dxfattribs={"layer": "DIMENSIONS"}
    ).render()
    space.add_text("Output shaft, 42CrMo4. Keyways 12 x 5 x 36 and 8 x 4 x 45.", height=4).set_placement((90, 20))
    document.saveas(Path(__file__).resolve().parents[1] / "examples" / "gearbox.dxf")


if __name__ == "__main__":
    main()
