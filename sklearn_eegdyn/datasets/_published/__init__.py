"""The published data sets."""

from ._deap import load_deap
from ._dreamer import load_dreamer
from ._gameemo import load_gameemo
from ._seed import load_seed, load_seed_iv
