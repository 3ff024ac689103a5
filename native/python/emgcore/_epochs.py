"""Features of contractions and other spans, and their trends from one repetition to the next."""
import warnings
from collections import Counter
from typing import Literal, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _events as events_
from . import _native as native
from ._analyzer import AnalyzerSettings, FeatureExtractor
from ._bursts import BurstMethod, find_bursts
from ._files import Recording
from ._front_end import FrontEnd, clean_frames
from ._trackers import FatigueReport, report_of

_PASS_ALL = [[1, 0, 0, 1, 0, 0]]
_OPEN_START, _OPEN_END = 1, 2
_SUITS_EVERY_FEATURE = 2**14


class _Epoch(NamedTuple):
    first: int
    end: int
    label: str
    channel: Optional[int] = None
    is_whole: bool = True


def epochs(
    x: Union[Recording, ArrayLike],
    events: Union[Literal["bursts"], events_.Events] = "bursts",
    settings: Optional[AnalyzerSettings] = None,
    *,
    label: events_.Labels = None,
    before_s: float = 0,
    after_s: float = 0,
    zero_phase: bool = False,
    method: BurstMethod = "two-pass",
    rest_s: Optional[tuple[float, float]] = None,
    sd: Optional[float] = None,
) -> NDArray[np.void]:
    """The rows of `analyze` with one window for each epoch, and with duration_s, label and is_sound.

    x is a Recording, whose times hold even if only a span was read; or an array, which needs settings.
    The epochs are each channel's bursts, with method, rest_s and sd as for `find_bursts`; or else events: a Recording's,
    times, or pairs of times. An instant becomes an epoch by before_s and after_s, and is otherwise left out.
    An epoch that overhangs the recording is cut to it, and one that the from_s or to_s
    of `read` would cut is left out. A feature that its length does not allow is NaN. A sound row may enter a trend: it
    is not cut, and has no flag or is only clipped in one sample of a hundred or fewer.
    """
    source = events_.source(x, settings)
    settings, rate = source.settings, source.settings.sample_rate_hz
    frames = native.frames(source.frames, settings.channels)
    if isinstance(events, str):
        if events != "bursts" or label is not None or before_s or after_s:
            raise ValueError('events must be "bursts" or a list; label, before_s and after_s need a list.')
        clean = clean_frames(frames, settings)
        spans = _bursts(find_bursts(clean, rate, sos=_PASS_ALL, method=method, rest_s=source.own_times(rest_s), sd=sd), source)
    else:
        spans = _spans(events_.chosen(events, label), rate, before_s, after_s, source.origin_s)
    spans = _for_each_channel(_present(spans, source, len(frames)), settings)

    columns = _columns(settings)
    measured = np.array([(span.first, span.end, span.channel, 0, 0, 0) for span in spans], native.dtype("epoch"))
    values = np.empty((len(spans), len(columns)))
    native.call("measure_epochs", settings._struct(), frames, len(frames), int(zero_phase), measured, len(spans), values)

    def row(span: _Epoch, epoch: np.void, features: NDArray[np.float64]) -> tuple[object, ...]:
        time_s, duration_s = source.origin_s + span.first / rate, (span.end - span.first) / rate
        return time_s, span.channel, epoch["flags"], *features, duration_s, span.label, span.is_whole and epoch["is_sound"]

    longest_label = max((len(span.label) for span in spans), default=1)
    numbers = [(name, "f8") for name in (*columns, "duration_s")]
    layout = [*native.dtype("row").descr, *numbers, ("label", f"U{longest_label}"), ("is_sound", "?")]
    return np.array(list(map(row, spans, measured, values)), layout)


def repetition_trends(rows: NDArray[np.void], channel: int = 0) -> FatigueReport:
    """The trends of one channel's sound rows of `epochs`, which need rms and mdf."""
    names = rows.dtype.names or ()
    if "rms" not in names or "mdf" not in names:
        raise ValueError("The rows need the features rms and mdf.")
    own = rows[(rows["channel"] == channel) & rows["is_sound"]]
    kinds = events_.kinds(own["label"].tolist())
    if kinds is not None:
        raise ValueError(f"The epochs are of several kinds, {kinds}; give the rows of one label.")
    sampen = own["sampen"] if "sampen" in names else np.full(len(own), np.nan)
    points = np.column_stack([own["time_s"], own["rms"], own["mdf"], sampen])
    return report_of(native.record("fatigue_report", "fit_repetitions", points, len(points)))


def _present(spans: list[_Epoch], source: events_.Source, length: int) -> list[_Epoch]:
    """The epochs that give rows, cut to the recording. What becomes of the others is told in warnings."""
    present = []
    fates: Counter[str] = Counter()
    for span in spans:
        first, end = max(span.first, 0), min(span.end, length)
        if source.is_cut_by_span(span.first, span.end):
            fates["Left out, as only partly within from_s and to_s"] += first < end
        elif first >= end:
            fates["Left out, with no sample of the recording"] += 1
        else:
            is_whole = (first, end) == (span.first, span.end)
            fates["Cut by an end of the recording, and so in no trend"] += not is_whole
            present.append(span._replace(first=first, end=end, is_whole=is_whole))
    for fate, count in fates.items():
        if count > 0:
            warnings.warn(f"{fate}: {count}.", stacklevel=3)
    return present


def _for_each_channel(spans: list[_Epoch], settings: AnalyzerSettings) -> list[_Epoch]:
    with FrontEnd(settings) as front_end:
        every = range(front_end.output_channels)
    return [span._replace(channel=c) for span in spans for c in (every if span.channel is None else [span.channel])]


def _bursts(bursts: NDArray[np.void], source: events_.Source) -> list[_Epoch]:
    """Those that a span does not cut."""
    rate = source.settings.sample_rate_hz
    is_cut_at_start = (bursts["open"] & _OPEN_START != 0) & (not source.has_own_start)
    is_cut_at_end = (bursts["open"] & _OPEN_END != 0) & (not source.has_own_end)
    bursts = bursts[~is_cut_at_start & ~is_cut_at_end]
    return [
        _Epoch(events_.frame_at(onset, rate), events_.frame_at(offset, rate), "burst", channel)
        for onset, channel, offset in sorted(bursts[["onset_s", "channel", "offset_s"]].tolist())
    ]


def _spans(events: list[events_.Event], rate: float, before_s: float, after_s: float, origin_s: float) -> list[_Epoch]:
    instants = sum(event.offset_s == event.onset_s for event in events)
    if instants > 0 and not before_s + after_s > 0:
        if instants == len(events) or before_s or after_s:
            raise ValueError("An event is an instant; give before_s or after_s to make an epoch of each.")
        warnings.warn(f"Left out, as instants without before_s or after_s: {instants}.", stacklevel=3)
        events = [event for event in events if event.offset_s > event.onset_s]

    spans = []
    for event in events:
        is_instant = event.offset_s == event.onset_s
        onset = event.onset_s - origin_s - (before_s if is_instant else 0)
        offset = event.offset_s - origin_s + (after_s if is_instant else 0)
        spans.append(_Epoch(events_.frame_at(onset, rate), events_.frame_at(offset, rate), event.label))
    return sorted(spans, key=lambda span: span.first)


def _columns(settings: AnalyzerSettings) -> list[str]:
    length = max(_SUITS_EVERY_FEATURE, settings.feature_settings.segment_length or 0)
    with FeatureExtractor(settings.sample_rate_hz, length, settings.features, settings.feature_settings) as extractor:
        return list(extractor.columns)
