"""A little of most that Python 3.12 has."""

from . import shapes as known
import math, os.path

type Pair[T] = tuple[T, T]


@register("área")
class Polygon[T: float](known.Shape, sealed=True):
    corners: list[Pair[T]] = []

    async def describe(self, unit="m", /, *, digits: int = 2, **style) -> str:
        with (open("log") as log, timer()):  # Both are items, and not a tuple.
            first, *rest = self.corners
        return f"{len(rest) + 1} corners, {self.area:.{digits}f} {unit!r} {style["note"]}"


def match(shape):
    match shape:
        case Polygon(corners=[_, _, _]) | {"sides": 3, **others} if (type := shape.kind):
            return type
        case (x, y) as point:
            match = math.hypot(x,
    y)
        case _: pass; raise ValueError(shape) from None

    # This comment is in no block.
try:
    total = sum(n ** -2 for n in range(1, 0x_ff) if n not in {2, 3}) \
        + 1_0.5e-3j
except* OSError as group:
    del group, known.cache[1:, ::2]
