function angles = tides_arguments(time)
%TIDES_ARGUMENTS  Doodson's tau, s, h, p, N' and ps as a column, in radians.
%   Equation numbers are those of the IERS Conventions (2010).
days = time.mjd - 51544.5;             % from J2000 to the start of the day
t = (days + time.tt / 86400) / 36525;  % eq. 5.2

% Delaunay's arguments, eq. 5.43
l = polynomial(t, 134.96340251, 1717915923.2178, 31.8792, 0.051635, -0.00024470);
l_sun = polynomial(t, 357.52910918, 129596581.0481, -0.5532, 0.000136, -0.00001149);
f = polynomial(t, 93.27209062, 1739527262.8478, -12.7512, -0.001037, 0.00000417);
d = polynomial(t, 297.85019547, 1602961601.2090, -6.3706, 0.006593, -0.00003169);
node = polynomial(t, 125.04455501, -6962890.5431, 7.4722, 0.007702, -0.00005939);

% The Earth rotation angle, eq. 5.15, and Greenwich mean sidereal time, eq. 5.32
part = time.ut1 / 86400;
turns = (part + 0.5) + 0.7790572732640 + 0.00273781191135448 * (days + part);
precession = polynomial(t, 0.014506 / 3600, 4612.156534, 1.3915817, -0.00000044, -0.000029956);
gmst = 2 * pi * mod(turns, 1) + precession;

s = f + node;                        % the mean longitude of the Moon
h = s - d;                           % of the Sun
p = s - l;                           % of the Moon's perigee
ps = h - l_sun;                      % of the Sun's perigee
tau = gmst + pi - s;                 % mean lunar time, counted from the lower transit
angles = [tau; s; h; p; -node; ps];  % N' is minus the longitude of the Moon's node
end

function radians = polynomial(t, degrees, t1, t2, t3, t4)
% An angle from its value at J2000 in degrees and its terms in t to t^4 in arcseconds.
arcseconds = 3600 * degrees + t * (t1 + t * (t2 + t * (t3 + t * t4)));
radians = mod(arcseconds, 1296000) * pi / 648000;
end
