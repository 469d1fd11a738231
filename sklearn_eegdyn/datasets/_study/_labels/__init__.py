"""Which stretch of which file belongs to which subject, session and label."""

from ._labelling import Labelling
from ._ratings import FIVE_POINTS, NINE_POINTS, LabelScheme, Threshold, check_cuts
from ._sidecars import Sidecars
from ._sources import Source, Trial, name_list, spelling_key
from ._trials import by_person, find_trials
