"""A trained model with all that it needs to decode new recordings."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from .._utils import check_positive, count, some
from ..datasets import EEGDataset, Hints, Recording, read_channel_list, read_folder
from ..quality import Marks
from ._contents import Contents
from ._external import read_labelled, score_dataset
from ._live import Listener, play
from ._profile import DecodingWarning
from ._reading import name_of, read_source
from ._score import DecoderScore
from ._storage import read_model, write_model
from ._stream import Pieces, Stream
from ._summary import describe

_FEWEST_REFERENCE_WINDOWS = 3


class Decoder:
    """A fitted method that treats any new recording as its training data were treated.

    :func:`train` makes one and :func:`load` opens one. The manual is :doc:`/decoding`.

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.decoding import train
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=4, duration=2, random_state=0)
    >>> decoder = train("band-power", data, folds=2)
    >>> signal = np.hstack(data.X[:3])
    >>> decoder.predict(signal, sfreq=128, channels=data.ch_names).start.tolist()
    [0.0, 2.0, 4.0]
    >>> stream = decoder.stream(sfreq=128, ch_names=data.ch_names)
    >>> len(stream.push(signal[:, :200])), len(stream.push(signal[:, 200:600]))
    (0, 2)
    """

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._recipe = contents.about.recipe

    def __repr__(self) -> str:
        return (
            f"<Decoder: {self.method}, {some(self.classes)}, windows of {self.window:g} s, "
            f"{count(len(self.ch_names), 'channel')} at {self.sfreq:g} Hz>"
        )

    @property
    def method(self) -> str:
        """The method's name."""
        return self._contents.about.method

    @property
    def classes(self) -> list[Any]:
        """The labels, in the order of the probability columns."""
        return list(self._contents.about.classes)

    @property
    def ch_names(self) -> list[str]:
        """The channels that a recording must have, in any order and among any others."""
        return list(self._recipe.ch_names)

    @property
    def sfreq(self) -> float:
        """The rate in Hz that every recording is brought to."""
        return self._recipe.sfreq

    @property
    def window(self) -> float:
        """The length of a window in seconds."""
        return self._recipe.seconds

    @property
    def estimator(self) -> Any:
        """The fitted scikit-learn estimator, in which each search is its best estimator."""
        return self._contents.model.estimator

    @property
    def score(self) -> DecoderScore | None:
        """The method's score on held-out subjects of the training data.

        After :meth:`calibrate` it is that of ``subject-reference``, or None if that could not run.
        """
        return self._contents.model.score

    def summary(self) -> str:
        """Return the method, input, score and cautions, as ``eegdyn info MODEL`` shows them."""
        models = (self._contents.model, self._contents.reference_model)
        return "\n".join(describe(self._contents.about, [m.score for m in models if m]))

    def save(self, path: str | os.PathLike[str]) -> list[str]:
        """Write the model file, whole or not at all.

        Returns
        -------
        list of str
            The types that :func:`load` must be told to trust; none for a built-in method.
        """
        return write_model(self._contents, path)

    def predict(
        self, recording: Any, *, overlap: float | None = None, **hints: Any
    ) -> pd.DataFrame:
        """Decode a recording, window by window.

        Parameters
        ----------
        recording : path, mne.io.Raw, mne.Epochs or ndarray of shape (n_channels, n_times)
            Unfiltered, as the training files were. The channels' order, extra channels, the unit
            and the rate are put right. Epochs count as laid end to end; no window spans two.
        overlap : float, optional
            The fraction of a window that it shares with the next; by default as in training.
        **hints
            ``sfreq``, ``channels``, ``key`` and ``unit``, for what a file does not say, as in
            :func:`~sklearn_eegdyn.datasets.read_recording`. An array needs the first two.

        Returns
        -------
        pandas.DataFrame
            For each window ``start`` and ``stop`` in seconds, ``predicted``, ``probability_CLASS``,
            ``quality`` (``ok``, or the faults), ``rejected`` (it is flat, or the training's
            cleaning would leave it out) and ``distance`` from the training data.

        Raises
        ------
        ValueError
            If channels are missing, or the recording is shorter than a window.
        """
        read, stream = self._open(recording, overlap, hints)
        return stream._decode_recordings([_pieces(read)])[0]

    def stream(
        self,
        *,
        sfreq: float | None = None,
        ch_names: Sequence[str] | None = None,
        unit: str | None = None,
        overlap: float | None = None,
    ) -> Stream:
        """Return a :class:`Stream`, which takes chunks of any size and gives the same rows.

        Parameters
        ----------
        sfreq : float, optional
            The rate of the chunks in Hz; by default the model's.
        ch_names : list of str, optional
            Their channels, in order; by default the model's.
        unit : {"V", "mV", "uV", "nV"}, optional
            By default volts, and a signal that is off by a power of 1000 is put right.
        overlap : float, optional
            As in :meth:`predict`.
        """
        return Stream(
            self._contents,
            self._recipe.with_overlap(overlap),
            sfreq=self.sfreq if sfreq is None else sfreq,
            ch_names=self.ch_names if ch_names is None else ch_names,
            unit=unit,
        )

    def listen(
        self,
        name: str,
        *,
        channels: Any = None,
        unit: str | None = None,
        overlap: float | None = None,
        wait: float = 30.0,
    ) -> Iterator[pd.DataFrame]:
        """Connect to a Lab Streaming Layer stream, and return an iterator over its new rows.

        Parameters
        ----------
        name : str
            The stream's name.
        channels, unit : optional
            Its channels in order, and their unit, in place of what its description says.
        overlap : float, optional
            As in :meth:`predict`.
        wait : float, default=30
            The seconds to wait for the stream to appear, or to come back, before ending.
        """
        recipe = self._recipe.with_overlap(overlap)

        def open_stream(sfreq: float, names: list[str], known: bool) -> Stream:
            volts = "V" if known else None
            return Stream(self._contents, recipe, sfreq=sfreq, ch_names=names, unit=volts)

        listener = Listener(
            name,
            open_stream,
            channels=read_channel_list(channels)[0],
            unit=Hints(unit=unit).unit,
            wait=check_positive("--wait (wait= in Python)", wait),
        )
        return filter(len, listener.rows())

    def replay(
        self, recording: Any, *, speed: float = 1.0, overlap: float | None = None, **hints: Any
    ) -> Iterator[pd.DataFrame]:
        """Play a recording as if it were live, and return an iterator over its new rows.

        ``speed`` is a multiple of real time, or infinite. The rest is as in :meth:`predict`.
        """
        if not (isinstance(speed, Real) and speed >= 0.01):
            raise ValueError(f"--speed (speed= in Python) must be 0.01 or more, not {speed!r}.")
        read, stream = self._open(recording, overlap, hints)
        return filter(len, play(stream, read, float(speed)))

    def calibrate(self, reference: Any, **hints: Any) -> "Decoder":
        """Return a decoder for one person, whose features are standardised on their reference.

        Parameters
        ----------
        reference : recording or list of recordings
            Separate, earlier and unlabelled, as :meth:`predict` takes them. Together they must
            hold what :meth:`summary` says: by default every class, for about equally long.
        **hints
            As in :meth:`predict`.
        """
        contents = self._contents
        if contents.reference_model is None:
            raise ValueError(f"This model cannot be calibrated. {contents.about.reference}")
        windows = []
        sources = reference if isinstance(reference, list | tuple) else [reference]
        for source in sources:
            read, stream = self._open(source, None, hints)
            windows += stream._usable_windows(_pieces(read))
        if len(windows) < _FEWEST_REFERENCE_WINDOWS:
            raise ValueError(
                f"The reference has {count(len(windows), 'usable window')} of {self.window:g} s, "
                f"and calibration takes at least {_FEWEST_REFERENCE_WINDOWS}. Record for longer."
            )
        if len(sources) < len(wanted := contents.about.reference_classes):
            warnings.warn(
                f"The reference must hold the classes {some(wanted, 8)} alike, but is only "
                f"{count(len(sources), 'recording')}. If one is missing, the predictions are "
                "skewed: add it, or train with --calibrate-on LABEL (calibrate_on= in Python).",
                DecodingWarning,
                stacklevel=2,
            )
        model = contents.reference_model.for_person(np.stack(windows), self._recipe)
        return Decoder(replace(contents, about=replace(contents.about, personal=True), model=model))

    def evaluate(
        self,
        data: Any,
        *,
        reader: Callable[..., EEGDataset] = read_folder,
        overlap: float | None = None,
        **options: Any,
    ) -> DecoderScore:
        """Score the decoder on labelled recordings that it was not trained on.

        Parameters
        ----------
        data : path or EEGDataset
            A path is read with the model's filter, cleaning, rate and window. The labels must be
            named as the model's classes.
        reader : callable, default=read_folder
            What reads a path, such as :func:`~sklearn_eegdyn.datasets.load_dreamer`.
        overlap : float, optional
            As in :meth:`predict`.
        **options
            For the reader, such as ``pattern``.

        Returns
        -------
        DecoderScore
            Its ``predictions`` have ``recording``, ``subject`` and ``label`` before the columns
            of :meth:`predict`.
        """
        recipe = self._recipe.with_overlap(overlap)
        if isinstance(data, str | os.PathLike):
            data = read_labelled(data, recipe, reader, options)
        elif options or not isinstance(data, EEGDataset):
            raise ValueError("Pass a path with the reader's options, or an EEGDataset without any.")
        return score_dataset(self._contents, recipe, data)

    def _open(
        self, source: Any, overlap: float | None, hints: dict[str, Any]
    ) -> tuple[Recording, Stream]:
        """Read a recording, and make the stream that decodes it."""
        unit_given = Hints(**hints | {"channels": None}).unit is not None
        recipe, name = self._recipe.with_overlap(overlap), name_of(source)
        recording = read_source(source, recipe, hints)
        longest = max((end - first for first, end in recording.pieces()), default=0)
        if longest * recipe.sfreq / recording.sfreq <= recipe.n_times - 1:
            raise ValueError(
                f"{name} lasts at most {longest / recording.sfreq:g} s without a pause, and the "
                f"model needs {recipe.seconds:g} s. Train with a shorter --window."
            )
        stream = Stream(
            self._contents,
            recipe,
            sfreq=recording.sfreq,
            ch_names=recipe.ch_names,
            unit="V" if unit_given else None,
            marks=Marks.of(recording.annotations, recording.bads),
            name=name,
        )
        return recording, stream


def load(path: str | os.PathLike[str], *, trusted: Iterable[Any] = ()) -> Decoder:
    """Open a model file, without running any code from it.

    Parameters
    ----------
    path : path
        What :meth:`Decoder.save` or ``eegdyn train`` wrote.
    trusted : list of classes, functions or their full names
        What the model may use beyond the fixed list. Their modules are imported and run.

    Returns
    -------
    Decoder

    Raises
    ------
    ValueError
        If the file is damaged or of a newer format, holds a type that is not trusted, or no longer
        answers its probe as it did when it was saved.
    """
    return Decoder(read_model(path, trusted))


def _pieces(recording: Recording) -> Pieces:
    volts = np.float64(recording.volts)
    return [
        (float(recording.time_at(first)), recording.data[:, first:end] * volts)
        for first, end in recording.pieces()
    ]
