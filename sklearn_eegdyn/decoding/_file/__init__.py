"""The model file: a zip archive of plain facts and of estimators that skops has stored."""

from ._archive import FORMAT, damaged, is_model_file, read_archive, read_facts, write_archive
from ._estimators import slim
from ._objects import pack, unpack
