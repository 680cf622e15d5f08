// Correlations, tests, and the models that they suggest.

import { post, written } from "../common/api.js";
import { button, byId, facts, fill, h, option, warnings } from "../common/dom.js";
import { checkFields } from "../common/errors.js";
import { suggest } from "../common/fields.js";
import { fixed, number } from "../common/format.js";
import { runTask } from "../common/tasks.js";
import { seriesWith } from "../data/column.js";
import { correlogram } from "../plots/lag-plots.js";
import { crossCorrelations } from "./responses.js";

// The default, a quarter of the series, is too many to see in a long one.
const lagsToShow = (length, period) => (length > 4 * Math.max(60, 3 * period) ? Math.max(60, 3 * period) : undefined);

export function transform() {
  const { value } = byId("transform");
  return value ? { power: value === "auto" ? undefined : JSON.rawJSON(value) } : undefined;
}

/** Sets the field, and says whether that changed it. A stored model may have a power that the list lacks. */
export function showTransform(boxCox) {
  const field = byId("transform");
  const before = field.value;
  const value = boxCox ? written(boxCox.power) ?? "auto" : "";
  if (![...field.options].some((each) => each.value === value)) field.add(option(value, `Box–Cox, power ${value}`));
  field.value = value;
  return value !== before;
}

export function offerIdentify(column) {
  suggest("period", column.period);
  fill(byId("identify-result"));
}

/** `onAnswer` gets the suggested models, `onPick` the one that the user takes, and `onTransfer` a transfer likewise. */
export function identify(column, drivers, { onAnswer, onPick, onTransfer }) {
  if (!checkFields(byId("identify-form"))) return;
  const period = byId("period").valueAsNumber;
  const request = {
    series: seriesWith(column, drivers),
    differences: byId("differences").valueAsNumber,
    seasonal_differences: byId("seasonal-differences").valueAsNumber,
    period,
    lags: lagsToShow(column.values.length, period),
    box_cox: transform(),
    certify: false,
  };
  runTask("Looking at the series", ["identify"], async (signal) => {
    const text = await post("v1/identify", request, signal).catch((error) => {
      // The old plots no longer match the form.
      if (!signal.aborted) fill(byId("identify-result"));
      throw error;
    });
    const answer = JSON.parse(text);
    fill(
      byId("identify-result"),
      correlograms(answer),
      statistics(answer),
      differencing(answer.suggested_differencing, request),
      crossCorrelations(answer.cross_correlations, onTransfer),
      warnings(answer.warnings),
      suggestions(answer.suggested_models, onPick),
    );
    onAnswer(answer.suggested_models);
  });
}

function correlograms({ acf, pacf, bands, period }) {
  const estimates = (quantities) => quantities.map(({ estimate }) => estimate);
  return acf.length > 0 && h("div", { class: "split" },
    correlogram("ACF", estimates(acf), (index) => bands.bartlett[index], period),
    correlogram("PACF", estimates(pacf), () => bands.white_noise, period));
}

function statistics({ summary, kpss, adf, seasonal_strength: strength, box_cox_power: power }) {
  const finding = (test) => (test ? `${test.stationary ? "" : "not "}stationary` : "–");
  return facts([
    ["Mean", number(summary.mean)],
    ["Standard deviation", number(summary.std_deviation)],
    ["KPSS test", finding(kpss)],
    ["ADF test", finding(adf)],
    ...(strength === null ? [] : [["Seasonal strength", fixed(strength)]]),
    ...(power === null ? [] : [["Box–Cox power", fixed(power)]]),
  ]);
}

function differencing({ differences, seasonal_differences: seasonal, reason }, request) {
  const apply = () => {
    byId("differences").value = differences;
    byId("seasonal-differences").value = seasonal;
    byId("differences").focus();
    byId("identify-form").dispatchEvent(new Event("change"));
  };
  const applied = differences === request.differences && seasonal === request.seasonal_differences;
  return h("div", { class: "heading" },
    h("p", { class: "soft" }, reason),
    !applied && button(`Show after d = ${differences}, D = ${seasonal}`, apply, "small"));
}

function suggestions(models, onPick) {
  const card = (model) => button([model.name, h("small", {}, model.reason)], () => onPick(model));
  return models.length > 0 && [h("h3", {}, "Suggested models"), h("div", { class: "suggestions" }, models.map(card))];
}
