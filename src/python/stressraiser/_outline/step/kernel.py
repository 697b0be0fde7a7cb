"""The faces of a STEP file's solids, as points and normals in mm. This is the only code that knows OpenCascade.

It runs as a program of its own, with the paths of a model and of its answer, since a damaged model can crash that
library or hang it. So it imports nothing of this package.
"""

import json
import sys

from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp, BRepGProp_Face
from OCP.BRepTools import BRepTools
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IntTools import IntTools_FClass2d
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_IN, TopAbs_ShapeEnum, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Face, TopoDS_Shape

MOST_SOLIDS, MOST_FACES = 200, 3000
_ALONG_EDGE = 33  # points; an odd number, so that the middle is one of them
_GRIDS = 5, 17  # points each way over a face; the finer one is for a face that the coarser one misses

Record = dict[str, object]


class Refusal(Exception):
    pass


def _parts(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum, most: int, name: str) -> list[TopoDS_Shape]:
    explorer, found = TopExp_Explorer(shape, kind), list[TopoDS_Shape]()
    while explorer.More():
        if len(found) == most:
            raise Refusal(f"it has over the limit of {most:,} {name}: save the part alone")
        found.append(explorer.Current())
        explorer.Next()
    return found


def _inner_points(face: TopoDS_Face) -> list[list[float]]:
    """Each with the normal that points out of the metal."""
    low_u, high_u, low_v, high_v = BRepTools.UVBounds_s(face)
    surface, border = BRepGProp_Face(face), IntTools_FClass2d(face, 1e-9)
    point, normal, found = gp_Pnt(), gp_Vec(), list[list[float]]()
    for count in _GRIDS:
        for k in range(count**2 if len(found) < _GRIDS[0] else 0):
            u = low_u + (high_u - low_u) * (k // count + 0.47) / count
            v = low_v + (high_v - low_v) * (k % count + 0.53) / count
            if border.Perform(gp_Pnt2d(u, v)) == TopAbs_IN:
                surface.Normal(u, v, point, normal)
                if normal.Magnitude() > 1e-12:
                    found.append([*point.Coord(), *normal.Normalized().Coord()])
    return found


def _face(face: TopoDS_Face) -> Record:
    edges = []
    for edge in map(TopoDS.Edge, _parts(face, TopAbs_EDGE, MOST_FACES, "edges on one face")):
        if not BRep_Tool.Degenerated_s(edge):
            curve = BRepAdaptor_Curve(edge)
            first, step = curve.FirstParameter(), (curve.LastParameter() - curve.FirstParameter()) / (_ALONG_EDGE - 1)
            edges.append([curve.Value(first + k * step).Coord() for k in range(_ALONG_EDGE)])
    BRepGProp.SurfaceProperties_s(face, measures := GProp_GProps())
    kind = BRepAdaptor_Surface(face).GetType().name.removeprefix("GeomAbs_")
    return {"kind": kind, "area": measures.Mass(), "edges": edges, "inner": _inner_points(face)}


def _solids(path: str) -> list[Record]:
    reader = STEPControl_Reader()
    if reader.ReadFile(path) != IFSelect_RetDone:
        raise Refusal("it is damaged, or no STEP file")
    reader.SetSystemLengthUnit(1.0)
    reader.TransferRoots()
    if (shape := reader.OneShape()).IsNull():
        raise Refusal("it holds no shape, or is damaged")
    faces = _parts(shape, TopAbs_FACE, MOST_FACES, "faces")
    solids = _parts(shape, TopAbs_SOLID, MOST_SOLIDS, "solids")
    if faces and not solids:  # some programs save a body as its loose faces
        sewing = BRepBuilderAPI_Sewing(1e-4)
        sewing.Add(shape)
        sewing.Perform()
        solids = _parts(sewing.SewedShape(), TopAbs_SHELL, MOST_SOLIDS, "shells")
    return [
        {
            "is_valid": BRepCheck_Analyzer(solid, False).IsValid(),
            "faces": [_face(TopoDS.Face(own)) for own in _parts(solid, TopAbs_FACE, MOST_FACES, "faces")],
        }
        for solid in solids
    ]


def described(path: str) -> str:
    """As JSON."""
    try:
        return json.dumps({"solids": _solids(path)})
    except Refusal as error:
        return json.dumps({"fault": str(error)})


if __name__ == "__main__":
    with open(sys.argv[2], "w") as answer:
        answer.write(described(sys.argv[1]))
