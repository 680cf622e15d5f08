"""What an automatic model holds, in fields and in words."""

from collections.abc import Iterator

from arbima.automatic.asking.effects import named_effects, outliers
from arbima.automatic.asking.past import Past
from arbima.automatic.asking.setting import Setting
from arbima.automatic.finding.periods import frequency_periods
from arbima.automatic.words import listed, scale_name, span, when
from arbima.automatic.zeros import final_run
from arbima.model.inputs.numbers import as_decimal
from arbima.model.inputs.terms import Effect
from arbima.model.results.automatic import Findings, NamedEffect, Transform
from arbima.model.results.selection import Outlier

_SURE = 3  # cycles, in fewer of which a test can miss a plain season
_SHOWN = 1.5  # cycles, in fewer of which none is looked for
_NAMED = 5  # outliers or effects in the summary
_KINDS = {"spike": "a spike", "level_shift": "a level shift"}
_CALENDAR: dict[Effect, str] = {
    "easter": "Easter",
    "trading_days": "the weekdays that each period holds",
    "month_length": "month length",
}


def zeros_at_end(past: Past) -> int:
    """Returns how many zeros the series ends in, if chance and closures hardly explain them; or else 0."""
    setting = past.setting
    return 0 if setting.model.zeros is None else final_run(setting.series.values.doubles, past.zero_chances)


def findings(past: Past) -> Findings:
    setting = past.setting
    model = setting.model
    found = outliers(past, zeros_at_end(past))
    effects = named_effects(past)
    names = {term.name for term in setting.best.scale.terms if term.calendar}
    calendar = [effect for effect in _CALENDAR if effect in names]
    count = sum(len(scale.members) for scale in model.scales)
    sentences = [
        *_of_periods(setting),
        *_of_values(setting),
        *_of_outliers(found, setting),
        *_of_effects(effects, calendar),
        f"The forecast is the median of {count} models." if count > 1 else "The forecast comes from one model.",
    ]
    return Findings(
        periods=[float(period) for period in model.periods],
        box_cox=None if model.power is None else Transform(float(model.power)),
        outliers=found,
        calendar=calendar,
        non_negative=model.lowest is not None,
        effects=effects,
        summary=" ".join(sentences),
    )


def _of_periods(setting: Setting) -> Iterator[str]:
    series = setting.series
    periods = [as_decimal(period) for period in setting.model.periods]
    if periods:
        yield f"The series repeats every {listed([span(period, series) for period in periods])}."
    else:
        yield "No fixed season was found."
    length = setting.model.length - (setting.model.launch or 0)
    lacking = [period for period in frequency_periods(series.frequency) if period not in periods]
    # A year of seconds goes without saying.
    for period in [period for period in lacking if length < _SURE * period <= 4 * _SURE * length][:1]:
        verb = "show" if length < _SHOWN * float(period) else "rule out"
        yield f"It is too short to {verb} a cycle of {span(period, series, counted=True)}."


def _of_values(setting: Setting) -> Iterator[str]:
    model = setting.model
    if model.launch is not None and (start := model.launch - int(setting.timeline.steps[0])) > 0:
        yield f"It was launched at {when(start, setting.series)}, and the zeros before that play no part."
    if model.zeros is not None and model.zeros.closures:
        yield f"It is zero as a rule at: {listed([closure.name for closure in model.zeros.closures[:_NAMED]])}."
    if model.errors.family == "negative_binomial":
        yield "Its values are small counts, so the forecast is their rate, and the quantiles are whole numbers."
    elif model.zeros is not None and setting.forecasts_rate:
        yield f"{float(model.zeros.chance):.0%} of its values are zero, so the forecast is their rate."
    if model.margin:
        yield "The forecast approaches its bounds, and never passes them."
    if model.power is not None:
        yield f"It is modelled on {scale_name(as_decimal(model.power))}, as suits swings that grow with the level."


def _of_outliers(found: list[Outlier], setting: Setting) -> Iterator[str]:
    largest = sorted(found, key=lambda each: -abs(each.size))[:_NAMED]
    words = [
        f"{_KINDS[each.kind]} of {_size(each.size)} at {when(each.index, setting.series)}"
        for each in sorted(largest, key=lambda each: each.index)
    ]
    if len(found) > _NAMED:
        yield f"The models allow for {len(found)} outliers. The largest are {listed(words)}."
    elif found:
        yield f"The models allow for {listed(words)}."
    turns = [term.shock.step for term in setting.best.scale.terms if term.shock and term.shock.kind == "turn"]
    if turns and (start := turns[-1] - int(setting.timeline.steps[0])) >= 0:
        yield f"The trend turned at {when(start, setting.series)}."


def _of_effects(effects: list[NamedEffect], calendar: list[Effect]) -> Iterator[str]:
    largest = sorted(effects, key=lambda each: -abs(each.size))[:_NAMED]
    words = [_CALENDAR[effect] for effect in calendar]
    for effect in largest:
        name = f"the regressor {effect.name!r}" if effect.kind == "regressor" else effect.name
        words.append(f"{name} ({_size(effect.size)})")
    if len(effects) > _NAMED:
        words.append(f"{len(effects) - _NAMED} more")
    if words:
        yield f"The models take in the effect of {listed(words)}."


def _size(size: float) -> str:
    return f"{size:+,.0f}" if 1000 <= abs(size) < 1e15 else f"{size:+.3g}"
