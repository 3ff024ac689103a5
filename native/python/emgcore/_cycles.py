"""Envelopes over the cycles of a gait or a pedal."""
import ctypes
import warnings
from dataclasses import dataclass
from typing import Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _events as events_
from . import _native as native
from ._analyzer import AnalyzerSettings
from ._files import Recording
from ._filters import Envelope
from ._front_end import clean_frames
from ._native import Doubles
from ._reference import EnvelopeKind, peak_levels, require_same_channels


@dataclass(frozen=True, eq=False)
class Cycles:
    """Each channel's envelope at each percent from 0 to 100, as percent by channels.

    counts has each channel's cycles that miss no sample, and durations_s those of all that were used.
    """

    mean: Doubles
    sd: Doubles
    counts: NDArray[np.int64]
    durations_s: Doubles
    is_in_percent: bool

    def cocontraction(self, first: int, second: int) -> float:
        """Falconer and Winter's index of two channels: 0 for muscles that take turns, and 100 for equal ones.

        Without a reference each mean is divided by its own peak, since the volts of two muscles do not compare.
        """
        curves = [np.ascontiguousarray(self.mean[:, channel], np.float64) for channel in (first, second)]
        return float(native.results([ctypes.c_double], "cocontraction", *curves, int(self.is_in_percent))[0])


def cycles(
    x: Union[Recording, ArrayLike],
    events: events_.Events,
    settings: Optional[AnalyzerSettings] = None,
    *,
    label: events_.Labels = None,
    reference: Union[Recording, ArrayLike, None] = None,
    kind: EnvelopeKind = "moving-rms",
    window_s: float = 0.1,
    smoothing_hz: float = 6,
    keep_odd_cycles: bool = False,
) -> Cycles:
    """Averages the envelope of the clean signal, less its delay, from each event to the next.

    x is a Recording, whose times hold even if only a span was read; or an array, which needs settings.
    The events are a Recording's, or times. The reference is a raw recording of a maximal contraction. A cycle that
    overhangs the recording, or is far longer or shorter than the others, is left out with a warning.
    """
    require_same_channels(x, reference)
    source = events_.source(x, settings)
    settings = source.settings
    rate = settings.sample_rate_hz
    frames = clean_frames(source.frames, settings)
    times_s = _times_within(events_.chosen(events, label), label, source, len(frames))
    with Envelope(rate, frames.shape[1], kind=kind, window_s=window_s, smoothing_hz=smoothing_hz) as follower:
        if reference is not None:
            follower.set_reference(peak_levels(reference, settings, window_s, kind, smoothing_hz))
        envelopes = follower.process(frames)

    channels = frames.shape[1]
    shape = dict(kind=native.choice("ENVELOPE", kind), window_s=window_s, smoothing_hz=smoothing_hz)
    of_envelope = native.settings("envelope", sample_rate_hz=rate, channels=channels, **shape)
    mean, sd = np.empty((2, channels, native.CONSTANTS["CYCLE_POINTS"]))
    counts, is_used = np.empty(channels, np.int64), np.empty(len(times_s) - 1, np.int32)
    given = envelopes, len(envelopes), times_s, len(times_s), int(keep_odd_cycles)
    native.call("average_cycles", of_envelope, *given, mean, sd, counts, is_used)
    if not is_used.all():
        warnings.warn(f"Left out, as far longer or shorter than the others: {(is_used == 0).sum()}.", stacklevel=2)
    return Cycles(mean.T.copy(), sd.T.copy(), counts, np.diff(times_s)[is_used == 1], reference is not None)


def _times_within(
    events: list[events_.Event], label: events_.Labels, source: events_.Source, length: int
) -> Doubles:
    """The events that lie within the frames."""
    kinds = events_.kinds([event.label for event in events])
    if label is None and kinds is not None:
        raise ValueError(f"The events are of several kinds, {kinds}; give the label of the one that starts a cycle.")
    onsets = sorted({event.onset_s - source.origin_s for event in events})
    firsts = [events_.frame_at(onset, source.settings.sample_rate_hz) for onset in onsets]
    inside = np.array([onset for onset, first in zip(onsets, firsts) if 0 <= first <= length], np.float64)
    if len(inside) < 2:
        raise ValueError("A cycle runs from one event to the next, and fewer than two lie within the recording.")
    chosen = sum(not source.is_cut_by_span(first, end) for first, end in zip(firsts, firsts[1:]))
    overhanging = chosen - (len(inside) - 1)
    if overhanging > 0:
        warnings.warn(f"Left out, as not wholly within the recording: {overhanging}.", stacklevel=3)
    return inside
