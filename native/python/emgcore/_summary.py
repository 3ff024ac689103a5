"""What a whole recording shows of each channel."""
from dataclasses import dataclass, fields
from typing import Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _events as events_
from . import _native as native
from ._analyzer import AnalyzerSettings
from ._bursts import BurstMethod, burst_settings
from ._files import Recording
from ._front_end import FrontEnd
from ._trackers import table_name


@dataclass(frozen=True)
class ChannelSummary:
    """A row of the command's --summary-out, with the cause of a reading of "cannot_tell". What is not known is NaN.

    kind is "emg", "rectified" or "other". Without a contraction a channel has one level, which may be rest or work, and
    both amplitudes are that.
    """

    kind: str
    contractions: int
    rest_rms: float
    work_rms: float
    work_mdf_hz: float
    mdf_change_pct: float
    mdf_change_se_pct: float
    rms_change_pct: float
    rms_change_se_pct: float
    reading: str
    cause: str


def summarize_recording(
    x: Union[Recording, ArrayLike],
    settings: Optional[AnalyzerSettings] = None,
    *,
    method: BurstMethod = "two-pass",
    rest_s: Optional[tuple[float, float]] = None,
    sd: Optional[float] = None,
) -> list[ChannelSummary]:
    """Each channel's contractions, levels and trends, as the command's `analyze` gives them.

    x is a Recording, or an array, which needs settings. The other arguments are those of `find_bursts`.
    """
    source = events_.source(x, settings)
    frames = native.frames(source.frames, source.settings.channels)
    with FrontEnd(source.settings) as front_end:
        rows = np.empty(front_end.output_channels, native.dtype("summary"))
    bursts = burst_settings(method, rest_s=source.own_times(rest_s), sd=sd)
    native.call("summarize_recording", source.settings._struct(), bursts, frames, len(frames), rows, len(rows), rows.itemsize)
    return [_summary_of(row) for row in rows]


def _summary_of(row: np.void) -> ChannelSummary:
    values = {field.name: row[field.name].item() for field in fields(ChannelSummary)}
    for name in ("kind", "reading", "cause"):
        values[name] = table_name(name.upper(), values[name])
    return ChannelSummary(**values)
