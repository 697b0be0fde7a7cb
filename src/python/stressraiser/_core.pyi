from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

SHAPE_CHECK: Kernel

class _Enum:
    __members__: ClassVar[dict[str, Self]]
    name: str
    def __int__(self) -> int: ...

def instruction_sets() -> list[str]: ...
def instruction_set() -> str: ...
def use_instruction_set(name: str, /) -> None: ...

class Kernel:
    @property
    def outputs(self) -> int: ...
    def run(self, size: int, inputs: Sequence[Any], output: Any, /) -> tuple[int, int]: ...
    def handle(self) -> object: ...

def small_call(handle: object, /, *inputs: object) -> Any: ...
def small_shape(handle: object, sizes: tuple[object, ...], /, *others: float) -> tuple[Any, ...] | None: ...
def chain(inputs: int, constants: Sequence[float], stages: Sequence[tuple[Kernel, Sequence[int]]], /) -> Kernel: ...
def compiled(kernel: Kernel, others: Sequence[float], /) -> int: ...
def quantile_kernel(
    cells: Any, divided: Sequence[int], parts: Any, first: float, width: float, support: tuple[float, float], /
) -> Kernel: ...
def life_kernel(
    linear: Sequence[float], quadratic: Sequence[float], *, is_over_strength: bool, kf_on_mean: bool, is_shear: bool
) -> Kernel: ...
def peak_stress_kernel(factor: float, power: int, /) -> Kernel: ...

class StandardCase(_Enum): ...
class ClosedForm(_Enum): ...

class Sensitivity(_Enum):
    NEUBER: ClassVar[Sensitivity]
    SIEBEL_STIELER: ClassVar[Sensitivity]
    ISHIBASHI: ClassVar[Sensitivity]
    KISHIDA: ClassVar[Sensitivity]
    JSME: ClassVar[Sensitivity]
    PETERSON: ClassVar[Sensitivity]
    HARRIS: ClassVar[Sensitivity]

def closed_form_kernel(formula: ClosedForm, case: StandardCase, /) -> Kernel: ...
def fitted_kernel(
    coefficients: Any,
    growth: Any,
    axes: Sequence[tuple[float, float]],
    *,
    angle_pole: float,
    depth: tuple[float, float],
    radius: tuple[float, float],
    most_angle: float,
    nu: tuple[float, float],
    is_gradient: bool,
    shallow_slope: float,
    deep_slope: float,
    nominal_slope: float,
    slopes: bool,
    angle_slopes: Any | None,
) -> Kernel: ...
def notch_factor_kernel(model: Sensitivity, /) -> Kernel: ...
def crack_kernel(formula: CrackFormula, load: CrackLoad, /) -> Kernel: ...
def quick_log2(x: float, /) -> float: ...
def surrogate_kernel(row: Sequence[Any], slopes: bool = False) -> Kernel: ...

class Ratio:
    def __init__(self, *, over: int, under: int, low: float, high: float, settled: float) -> None: ...

def proportions_kernel(
    inputs: int, per_length: bool, tables: Sequence[tuple[Sequence[Ratio], Sequence[Any] | None]], slopes: bool = False
) -> Kernel: ...
def crack_table_kernel(
    body: CrackBody, polynomials: Sequence[Any], columns: Sequence[int], shown: int, /
) -> Kernel: ...
def extent(values: Any, /) -> tuple[float, float]: ...
def normals(key: int, first: int, size: int, mean: float, deviation: float, exponential: bool, /) -> Any: ...
def panel_influence(physics: Physics, nu: float, segment: tuple[float, ...], terms: int, targets: Any, /) -> Any: ...
def points_along(segment: tuple[float, ...], count: int, /) -> Any: ...
def solve_dense(rows: Any, /) -> Any: ...

class Load(_Enum):
    TENSION: ClassVar[Load]
    BENDING: ClassVar[Load]
    TORSION: ClassVar[Load]
    ANTIPLANE: ClassVar[Load]

class Physics(_Enum):
    PLANE: ClassVar[Physics]
    ANTI_PLANE: ClassVar[Physics]
    RING_TENSION: ClassVar[Physics]
    RING_BENDING: ClassVar[Physics]
    RING_TORSION: ClassVar[Physics]
    is_ring: bool
    is_scalar: bool

class Support(_Enum):
    FREE: ClassVar[Support]
    LOADED: ClassVar[Support]
    MIRROR: ClassVar[Support]
    JOINED: ClassVar[Support]

class ModelSegment:  # see Segment in src/cpp/bfm/problem.hpp, and Curve
    start: complex
    middle: complex
    end: complex
    velocity: complex
    acceleration: complex
    turn: float
    is_concave: bool
    support: Support
    held: int
    constant: float
    slope: float
    next: int

class Field:
    unknowns: int
    def panels(self) -> Any: ...
    def boundary(self, panels: Any, t: Any, thickness_ratio: float, /) -> Any: ...
    def displacement(self, points: Any, /) -> Any: ...
    def nearest(self, points: Any, /) -> Any: ...
    def enriched(self, least_terms: int, corner_levels: int, /) -> Field: ...

class Fault:
    SHARP_CORNER: Fault
    UNFIT_END: Fault
    OTHER: Fault

class OutlineError(ValueError):
    fault: Fault
    position: int

def sections(loops: list[list[tuple[float, ...]]], is_round: bool, x: Any, /) -> Any: ...

class Outline:
    watched_span: tuple[float, float]
    def watch(self, low: complex, high: complex, /) -> None: ...
    def __init__(self, loops: list[list[tuple[float, ...]]], bounded: bool, is_round: bool, check: bool, /) -> None: ...
    def nominal(self, load: Load, x: float | None, /) -> float: ...
    def nominal_between(self, load: Load, spans: Any, /) -> Any: ...

class Result:
    field: Field
    kt: float
    kt_von_mises: float
    error: float
    sizes: list[int]
    seconds: tuple[float, float, float]
    def notches(self) -> Any: ...
    def sharpened(self) -> Result: ...
    def disturbance_at_drawn_ends(self) -> float: ...

class Survey:
    field: Field
    error: float
    sizes: list[int]
    def notches(self) -> Any: ...
    def sharpened(self) -> Survey: ...
    def box(self, feature: int, /) -> list[complex]: ...
    def stresses(self, points: Any, /) -> Any: ...

class Criterion:
    def __init__(self, linear: Sequence[float], quadratic: Sequence[float], at_cycle_ends: bool) -> None: ...

class Worst:
    usage: float
    point: int
    station: int
    angle: float

class StressTree:
    def __init__(self, stresses: Any, factors: Any, stations: Any, is_round: bool, /) -> None: ...
    def raise_usage(self, criterion: Criterion, weights: Any, usage: Any) -> None: ...
    def worst(self, criterion: Criterion, weights: Sequence[float], /) -> Worst: ...

def usual_recipe(index: int, /) -> list[float]: ...

class Probe:
    def __init__(
        self,
        motion: Motion,
        near: float,
        far: float,
        scale: float,
        opposed: Sequence[float],
        common: Sequence[float],
        /,
    ) -> None: ...

class Model:
    physics: Physics
    origin: complex
    scale: float
    distortion: float
    recipe_index: int
    x_mirror: bool
    y_mirror: bool
    flanks: list[int]
    def __init__(
        self,
        outline: Outline,
        load: Load,
        lengthen: bool,
        nominal: float | None,
        feature: float | None,
        tip: float | None,
        may_mirror_x: bool,
        may_mirror_y: bool,
        /,
    ) -> None: ...
    def segments(self) -> list[ModelSegment]: ...
    def survey(self, nu: float, tolerance: float, span: tuple[float, float], whole_surface: bool, /) -> Survey: ...
    def ligament(self, mouth: complex, heading: complex, /) -> float: ...
    def cracked(self, mouth: complex, heading: complex, depth: float, pressure: Sequence[float], /) -> Model: ...
    def solve(
        self, nu: float, thickness_ratio: float, tolerance: float, rivalry: float, recipe: Sequence[float] | None, /
    ) -> Result: ...
    def solve_tip(
        self, nu: float, probes: Sequence[Probe], checks: Sequence[Probe], tolerance: float, /
    ) -> tuple[list[float], list[float], float]: ...

class SurfaceStress:
    def at(self, first: Any, second: Any, /) -> Any: ...
    def gradient_at(self, first: float, second: float, /) -> float: ...
    def peak(self, of_von_mises: bool, low: float, high: float, /) -> tuple[float, float, float]: ...

class Solid:
    def __init__(
        self, patches: Sequence[Any], mirrors: int, odd: int, nu: float, log_accuracy: float, loads: Sequence[Any], /
    ) -> None: ...
    def with_accuracy(self, log_accuracy: float, /) -> Solid: ...
    def rows(self, targets: Any, first_node: int, /) -> Any: ...
    def stress(self, patch: int, load: int, solution: Any, /) -> SurfaceStress: ...

class CrackedBody:
    unknowns: int
    front_end: float
    def __init__(self, patches: Sequence[Any], face: Sequence[Any], nu: float, log_accuracy: float, /) -> None: ...
    def nodes(self) -> Any: ...
    def face_points(self, order: int, /) -> Any: ...
    def polynomials(self, points: Any, /) -> Any: ...
    def surface_rows(self, nodes: Any, first: int, /) -> Any: ...
    def face_rows(self, points: Any, /) -> Any: ...

class CrackFormula(_Enum):
    EXACT_ELLIPSE: ClassVar[CrackFormula]
    NEWMAN_RAJU: ClassVar[CrackFormula]
    ISIDA_PLATE: ClassVar[CrackFormula]
    BEND_SPECIMEN: ClassVar[CrackFormula]
    PIPE_CIRCUMFERENTIAL: ClassVar[CrackFormula]
    PIPE_AXIAL: ClassVar[CrackFormula]
    BAR_EMBEDDED: ClassVar[CrackFormula]

class CrackLoad(_Enum):
    TENSION: ClassVar[CrackLoad]
    BENDING: ClassVar[CrackLoad]
    THREE_POINT: ClassVar[CrackLoad]
    FOUR_POINT: ClassVar[CrackLoad]
    PRESSURE: ClassVar[CrackLoad]
    SEALED_PRESSURE: ClassVar[CrackLoad]

class CrackBody(_Enum):
    PLATE: ClassVar[CrackBody]
    BAR: ClassVar[CrackBody]
    BAR_EMBEDDED: ClassVar[CrackBody]
    PIPE_CIRCUMFERENTIAL: ClassVar[CrackBody]
    PIPE_AXIAL: ClassVar[CrackBody]
    EDGE: ClassVar[CrackBody]
    THROUGH: ClassVar[CrackBody]

class Motion(_Enum):
    ACROSS: ClassVar[Motion]
    ALONG: ClassVar[Motion]
    OUT_OF_PLANE: ClassVar[Motion]

class LawKind(_Enum):
    PARIS: ClassVar[LawKind]
    WALKER: ClassVar[LawKind]
    FORMAN: ClassVar[LawKind]
    NASGRO: ClassVar[LawKind]
    HARTMAN_SCHIJVE: ClassVar[LawKind]
    TABLE: ClassVar[LawKind]
    KEEP_SHAPE: ClassVar[LawKind]

class LawConstant(_Enum):
    C: ClassVar[LawConstant]
    POWER: ClassVar[LawConstant]
    THRESHOLD: ClassVar[LawConstant]
    SHORT_CRACK: ClassVar[LawConstant]
    CRITICAL: ClassVar[LawConstant]
    SHAPE: ClassVar[LawConstant]
    Q: ClassVar[LawConstant]
    CTH: ClassVar[LawConstant]
    CTH_NEGATIVE: ClassVar[LawConstant]
    OPENING: ClassVar[LawConstant]
    OPENING_SLOPE: ClassVar[LawConstant]

class GrowthInput(_Enum):
    DEPTH: ClassVar[GrowthInput]
    LENGTH: ClassVar[GrowthInput]
    OFFSET: ClassVar[GrowthInput]
    SCALE: ClassVar[GrowthInput]
    TOUGHNESS: ClassVar[GrowthInput]
    MOST_DEPTH: ClassVar[GrowthInput]
    MOST_LENGTH: ClassVar[GrowthInput]
    LEAST_ASPECT: ClassVar[GrowthInput]
    MOST_ASPECT: ClassVar[GrowthInput]
    MOST_CYCLES: ClassVar[GrowthInput]
    FIRST_CYCLE: ClassVar[GrowthInput]
    ZONE_STRESS: ClassVar[GrowthInput]
    SHUT_OFF: ClassVar[GrowthInput]
    OVERLOAD_THRESHOLD: ClassVar[GrowthInput]

class GrowthOutput(_Enum):
    CYCLES: ClassVar[GrowthOutput]
    DEPTH: ClassVar[GrowthOutput]
    LENGTH: ClassVar[GrowthOutput]
    END: ClassVar[GrowthOutput]
    ERROR: ClassVar[GrowthOutput]
    BEYOND_RANGES: ClassVar[GrowthOutput]
    BEYOND_RATIOS: ClassVar[GrowthOutput]

class GrowthEnd(_Enum):
    INVALID: ClassVar[GrowthEnd]
    FRACTURE: ClassVar[GrowthEnd]
    DEPTH: ClassVar[GrowthEnd]
    RANGE: ClassVar[GrowthEnd]
    CYCLES: ClassVar[GrowthEnd]
    ARREST: ClassVar[GrowthEnd]

class GrowthLaw:
    def __init__(
        self,
        *,
        kind: LawKind,
        full_range: bool,
        least_ratio: float = ...,
        most_ratio: float = ...,
        ratios: list[float] = ...,
        log_rates: list[float] = ...,
        log_ranges: list[float] = ...,
        peak_below_zero: bool = ...,
    ) -> None: ...

class GrowthRun:
    results: Any
    cracks: Any
    depths: Any
    lengths: Any
    wants_k: bool
    has_stepped: bool
    def __init__(
        self,
        *,
        law: GrowthLaw,
        depth_points: int,
        has_length: bool,
        shears: bool,
        surface_factor: float,
        unit: float,
        tol: float,
        longest_step: float,
        cycles: Any,
        least: float,
        most: float,
        size: int,
        inputs: dict[GrowthInput, Any],
        constants: dict[LawConstant, Any],
        traced: bool,
    ) -> None: ...
    def advance(self, applied: Sequence[Any], residual: Sequence[Any], sine: Any, fill: Any, room: Any) -> float: ...

def growth_rate_kernel(law: GrowthLaw, /) -> Kernel: ...
def willenborg_reduction(required: Any, peak: Any, threshold: Any, shut_off: Any, /) -> Any: ...
def reversals(history: Any, /) -> Any: ...
def rainflow(history: Any, /) -> tuple[Any, Any, Any]: ...
def cycle_places(turns: NDArray[np.float64], closed: bool, /) -> NDArray[np.int64]: ...

_Table = NDArray[np.float64]
_Channels = Sequence[_Table | None]

class Sites:
    def __init__(self, stresses: _Table, factors: _Table, curves: Sequence[int], turns: bool, /) -> None: ...

class DamageProblem:
    def __init__(
        self, sites: Sites, curves: _Table, mean_rule: Criterion, is_swt: bool, strain: _Table | None, /
    ) -> None: ...
    def search(self, blocks: _Table, floor: float, share: float, precision: float) -> tuple[_Table, _Table]: ...
    def weights(self, spot: _Table, /) -> list[float]: ...
    def block_damages(self, blocks: _Table, spots: _Table, /) -> _Table: ...
    def block_ledger(self, blocks: _Table, spot: _Table, /) -> _Table: ...
    def history_damages(self, channels: _Channels, spots: _Table, /) -> _Table: ...
    def history_ledger(self, channels: _Channels, spot: _Table, /) -> _Table: ...

def sample_cycles(channels: _Channels, weights: _Table, most: int, /) -> _Table: ...
