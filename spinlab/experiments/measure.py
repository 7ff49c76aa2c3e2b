"""Thermal averages of any model, with their errors."""

from __future__ import annotations

import math
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from spinlab import _checks
from spinlab.experiments import _statistics
from spinlab.experiments._statistics import Estimate
from spinlab.models.base import Model
from spinlab.models.gauge import GaugeNetwork

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["measure"]

_ANGLES = ("position",)


def measure(model: Model, *, sweeps: int, warmup: int, every: int = 1) -> xr.Dataset:
    """Run `model` for `warmup` sweeps, then average what it observes over `sweeps` more.

    The error of a mean over n samples is √(2τ·variance / n), with τ its autocorrelation time.
    The specific heat per neuron is C = N (⟨e²⟩ - ⟨e⟩²) / T², with e the energy per neuron.

    Parameters
    ----------
    model : any model
        It goes on from its present state, and is left in its last one.
    sweeps, warmup : int
    every : int
        Sweeps from one sample to the next.

    Returns
    -------
    xarray.Dataset
        The mean of everything in `model.observe()` and `specific_heat`, each with its
        `<name>_error`, and the energy's `autocorrelation_time` in sweeps. A gauge model adds
        `energy_c1`, `specific_heat_c1` and so on, for each term of its energy alone.
        At T = 0 there are no thermal fluctuations, and specific heats are given as 0.

    Warns
    -----
    UserWarning
        "this run is too short", with advice, if the errors cannot be trusted.

    Examples
    --------
    >>> import spinlab as sl
    >>> net = sl.GaugeLattice(4, c1=0.5, synapse_rate=1, seed=0)
    >>> result = sl.measure(net, sweeps=2000, warmup=100)
    >>> bool(abs(result.link - np.tanh(0.5)) < 3 * result.link_error)
    True
    """
    sweeps, warmup, every = check_run(model, sweeps, warmup, every)
    values, advice = averages(model, sweeps, warmup, every)
    if advice:
        warnings.warn(f"this run is too short: {advice}", stacklevel=2)
    return dataset(
        values, {}, {**model._attrs(), "sweeps": sweeps, "warmup": warmup, "every": every}
    )


def check_run(model: Any, sweeps: Any, warmup: Any, every: Any) -> tuple[int, int, int]:
    """Check a model and the lengths of its run, before it moves."""
    if not isinstance(model, Model):
        raise TypeError(f"model must be a network such as sl.Hopfield(patterns), not {model!r:.60}")
    every = _checks.integer("every", every, 1)
    sweeps = _checks.integer("sweeps", sweeps, 2 * every)  # an error takes two samples
    # Beside the record there are the energy's terms, and the Fourier transform of one series.
    model._check_record(sweeps // every, 12 + sum(map(np.size, model.observe().values())))
    return sweeps, _checks.integer("warmup", warmup), every


def averages(model: Model, sweeps: int, warmup: int, every: int) -> tuple[dict[str, Any], str]:
    """What `measure` returns, as a dict, and what is wrong with the run, if anything."""
    count, rest = divmod(sweeps, every)
    model.step(warmup + rest)
    if isinstance(model, GaugeNetwork):
        series = model._series(count, every, terms=True)
    else:
        series = getattr(model, "_measured_series", model._series)(count, every)
    heats = _heat_series(model, series)

    values: dict[str, Any] = {}
    times: dict[str, float] = {}
    for name, samples in {**series, **heats}.items():
        average = _statistics.circular_mean if name in _ANGLES else _statistics.mean
        columns = np.array([average(column) for column in samples.reshape(count, -1).T])
        found = Estimate(*columns.T.reshape(3, *samples.shape[1:]))
        values[name], values[f"{name}_error"] = found.value, found.error
        if name not in _ANGLES:  # a bump wanders for ever, and no run is long enough for that
            times[name] = every * float(np.max(found.time))
    values["autocorrelation_time"] = times["energy"]
    if _cold(model) and not np.ptp(series["energy"]):
        return values, ""  # at rest: a longer run would say the same
    return values, _advice(series["energy"], times, sweeps, warmup)


def dataset(values: dict[str, Any], coords: dict[str, Any], attrs: dict[str, Any]) -> xr.Dataset:
    """Label arrays whose first axes are `coords`. An axis after those counts the patterns."""
    import xarray as xr

    dims = (*coords, "pattern")
    result = xr.Dataset({k: (dims[: np.ndim(v)], v) for k, v in values.items()}, coords, attrs)
    if "pattern" in result.dims:
        result.coords["pattern"] = np.arange(result.sizes["pattern"])
    return result


def _cold(model: Any) -> bool:
    """Whether the network moves as at T = 0. Below this, the error of C would overflow."""
    return bool(model.temperature < 1e-60)


def _heat_series(model: Any, series: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """For the energy and each of its terms, a series whose mean is the specific heat."""
    # A quantum model's weights are not exp(-energy / T), so it supplies the two differences.
    partner, correction = series.pop("heat_energy", None), series.pop("heat_correction", 0)
    heats = {}
    for name in [name for name in series if name.startswith("energy")]:
        energy = series[name]
        spread = _statistics.products(energy, energy if partner is None else partner)
        scale = 0 if _cold(model) else model.neuron_count / model.temperature / model.temperature
        heats[name.replace("energy", "specific_heat")] = scale * spread + correction
    return heats


def _advice(energy: np.ndarray, times: dict[str, float], sweeps: int, warmup: int) -> str:
    slowest = max(times, key=times.__getitem__)
    needed = _statistics.ENOUGH * times[slowest]
    if _statistics.drifts(energy):
        return (
            f"the energy was still drifting after {warmup} sweeps of warmup, so the means are "
            f"biased. Try warmup={warmup + sweeps}."
        )
    if sweeps < needed:
        # A short run underestimates τ, so ask for twice as much.
        suggested = int(round(2 * needed, 1 - int(math.log10(2 * needed))))
        return (
            f"{slowest} has an autocorrelation time of {times[slowest]:.3g} sweeps or more, so "
            f"{sweeps} sweeps hold few independent samples, and the errors may be too small. "
            f"Try sweeps={suggested}."
        )
    return ""
