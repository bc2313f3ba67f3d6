"""The constants that steer the search. Those of single moves are compiled into `kernels`."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

WORK_A_SECOND = 6e7
"""The kernels count their steps. Budgets of work are stated in seconds of this many steps, about what
one core of the computer in docs/performance.md does. No budget depends on a clock."""


class Ascent(NamedTuple):
    """A run of steps that raise a relaxation's bound."""

    rounds: int
    work: float
    """Ends it before its `rounds`, but not before its `least_rounds`."""
    least_rounds: int
    first_step: float | None
    """None starts from cold, and finds a step size by itself."""
    last_step: float
    bands: float = 4.0
    """To a period's demand, in each product's dynamic program."""


class Ascents(NamedTuple):
    first: Ascent
    """Before the first plan."""
    root: Ascent
    dive: Ascent
    """After each step of a dive."""
    proof: Ascent
    """Before branching."""
    branch: Ascent
    dive_steps: int


@dataclass(frozen=True)
class Parameters:
    by_product: Ascents = Ascents(  # noqa: RUF009
        first=Ascent(150, 0.6, 8, None, 0.5),
        root=Ascent(300, 4.0, 60, None, 0.03),
        dive=Ascent(12, 0.3, 4, 1.5, 0.2),
        proof=Ascent(200, 2.0, 50, 0.4, 0.02, bands=10.0),
        branch=Ascent(40, 2.0, 40, 1.5, 0.05, bands=10.0),
        dive_steps=12,
    )
    by_supplier: Ascents = Ascents(  # noqa: RUF009
        first=Ascent(200, 0.3, 60, None, 0.1),
        root=Ascent(600, 0.8, 150, 3.0, 0.005),
        dive=Ascent(30, 0.04, 15, 2.0, 0.05),
        proof=Ascent(200, 0.3, 50, 1.0, 0.005),
        branch=Ascent(40, 0.1, 30, 2.5, 0.04),
        dive_steps=24,
    )

    workers: int = 2
    """Annealing runs side by side, on any number of cores. After a segment all go on from the best."""
    segment: float = 0.25
    """The work of a segment, which is also how long Stop may have to wait."""
    first_plan: float = 0.3
    """The most work for the first plan's moves, beside `mending`."""
    total: float = 12.0
    """The most work for each worker, with `usual_offers`. See `total_work`."""
    usual_offers: int = 1200
    recourse_share: float = 0.35
    """Of the total, where the moves only approximate and refining has to follow."""
    growth: float = 3.0
    """Each annealing is so much longer than the last, up to the `longest` share of the total."""
    longest: float = 0.29
    temperature: float = 0.18
    """At the start of an annealing, as a share of what a delivery costs."""
    reheats: tuple[float, ...] = (1.0, 4.0, 2.0, 8.0)
    """Factors on the temperature, for one annealing after another that has brought nothing."""
    moves_to_recover: int = 300
    """For each delivery in use. With fewer moves, the temperature must be lower."""
    moves_to_settle: int = 20
    """For each delivery in use: what a new start gets at temperature 0."""
    strictness: tuple[float, float] = (0.03, 3.0)
    """What passing a limit costs beyond its price, from the start to the end of the `soft_share`."""
    soft_share: float = 0.85
    """Of an annealing. After it, limits are hard."""
    mending: float = 1.0
    """Further work for an annealing that has ended with a limit broken, while there is no valid plan."""
    headway: float = 1e-4
    """An annealing that saves less than this share of the cost has brought nothing."""
    proof_headway: float = 0.007
    """Likewise, the share of the gap that a round of branching must close."""
    diving_share: float = 0.25
    """Of the work of branching, for dives from the lowest branches. They pay with contracts or thresholds."""
    steadying: float = 0.06
    """Of the total, for improving the plan that a workbook holds."""

    few_offers: int = 600
    """Up to here, HiGHS gets a `glance` before the search, and works on the bound beside it."""
    offers_for_spare_work: int = 2000
    """Up to here, HiGHS tries the whole model where the search has stalled with half of its work unspent."""
    very_few_offers: int = 150
    """Beyond this, a single period is better left to the search, and a plan within the Gap as it is."""
    glance: float = 0.4
    wide_gap: float = 0.08
    """With such a gap after the root, or no plan, HiGHS gets `highs_rescue` on a small problem."""
    highs_rescue: float = 2.0
    highs_proof: float = 6.0

    def scaled(self, effort: float) -> Self:
        root = self.by_product.root
        by_product = self.by_product._replace(root=root._replace(work=root.work * max(effort, 0.1)))
        return replace(self, total=self.total * effort, by_product=by_product)

    def total_work(self, offers: int) -> float:
        """Up to 20,000 offers it fits the default time limit. Beyond, it grows in step with them."""
        scale = offers / self.usual_offers
        return self.total * max(min(scale**0.3, scale**0.55), scale / 10)


PARAMETERS = Parameters()
