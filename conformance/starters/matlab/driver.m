function driver(model_path, epochs_path, output_path)
%DRIVER  driver(MODEL, EPOCHS_CSV, OUTPUT_CSV): the program that `tideformats conform run` starts.
%   EPOCHS_CSV has a column epoch, in UTC. With the columns x, y and z too, the output is epoch,ax,ay,az.
%   Without them it is epoch,n,m,C,S. To test a routine of your own, call it here and in evaluate.
model = tides_read(find_file_list(char(model_path)));

% Whatever may be refused comes before the output is opened, so that bad input leaves no half of a file.
[lines, numbers] = tides_lines(epochs_path);
names = cells_of(lines{1});
[~, columns] = ismember({'epoch', 'x', 'y', 'z'}, names);
has_positions = any(columns(2:4));
if columns(1) == 0 || (has_positions && ~all(columns))
    error('tides:input', '%s:%d: the header must name the column epoch, and all or none of x, y and z', ...
        epochs_path, numbers(1));
end
count = numel(lines) - 1;
if count == 0
    error('tides:input', '%s: there are no epochs', epochs_path);
end
[epochs, times, accelerations] = deal(cell(count, 1), cell(count, 1), zeros(count, 3));
for row = 1:count
    try
        cells = cells_of(lines{row + 1});
        if numel(cells) ~= numel(names)
            error('tides:input', '%d columns are expected, not %d', numel(names), numel(cells));
        end
        epochs{row} = cells{columns(1)};
        times{row} = parse_epoch(epochs{row});
        if has_positions
            position = parse_position(cells(columns(2:4)));
            accelerations(row, :) = tides_acceleration(evaluate(model, times{row}), position);
        end
    catch fault
        error('tides:input', '%s:%d: %s', epochs_path, numbers(row + 1), fault.message);
    end
end

[output, reason] = fopen(output_path, 'w');
if output < 0
    error('tides:input', '%s: cannot be written: %s', output_path, reason);
end
if has_positions
    fprintf(output, 'epoch,ax,ay,az\n');
    for row = 1:count
        fprintf(output, '%s,%.16e,%.16e,%.16e\n', epochs{row}, accelerations(row, :));
    end
else
    fprintf(output, 'epoch,n,m,C,S\n');
    for row = 1:count
        write_coefficients(output, epochs{row}, evaluate(model, times{row}));
    end
end
fclose(output);
end

function total = evaluate(model, time)
[cos_factors, sin_factors] = tides_factors(model, tides_arguments(time));
total = tides_sum(model, cos_factors, sin_factors);
end

function file_list = find_file_list(path)
% From a set's folder, or from the file list itself.
file_list = path;
if isfolder(path)
    entries = dir(path);
    found = regexp({entries.name}, '^([^.].*)?fileList\.txt$', 'match');
    found = [found{:}];
    if numel(found) ~= 1
        error('tides:input', '%s: one file named *fileList.txt is expected, not %d', path, numel(found));
    end
    file_list = fullfile(path, found{1});
end
end

function cells = cells_of(line)
cells = regexprep(regexp(line, ',', 'split'), '^[\s"]+|[\s"]+$', '');
end

function time = parse_epoch(epoch)
parts = regexp(epoch, '^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d\.?\d*)Z?$', 'tokens', 'once');
if isempty(parts)
    error('tides:input', 'an epoch like 2008-07-03T12:00:00 is expected, not ''%s''', epoch);
end
parts = num2cell(str2double(parts));
time = tides_time(parts{:});
end

function position = parse_position(cells)
position = tides_numbers(cells);
if any(isnan(position))
    error('tides:input', 'a number is expected');
end
end

function write_coefficients(output, epoch, total)
[n, m] = meshgrid(0:total.degree);
used = n >= 2 & m <= n;
places = sub2ind(size(total.c), n(used) + 1, m(used) + 1);
fprintf(output, [epoch, ',%d,%d,%.16e,%.16e\n'], [n(used), m(used), total.c(places), total.s(places)]');
end
