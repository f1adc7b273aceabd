function [cos_factors, sin_factors] = tides_factors(model, angles)
%TIDES_FACTORS  What multiplies each wave's cos field, and its sin field.

% theta of eq. 6.15. No phase bias is added, since the coefficients of this format hold it already.
theta = model.multipliers * angles;
% The matrix holds the weights of eq. 6.16, and 1 for a wave's own line.
cos_factors = model.admittance * cos(theta);
sin_factors = model.admittance * sin(theta);
end
