"""Onsets and offsets, of a stream or of a whole recording."""
from typing import Any, Literal, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native as native
from ._native import Doubles

BurstMethod = Literal["two-pass", "live", "threshold", "tkeo"]

# Room for so many is tried first.
_USUAL_BURSTS = 1 << 16


def burst_settings(
    method: BurstMethod,
    *,
    sos: Optional[ArrayLike] = None,
    rest_s: Optional[tuple[float, float]] = None,
    rest_levels: Optional[ArrayLike] = None,
    sd: Optional[float] = None,
    **values: Any,
) -> Any:
    """An emg_bursts_settings."""
    if sos is not None:
        values["sos"] = native.sections(sos, "sos")
        values["sections"] = len(values["sos"])
    if rest_s is not None:
        values["rest_from_s"], values["rest_to_s"] = rest_s
        values["has_rest_stretch"] = 1
    if rest_levels is not None:
        values["rest_levels"] = native.contiguous(rest_levels, "rest_levels", np.float64, values["channels"], 2)
    if sd is not None and method not in ("threshold", "tkeo"):
        raise ValueError(f"sd is for the methods threshold and tkeo, and the method is {method}.")
    values["tkeo_sd" if method == "tkeo" else "threshold_sd"] = sd
    return native.settings("bursts", method=native.choice("METHOD", method), **values)


def find_bursts(
    x: ArrayLike,
    sample_rate_hz: float,
    *,
    method: Optional[BurstMethod] = None,
    sos: Optional[ArrayLike] = None,
    rest_s: Optional[tuple[float, float]] = None,
    sd: Optional[float] = None,
    threshold_db: Optional[float] = None,
    range_db: Optional[float] = None,
    min_burst_s: Optional[float] = None,
    min_rest_s: Optional[float] = None,
) -> NDArray[np.void]:
    """The bursts of a whole recording of frames by channels, in order of onset, as BurstDetector describes them.

    The method is "two-pass", unless one of the last four settings is given, which are those of "live". "threshold" and
    "tkeo" lie sd standard deviations, by default 3 and 15, above rest: that of the seconds rest_s, or else the quietest
    steady stretch. sos takes the place of the default band-pass.
    """
    of_live = dict(threshold_db=threshold_db, range_db=range_db, min_burst_s=min_burst_s, min_rest_s=min_rest_s)
    method = method or ("two-pass" if all(value is None for value in of_live.values()) else "live")
    channels = np.shape(x)[1] if np.ndim(x) == 2 else 1
    frames = native.frames(x, channels)
    settings = burst_settings(
        method, sample_rate_hz=sample_rate_hz, channels=channels, sos=sos, rest_s=rest_s, rest_levels=None, sd=sd, **of_live
    )

    capacity = _USUAL_BURSTS
    while True:
        bursts = np.empty(capacity, native.dtype("burst"))
        count = native.count("find_bursts", settings, frames, len(frames), bursts, capacity)
        if count <= capacity:
            return bursts[:count].copy()
        capacity = count


class BurstDetector(native.Stream):
    """Finds onsets and offsets in a stream, by the method "live", "threshold" or "tkeo".

    Bursts are a structured array with onset_s, offset_s, rms, channel and open (1: at its start; 2: at its end).
    At their defaults range_db and min_rest_s adapt to the signal, as emgcore.h says; any other value holds as given.
    A threshold is set as for `find_bursts`, or by rest_levels, which get_rest_levels gave earlier.
    """

    def __init__(
        self,
        sample_rate_hz: float,
        channels: int = 1,
        *,
        sos: Optional[ArrayLike] = None,
        threshold_db: float = 5,
        range_db: float = 20,
        min_burst_s: float = 0.06,
        min_rest_s: float = 0.15,
        method: BurstMethod = "live",
        rest_s: Optional[tuple[float, float]] = None,
        rest_levels: Optional[ArrayLike] = None,
        sd: Optional[float] = None,
    ) -> None:
        settings = burst_settings(
            method,
            sample_rate_hz=sample_rate_hz,
            channels=channels,
            sos=sos,
            threshold_db=threshold_db,
            range_db=range_db,
            min_burst_s=min_burst_s,
            min_rest_s=min_rest_s,
            rest_s=rest_s,
            rest_levels=rest_levels,
            sd=sd,
        )
        super().__init__("bursts", settings)
        self.channels = channels

    def push(self, x: ArrayLike) -> NDArray[np.void]:
        """Takes frames, and returns the bursts that are now known to be over."""
        x = native.frames(x, self.channels)
        parts = [np.empty(0, native.dtype("burst"))]
        while len(x) > 0:
            taken = self._count("push", x, len(x))
            x = x[taken:]
            parts.append(self._drain("read", "burst"))
        return np.concatenate(parts)

    def report_lost(self, frames: int) -> None:
        self._call("report_lost", frames)

    def current(self) -> NDArray[np.void]:
        """The bursts that are under way. At a recording's end, these are its last."""
        bursts = np.empty(self.channels, native.dtype("burst"))
        is_under_way = np.zeros(self.channels, bool)
        for channel in range(self.channels):
            is_under_way[channel] = self._count("current", channel, bursts[channel:]) > 0
        return bursts[is_under_way]

    def get_rest_levels(self) -> Doubles:
        """Each channel's mean and standard deviation at rest, as channels by 2; NaN until they are learned."""
        levels = [native.record("rest_level", "bursts_get_rest_level", self._handle, c) for c in range(self.channels)]
        return np.array([[level["mean"], level["sd"]] for level in levels])
