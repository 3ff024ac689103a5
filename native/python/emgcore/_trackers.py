"""Fatigue trends."""
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _native as native


@dataclass(frozen=True)
class Trend:
    start: float
    end: float
    slope_per_s: float
    standard_error: float


@dataclass(frozen=True)
class FatigueReport:
    """The verdict is "undecided", "fatigue", "more-force", "less-force" or "recovery".

    Without enough steady work, every trend is NaN. reading is the same in the words of the command's --summary-out, which
    part "no_trend" from "cannot_tell"; cause says why it cannot tell, or is "none".
    """

    verdict: str
    working_windows: int
    working_rms: float
    rms: Trend
    mdf: Trend
    velocity: Trend
    sampen: Trend
    reading: str = "cannot_tell"
    cause: str = "none"


class FatigueTracker(native.Stream):
    """Fits straight lines to the features of the windows in which the muscle works.

    band_hz is the band in which the median frequencies were measured. Give it for a rate under 1000 Hz, or other filters.
    """

    def __init__(self, channels: int, window_s: float, *, band_hz: tuple[float, float] = (20, 450)) -> None:
        super().__init__("fatigue", channels, window_s)
        self._call("set_band", *band_hz)

    def add(
        self,
        channel: int,
        time_s: float,
        rms: float,
        mdf_hz: float,
        velocity_m_per_s: float = math.nan,
        sampen: float = math.nan,
    ) -> None:
        self._call("add", channel, time_s, rms, mdf_hz, velocity_m_per_s, sampen)

    def add_row(
        self, row: np.void, rms: float, mdf_hz: float, velocity_m_per_s: float = math.nan, sampen: float = math.nan
    ) -> None:
        """Adds an analyzer's row. One that has any flag enters no trend, but still shows where the muscle rests."""
        head = np.array([(row["time_s"], row["channel"], row["flags"])], native.dtype("row"))
        self._call("add_row", head, rms, mdf_hz, velocity_m_per_s, sampen)

    def get_report(self, channel: int = 0) -> FatigueReport:
        return report_of(native.record("fatigue_report", "fatigue_get_report", self._handle, channel))


def report_of(fields: dict[str, Any]) -> FatigueReport:
    return FatigueReport(
        verdict=native.choice_name("VERDICT", fields["verdict"]),
        working_windows=fields["working_windows"],
        working_rms=fields["working_rms"],
        rms=Trend(**fields["rms"]),
        mdf=Trend(**fields["mdf"]),
        velocity=Trend(**fields["velocity"]),
        sampen=Trend(**fields["sampen"]),
        reading=table_name("READING", fields["reading"]),
        cause=table_name("CAUSE", fields["cause"]),
    )


def table_name(prefix: str, value: int) -> str:
    """An enum's value as the command's tables spell it."""
    return native.choice_name(prefix, value).replace("-", "_")
