// Numbers, times and models in words.

export const METHODS = {
  maximum_likelihood: "Maximum likelihood",
  unconditional_least_squares: "Unconditional least squares",
  conditional_least_squares: "Conditional least squares",
  moments: "Moments",
  modified_moments: "Modified moments",
};

export const EVENTS = { spike: "Spike", level_shift: "Level shift", decay: "Fading shock", ramp: "Ramp" };
export const BASELINES = { naive: "repeating the last value", seasonal_naive: "repeating the last season" };
export const LIMITS = { model: "the model", bootstrap: "a bootstrap", backtest: "past forecast errors" };

const minus = (text) => text.replace(/^-/, "−");

/** A number or a quantity, to at least so many significant digits. */
export function number(value, digits = 5) {
  const x = value?.estimate ?? value;
  if (x === null || x === undefined) return "–";
  if (x === 0) return "0";
  const size = Math.floor(Math.log10(Math.abs(x)));
  return minus(size < -4 || size > 14 ? x.toExponential(digits - 1) : x.toFixed(Math.max(digits - 1 - size, 0)));
}

export const fixed = (value, places = 2) => (value == null ? "–" : minus((value.estimate ?? value).toFixed(places)));
export const pValue = (p) => (p != null && p < 0.001 ? "< 0.001" : fixed(p, 3));
export const count = (whole) => whole.toLocaleString("en");
export const percent = (level) => `${Number((100 * level).toPrecision(12))}%`;

/** An ISO time, without the parts that this frequency does not need. */
export function timeLabel(time, frequency = "") {
  if (/year/.test(frequency) && time.endsWith("-01-01")) return time.slice(0, 4);
  if (/month|quarter|year/.test(frequency) && time.length === 10 && time.endsWith("-01")) return time.slice(0, 7);
  return time.slice(0, /second/.test(frequency) ? 19 : 16).replace("T", " ");
}

export const scaleName = (boxCox) =>
  boxCox ? ({ 0: "logarithms", 0.5: "square roots" })[boxCox.power] ?? `Box–Cox power ${fixed(boxCox.power)}` : "no transform";

/** Whether a model has a mean, and whether it would have one by default. */
export function meanOf({ order, seasonal_order: seasonal, include_mean: mean }) {
  const usual = order[1] + (seasonal?.[1] ?? 0) === 0;
  return { present: mean ?? usual, usual };
}

export function modelName(model) {
  const { order, seasonal_order: seasonal } = model;
  const { present, usual } = meanOf(model);
  const mean = present === usual ? "" : present ? " with drift" : " with zero mean";
  const season = seasonal?.slice(0, 3).some(Boolean) ? `(${seasonal.slice(0, 3)})[${seasonal[3]}]` : "";
  return `ARIMA(${order})${season}${mean}`;
}
