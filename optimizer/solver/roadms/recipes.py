"""The settings of episodes. No one recipe suits all networks, so good ones are passed on."""

from dataclasses import dataclass, replace

import numpy as np

from optimizer.solver.engine.instance import Instance
from optimizer.solver.kernels.roadms.balance import Style

_HAGGLING = 0.002


@dataclass(frozen=True, slots=True)
class Recipe:
    temperature: float
    sharpness: float
    penalty: float
    """For each route that a request lacks. It rises for as long as one does."""
    paired: bool
    """Whether the two fibres of a link move together."""
    haggling: bool
    """Whether it may use more ROADMs on the way, at a price. That lets them move far."""

    sweeps: int = 3

    def style(self, sharpening: float = 1.0, roadms: int = 0, mobile: bool = False) -> Style:
        siting = (0.15 if self.haggling else 0.06) * mobile
        haggling = _HAGGLING * self.haggling * mobile
        sharpness = self.sharpness * sharpening
        return Style(sharpness, self.sweeps, 0.05, self.paired, siting, roadms, haggling)


def new_recipe(instance: Instance, random: np.random.Generator) -> Recipe:
    """Only small networks can afford to search one-way links often. Backups are lost by the dozen,
    so each costs less."""
    warmth, sharpness, penalty = np.exp(random.uniform(-0.55, 0.55, 3)).tolist()
    one_way = 0 if instance.problem.duplex else min(0.6, 12 / instance.fibres)
    paired, haggling = (random.random(2) < (1 - one_way, 0.6)).tolist()
    penalty *= 0.3 * random.random() + 0.08 if instance.problem.protect else 0.5
    return Recipe(
        0.007 * warmth, 3.5 * sharpness, penalty, paired, haggling, 3 - instance.problem.protect
    )


def varied(recipe: Recipe, instance: Instance, random: np.random.Generator) -> Recipe:
    fresh = new_recipe(instance, random)
    return replace(
        fresh,
        temperature=fresh.temperature * random.uniform(0.3, 1.6),
        sharpness=min(14.0, max(2.0, recipe.sharpness * 2 ** random.uniform(-0.6, 1))),
        paired=fresh.paired and (recipe.paired or instance.problem.duplex or random.random() < 0.4),
    )
