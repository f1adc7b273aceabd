% octave --no-window-system --norc --quiet --no-history run_in_octave.m MODEL EPOCHS.csv OUTPUT.csv
% This hands Octave's command line to the driver. MATLAB needs no such script.
addpath(fileparts(mfilename('fullpath')));
warning('off', 'backtrace');
words = argv();
try
    if numel(words) ~= 3
        error('usage: octave run_in_octave.m MODEL EPOCHS.csv OUTPUT.csv');
    end
    driver(words{:});
catch fault
    fprintf(2, '%s\n', fault.message);
    exit(2);
end
