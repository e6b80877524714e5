"""Chooses the episodes of the search with ROADM nodes, and how many nodes each may use."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from optimizer.solver.engine.clock import Clock
from optimizer.solver.engine.layout import DARK, Layout, layout_of, owners
from optimizer.solver.engine.record import Record
from optimizer.solver.engine.start import shortest_path_forest
from optimizer.solver.kernels.bits import Array
from optimizer.solver.kernels.roadms.anneal import BARE_COST
from optimizer.solver.roadms.colourer import Colourer
from optimizer.solver.roadms.recipes import Recipe, new_recipe, varied
from optimizer.solver.roadms.wirer import Wirer
from optimizer.solver.search.elites import Lines
from optimizer.solver.search.episodes import LONGEST_EPISODE, STAGE, THREADS, Episodes

_POLISH, _RESITE, _DETOUR = 0.03, 0.25, 0.35
"""For an old line, a draw below each of these picks that kind of episode; any other reheats."""
_EPISODE_WORK = 1200
"""Times the nodes and the square of the fibres, it is that of a short episode."""
_SLOWNESS = 5
"""Of a move, where requests have backups."""
_FIRST_WORK = 350_000_000
"""Episodes begin no longer than this, and grow with the run."""
_FOUNDERS, _SURPLUS = 4, 15
_BORROWED = 0.3
"""The share of new lines that start from a design with another number of ROADMs, if any."""
_OVERSHOOT = 1.045
"""About the most by which an estimate exceeds its wiring's LP."""
_HOPEFUL, _FAIR_TRIAL = 1.09, 10
"""A number of ROADMs is worth most of the time while its best estimate is within this factor of
the budget, or it has had fewer episodes than that."""
_FEW_BARE = 0.05
"""Likewise, as a share of the backups."""
_SURE_NODES = 20
"""On larger networks the estimate misses a few backups that the colourer finds."""
_SHORT_COST = 1e12
"""In a rank, of each dB that routes may fall short of the mode: closing comes before all else."""
_FIRST_SLACK_DB = 0.25


@dataclass(frozen=True, eq=False)
class Wired:
    """A state of the wirer with its estimate of W, and its colouring if that was worth having."""

    state: Array
    roadms: int
    colours: float
    recipe: Recipe
    line: int
    layout: Layout | None = None
    short_db: float = 0
    """What its routes were allowed to fall short of the mode."""

    @property
    def outline(self) -> tuple[float, ...]:
        return (round(self.colours, 1),)


@dataclass(frozen=True)
class _Means:
    """What one episode has to work with."""

    wirer: Wirer
    colourer: Colourer
    random: np.random.Generator
    recipe: Recipe
    roadms: int
    line: int
    work: int
    aim: tuple[int, float]
    """A design is of use if its unprotected requests, and then its colours, are no more."""
    floor: int
    short_db: float


class Portfolio(Episodes[Wired]):
    def __init__(self, record: Record, seed: int) -> None:
        super().__init__(record, seed)
        instance = self._instance
        self._tools = [(wirer := Wirer(instance), Colourer(wirer)) for _ in range(THREADS)]
        self._degrees = np.array([len(leaving) for leaving in instance.leaving], float)
        self._degrees[instance.sites] = 0
        self._places = len(instance.sites) + int(np.count_nonzero(self._degrees))
        self._most = min(instance.problem.most_roadms, self._places)
        searched_apart = instance.plain and not instance.noisy  # A design with no ROADM is.
        self._least = min(max(int(searched_apart), len(instance.sites)), self._most)
        self._lines = defaultdict[int, Lines[Wired]](Lines)
        self._tries = Counter[int]()

    def next_episode(self, thread: int) -> Callable[[Clock], Wired | None]:
        self.episodes += 1
        random, roadms = self._random.spawn(1)[0], self._choose_count()
        self._tries[roadms] += 1
        lines, settled = self._lines[roadms], self._instance.all_built or roadms == self._places
        parent = None
        if lines.elites and (settled or self._tries[roadms] > _FOUNDERS):
            parent = lines.elites[0] if settled else self._pick(lines)
        if parent is None:
            start, recipe = self._new_state(thread, roadms, random)
            as_built = self._instance.problem.fixed is not None and self.episodes == 1
            kind, line = _polish if settled or as_built else _explore, self.episodes
        else:
            draw, movable = random.random(), len(self._instance.sites) < roadms
            kind = _polish if settled or draw < _POLISH else _explore
            if kind is _explore and movable and draw < _DETOUR:
                kind = _resite if draw < _RESITE else _detour
            start, line = parent.state, parent.line
            recipe = varied(parent.recipe, self._instance, random)
        nodes, fibres = self._instance.nodes, max(30, self._instance.fibres)
        slowness = _SLOWNESS if self._instance.backups else 1
        ripe = max(_FIRST_WORK, self.work // 20)
        shortest = min(_EPISODE_WORK * nodes * fibres**2 * slowness, ripe, LONGEST_EPISODE // 2)
        work = self._effort(f"{kind.__name__} {parent is None}", shortest)
        self.work += work
        (wirer, colourer), aim, floor = self._tools[thread], self._aim(roadms), self._record.floor
        wirer.tolerate(short_db := self._slack(roadms, random))
        means = _Means(wirer, colourer, random, recipe, roadms, line, work, aim, floor, short_db)
        return partial(self._timed, STAGE, partial(kind, means, start))

    def absorb(self, *found: Wired | None) -> None:
        for wired in filter(None, found):
            self._lines[wired.roadms].keep(replace(wired, layout=None))
            if wired.layout is not None and self._record.offer(wired.layout, STAGE):
                self._work_at_best = self.work

    def _choose_count(self) -> int:
        """For the fewest, it bisects, and then tries one fewer than fit for as long as there is
        hope. The rest of the time goes to the lowest W."""
        channels, fitting = self._instance.problem.channels or math.inf, self._record.fitting
        if fitting is None:
            return self._most if self._closes(self._most) else self._fewer_or_most()
        if fitting <= self._least:
            return self._least
        failed = max((n for n in self._tries if n < fitting), default=self._least - 1)
        if fitting - failed > 1:
            return failed + max(1, (fitting - failed) // (4 if failed < self._least else 3))
        best = self._best_rank(failed)
        bare, colours = divmod(min(best, 1e18), BARE_COST) if self._instance.backups else (0, best)
        near = colours <= _HOPEFUL * channels and bare <= _FEW_BARE * self._instance.backups
        near = near if self._closes(failed) else best < _SHORT_COST * 2 * _FIRST_SLACK_DB
        hopeful = near or self._tries[failed] < _FAIR_TRIAL
        return failed if self._random.random() < (0.8 if hopeful else 0.3) else fitting

    def _closes(self, roadms: int) -> bool:
        elites = self._lines[roadms].elites
        return not self._instance.noisy or bool(elites and not elites[0].short_db)

    def _fewer_or_most(self) -> int:
        """A ROADM's booster can add more noise than its filters take away."""
        counts = range(self._least, self._most + 1)
        if self._tries[self._most] < _FOUNDERS or self._random.random() < 0.4:
            return self._most
        best = min(counts, key=lambda n: (self._best_rank(n), -n))
        return best if self._random.random() < 0.6 else int(self._random.choice(counts))

    def _best_rank(self, roadms: int) -> float:
        return min((each.colours for each in self._lines[roadms].elites), default=math.inf)

    def _slack(self, roadms: int, random: np.random.Generator) -> float:
        """Until a wiring closes, episodes may fall short: by ever more until one succeeds, and
        then by ever less."""
        elites, tries = self._lines[roadms].elites, self._tries[roadms]
        if self._closes(roadms) or tries == 1:
            return 0
        if not elites:
            return _FIRST_SLACK_DB * 2 ** min(tries - 2, 10)
        return max(0, elites[0].short_db - 0.01 - random.exponential(_FIRST_SLACK_DB))

    def _aim(self, roadms: int) -> tuple[int, float]:
        record = self._record
        if record.fitting is not None and roadms < record.fitting:
            return 0, self._instance.problem.channels or math.inf
        return record.unprotected, record.ceiling - 1 if record.best else math.inf

    def _new_state(
        self, thread: int, roadms: int, random: np.random.Generator
    ) -> tuple[Array, Recipe]:
        """The start design if it has ROADMs, or the best with a similar number of them, or else
        well-linked sites on a shortest-path tree."""
        instance, wirer = self._instance, self._tools[thread][0]
        recipe = new_recipe(instance, random)
        others = [n for n, lines in self._lines.items() if n != roadms and lines.elites]
        nearest = min(others, key=lambda n: (abs(n - roadms), -n), default=math.inf)
        start = self._record.result.design
        first = self.episodes == 1 and not instance.problem.fixed
        if first and start and (start.roadms or not instance.plain or instance.noisy):
            layout = layout_of(instance, start)
            labels = [-2 - (f >> 1) if o == DARK else o for f, o in enumerate(layout.owner)]
            state = wirer.state_of(layout.sites, owners(instance, layout.sites, labels))
            return state, varied(recipe, instance, random)
        if abs(nearest - roadms) <= 3 and (self._tries[roadms] == 1 or random.random() < _BORROWED):
            return self._lines[int(nearest)].elites[0].state, varied(recipe, instance, random)
        odds = self._degrees * random.uniform(0.4, 1, instance.nodes)
        if self._instance.backups and roadms > len(instance.sites) and random.random() < 0.6:
            roadms = min(self._places, roadms + _SURPLUS)  # They go one by one, and backups stay.
        sites = [*instance.sites, *np.argsort(-odds)[: roadms - len(instance.sites)].tolist()]
        labels = [DARK if instance.all_built else f >> 1 for f in range(instance.fibres)]
        for fibre in shortest_path_forest(instance, random.permutation(instance.nodes).tolist()):
            labels[fibre] = DARK if instance.all_built else instance.fibres
        for index, fibres in enumerate(instance.built):
            for fibre in fibres:
                labels[fibre] = -2 - index
        return wirer.state_of(sites, owners(instance, sites, labels)), recipe


def _explore(means: _Means, start: Array, clock: Clock) -> Wired | None:
    means.wirer.begin(start, means.random)
    means.wirer.resize(means.roadms, means.recipe, means.random, clock)
    return _judge(means, means.wirer.anneal(means.recipe, means.work, clock), clock)


def _resite(means: _Means, start: Array, clock: Clock) -> Wired | None:
    wirer, cool = means.wirer, replace(means.recipe, temperature=means.recipe.temperature / 2)
    wirer.begin(start, means.random)
    wirer.try_sites(means.recipe, means.work * 2 // 3, means.random, clock)
    return _judge(means, wirer.anneal(cool, means.work // 3, clock), clock)


def _detour(means: _Means, start: Array, clock: Clock) -> Wired | None:
    """With one ROADM more or fewer for a while, the wiring can form around other sites."""
    wirer, step = means.wirer, 1 if means.roadms == 1 or means.random.random() < 0.6 else -1
    wirer.begin(start, means.random)
    wirer.resize(means.roadms + step, means.recipe, means.random, clock)
    wirer.anneal(means.recipe, means.work // 3, clock)
    wirer.resize(means.roadms, means.recipe, means.random, clock)
    return _judge(means, wirer.anneal(means.recipe, means.work * 2 // 3, clock), clock)


def _polish(means: _Means, start: Array, clock: Clock) -> Wired | None:
    means.wirer.begin(start, means.random)
    means.wirer.resize(means.roadms, means.recipe, means.random, clock)
    return _judge(means, 0, clock, insist=True)


def _judge(means: _Means, score: float, clock: Clock, insist: bool = False) -> Wired | None:
    """Estimates the wirer's state, and colours it if that may give a better design. The estimate
    can miss routes that the colourer finds, and lets kept lightpaths move."""
    wirer, layout = means.wirer, None
    if score == math.inf or clock.expired:
        return None
    estimate, bare = wirer.estimate(), wirer.bare
    backups = wirer.instance.backups
    hasty = 0 < bare <= means.aim[0] + _FEW_BARE * backups and wirer.instance.nodes > _SURE_NODES
    unsure = insist or hasty or estimate == math.inf or wirer.stranded
    least = means.floor if unsure else max(means.floor, math.ceil(estimate / _OVERSHOOT - 0.3))
    promising = (0 if unsure else bare, least) <= means.aim
    if means.short_db and means.aim[1] == math.inf:  # To see how near it comes, whatever its W.
        layout = means.colourer.colour(wirer.instance.requests, 0, clock, balanced=False)
    elif promising:
        layout = means.colourer.colour(least, means.work // 8, clock)
    if wirer.instance.noisy and layout is None and (promising or wirer.stranded):
        return None
    if layout is not None and bare:
        estimate, bare = layout.wavelengths, backups - len(layout.backed)
    rank = estimate + BARE_COST * bare + _SHORT_COST * means.short_db
    return Wired(wirer.state, means.roadms, rank, means.recipe, means.line, layout, means.short_db)
