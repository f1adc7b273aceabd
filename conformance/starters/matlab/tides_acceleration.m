function acceleration = tides_acceleration(field, position)
%TIDES_ACCELERATION  The gradient of the potential of eq. 6.1, from degree 2. Earth-fixed, in m and m/s^2.
if ~(norm(position) > 0.9 * field.radius)
    error('tides:input', 'the position is deep inside the Earth: is it in metres?');
end
harmonics = solid_harmonics(field.degree + 1, field.radius, position);
[m, n] = meshgrid(0:field.degree);
used = n >= 2 & m <= n;
n = n(used);
m = m(used);
terms = field.c(used) - 1i * field.s(used);

% The gradient of a term (n, m) is made of three harmonics of degree n + 1: of the same, a higher and a lower order.
above = @(order) harmonics(sub2ind(size(harmonics), n + 2, order + 1));
q = (2 * n + 1) ./ (2 * n + 3);
same = sqrt(q .* (n + m + 1) .* (n - m + 1));
higher = 0.5 * sqrt(q .* (n + m + 1) .* (n + m + 2) .* (1 + (m == 0)));
lower = 0.5 * sqrt(q .* (n - m + 1) .* (n - m + 2) .* (1 + (m == 1))) .* (m > 0);
along_axis = -sum(same .* terms .* above(m));
across = sum(lower .* conj(terms .* above(max(m - 1, 0))) - higher .* terms .* above(m + 1));
acceleration = field.gm / field.radius^2 * [real(across), imag(across), real(along_axis)];
end

function harmonics = solid_harmonics(degree, radius, position)
% (radius / r)^(n+1) P_nm(sin latitude) exp(i m longitude) at (n + 1, m + 1), with P_nm normalised as in eq. 6.2.
% This is Cunningham's recursion (1970). It uses no angles, so the poles are points like any other.
ratio = radius / norm(position);
scaled = position / norm(position) * ratio;
harmonics = zeros(degree + 1);
harmonics(1, 1) = ratio;
for n = 1:degree
    m = 0:n - 1;
    a = sqrt((4 * n^2 - 1) ./ (n^2 - m.^2));
    harmonics(n + 1, m + 1) = a * scaled(3) .* harmonics(n, m + 1);
    growth = sqrt(3);
    if n > 1
        b = a .* sqrt((n + m - 1) .* (n - m - 1) / ((2 * n - 1) * (2 * n - 3)));
        harmonics(n + 1, m + 1) = harmonics(n + 1, m + 1) - b * ratio^2 .* harmonics(n - 1, m + 1);
        growth = sqrt((2 * n + 1) / (2 * n));
    end
    harmonics(n + 1, n + 1) = growth * complex(scaled(1), scaled(2)) * harmonics(n, n);
end
end
