"""Binary files."""

from ._arrays import is_numeric, read_mat
from ._edf import read_edf
from ._matrix import read_matrix
from ._mne_files import from_raw, read_with_mne
from ._pickle import read_pickled_arrays
from ._xdf import read_xdf
