// A forecast, and the buttons that take it away.

import { announce, button, fill, fold, h, placeholder, table, warnings } from "../common/dom.js";
import { curlCommand, download, downloadModel, forecastCsv } from "../common/exports.js";
import { number, percent, timeLabel } from "../common/format.js";
import { NO_FUTURE, flagNotices } from "../forms/forecast-options.js";
import { forecastPlot } from "../plots/forecast-plots.js";

const MOST_ROWS = 500;

export function forecast(column, run) {
  const { forecast, model } = run.fit;
  return [
    forecast ? forecastPlot(column, forecast, model.events ?? []) : placeholder(NO_FUTURE),
    forecast && warnings(flagNotices(column, run.request.series, run.request.forecast.horizon)),
    takeAway(column, forecast, run),
    forecast && forecastTable(column, forecast),
  ];
}

export function takeAway(column, forecast, { path, request, model }) {
  const copied = h("div");
  const saveCsv = () => download(column.name, "forecast.csv", forecastCsv(column.name, forecast), "text/csv");
  return h("div", { class: "actions" },
    forecast && button("Download forecast (CSV)", saveCsv, "primary"),
    model && button("Download model (JSON)", () => downloadModel(column.name, model)),
    button("Copy as curl", () => copy(curlCommand(path, request), copied)),
    copied);
}

/** A page served over plain HTTP has no clipboard, so there the command is shown and selected. */
async function copy(command, holder) {
  try {
    await navigator.clipboard.writeText(command);
    fill(holder, h("span", { class: "badge good" }, "Copied"));
    announce("Copied.");
  } catch {
    const box = h("textarea", { readonly: "", rows: 6, cols: 200, "aria-label": "The curl command" }, command);
    fill(holder, h("small", {}, "The browser does not allow copying here. Copy the selected text."), box);
    box.focus();
    box.select();
  }
}

export function forecastTable(column, { steps, point }) {
  // Enough digits for two or three of the standard error.
  const ratio = Math.abs(steps[0].mean.estimate) / steps[0].std_error.estimate;
  const digits = Number.isFinite(ratio) ? Math.min(Math.max(Math.ceil(Math.log10(ratio)) + 3, 5), 15) : 8;
  const limits = steps[0].limits.flatMap(({ level }) => [`${percent(level)} lower`, `${percent(level)} upper`]);
  const rows = steps.slice(0, MOST_ROWS).map((step) => [
    step.time ? timeLabel(step.time, column.series.frequency) : column.values.length + step.lead,
    number(step.mean, digits),
    number(step.std_error, 4),
    ...step.limits.flatMap(({ lower, upper }) => [number(lower, digits), number(upper, digits)]),
  ]);
  const headings = ["Time", point === "median" ? "Median" : "Mean", "Std. error", ...limits];
  return fold("The forecast as a table",
    table("Forecast", headings, rows, { kind: "long" }),
    steps.length > MOST_ROWS && h("p", { class: "soft" }, `The first ${MOST_ROWS} steps. The CSV has them all.`));
}
