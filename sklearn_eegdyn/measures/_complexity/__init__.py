"""Entropies and fractal measures that need no search for close pairs."""

from ._entropy import differential_entropy, shannon_entropy
from ._higuchi import higuchi_dimension
