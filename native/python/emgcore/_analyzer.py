"""Features of windows, alone and over a stream."""
import enum
import warnings
from dataclasses import KW_ONLY, asdict, dataclass, fields
from typing import Any, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native as native
from ._grids import MontageSettings
from ._signals import MatchRule, Taper

Names = Union[str, Sequence[str]]


class SignalFlags(enum.IntFlag):
    """The bits of a row's flags."""
    MISSING = native.CONSTANTS["FLAG_MISSING"]
    GAP = native.CONSTANTS["FLAG_GAP"]
    FLAT = native.CONSTANTS["FLAG_FLAT"]
    CLIPPED = native.CONSTANTS["FLAG_CLIPPED"]
    HUM = native.CONSTANTS["FLAG_HUM"]
    OUTLIER = native.CONSTANTS["FLAG_OUTLIER"]


@dataclass(frozen=True, kw_only=True)
class FeatureSettings:
    """The fields of emg_feature_settings. None lets the library choose."""
    low_hz: Optional[float] = None
    high_hz: Optional[float] = None
    segment_length: Optional[int] = None
    taper: Taper = "hann"
    entropy_m: int = 2
    entropy_r: float = 0.2
    entropy_r_is_absolute: bool = False
    match_rule: MatchRule = "below"
    entropy_scales: int = 5
    permutation_order: int = 3
    model_order: int = 4
    threshold: float = 0
    wamp_threshold: Optional[float] = None

    def _struct(self) -> Any:
        return native.settings("feature", **asdict(self) | dict(taper=native.choice("TAPER", self.taper), match_rule=native.choice("MATCH", self.match_rule)))


@dataclass(frozen=True)
class AnalyzerSettings:
    """The fields of emg_analyzer_settings. An edge of None is the default, 20 or 450 Hz; 0 is no edge."""
    sample_rate_hz: float
    channels: int = 1
    _: KW_ONLY
    features: Names = "rms,arv,mnf,mdf,sampen"
    window_s: float = 1
    step_s: float = 0.5
    low_hz: Optional[float] = None
    high_hz: Optional[float] = None
    order: int = 4
    notch_hz: float = 0
    notch_quality: float = 30
    harmonics: int = 1
    cancel_mains: bool = False
    extra_sos: Optional[ArrayLike] = None
    gains: Optional[ArrayLike] = None
    montage: Optional[MontageSettings] = None
    feature_settings: FeatureSettings = FeatureSettings()
    clip_low: float = 0
    clip_high: float = 0
    queue_windows: int = 64

    def __post_init__(self) -> None:
        object.__setattr__(self, "features", _joined(self.features))
        native.frozen(self, "extra_sos", np.float64)
        native.frozen(self, "gains", np.float32)
        native.expect(self.feature_settings, FeatureSettings, "feature_settings")
        if self.montage is not None:
            native.expect(self.montage, MontageSettings, "montage")

    def _struct(self) -> Any:
        sos = None if self.extra_sos is None else native.contiguous(self.extra_sos, "extra_sos", np.float64, None, 6)
        return native.settings("analyzer", **{f.name: getattr(self, f.name) for f in fields(self)} | dict(
            extra_sos=sos, extra_sections=0 if sos is None else len(sos), feature_settings=self.feature_settings._struct(),
            gains=None if self.gains is None else native.contiguous(self.gains, "gains", np.float32, self.channels), montage=self.montage and self.montage._struct()))


def _joined(features: Names) -> str:
    return features if isinstance(features, str) else ",".join(features)


def feature_table() -> dict[str, tuple[str, str]]:
    """Each feature's unit and formula, by name."""
    return {name: (unit, formula) for name, unit, formula in (line.split("\t") for line in native.text("feature_table").splitlines())}


class FeatureExtractor(native.Object):
    """Computes features of single windows of one channel, unfiltered."""

    def __init__(self, sample_rate_hz: float, window_length: int, features: Names = AnalyzerSettings.features, settings: FeatureSettings = FeatureSettings()) -> None:
        super().__init__("extractor", sample_rate_hz, window_length, _joined(features).encode(), native.expect(settings, FeatureSettings, "settings")._struct())
        self.window_length, self.columns = window_length, tuple(native.text("extractor_column_names", self._handle).split(","))

    def compute(self, window: ArrayLike) -> dict[str, float]:
        self._call("compute", native.contiguous(window, "window", np.float32, self.window_length), values := np.empty(len(self.columns)))
        return dict(zip(self.columns, values.tolist()))


class Analyzer(native.Stream):
    """Samples in, feature rows out. Rows are a structured array with time_s, channel, flags and a field for each feature."""

    def __init__(self, settings: AnalyzerSettings) -> None:
        super().__init__("analyzer", native.expect(settings, AnalyzerSettings, "settings")._struct())
        self.settings, self.input_channels = settings, settings.channels
        self.output_channels, self.window_length = self._count("output_channels"), self._count("window_length")
        self.columns = tuple(native.text("analyzer_column_names", self._handle).split(","))
        self._heads, self._values = np.empty(4096, native.dtype("row")), np.empty((4096, len(self.columns)))
        self._row = np.dtype(self._heads.dtype.descr + [(column, "f8") for column in self.columns])
        if notice := native.text("analyzer_notice", self._handle):
            warnings.warn(notice, stacklevel=2)

    def push(self, x: ArrayLike) -> NDArray[np.void]:
        """Takes frames by channels, and returns the rows that they complete. float32, int16 and int32 are not copied."""
        x = native.unmasked(x)
        verb = {"int16": "push_int16", "int32": "push_int32"}.get(x.dtype.name, "push")
        x = native.frames(x, self.input_channels, np.float32 if verb == "push" else x.dtype.name)
        parts = [np.empty(0, self._row)]
        while len(x) > 0:
            most = (2**31 - 1) // self.input_channels
            x = x[self._count(verb, x, min(len(x), most)):]
            parts.append(self._read())
        return np.concatenate(parts)

    def report_lost(self, frames: int) -> NDArray[np.void]:
        """Reports frames that never arrived, and returns the rows that they complete."""
        self._call("report_lost", frames)
        return self._read()

    def _read(self) -> NDArray[np.void]:
        parts = [np.empty(0, self._row)]
        while taken := self._count("read", self._heads, self._values, len(self._heads)):
            parts.append(rows := np.empty(taken, self._row))
            for name in ("time_s", "channel", "flags"):
                rows[name] = self._heads[name][:taken]
            for name, column in zip(self.columns, self._values.T):
                rows[name] = column[:taken]
        return np.concatenate(parts)


def analyze(x: ArrayLike, settings: AnalyzerSettings) -> NDArray[np.void]:
    """The rows of a whole recording."""
    with Analyzer(settings) as analyzer:
        rows = analyzer.push(x)
        if len(rows) == 0:
            raise ValueError(f"The recording has {np.shape(x)[0]} frames; one window needs {analyzer.window_length}.")
    return rows
