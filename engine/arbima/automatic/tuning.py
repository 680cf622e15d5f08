"""The constants of the search for an automatic model. `benchmarks/business.py` shows what each part earns.

They were tuned on M3, on the practice tasks and on simulated series. None of them is used once a model is stored.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # How much a series can show.
    fewest_changes: int = 8
    """Between one value and the next. With fewer, no season, outlier or effect is looked for."""
    long: int = 300
    """Values, from which the series' own errors say more than the models do."""
    most_values: int = 60_000
    """That anything is estimated from. More would cost time, and change little."""

    cycles_of_days: float = 1.1
    """Of a year, that a series of days or less must span. Other cycles need one and a half."""

    # The candidates. Each part can be turned off, to see what it earns.
    named_holidays: bool = True
    """An effect for each holiday, beside their common one."""
    special_days: bool = True
    """Dates, days of the month and days beside holidays that stand out again and again."""
    run_ups: bool = True
    """Slopes that lead up to the highest special days."""
    days_off: bool = True
    """A daily pattern of its own for weekends and holidays."""
    driver_shapes: bool = True
    """Delays, curves and smoothing of regressors, and effects that differ by the hour or the day."""
    closures: bool = True
    """Zeros that stand apart are closures and not demand."""
    counts: bool = True
    """Small counts have a negative binomial distribution."""

    # The evidence that a finding needs.
    season_evidence: float = 1.0
    """The log Bayes factor for a cycle of up to 24 steps."""
    long_cycle_evidence: float = 4.0
    """The same for a longer cycle, which a wandering level easily mimics."""
    weekend_evidence: float = 30.0
    """The same for a yearly pattern of the weekends' own. One odd year, such as a lockdown's, mimics it well."""
    effect_evidence: float = 1.0
    """The same for any other family of effects. Easter and trading days need as much as a long cycle."""
    day_score: float = 2.6
    """The z score of a special day, without its most striking occurrence."""
    false_outliers: float = 0.005
    """The chance that a clean series gets an outlier of one kind."""
    long_spike: float = 0.85
    """Of the critical value, that a spike needs in a long series."""
    long_shift: float = 1.4
    """The same for a level shift. It needs more, since most dips pass."""
    long_turn: float = 2.0
    """The same for a turn of the trend."""
    old_turn: float = 0.8
    """The same for an old turn in a series of several years."""
    old: float = 0.25
    """Years, after which a turn is old."""
    years_for_turns: float = 2.1
    """That a series must span, for that to hold."""
    turn_allowance: float = 7.0
    """The deviance that a turn is forgiven, since a slope that wanders explains most of a real one."""
    turn_share: float = 0.8
    """Of a turn, that goes on into the forecast."""
    gross_error: float = 8.0
    """How many usual steps a value must lie from both its neighbours, to be a slip before any model is fitted."""
    clear_scale: float = 10.0
    """The log-likelihood ratio that settles the scale."""

    # The regression.
    harmonic_pooling: float = 2.0
    """How many columns the family's variance counts for, in the variance of one harmonic."""
    effect_pooling: float = 3.0
    """The same for one holiday, day or shape."""
    volatility: bool = True
    """In a long series, unsettled times have less weight."""

    special_noise: float = 0.15
    """The share of a special day's effect by which it differs from one time to the next."""

    # The members.
    damping: float = 0.9
    """Of the damped trend."""
    two_scales: bool = True
    """A long series has members on the next scale too."""
    judged_from: int = 48
    """Values, from which a member is judged by its errors on the series."""
    tolerance: float = 0.5
    """Of a member's error over the runner-up's, if the series were only as long as the leads that are judged."""
    least_tolerance: float = 0.1
    """The same for the longest series."""

    # The errors.
    error_memory: float = 0.1
    """The weight of the oldest error, when the newest has 1."""
    model_worth: float = 25.0
    """How many independent errors the members' own variances are worth."""
    model_share: float = 0.72
    """Of those variances. Heavy tails make up the rest."""
    step_share: float = 0.25
    """The same for a series that moves in rare steps, whose variance lies in those few."""
    growth: float = 0.35
    """The power of the forecast that errors grow as, until the series shows it."""
    flattery: float = 1.6
    """Over the root of the length: more variance than the errors on the series itself, which the choices flatter."""
    cycle_optimism: float = 4.5
    """More of that variance at long leads, times the square of the longest cycle's share of the series."""
    shortness: float = 2.5
    """Over the length: more variance, for the choices that a short series cannot bear out."""
    freedom: float = 3.5
    """Of Student's t, until the series shows the shape of its errors."""
    shape_worth: float = 20.0
    """How many independent errors that usual shape is worth."""
    disagreement: float = 0.8
    """The share of the members' distance from their median that is a further error."""
    by_effect: float = 0.2
    """The share of a special day's effect that is a further error."""
    common: float = 0.15
    """The share of the variance that all leads have in common, because they share estimates."""


TUNING = Tuning()
