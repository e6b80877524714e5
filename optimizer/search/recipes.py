"""The settings of episodes. No one recipe suits all networks, so good ones are passed on."""

from dataclasses import dataclass

import numpy as np

_COLDEST, _HOTTEST = 0.001, 0.02


@dataclass(frozen=True, slots=True)
class Recipe:
    trees: int
    share: float
    """The most of the requests that a new forest may bind to one tree."""
    temperature: float
    smoothing: float
    """The weight in the score of all colours used, against that of the highest."""


def new_recipe(built: int, trees: int, random: np.random.Generator) -> Recipe:
    """Most recipes use few trees however many are allowed, so a looser limit loses little."""
    new = trees - built
    if new > 3 and random.random() < 0.7:
        new = round(2.5 * (new / 2.5) ** (random.random() ** 2))
    even = random.uniform(0.35 if built + new < 4 else 0.25, 0.6)
    return Recipe(
        trees=built + new,
        share=even if random.random() < 0.6 else min(1.0, random.uniform(0.6, 1.3)),
        temperature=_COLDEST * (_HOTTEST / _COLDEST) ** random.random(),
        smoothing=random.uniform(0.2, 1.0),
    )


def varied(recipe: Recipe, trees: int, random: np.random.Generator) -> Recipe:
    temperature = recipe.temperature * 2 ** random.uniform(-1.2, 1.5)
    return Recipe(
        trees=min(trees, recipe.trees + (random.random() < 0.3)),
        share=min(1.0, recipe.share * random.uniform(0.9, 1.1)),
        temperature=min(2 * _HOTTEST, max(_COLDEST / 2, temperature)),
        smoothing=min(1.0, max(0.1, recipe.smoothing + random.uniform(-0.3, 0.3))),
    )
