// Why the automatic forecast is what it is. Its stored model is asked for each part only when that part is opened.

import { post } from "../common/api.js";
import { fill, fold, h, table } from "../common/dom.js";
import { number, pValue, timeLabel } from "../common/format.js";
import { runTask } from "../common/tasks.js";
import { adjustedPlot, componentPlot, historyPlot } from "../plots/part-plots.js";

const MOST_ROWS = 200;

/** `stored` is a request with the model that was found, so nothing is searched for again. */
export function partFolds(column, stored, steps) {
  const components = (answer) => [
    h("p", { class: "soft" }, "These add up to each value, and then to each forecast."),
    answer.components.map((component) => componentPlot(column, steps, component)),
    adjustedPlot(column, answer.seasonally_adjusted),
  ];
  const history = (answer) => [historyPlot(column, answer.history), anomalies(column, answer.history)];
  return [
    askingFold("components", "Components: trend, seasons and the rest", { ...stored, components: true }, components),
    askingFold("history", "History: anomalies and gaps", { ...stored, history: true }, history),
  ];
}

function askingFold(id, title, request, show) {
  const holder = h("div", { class: "result", id });
  const details = fold(title, holder);
  details.addEventListener("toggle", () => {
    if (!details.open || holder.hasChildNodes()) return;
    const work = async (signal) => {
      // If other work takes its place, the part can be asked for again.
      signal.addEventListener("abort", close);
      fill(holder, show(JSON.parse(await post("v1/auto-forecast", request, signal))));
    };
    const close = () => (details.open = false);
    runTask(`Working out the ${id}`, ["automatic"], work, close);
  });
  return details;
}

function anomalies(column, history) {
  const found = history.filter(({ anomaly }) => anomaly);
  if (!found.length) return h("p", { class: "soft" }, "No value is an anomaly.");
  const row = ({ index, time, value, expected, p_value: p }) =>
    [time ? timeLabel(time, column.series.frequency) : index + 1, number(value, 6), number(expected, 6), pValue(p)];
  return [
    table("Anomalies", ["Time", "Value", "Expected", "p"], found.slice(-MOST_ROWS).map(row), { kind: "long" }),
    found.length > MOST_ROWS && h("p", { class: "soft" }, `The last ${MOST_ROWS} of ${found.length}.`),
  ];
}

/** A bar for each effect, to either side of zero. */
export function effectsFold(effects) {
  if (!effects?.length) return null;
  const largest = Math.max(...effects.map(({ size }) => Math.abs(size)));
  const bar = (size) => {
    const length = h("span", { class: size < 0 ? "down" : "up" });
    length.style.width = `${(50 * Math.abs(size)) / largest}%`;
    return h("div", { class: "bar" }, length);
  };
  const row = ({ name, kind, size }) => [h("bdi", {}, name), kind, number(size, 4), bar(size)];
  const rows = effects.toSorted((a, b) => Math.abs(b.size) - Math.abs(a.size)).map(row);
  return fold(`Effects of holidays and regressors (${effects.length})`,
    table("Effects", ["Effect", "Kind", "Size, at today’s level", "Down or up"], rows, { kind: "long" }),
    effects.some(({ kind }) => kind === "regressor") &&
      h("p", { class: "soft" }, "A regressor’s size is that of a lasting change from its 10% to its 90% point, or from off to on."));
}
