"""A keyway that is cut into the outline of a half view, or two that face each other, look like a recess all round."""

from ..._base.errors import GeometryError, RangeWarning, warn
from ..curves import Loop
from ..reading.cuts import standard_keyway
from ..reading.findings import Findings
from ..reading.nearness import is_level, is_upright

_SAME_DEPTH = 0.03  # of the standard's
_LARGEST_FILLET = 3  # over the least that the standard allows


def warn_of_recesses(drawn: Loop, is_told_round: bool, gap: float, findings: Findings) -> None:
    """Of those with a keyway's sizes. A true neck has the same lines, so this cannot be a question."""
    for k, floor in enumerate(drawn):
        before, after = ([drawn[(k + way * step) % len(drawn)] for step in (1, 2, 3)] for way in (-1, 1))
        fillets = [abs(side.pop(0).major) for side in (before, after) if side[0].turn < 0]
        (down, right, *_), (up, left, *_) = before, after
        is_square = is_level(floor, gap) and is_upright(down, gap) and is_upright(up, gap)
        if not (is_square and is_level(right, gap) and is_level(left, gap, right.end.imag)):
            continue
        first, last, depth = up.end.real, down.start.real, right.end.imag - floor.start.imag
        try:
            key = standard_keyway(2 * right.end.imag, None, findings.millimetre)
        except GeometryError:
            continue  # no key is made for such a shaft
        is_keyed = abs(depth / key.depth - 1) <= _SAME_DEPTH and max(fillets, default=0) <= _LARGEST_FILLET * key.radius
        if is_keyed and last - first >= key.width:
            note = f"recess from x = {first:.5g} to {last:.5g} has a keyway's depth, but is taken to go all round"
            if is_told_round:
                findings.notes.append(f"The {note}.")
            else:
                advice = 'A keyway may be weaker: draw it in dashes or from above. If it is none, give body="round"'
                warn(f"the {note}. {advice}", RangeWarning)
