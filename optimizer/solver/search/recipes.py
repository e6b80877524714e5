"""The settings of episodes. No one recipe suits all networks, so good ones are passed on."""

from dataclasses import dataclass, replace

import numpy as np

_COLDEST, _HOTTEST = 0.0015, 0.012


@dataclass(frozen=True, slots=True)
class Recipe:
    trees: int
    sharers: int
    """How many of the trees a new forest spreads the requests over. The others are for scraps."""
    share: float
    """The most of the requests that it may at first bind to one tree."""
    temperature: float
    smoothing: float
    """The weight in the score of all colours used, against that of the highest."""
    paired: bool
    """Whether the two fibres of a link move together."""


def new_recipe(trees: int, sharers: int, random: np.random.Generator) -> Recipe:
    """Among three trees or more, few requests have a choice, so a tight share cannot be met."""
    shares = (0.66, 0.9) if sharers == 2 else (0.82, 1.0)
    return Recipe(
        trees=trees,
        sharers=sharers,
        share=random.uniform(*shares) / sharers if sharers > 1 else 1.0,
        temperature=_COLDEST * (_HOTTEST / _COLDEST) ** random.random(),
        smoothing=random.uniform(0.2, 1.0),
        paired=random.random() < 0.5,
    )


def varied(recipe: Recipe, trees: int, random: np.random.Generator) -> Recipe:
    temperature = recipe.temperature * 2 ** random.uniform(-1.2, 1.5)
    return replace(
        recipe,
        trees=trees,
        temperature=min(3 * _HOTTEST, max(_COLDEST / 3, temperature)),
        smoothing=min(1.0, max(0.1, recipe.smoothing + random.uniform(-0.3, 0.3))),
        paired=recipe.paired != (random.random() < 0.25),
    )
