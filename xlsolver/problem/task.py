"""What the buyer asks beside the plan itself: their own plan, scenarios to replay, and what-ifs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from xlsolver.problem.amounts import Amount
from xlsolver.problem.terms import Problem


@dataclass(frozen=True)
class Scenario:
    """What actually happened. Anything not given is taken at its mean."""

    name: str
    demand: Mapping[tuple[int, int], float] = field(default_factory=dict)
    """By period and product."""
    reject_rate: Mapping[int, float] = field(default_factory=dict)
    """By offer position."""
    late_rate: Mapping[int, float] = field(default_factory=dict)
    stated: Mapping[tuple[int, int], float] | None = field(default=None, kw_only=True)
    """The demand as the buyer gave it, where recipes have turned that into `demand`."""


@dataclass(frozen=True)
class Variation:
    """The problem with some inputs changed. It is built on demand, since each is as large as the original."""

    name: str
    changes: str
    build: Callable[[], Problem]
    impossible: str = ""
    """Why it has no plan, where that is known without solving."""


@dataclass(frozen=True)
class Fit:
    """An estimate from the history table, for showing to the buyer."""

    what: str
    supplier: str
    product: str
    observations: int
    mean: float
    std_dev: float
    used: bool
    """False where the buyer typed every value that it could have filled."""


@dataclass(frozen=True)
class Forecast:
    """What Forecast auto makes of one product's history."""

    product: int
    method: str
    """In plain words."""
    history: Sequence[float]
    errors: tuple[float, float] | None
    """Its typical error in the history, and the mean's. None where that is too short to tell."""
    demands: Sequence[Amount]
    used: Sequence[bool]
    """These two go by planned period."""
    continued: Callable[[], Sequence[Amount]]
    """The history's own periods after its last, up to the plan's end."""


@dataclass(frozen=True)
class Forecasts:
    by_product: Sequence[Forecast] = ()
    unit: str = "period"
    """The length of the history's periods, such as "week"."""
    labels: Sequence[str] = ()
    """Of those periods, up to the plan's end."""
    known: int = 0
    """How many of them are past."""


@dataclass(frozen=True)
class Source:
    """One part of a product's need."""

    product: int
    parent: int | None
    """None for its own demand. The product itself for what its stock takes off, or its safety stock adds."""
    each: float | None
    """For one of the parent, scrap included."""
    quantities: Sequence[float]
    """By period."""


@dataclass(frozen=True)
class Task:
    problem: Problem
    own_plan: Mapping[int, float] | None = None
    """The buyer's own orders, by offer position."""
    scenarios: tuple[Scenario, ...] = ()
    variations: tuple[Variation, ...] = ()
    fits: tuple[Fit, ...] = ()
    last_orders: Mapping[int, float] = field(default_factory=dict)
    """Those of the plan that the workbook was rolled from, by offer position."""
    rule_words: tuple[str, ...] = ()
    """Each rule as the buyer wrote it, by `Rule.row`."""
    round: int = 1
    round_before: Problem | None = None
    """With the prices as they stood before the latest round of bidding."""
    forecasts: Forecasts = field(default_factory=Forecasts, kw_only=True)
    held_orders: Mapping[int, float] = field(default_factory=dict, kw_only=True)
    """Those of the workbook's own plan, or else `last_orders`. A solve keeps to them where it can."""
    held_is_current: bool = field(default=False, kw_only=True)
    """The inputs have not changed since that plan was made."""
    sources: tuple[Source, ...] = field(default=(), kw_only=True)
    """Where there are recipes: what each need is made up of, parents first."""
    made: frozenset[int] = field(default=frozenset(), kw_only=True)
    """The products that have a recipe in place of offers."""
