function time = tides_time(year, month, day, hour, minute, second)
%TIDES_TIME  From UTC to a day (mjd), and the seconds since it began in UT1 and in TT.
%   One number for both would resolve only a microsecond, and a datenum only ten.
if year < 1972
    error('tides:input', 'the year must be from 1972, when UTC took its present form');
end
if month < 1 || month > 12 || day < 1 || day > eomday(year, month)
    error('tides:input', 'there is no such date');
end
mjd = modified_julian_date(year, month, day);
leap_second = 0;
if hour == 23 && minute == 59
    leap_second = tai_minus_utc(mjd + 1) - tai_minus_utc(mjd);
end
if ~(min([hour, minute, second]) >= 0 && hour < 24 && minute < 60 && second < 60 + leap_second)
    error('tides:input', 'there is no such time of day');
end

utc = 3600 * hour + 60 * minute + second;
time.mjd = mjd;
time.ut1 = utc;  % Add UT1 - UTC if you have it. It changes a semidiurnal wave by 1.3e-4 at most.
time.tt = utc + tai_minus_utc(mjd) + 32.184;
end

function mjd = modified_julian_date(year, month, day)
mjd = datenum(year, month, day) - 678942;  % the datenum of 1858-11-17
end

function seconds = tai_minus_utc(mjd)
% The years whose January or July began just after a leap second. Add to them when IERS Bulletin C announces one.
januaries = [1973:1980, 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017];
julys = [1972, 1981:1983, 1985, 1992:1994, 1997, 2012, 2015];
seconds = 10 + sum(mjd >= modified_julian_date(januaries, 1, 1)) + sum(mjd >= modified_julian_date(julys, 7, 1));
end
