function values = tides_numbers(words)
%TIDES_NUMBERS  A cell array of words as numbers, or NaN. The exponent may be written with D, as Fortran does.
values = str2double(strrep(lower(words), 'd', 'e'));
% str2double alone would take 1,5 for 15, and 2i or --2 for a number.
is_plain = ~cellfun('isempty', regexp(words, '^[-+]?[0-9.]+([eEdD][-+]?[0-9]+)?$', 'once'));
values(~(is_plain & abs(values) < 1e30)) = NaN;
values = real(values);
end
