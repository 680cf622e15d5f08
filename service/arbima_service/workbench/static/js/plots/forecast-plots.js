// Plots of forecasts beside the series: one with its limits and outliers, several together, and those of a backtest.

import { fill, h } from "../common/dom.js";
import { EVENTS, LIMITS, percent } from "../common/format.js";
import { evenSteps, placeOf } from "../data/column.js";
import { colour, figure } from "./chart.js";
import { againstTime, line, points } from "./time-plots.js";

const MARKS = { spike: ["circle", "○"], level_shift: ["triangle", "△"], decay: ["rectRot", "◇"], ramp: ["rect", "□"] };
const MOST_HORIZONS = 15; // of history, beyond which a forecast is too small to read
const MOST_WINDOWS = 40;

const recent = (column, horizon) => Math.max(column.values.length - Math.max(3 * horizon, 48), 0);
const history = (column, first) => line("Value", points(column.values.slice(first), first), colour("data"));

/** A forecast's line starts at the last value, so that the fan opens from it. */
function ahead(column, values) {
  const end = column.values.length - 1;
  return points([column.values[end], ...values.map((quantity) => quantity?.estimate ?? null)], end);
}

/** `events` are marked on the series. `source` says where the limits come from. */
export function forecastPlot(column, forecast, events, source = LIMITS[forecast.limits_from]) {
  const marked = events.map((event) => ({ kind: event.kind, x: placeOf(column, event) })).filter(({ x }) => x >= 0);
  const steps = evenSteps(column, forecast.steps);
  const levels = forecast.steps[0].limits.map(({ level }) => percent(level));
  const start = recent(column, steps.length);
  const earlier = marked.filter(({ x }) => x < start).length;
  const holder = h("div");
  const unseen = h("span");
  const draw = (whole) => {
    fill(holder, fan(column, { steps, levels, marked, source }, whole ? 0 : start));
    fill(unseen, !whole && earlier > 0 && `(${earlier} more marked)`);
  };
  const box = h("input", { type: "checkbox", onchange: () => draw(box.checked) });
  box.checked = column.values.length <= MOST_HORIZONS * steps.length;
  draw(box.checked);
  const kinds = Object.keys(MARKS).filter((kind) => marked.some((event) => event.kind === kind));
  return h("div", {}, holder, h("div", { class: "legend" },
    kinds.map((kind) => h("span", {}, h("span", { class: "symbol", "aria-hidden": true }, MARKS[kind][1]), EVENTS[kind])),
    start > 0 && h("label", { class: "check" }, box, "Show the whole series", unseen)));
}

function fan(column, { steps, levels, marked, source }, first) {
  const band = (level, index) =>
    ["lower", "upper"].map((side) =>
      line(`${level} ${side}`, ahead(column, steps.map(({ limits }) => limits[index]?.[side])), colour("statistical", 0.16), {
        borderWidth: 0,
        pointHoverRadius: 0,
        fill: side === "upper" && "-1",
      }));
  const marks = ([kind, [pointStyle]]) => ({
    label: EVENTS[kind],
    data: marked.filter((event) => event.kind === kind && event.x >= first).map(({ x }) => ({ x, y: column.values[x] })),
    showLine: false,
    pointStyle,
    pointRadius: 7,
    pointHoverRadius: 8,
    borderWidth: 2,
    borderColor: colour("caution"),
    backgroundColor: colour("caution", 0.15),
    clip: 10,
  });
  const datasets = () => [
    history(column, first),
    line("Forecast", ahead(column, steps.map(({ mean }) => mean)), colour("statistical"), { borderWidth: 2.2 }),
    ...levels.flatMap(band),
    ...Object.entries(MARKS).map(marks),
  ];
  const detail = `forecast with ${levels.join(" and ")} prediction limits from ${source}`;
  return figure(column.name, detail, () => againstTime(column, datasets(), steps), "tall");
}

/** `forecasts` holds {label, tint, steps}. */
export function comparisonPlot(column, forecasts) {
  const longest = forecasts.map(({ steps }) => steps).sort((a, b) => b.length - a.length)[0];
  const datasets = () => [
    history(column, recent(column, longest.length)),
    ...forecasts.map(({ label, tint, steps }) => line(label, ahead(column, steps.map(({ mean }) => mean)), tint)),
  ];
  return figure("Forecasts", "in the colours of the table", () => againstTime(column, datasets(), longest));
}

export function backtestPlot(column, windows) {
  const made = windows.filter(({ forecasts }) => forecasts.length);
  const drawn = made.slice(-MOST_WINDOWS);
  const first = Math.max(drawn[0].origin - Math.max(drawn[0].forecasts.length, 12), 0);
  const path = ({ origin, forecasts }) =>
    line("Forecast", points([column.values[origin - 1], ...forecasts], origin - 1), colour("statistical", 0.45), { borderWidth: 1 });
  const detail = `forecasts from ${drawn.length < made.length ? "the last " : ""}${drawn.length} earlier origins, over what came`;
  return figure(column.name, detail, () => againstTime(column, [history(column, first), ...drawn.map(path)]), "tall");
}
