function model = tides_read(file_list)
%TIDES_READ  An ICGEM + matrix set, from the path of NAME_001fileList.txt or, in an older set, of fileList.txt.
%   A wave has two fields of its own. A line is one frequency of the tide, and borrows from the waves.
%
%   cos_fields(wave), sin_fields(wave)  fully normalised Stokes coefficients c and s, at (n + 1, m + 1)
%   multipliers(line, 6)                of tau, s, h, p, N' and ps
%   admittance(wave, line)
%   degree, gm, radius                  the last two in m^3/s^2 and m
file_list = char(file_list);
if endsWith(file_list, '001fileList.txt')
    names = {'002doodson.txt', '003admittance.txt'};
elseif endsWith(file_list, 'fileList.txt')
    names = {'doodson.txt', 'admittance.txt'};
else
    error('tides:input', '%s: the name of a file list ends in fileList.txt', file_list);
end
stem = regexprep(file_list, '(001)?fileList\.txt$', '');
model = read_waves(file_list);
model.multipliers = read_multipliers([stem, names{1}]);
model.admittance = read_admittance([stem, names{2}], numel(model.cos_fields), size(model.multipliers, 1));
end

function refuse(is_bad, path, numbers, varargin)
% Raises an error at the first of the lines that is bad. The cause is given as to sprintf.
if any(is_bad)
    error('tides:input', '%s:%d: %s', path, numbers(find(is_bad, 1)), sprintf(varargin{:}));
end
end

function values = as_table(path, lines, numbers, columns, cause)
words = regexp(lines, '\s+', 'split');
refuse(cellfun('length', words) ~= columns, path, numbers, '%s', cause);
values = tides_numbers(vertcat(words{:}));
refuse(any(isnan(values), 2), path, numbers, 'a number is expected');
end

function model = read_waves(file_list)
[lines, numbers] = tides_lines(file_list);
for wave = 1:numel(lines)
    names = regexp(lines{wave}, '\s+', 'split');
    is_bad = numel(names) ~= 2 || endsWith(names{1}, 'sin.gfc') || endsWith(names{2}, 'cos.gfc');
    refuse(is_bad, file_list, numbers(wave), 'the name of a cos file and then that of a sin file are expected');
    model.cos_fields(wave) = read_field(fullfile(fileparts(file_list), names{1}));
    model.sin_fields(wave) = read_field(fullfile(fileparts(file_list), names{2}));
end

% The model takes the GM and radius of its first file, and the degree of its largest.
model.gm = model.cos_fields(1).gm;
model.radius = model.cos_fields(1).radius;
model.degree = max([model.cos_fields.degree, model.sin_fields.degree]);
refuse(model.degree < 2, file_list, numbers(end), 'no file with a degree of 2 or more is listed');
for wave = 1:numel(lines)
    model.cos_fields(wave) = rescaled(model.cos_fields(wave), model.gm, model.radius);
    model.sin_fields(wave) = rescaled(model.sin_fields(wave), model.gm, model.radius);
end
end

function field = rescaled(field, gm, radius)
% Keeps the potential of eq. 6.1 as it is, under the model's GM and radius.
n = (0:field.degree)';
scale = field.gm / gm * (field.radius / radius).^n;
field.c = scale .* field.c;
field.s = scale .* field.s;
field.gm = gm;
field.radius = radius;
end

function [gm, radius, declared] = read_header(path, header, last_line)
% Free text comes first and may use the keywords too, so the last use counts.
max_degree = 1800;  % beyond this, the recursion of tides_acceleration would underflow
first = max([1, find(strncmpi(header, 'begin_of_head', 13))]);
[gm, radius, declared, normalised] = deal(NaN, NaN, NaN, true);
for line = header(first:end)
    words = [regexp(lower(line{1}), '[\s:=]+', 'split'), {''}];
    value = tides_numbers(words(2));
    if strcmp(words{1}, 'norm')
        normalised = strncmp(words{2}, 'fully', 5);
    elseif ~isnan(value)
        switch words{1}
            case {'earth_gravity_constant', 'gravity_constant'}
                gm = value;
            case 'radius'
                radius = value;
            case 'max_degree'
                declared = value;
        end
    end
end
refuse(~(gm > 0 && radius > 0 && declared >= 0 && declared <= max_degree), path, last_line, ...
    'the header needs earth_gravity_constant, radius, and a max_degree up to %d', max_degree);
refuse(~normalised, path, last_line, 'the header''s norm must be fully_normalized');
end

function field = read_field(path)
% One .gfc file. Its rows may come in any order, and those that are absent count as zero.
[lines, numbers, lacks_line_end] = tides_lines(path);
last = find(strncmpi(lines, 'end_of_head', 11), 1);
refuse(isempty(last), path, numbers(end), 'end_of_head is missing');
refuse(last == numel(lines), path, numbers(end), 'there are no rows');
[field.gm, field.radius, declared] = read_header(path, lines(1:last), numbers(last));

numbers = numbers(last + 1:end);
rows = regexp(lines(last + 1:end), '(?<=^gfc\s)\s*\S+\s+\S+\s+\S+\s+\S+', 'match', 'once');
refuse(cellfun('isempty', rows), path, numbers, 'a row ''gfc n m C S'' is expected');
values = as_table(path, strtrim(rows), numbers, 4, 'a row ''gfc n m C S'' is expected');
[n, m, c, s] = deal(values(:, 1), values(:, 2), values(:, 3), values(:, 4));
refuse(n ~= round(n) | n < 0 | n > declared, path, numbers, 'the degree must be a whole number from 0 to %d', declared);
refuse(m ~= round(m) | m < 0 | m > n, path, numbers, 'the order must be a whole number from 0 to the degree');
refuse(lacks_line_end && abs(s(end)) > 1e-3, path, numbers(end), 'the file is cut short within a number');

field.degree = max(n);
field.c = zeros(field.degree + 1);
field.s = zeros(field.degree + 1);
places = sub2ind(size(field.c), n + 1, m + 1);
[~, first_uses] = unique(places, 'first');
refuse(~ismember(1:numel(n), first_uses), path, numbers, 'this degree and order are given twice');
field.c(places) = c;
field.s(places) = s .* (m > 0);
if sum(n >= 2) < (declared + 1) * (declared + 2) / 2 - 3
    warning('tides:incomplete', '%s: rows up to max_degree %d are missing, and count as zero', path, declared);
end
end

function multipliers = read_multipliers(path)
% Six integers for each line. Unlike the digits of a Doodson number, they have no 5 added.
[lines, numbers] = tides_lines(path);
multipliers = as_table(path, lines, numbers, 6, 'six multipliers are expected');
refuse(any(multipliers ~= round(multipliers) | abs(multipliers) > 99, 2), path, numbers, ...
    'the multiplier must be a whole number from -99 to 99');
end

function matrix = read_admittance(path, waves, columns)
[lines, numbers] = tides_lines(path);
matrix = as_table(path, lines, numbers, columns, sprintf('a column is expected for each of the %d lines', columns));
refuse(numel(lines) ~= waves, path, numbers(end), 'a row is expected for each of the %d waves', waves);
end
