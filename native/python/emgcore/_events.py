"""What epochs and cycles share: their input, the choice of events by label, and times as frames."""
import math
from typing import Iterable, NamedTuple, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from ._analyzer import AnalyzerSettings
from ._files import Event, Recording

Events = Iterable[Union[Event, float, Sequence[float]]]
Labels = Union[str, Sequence[str], None]

_ROUNDING_FRAMES = 0.01
_ROUNDING_OF_RATES = 1e-5


class Source(NamedTuple):
    """Raw frames, their settings, and where they lie in their recording.

    An edge that is not the recording's own is that of a span which `read` was given.
    """

    frames: ArrayLike
    settings: AnalyzerSettings
    origin_s: float = 0
    has_own_end: bool = True

    @property
    def has_own_start(self) -> bool:
        return self.origin_s == 0

    def own_times(self, stretch: Optional[tuple[float, float]]) -> Optional[tuple[float, float]]:
        """A stretch of the recording, in seconds from the first of these frames."""
        return None if stretch is None else (stretch[0] - self.origin_s, stretch[1] - self.origin_s)

    def is_cut_by_span(self, first: int, end: int) -> bool:
        """Whether some of these frames were passed over by `read`, as opposed to never recorded."""
        starts_before = first < 0 and not self.has_own_start
        ends_after = end > np.shape(self.frames)[0] and not self.has_own_end
        return starts_before or ends_after


def source(x: Union[Recording, ArrayLike], settings: Optional[AnalyzerSettings]) -> Source:
    if not isinstance(x, Recording):
        if settings is None:
            raise TypeError("An array needs settings, which give its rate and channels.")
        return Source(x, settings)

    length, channels = x.samples.shape
    settings = settings or AnalyzerSettings(x.sample_rate_hz, channels)
    if not math.isclose(settings.sample_rate_hz, x.sample_rate_hz, rel_tol=_ROUNDING_OF_RATES):
        raise ValueError(f"The settings are for {settings.sample_rate_hz} Hz, and x has {x.sample_rate_hz} Hz.")
    asked_s = math.inf if x.to_s is None else x.to_s - x.origin_s
    return Source(x.samples, settings, x.origin_s, has_own_end=asked_s * x.sample_rate_hz > length + _ROUNDING_FRAMES)


def chosen(events: Events, label: Labels) -> list[Event]:
    """Those with any of the labels, in order of onset. A number is an instant, and two numbers are a span."""
    every = sorted(map(_event, events), key=lambda event: event.onset_s)
    if label is None:
        return every
    wanted = [label] if isinstance(label, str) else list(label)
    present = list(dict.fromkeys(event.label for event in every))
    matches = {match for one in wanted for match in _matches(one, present)}
    return [event for event in every if event.label in matches]


def _matches(label: str, present: list[str]) -> list[str]:
    """Letter case and blanks count only where they tell labels apart. A label that is none may be a list of them."""

    def plain(text: str) -> str:
        return text.replace(" ", "").upper()

    found = [label] if label in present else [other for other in present if plain(other) == plain(label)]
    if not found and "," not in label:
        raise ValueError(f"label is {label!r}, which no event has; they have {present}.")
    return found or [match for part in label.split(",") for match in _matches(part, present)]


def kinds(labels: Sequence[str]) -> Optional[list[str]]:
    """The distinct labels if they name kinds of event, and do not merely number them."""
    distinct = list(dict.fromkeys(labels))
    return distinct if 1 < len(distinct) < len(labels) else None


def frame_at(seconds: float, sample_rate_hz: float) -> int:
    """The first frame at or after a time, which may have been rounded when it was written."""
    return math.ceil(seconds * sample_rate_hz - _ROUNDING_FRAMES)


def _event(given: Union[Event, float, Sequence[float]]) -> Event:
    if isinstance(given, Event):
        event = given
    elif isinstance(given, Iterable):
        onset, offset = given
        event = Event(float(onset), float(offset), "event")
    else:
        event = Event(float(given), float(given), "event")
    if not 0 <= event.offset_s - event.onset_s < math.inf:
        raise ValueError(f"An event is {given!r}; its times must be finite and in order.")
    return event
