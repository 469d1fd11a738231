"""Recordings to labelled trials."""

from ._collect import Collector, Trial
from ._cutting import Cutting
from ._folder import read_folder
from ._preparation import Preparation
from ._ratings import LabelScheme
