function [lines, numbers, lacks_line_end] = tides_lines(path)
%TIDES_LINES  The lines of a text file that are neither blank nor comments (# or %), and their numbers.
[file, reason] = fopen(path, 'r');
if file < 0
    error('tides:input', '%s: cannot be read: %s', path, reason);
end
bytes = fread(file, [1, Inf], 'uint8=>uint8');
fclose(file);
if any(bytes == 0)
    error('tides:input', '%s: this is not plain text; if it is compressed, unpack it', path);
end
if numel(bytes) >= 3 && isequal(bytes(1:3), [239, 187, 191])  % a byte order mark
    bytes = bytes(4:end);
end
try
    everything = regexp(native2unicode(bytes, 'UTF-8'), '\n', 'split');
catch  % Octave refuses what is not UTF-8, such as a name in an old header.
    everything = regexp(char(min(bytes, 126)), '\n', 'split');
end
everything = strtrim(everything);
numbers = find(~(cellfun('isempty', everything) | strncmp(everything, '#', 1) | strncmp(everything, '%', 1)));
lines = everything(numbers);
if isempty(lines)
    error('tides:input', '%s: there are no rows', path);
end
lacks_line_end = numbers(end) == numel(everything);
end
