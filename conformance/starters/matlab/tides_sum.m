function total = tides_sum(model, cos_factors, sin_factors)
%TIDES_SUM  The fully normalised Stokes coefficients, as total.c(n + 1, m + 1) and total.s(n + 1, m + 1).
%   Eq. 6.15, with its prograde and retrograde terms gathered into a cos and a sin field.
total.degree = model.degree;
total.gm = model.gm;
total.radius = model.radius;
total.c = zeros(model.degree + 1);
total.s = zeros(model.degree + 1);
for wave = 1:numel(model.cos_fields)
    total = add_field(total, cos_factors(wave), model.cos_fields(wave));
    total = add_field(total, sin_factors(wave), model.sin_fields(wave));
end
end

function total = add_field(total, factor, field)
own = 1:field.degree + 1;
total.c(own, own) = total.c(own, own) + factor * field.c;
total.s(own, own) = total.s(own, own) + factor * field.s;
end
