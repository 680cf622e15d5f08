"""The summary of an automatic forecast."""

from collections.abc import Sequence

from arbima.display.report import Grid, Heading, Report, Words
from arbima.display.sections import cautions, forecasts, outliers, proof
from arbima.display.wording import figure, p_value, titled
from arbima.model.results.automatic import AutoForecast, Component, HistoryRow, Member, NamedEffect
from arbima.model.results.forecasts import Step

_ROWS_SHOWN = 12
_STEPS_SPLIT = 6
_ROUND_OFF = 1e-9  # of the forecast


def of_auto_forecast(auto: AutoForecast, name: str | None) -> Report:
    yield Heading(titled(name, "an automatic forecast"))
    yield Words(auto.findings.summary)
    yield from outliers(auto.findings.outliers)
    yield from _effects(auto.findings.effects)
    yield from forecasts(auto.forecast)
    if auto.components is not None:
        yield from _components(auto.components, auto.forecast.steps)
    if auto.history is not None:
        yield from _anomalies(auto.history)
    yield from _members(auto.members)
    yield from proof(auto.certificate)
    yield from cautions(auto.warnings)


def _effects(effects: Sequence[NamedEffect]) -> Report:
    if not effects:
        return
    largest = sorted(effects, key=lambda effect: -abs(effect.size))[:_ROWS_SHOWN]
    which = "Effects" if len(largest) == len(effects) else f"The {len(largest)} largest of {len(effects)} effects"
    yield Heading(f"{which}, at today's level")
    yield Grid(["", "kind", "size"], [[effect.name, effect.kind, figure(effect.size)] for effect in largest], (0, 1))


def _components(components: Sequence[Component], steps: Sequence[Step]) -> Report:
    """What the first steps are made of."""
    shown = steps[:_STEPS_SPLIT]
    ahead = [(component.name, component.values[-len(steps) :][: len(shown)]) for component in components]
    negligible = _ROUND_OFF * max(abs(step.mean.estimate) for step in shown)
    rows = [[name, *map(figure, values)] for name, values in ahead if max(map(abs, values)) > negligible]
    rows.append(["forecast", *(figure(step.mean) for step in shown)])
    yield Heading("Components of the forecast")
    yield Grid(["", *(step.time or str(step.lead) for step in shown)], rows)


def _anomalies(history: Sequence[HistoryRow]) -> Report:
    odd = [row for row in history if row.anomaly]
    judged = sum(1 for row in history if row.value is not None)
    latest = f", of which these are the latest {_ROWS_SHOWN}" if len(odd) > _ROWS_SHOWN else ""
    yield Heading(f"Anomalies: {len(odd):,} of {judged:,} values{latest}")
    rows = [
        [
            row.time or str(row.index),
            *map(figure, (row.value, row.expected, row.lower, row.upper)),
            p_value(row.p_value),
        ]
        for row in odd[-_ROWS_SHOWN:]
    ]
    if rows:
        yield Grid(["time" if odd[0].time else "index", "value", "expected", "lower", "upper", "p"], rows)


def _members(members: Sequence[Member]) -> Report:
    rows = [
        [each.name, str(each.model or "–"), f"left out ({each.reason.code})" if each.reason else "used"]
        for each in members
    ]
    if rows:
        yield Heading("Members")
        yield Grid(["", "model", ""], rows, left=(0, 1, 2))
