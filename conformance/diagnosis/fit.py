"""How well a set of mistakes accounts for what a program gave."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from conformance.diagnosis.emulation import Emulation
from conformance.diagnosis.forms import Form
from conformance.diagnosis.observation import Observation
from tideformats.arrays import Complexes, Floats
from tideformats.model.doodson import Doodson

#: The share of a result that may stay unexplained. UT1 against UTC, which is acceptable, makes 1.3e-4.
TOLERANCE = 2e-4
#: Published Love numbers differ by up to 0.7 % in 1 + k', densities by 0.5 %, and gravities by 0.3 %.
CONSTANTS = 0.015
#: Six digits: nothing smaller is worth explaining.
FLOOR = 1e-6
#: From this share on, a result hardly resembles the right one.
GROSS = 0.5

_Measured = TypeVar("_Measured")


def rms(values: Floats, axis: Any = None) -> Any:
    return np.sqrt(np.mean(np.clip(values, -1e150, 1e150) ** 2, axis=axis))


def worst_share(left: Floats) -> float:
    """The RMS. So that one wrong coefficient or epoch among many counts, the worst counts with a third of its own."""
    squares = np.clip(np.nan_to_num(left, nan=1e150), -1e150, 1e150) ** 2
    return math.sqrt(max(squares.mean(), squares.mean(axis=(0, 1)).max() / 9, squares.mean(axis=(1, 2)).max() / 9))


def _weights_for(sizes: Floats, seen: Observation) -> Floats:
    """1 / size, but a tiny coefficient is not held to more digits than the output has."""
    largest = float(sizes.max()) or 1.0
    least = 1e-2 if seen.from_accelerations else 1e-5
    return np.asarray(1 / np.maximum(sizes, max(least * largest, min(1e4 * seen.last_decimal, 0.3 * largest))))


def projection(values: Floats, onto: Floats, by_epoch: Floats | float = 1.0) -> Floats:
    """The factor, for each channel, that brings ``onto`` nearest to ``values``."""
    weighted = onto * np.reshape(by_epoch, (-1, 1, 1))
    squares = np.einsum("tck,tck->k", weighted, onto)
    return np.asarray(np.einsum("tck,tck->k", weighted, values) / np.where(squares > 0, squares, 1))


class Comparison:
    """One observation beside its emulation. The weights bring each channel to a size of about 1.

    With ``free_gains``, each channel's constant factor is fitted. A mistake of scale then hides no other mistake.
    """

    def __init__(self, seen: Observation, forms: Iterable[Form], free_gains: bool) -> None:
        self.seen, self.free_gains = seen, free_gains
        self.emulation = Emulation(seen, tuple(forms))
        self.measured: dict[Any, Any] = {}

    @cached_property
    def sizes(self) -> Floats:
        """The RMS that each channel of the emulation has in the long run."""
        emulation = self.emulation
        if self.seen.is_track or not self.seen.model:
            return np.asarray(rms(emulation.result, (0, 1)))
        of_waves = np.sqrt(np.sum(np.abs(emulation.patterns) ** 2, axis=(0, 1)) / 4) * np.abs(emulation.gains)
        return np.asarray(np.hypot(of_waves, rms(emulation.fixed_part + 0 * self.seen.values, (0, 1))))

    @cached_property
    def weights(self) -> Floats:
        seen = self.seen
        if self.free_gains:
            return seen.remembered("weights", (), lambda: _weights_for(rms(seen.values, (0, 1)), seen))
        right = seen.remembered("sizes", (), lambda: Comparison(seen, (), False).sizes)
        return _weights_for(np.where(self.sizes > 0, self.sizes, right), seen)

    @cached_property
    def target(self) -> Floats:
        """What the scaled part of the emulation should come to, with the weights."""
        return np.asarray((self.seen.values - self.emulation.fixed_part) * self.weights)

    @cached_property
    def left(self) -> Floats:
        """What the emulation leaves unexplained, with the weights."""
        part = self.emulation.scaled_part * self.weights
        return np.asarray(self.target - part * (projection(self.target, part) if self.free_gains else 1.0))

    @cached_property
    def misfit(self) -> float:
        value = math.sqrt(np.vdot(self.left, self.left) / self.left.size)
        return value if math.isfinite(value) else 1e150

    @cached_property
    def residual(self) -> float:
        """The share of the result that is unexplained, as the tolerance judges it."""
        return worst_share(self.left)

    @cached_property
    def scale(self) -> Floats:
        """What measurements multiply the emulation by: the weights, and the gains as the best epochs show them."""
        if not self.free_gains:
            return self.weights
        part = self.emulation.scaled_part * self.weights
        ratio = rms(self.target) / (rms(part) or 1.0)
        by_epoch = np.ones(len(part))
        for _ in range(4):
            gains = projection(self.target, part, by_epoch)
            errors = rms(self.target - gains * part, (1, 2))
            by_epoch = 1 / (errors**2 + np.quantile(errors, 0.3) ** 2 + 1e-14)
        if np.quantile(errors, 0.3) > GROSS / 2:  # Then the fitted gains are too small, and mean nothing.
            return self.weights * (1.0 if 0.5 < ratio < 2 else ratio)
        return np.asarray(self.weights * gains)

    @cached_property
    def remainder(self) -> Floats:
        """``[time, value]``: what measurements have to explain."""
        return self.remainder_of(self.emulation)

    def remainder_of(self, other: Emulation) -> Floats:
        left = (self.seen.values - other.fixed_part) * self.weights - other.scaled_part * self.scale
        return np.asarray(left.reshape(len(left), -1))

    def scaled(self, responses: Complexes) -> Complexes:
        """Responses in the terms of the remainder."""
        return np.asarray(responses * np.tile(self.scale, self.seen.values.shape[1]))

    def share_of(self, remainder: Floats) -> float:
        return worst_share(remainder.reshape(self.seen.values.shape))

    def is_explained_by(self, remainder: Floats, tolerance: float) -> bool:
        """Whether a measurement that leaves this has accounted for the result."""
        left = self.share_of(remainder)
        return left <= min(tolerance, self.residual / 4) or left <= min(CONSTANTS, self.residual / 40)

    def accounting(self, form: Form, remainder: Floats) -> Form:
        """A form that stands for all that is unexplained here, as measured."""
        return replace(form, allows=self.residual * 1.0001, leaves=self.share_of(remainder), slot="remainder")


def once(measure: Callable[..., _Measured]) -> Callable[..., _Measured]:
    """Several mistakes read the same measurement of a comparison, so it is made once."""

    @wraps(measure)
    def remembering(comparison: Comparison, *arguments: Any) -> _Measured:
        key = measure, arguments
        if key not in comparison.measured:
            comparison.measured[key] = measure(comparison, *arguments)
        result: _Measured = comparison.measured[key]
        return result

    return remembering


@dataclass(frozen=True, eq=False)
class Fit:
    """Some observations, and the forms of mistakes that are meant to explain them."""

    observations: tuple[Observation, ...]
    forms: tuple[Form, ...] = ()
    free_gains: bool = False
    tolerance: float = TOLERANCE
    #: By how much other Love numbers and constants may change a degree.
    allowance: float = CONSTANTS

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [Comparison(seen, self.forms, self.free_gains) for seen in self.observations]

    @cached_property
    def misfit(self) -> float:
        return math.hypot(FLOOR, *(each.misfit / math.sqrt(len(self.comparisons)) for each in self.comparisons))

    @property
    def residual(self) -> float:
        return max(each.residual for each in self.comparisons)

    @property
    def worst(self) -> Comparison:
        """The comparison to measure on: of those that leave much unexplained, the first."""
        largest = max(each.misfit for each in self.comparisons)
        return next(each for each in self.comparisons if each.misfit >= largest / 4)

    @property
    def allowed(self) -> float:
        return max([self.tolerance, *(form.allows for form in self.forms)])

    @property
    def is_complete(self) -> bool:
        return self.residual <= self.allowed

    @property
    def price(self) -> float:
        return sum(form.price for form in self.forms)

    @cached_property
    def count(self) -> int:
        """Of the observed values."""
        return sum(seen.values.size for seen in self.observations)

    @cached_property
    def score(self) -> float:
        """Lower is better. A form must pay its price by the misfit that it removes; more so if values are few."""
        return math.log(self.misfit) + self.price * (0.15 + 20 / self.count)

    @property
    def format(self) -> str:
        return self.observations[0].format

    @cached_property
    def waves(self) -> list[Doodson]:
        return list(dict.fromkeys(line for seen in self.observations for line in seen.waves))

    def having(self, forms: Iterable[Form]) -> Fit:
        return replace(self, forms=tuple(forms))

    def plus(self, *forms: Form) -> Fit:
        """With these forms, in place of any that hold their slots."""
        slots = {form.slot for form in forms}
        return self.having([*(form for form in self.forms if form.slot not in slots), *forms])

    def minus(self, *forms: Form) -> Fit:
        return self.having(form for form in self.forms if form not in forms)

    def vacating(self, slot: str) -> Fit:
        """Without the form of a slot, so that it can be measured afresh."""
        held = [form for form in self.forms if form.slot == slot]
        return self.minus(*held) if held else self

    def _left(self, weights: list[float]) -> Floats:
        return np.concatenate([each.left.ravel() * w for each, w in zip(self.comparisons, weights, strict=True)])

    def _moved(self, steps: Floats) -> Fit:
        """With each free number moved by so many of its small steps."""
        forms, start = [], 0
        for form in self.forms:
            own = steps[start : start + len(form.amounts)]
            start += len(form.amounts)
            forms.append(form.with_amounts((form.amounts + own * form.small_steps).tolist()) if own.any() else form)
        return self.having(forms)

    def adjusted(self) -> Fit:
        """With the free numbers of all forms fitted together, by Gauss-Newton."""
        fit, count = self, sum(len(form.amounts) for form in self.forms)
        for _ in range(6 if count else 0):
            # An observation with another mistake in it must not pull at those that are explained.
            weights = [1 / math.hypot(each.misfit, self.tolerance) / each.left.size**0.5 for each in fit.comparisons]
            left = fit._left(weights)
            slopes = np.array([fit._moved(step)._left(weights) - left for step in np.eye(count)])
            if not np.isfinite(slopes).all():
                break
            steps = -np.linalg.lstsq(slopes @ slopes.T, slopes @ left, 1e-12)[0]
            size = np.linalg.norm(left)
            if np.linalg.norm(left + steps @ slopes) > 0.995 * size:
                break
            better = fit._moved(steps)
            gain = size / (np.linalg.norm(better._left(weights)) + 1e-300)
            fit = better if gain > 1 else fit
            if not gain > 1.1 or fit.misfit < 2 * FLOOR:
                break
        return fit
