"""The oracle with transfer functions, each run as its own difference equation from its steady state."""

from mpmath import mp, mpf

from tests.support.oracle import Oracle, number


def response(inputs, omegas, deltas, delay):
    """y[t] = δ₁y[t − 1] + … + ω₀x[t − delay] + …, where x has always had its first value."""
    steady = inputs[0] * mp.fsum(omegas) / (1 - mp.fsum(deltas))
    outputs = [steady] * len(deltas)
    for t in range(len(inputs)):
        carried = mp.fsum(delta * outputs[-lag] for lag, delta in enumerate(deltas, 1))
        driven = mp.fsum(omega * inputs[max(t - lag, 0)] for lag, omega in enumerate(omegas, delay))
        outputs.append(carried + driven)
    return outputs[len(deltas) :]


def event_effect(event, size, decay, length):
    """By the closed forms of a geometric series."""
    effects = []
    for age in range(-event.index, length - event.index):
        level = (1 - decay ** (age + 1)) / (1 - decay) if age >= 0 else 0
        shapes = {"decay": decay ** max(age, 0), "level_shift": level, "ramp": (age + 1 - decay * level) / (1 - decay)}
        effects.append(size * shapes[event.kind] if age >= 0 else mpf(0))
    return effects


class TransferOracle(Oracle):
    """Regressors run on to the horizon. Events have an index."""

    def __init__(self, values, model, regressors, horizon=0):
        super().__init__(values, model.order, model.seasonal, regressors)
        self.model = model
        self.length = len(values) + horizon
        self._last = (None, None)

    def gain(self, c, name):
        omegas, deltas = self._filter(c, name)
        return mp.fsum(omegas) / (1 - mp.fsum(deltas))

    def _filter(self, c, name):
        omegas = [number(c[key]) for key in sorted(c) if key == name or key.startswith(f"{name}_omega")]
        return omegas, [number(c[key]) for key in sorted(c) if key.startswith(f"{name}_delta")]

    def _regression(self, c, t):
        if self._last[0] != c:
            self._last = (dict(c), self._effects(c))
        return mp.fsum(effect[t] for effect in self._last[1])

    def _effects(self, c):
        delays = {transfer.regressor: transfer.delay for transfer in self.model.transfers}
        effects = [response(x, *self._filter(c, name), delays.get(name, 0)) for name, x in self.regressors.items()]
        for event in self.model.events:
            decay = number(c.get(f"{event.name}_delta1", 0))
            effects.append(event_effect(event, number(c[event.name]), decay, self.length))
        return effects
