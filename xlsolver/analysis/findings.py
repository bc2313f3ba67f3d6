"""Everything that a run finds out: the plan, and what can be said about it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlsolver.analysis.tenders.award import Tender
from xlsolver.optimize.solution import Solution
from xlsolver.problem.plan import Plan
from xlsolver.problem.pricing import Price
from xlsolver.problem.terms import Fact
from xlsolver.problem.tiers import Floats
from xlsolver.problem.wording import Remark

PERCENTILES = (5, 25, 50, 75, 95, 99)


def margin_of_mean(sample: Floats) -> float:
    """The true mean lies within this of the sample's, with 95% confidence."""
    return 1.96 * float(sample.std(ddof=1)) / math.sqrt(len(sample))


def _share_met(demand: Floats, shortage: Floats) -> Floats:
    return 1.0 - np.divide(shortage, demand, out=np.zeros_like(demand), where=demand > 0).clip(0.0, 1.0)


@dataclass(frozen=True)
class Overrun:
    """A limit on orders that the plan's levels break in some futures."""

    asked: str
    chance: float
    missed: str
    """How it is missed on average in those futures, as a clause."""
    facts: tuple[Fact, ...]


@dataclass(frozen=True, eq=False)
class Risk:
    """What a plan costs once demand and rates vary, over many simulated futures."""

    totals: Floats
    """The total cost in each draw."""
    costs: dict[str, float]
    """Means that add up to `mean`, with the keys of `Price.costs`."""
    demand: Floats
    """This and the two below are by period and product. Mean units."""
    shortage: Floats
    """Mean units that orders and stock do not cover."""
    shortage_chance: Floats
    unpriced_shortage: float
    """Mean units short where there is no alternative cost. They are in no cost."""
    overruns: tuple[Overrun, ...] = ()

    @property
    def draws(self) -> int:
        return len(self.totals)

    @property
    def mean(self) -> float:
        return float(self.totals.mean())

    @property
    def margin(self) -> float:
        return margin_of_mean(self.totals)

    @property
    def percentiles(self) -> dict[int, float]:
        return dict(zip(PERCENTILES, np.percentile(self.totals, PERCENTILES).tolist(), strict=True))

    @property
    def worst_mean(self) -> float:
        """The mean cost of the worst 5% of the draws."""
        return float(np.sort(self.totals)[-math.ceil(self.draws / 20) :].mean())

    @property
    def fill_rate(self) -> Floats:
        """By period and product."""
        return _share_met(self.demand, self.shortage)

    @property
    def product_fill_rate(self) -> Floats:
        """By product, over the horizon: what a service level is measured by."""
        return _share_met(self.demand.sum(axis=0), self.shortage.sum(axis=0))


@dataclass(frozen=True, eq=False)
class Rival:
    """Another way to buy, priced as it stands. `price.breaches` names the terms and rules it breaks."""

    plan: Plan
    price: Price
    savings: dict[str, float]
    """By cost: how much less the optimised plan costs. Empty where there is no optimised plan."""
    verdict: str
    """One or two sentences that state the saving, and any reason to doubt it."""

    @property
    def saving(self) -> float | None:
        return sum(self.savings.values()) if self.savings else None


@dataclass(frozen=True, eq=False)
class Replay:
    """The plan in one scenario. The arrays are units, by period and product."""

    name: str
    costs: dict[str, float]
    """With the keys of `Price.costs`."""
    arrivals: Floats
    demand: Floats
    shortfall: Floats
    """What orders and stock do not cover."""
    alternative: Floats
    """The part of the shortfall that is bought elsewhere. The rest has no alternative cost."""
    surplus: Floats
    """Lost: neither used nor kept."""
    stock: Floats
    waiting: Floats
    ordered: Floats
    overruns: tuple[Overrun, ...]
    own_plan_cost: float | None = None
    """What the buyer's own plan costs in this scenario."""

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


@dataclass(frozen=True, eq=False)
class WhatIf:
    """One variation's answer. Its offers have the same positions as the base problem's."""

    name: str
    changes: str
    solution: Solution
    """Without a plan, its `status` and `reasons` say why."""
    risk: Risk | None
    spend: Mapping[str, float]
    """Purchase cost by the name of each supplier used."""
    difference: float | None = None
    """Its cost less the base's. None for the base, and where either has no plan."""
    within_gap: bool = False
    """The difference may come from the solver stopping early, not from the change."""
    other_method: bool = False
    """It was planned by another method than the base, so only their simulated costs compare."""
    breaks_rules: bool = False
    """It sets aside a rule of the base, and its plan does not keep that rule."""

    @property
    def saving(self) -> float | None:
        return None if self.difference is None else 0.0 - self.difference


@dataclass(frozen=True)
class Saving:
    """What one method's plan saves against another's, over the same futures."""

    saving: float
    margin: float
    """With 95% confidence."""
    verdict: str


@dataclass(frozen=True, eq=False)
class Findings:
    solution: Solution
    risk: Risk | None = None
    """None where there is no plan, or nothing is uncertain."""
    risk_warning: str = ""
    """One sentence for the Summary where the simulation tells another story than the planned cost."""
    holding_warning: str = ""
    """Likewise, where the plan buys far ahead and no holding cost is given."""
    advice: str = ""
    """Which method suits the inputs."""
    uncertainty_saving: Saving | None = None
    """Of recourse against the means. This and the next come from a what-if run."""
    adaptive_saving: Saving | None = None
    """Against recourse."""
    policy: Rival | None = None
    """The simple policy, which its verdict states."""
    own_plan: Rival | None = None
    notes: tuple[Remark, ...] = ()
    """Why the plan does what may look wrong. A few lines at any size."""
    replays: tuple[Replay, ...] = ()
    what_ifs: tuple[WhatIf, ...] = ()
    """Only from a what-if run. The first is the base, whose solution is `solution`."""
    without_rules: tuple[WhatIf, ...] = ()
    """Likewise: one for each rule that the buyer wrote, named after it. Its `saving` is the rule's cost."""
    tender: Tender | None = None
    """Only from an award, which is a solve whatever `what_ifs` it has."""

    @property
    def is_comparison(self) -> bool:
        return bool(self.what_ifs) and self.tender is None

    @property
    def verdicts(self) -> list[str]:
        """On the methods."""
        savings = filter(None, (self.uncertainty_saving, self.adaptive_saving))
        return [*(saving.verdict for saving in savings), *filter(None, [self.advice])]

    @property
    def warnings(self) -> list[str]:
        """About the plan, not the inputs."""
        return [warning for warning in (self.risk_warning, self.holding_warning) if warning]
