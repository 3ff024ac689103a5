"""The first half of an analyzer on its own."""
from dataclasses import replace
from typing import Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _native as native
from ._analyzer import AnalyzerSettings
from ._filters import Filter, design_filter
from ._native import Doubles, Floats


class FrontEnd(native.Stream):
    """Raw frames in, clean frames out: the very samples that an Analyzer of the same settings takes its features from.

    The settings of windows, features and flags play no part. Give NaN for frames that never arrived.
    """

    def __init__(self, settings: AnalyzerSettings) -> None:
        native.expect(settings, AnalyzerSettings, "settings")
        super().__init__("front_end", settings._struct())
        self.settings = settings
        self.input_channels = settings.channels
        self.output_channels = self._count("output_channels")
        self.delay_frames = self._count("delay_frames")
        self._gives_vectors = False

    def process(self, x: ArrayLike, out: Optional[Floats] = None) -> Floats:
        """Cleans the next frames. A plain vector gives a plain vector. out needs room for as many frames as x has.

        With remove_ecg, delay_frames are held back, so the nth frame returned is always the nth frame given.
        """
        x = native.frames(x, self.input_channels)
        self._gives_vectors = x.ndim == 1 and self.output_channels == 1
        out = native.output(out, self._shape(len(x)))
        written = self._count("process", x, out, len(x))
        return out[:written]

    def flush(self) -> Floats:
        """Returns the frames that are held back. Call it at the end of a stream."""
        out = np.empty(self._shape(self.delay_frames), np.float32)
        return out[: self._count("flush", out)]

    def _shape(self, frames: int) -> tuple[int, ...]:
        return (frames,) if self._gives_vectors else (frames, self.output_channels)


def clean(x: ArrayLike, settings: AnalyzerSettings, *, zero_phase: bool = False) -> Floats:
    """The clean frames of a whole recording. With zero_phase, the filters run forwards and backwards."""
    unfiltered = replace(settings, low_hz=0, high_hz=0, notch_hz=0, extra_sos=None) if zero_phase else settings
    with FrontEnd(unfiltered) as front:
        frames = front.process(x)
        if front.delay_frames > 0:
            frames = np.concatenate([frames, front.flush()])
    sections = _sections(settings) if zero_phase else []
    if not sections:
        return frames
    with Filter(np.vstack(sections), front.output_channels) as filters:
        return filters.process_zero_phase(frames, frames)


def clean_frames(x: ArrayLike, settings: AnalyzerSettings) -> Floats:
    """As frames by channels, even for one channel."""
    frames = clean(x, native.expect(settings, AnalyzerSettings, "settings"))
    return frames[:, None] if frames.ndim == 1 else frames


def pass_band(settings: AnalyzerSettings) -> tuple[float, float]:
    """The edges with their defaults filled in; 0 is no edge."""
    low_hz = 20 if settings.low_hz is None else settings.low_hz
    high_hz = min(450, 0.45 * settings.sample_rate_hz) if settings.high_hz is None else settings.high_hz
    return low_hz, high_hz


def _sections(settings: AnalyzerSettings) -> list[Doubles]:
    rate, order = settings.sample_rate_hz, settings.order
    low_hz, high_hz = pass_band(settings)
    parts = []
    if low_hz and high_hz:
        parts.append(design_filter(rate, "band-pass", low_hz=low_hz, high_hz=high_hz, order=order))
    elif low_hz:
        parts.append(design_filter(rate, "high-pass", low_hz=low_hz, order=order))
    elif high_hz:
        parts.append(design_filter(rate, "low-pass", high_hz=high_hz, order=order))
    if settings.notch_hz:
        quality, harmonics = settings.notch_quality, settings.harmonics
        notch = design_filter(rate, "notch", notch_hz=settings.notch_hz, notch_quality=quality, harmonics=harmonics)
        parts.append(notch)
    if settings.extra_sos is not None:
        parts.append(native.sections(settings.extra_sos, "extra_sos"))
    return parts
