"""Recordings to labelled trials."""

from ._collect import Collector
from ._cutting import Cutting
from ._folder import read_folder
from ._labels import (
    FIVE_POINTS,
    NINE_POINTS,
    Labelling,
    LabelScheme,
    Threshold,
    Trial,
    check_cuts,
)
from ._options import SHARED_OPTIONS, with_shared_options
from ._preparation import Preparation
from ._recordings import Study, is_one_file, list_recordings
from ._single import read_recording, read_with_sidecars
from ._survey import check_folder
