function found = bursts(x, sample_rate_hz, varargin)
%BURSTS Onsets and offsets of activity in a whole recording.
%   FOUND = emgcore.bursts(X, SAMPLE_RATE_HZ, NAME, VALUE, ...) is a struct of columns, in order of onset: onset_s,
%   offset_s, rms, channel and open. open is 1 if under way at the start of X or after a gap, 2 if at its end or before
%   a gap, and 3 if both.
%
%     method        'two-pass'  Or 'live', 'threshold' or 'tkeo'. Any of the next four settings makes it 'live'.
%     threshold_db  5           For live: how far the power must rise above the baseline
%     range_db      20          For live: activity that far below the latest bursts counts as rest
%     min_burst_s   0.06
%     min_rest_s    0.15
%     threshold_sd  3           For threshold: the standard deviations above the mean at rest
%     tkeo_sd       15          The same for tkeo
%     rest_from_s   []          For those two: where the muscles rest, in place of the quietest steady stretch
%     rest_to_s     []
%     sos           []          Sections to run first, in place of the analyzer's default band-pass
%
%   At their defaults range_db and min_rest_s adapt to the signal, as emgcore.h says; any other value holds as given.
    narginchk(2, Inf);
    samples = emgcore.internal.interleaved(x);
    settings = emgcore.internal.named_values(varargin);
    found = emgcore.internal.gateway('bursts', samples, sample_rate_hz, settings);
end
