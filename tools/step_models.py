"""Small solids, made with OpenCascade and saved as STEP, for the tests. Their axis is x, and sizes are in mm."""

import math
from collections.abc import Sequence
from pathlib import Path

import stressraiser as sr
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_NurbsConvert,
    BRepBuilderAPI_Transform,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopoDS import TopoDS_Compound, TopoDS_Shape
from stressraiser._outline.curves import Curve

Triple = Sequence[float]


def _face(segments: Sequence[sr.Line | sr.Arc]) -> TopoDS_Shape:
    """In the plane z = 0."""
    wire = BRepBuilderAPI_MakeWire()
    for curve in (Curve.of(segment._row()) for segment in segments):
        start, middle, end = (gp_Pnt(point.real, point.imag, 0) for point in (curve.start, curve.at(0.5), curve.end))
        path = (start, end) if curve.is_line else (GC_MakeArcOfCircle(start, middle, end).Value(),)
        wire.Add(BRepBuilderAPI_MakeEdge(*path).Edge())
    return BRepBuilderAPI_MakeFace(wire.Wire()).Face()


def turned(section: Sequence[sr.Line | sr.Arc]) -> TopoDS_Shape:
    return BRepPrimAPI_MakeRevol(_face(section), gp_Ax1(gp_Pnt(), gp_Dir(1, 0, 0))).Shape()


def key(x: float, diameter: float, width: float, depth: float, radius: float, length: float) -> TopoDS_Shape:
    """What an end mill takes away from above."""
    floor, half, straight = diameter / 2 - depth, width / 2, length - width
    side = [(half, floor, radius), (half, diameter)]
    mill = BRepPrimAPI_MakeRevol(
        _face(sr.Profile.polygon([(0, floor), *side, (0, diameter)])), gp_Ax1(gp_Pnt(), gp_Dir(0, 1, 0))
    ).Shape()
    across = _face(sr.Profile.polygon([(-half, floor, radius), *side, (-half, diameter)]))
    tool = moved(BRepPrimAPI_MakePrism(across, gp_Vec(0, 0, straight)).Shape(), (0, 1, 0), 90, (x - straight / 2, 0, 0))
    for end in (-1, 1):
        tool = fused(tool, moved(mill, (0, 1, 0), 90 + 90 * end, (x + end * straight / 2, 0, 0)))
    return tool


def drill(start: Triple, direction: Triple, diameter: float, depth: float) -> TopoDS_Shape:
    return BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(*start), gp_Dir(*direction)), diameter / 2, depth).Shape()


def block(low: Triple, high: Triple) -> TopoDS_Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(*low), gp_Pnt(*high)).Shape()


def cut(solid: TopoDS_Shape, *tools: TopoDS_Shape) -> TopoDS_Shape:
    for tool in tools:
        solid = BRepAlgoAPI_Cut(solid, tool).Shape()
    return solid


def fused(one: TopoDS_Shape, other: TopoDS_Shape) -> TopoDS_Shape:
    return BRepAlgoAPI_Fuse(one, other).Shape()


def together(*solids: TopoDS_Shape) -> TopoDS_Shape:
    builder, compound = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(compound)
    for solid in solids:
        builder.Add(compound, solid)
    return compound


def moved(solid: TopoDS_Shape, axis: Triple, degrees: float, shift: Triple = (0, 0, 0)) -> TopoDS_Shape:
    motion = gp_Trsf()
    motion.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(*axis)), math.radians(degrees))
    motion.SetTranslationPart(gp_Vec(*shift))
    return BRepBuilderAPI_Transform(solid, motion, True).Shape()


def as_splines(solid: TopoDS_Shape) -> TopoDS_Shape:
    return BRepBuilderAPI_NurbsConvert(solid).Shape()


def save(solid: TopoDS_Shape, path: Path, unit: str = "MM") -> Path:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    STEPControl_Writer()  # which declares the setting below
    Interface_Static.SetCVal_s("write.step.unit", unit)
    writer = STEPControl_Writer()
    writer.Transfer(solid, STEPControl_AsIs)
    writer.Write(str(path))
    return path
