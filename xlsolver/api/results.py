"""What a caller gets back. The command line's JSON has the same names; docs/python.md lists the columns."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from xlsolver.optimize.solution import Status
from xlsolver.workbook.questions import Question


@dataclass(frozen=True, eq=False, kw_only=True)
class Risk:
    """The plan's cost and service over many simulated futures."""

    draws: int
    mean: float
    margin: float
    """The true mean is within this of `mean`, with 95% confidence."""
    percentiles: dict[int, float]
    worst_mean: float
    """The mean cost of the worst 5% of the draws."""
    unpriced_shortage: float
    """Mean units short where there is no alternative cost. They are in no cost."""
    service: pd.DataFrame = field(repr=False)
    overruns: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """The limits on orders that an adaptive plan's levels miss, with the share of futures."""


@dataclass(frozen=True, eq=False, kw_only=True)
class OtherPlan:
    """Your own plan or the simple policy, priced as it stands."""

    cost: float
    costs: dict[str, float]
    saving: float | None
    """How much less the optimised plan costs. None where there is no optimised plan."""
    breaches: tuple[str, ...]
    """The terms and rules that it breaks."""
    verdict: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A checked and priced plan, or the `reasons` why there is none. The tables are then empty."""

    status: Status
    cost: float | None
    bound: float | None
    """Proven: no plan costs less."""
    gap: float | None
    seconds: float
    stopped: bool = field(repr=False)
    stalled: bool = field(default=False, repr=False)
    """The search ended early, because neither cost nor bound was moving."""
    repeatable: bool = field(default=True, repr=False)
    """False where the time limit or Stop cut the search short, so that another run may give another plan."""
    sampling_error: float = field(repr=False)
    """The standard error of `cost`: 0 unless it was sampled."""
    costs: dict[str, float] = field(repr=False)
    emissions: dict[str, float] = field(repr=False)
    orders: pd.DataFrame = field(repr=False)
    trucks: pd.DataFrame = field(repr=False)
    stock: pd.DataFrame = field(repr=False)
    alternative: pd.DataFrame = field(repr=False)
    rebates: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    shortfalls: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """With status "short": the demand and stock that the plan misses, and what would help."""
    risk: Risk | None = field(repr=False)
    own_plan: OtherPlan | None = field(repr=False)
    simple_policy: OtherPlan | None = field(repr=False)
    scenarios: pd.DataFrame = field(repr=False)
    replay: pd.DataFrame = field(repr=False)
    estimates: pd.DataFrame = field(repr=False)
    changes: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """In a rolled workbook, the orders that differ from the last plan's."""
    as_read: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """Each column and what it was taken for, each conversion, and what was left out."""
    reasons: tuple[str, ...] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    questions: tuple[Question, ...] = field(default=(), repr=False)
    """The open ones, the biggest first. With any, the result is provisional."""
    saved_to: Path | None = field(repr=False)
    """Where the result sheets went: another place than asked, if that could not be written."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """The base and its variations, side by side. The base comes first."""

    variations: pd.DataFrame
    costs: pd.DataFrame = field(repr=False)
    orders: pd.DataFrame = field(repr=False)
    rule_costs: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    """What each of your rules costs, found by solving without it."""
    uncertainty_saving: float | None
    """What planning for uncertainty saves on average. None where nothing is uncertain."""
    adaptive_saving: float | None = None
    """What Method adaptive saves against recourse. None where no order can react."""
    seconds: float
    stopped: bool = field(repr=False)
    stalled: bool = field(default=False, repr=False)
    repeatable: bool = field(default=True, repr=False)
    notes: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    questions: tuple[Question, ...] = field(default=(), repr=False)
    """The open ones, the biggest first. With any, the result is provisional."""
    saved_to: Path | None = field(repr=False)
