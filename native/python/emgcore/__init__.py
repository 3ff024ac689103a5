"""Analysis and simulation of surface EMG. Not a medical device.

Signals are arrays of frames by channels; one channel may be a plain vector. C-ordered float32 passes without a copy.
Masked samples count as missing. A bad value raises ValueError, and a wrong type TypeError.
One object belongs to one thread at a time, and calls release the GIL.
"""
from . import _native
from ._analyzer import (
    Analyzer,
    AnalyzerSettings,
    FeatureExtractor,
    FeatureSettings,
    SignalFlags,
    analyze,
    feature_table,
)
from ._bursts import BurstDetector, find_bursts
from ._cycles import Cycles, cycles
from ._epochs import epochs, repetition_trends
from ._files import Event, Recording, read, read_events
from ._filters import Envelope, Filter, MainsCanceller, design_filter
from ._front_end import FrontEnd, clean
from ._grids import ConductionVelocity, Montage, MontageSettings, NamedGrid, VelocityEstimate, named_grid
from ._motor_units import (
    DecoderFlags,
    Decomposition,
    FiringSummary,
    MotorUnitDecoder,
    MotorUnitModel,
    TrainAgreement,
    average_potential,
    compare_trains,
    decompose,
    potential_velocity,
    summarize_firing,
)
from ._native import Error
from ._reference import in_percent
from ._signals import (
    BandSummary,
    Bicoherence,
    HinichResult,
    bicoherence,
    fft,
    hinich,
    sample_entropy,
    summarize_band,
    welch,
)
from ._simulator import LEAD_FRAMES, MotorUnit, Scenario, Simulator, fiber_potential
from ._spectra import Coherence, coherence, sliding_hinich, spectrogram
from ._summary import ChannelSummary, summarize_recording
from ._trackers import FatigueReport, FatigueTracker, Trend

__version__: str = _native.library.emg_version().decode()
CPU_PATH: str = _native.library.emg_cpu_path().decode()
BEST_CPU_PATH: str = _native.library.emg_best_cpu_path().decode()

__all__ = [
    "Analyzer",
    "AnalyzerSettings",
    "BEST_CPU_PATH",
    "BandSummary",
    "Bicoherence",
    "BurstDetector",
    "CPU_PATH",
    "ChannelSummary",
    "Coherence",
    "ConductionVelocity",
    "Cycles",
    "DecoderFlags",
    "Decomposition",
    "Envelope",
    "Error",
    "Event",
    "FatigueReport",
    "FatigueTracker",
    "FeatureExtractor",
    "FeatureSettings",
    "Filter",
    "FiringSummary",
    "FrontEnd",
    "HinichResult",
    "LEAD_FRAMES",
    "MainsCanceller",
    "Montage",
    "MontageSettings",
    "MotorUnit",
    "MotorUnitDecoder",
    "MotorUnitModel",
    "NamedGrid",
    "Recording",
    "Scenario",
    "SignalFlags",
    "Simulator",
    "TrainAgreement",
    "Trend",
    "VelocityEstimate",
    "analyze",
    "average_potential",
    "bicoherence",
    "clean",
    "coherence",
    "compare_trains",
    "cycles",
    "decompose",
    "design_filter",
    "epochs",
    "feature_table",
    "fft",
    "fiber_potential",
    "find_bursts",
    "hinich",
    "in_percent",
    "named_grid",
    "potential_velocity",
    "read",
    "read_events",
    "repetition_trends",
    "sample_entropy",
    "sliding_hinich",
    "spectrogram",
    "summarize_band",
    "summarize_firing",
    "summarize_recording",
    "welch",
]
