"""How much work the search for levels does, by the size of the problem alone."""

import math
from dataclasses import dataclass, replace

_SERVICE_DRAWS, _MOST_DRAWS = 4, 8192
"""Shortages are rare, so under a service level this many times the draws are taken."""


@dataclass(frozen=True)
class Size:
    """A turn tries changes to every product once. The defaults suit a problem of middling size."""

    cells: float
    """It suits problems with up to this many periods times reacting products."""
    first_draws: int = 256
    draws: tuple[int, ...] = (256, 1024)
    """For comparing starts, and then for each further stage of the best."""
    width: int = 32
    """The swaps, and the bounds, that a product tries in a turn."""
    level_turns: int = 2
    """Of each start before its first price, with its schedule held."""
    finalists: int = 1
    """So many of the starts with the best first price get `start_turns`."""
    start_turns: int = 2
    delivery_turns: int = 2
    """The most for the best start, with deliveries moved too."""
    turns_a_price: int = 1
    first_mendings: int = 4
    """The most turns that mend a first plan, which the time limit cannot end."""
    is_thorough: bool = False
    """Every start is tried, and schedules are still changed on the later draws."""


_SIZES = (
    Size(125, 512, (512, 2048, 8192), 60, 2, 4, 4, delivery_turns=12, turns_a_price=4, is_thorough=True),
    Size(1500),
    Size(math.inf, 128, (128, 512), width=24, level_turns=0, delivery_turns=1, first_mendings=2),
)


def size_for(cells: int, has_service_level: bool) -> Size:
    size = next(one for one in _SIZES if cells <= one.cells)
    draws = (count * (_SERVICE_DRAWS if has_service_level else 1) for count in size.draws)
    return replace(size, draws=tuple(count for count in draws if count <= _MOST_DRAWS))
