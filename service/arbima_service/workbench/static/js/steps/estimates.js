// A fit's coefficients, with the error of the arithmetic kept apart from the error of the sample.

import { markedDigits } from "../common/digits.js";
import { facts, h, note, table, warnings } from "../common/dom.js";
import { METHODS, fixed, modelName, number, pValue, percent, scaleName } from "../common/format.js";
import { outlierTable } from "./outliers.js";
import { responses } from "./responses.js";

export const POINTS_PROVED = "Point forecasts: digits proved";
const INTERVALS = { wald: "confidence interval", student: "interval, Student’s t", profile: "profile interval" };

export function proofBadge({ status, scope }, claim = scope ? `Proved, ${scope} optimum` : "Proved") {
  const proved = status === "proved";
  return h("span", { class: `badge ${proved ? "good" : "caution"}` }, proved ? `✓ ${claim}` : "Not proved");
}

export function estimates(column, run) {
  const { fit } = run;
  const { certificate, model } = fit;
  const origin = run.stored ? "A stored model, not refitted" : `${METHODS[fit.method]}, ${fit.observations} observations`;
  return [
    h("div", { class: "heading" },
      h("h3", { id: "fit-title", tabindex: -1 }, modelName(model)),
      h("span", { class: "soft" }, origin, model.box_cox && `, on ${scaleName(model.box_cox)}`),
      proofBadge(certificate, run.stored ? POINTS_PROVED : undefined)),
    run.stored ? stored(run) : [h("p", { class: "equation" }, fit.equation), coefficients(fit)],
    responses(fit.responses),
    note(certificate.claim, certificate.status === "proved" ? "good" : "caution"),
    bound(run),
    !run.stored && criteria(fit),
    run.request.outliers && outliers(column, run),
    warnings(fit.warnings),
  ];
}

function bound({ request, fit: { certificate: { scope, log_likelihood_bound: most } } }) {
  const reach = { global: "Global", local: "Local only: a better optimum is not ruled out" }[scope] ?? "None";
  // The bound stays text, since it is rounded up.
  return request.scope === "global" && facts([["Scope of the proof", reach], ["Bound on the log-likelihood", most ?? "None found"]]);
}

function outliers(column, { outliers: found, fit }) {
  if (!found.length) return note("No new outliers were found.");
  const size = fit.model.box_cox ? "Size, after the transform" : "Size";
  return [h("h3", {}, "Outliers found, and fitted as events"), outlierTable(column, found, size)];
}

function stored({ fit: { parameters, model }, model: exact }) {
  const rows = [...parameters, { name: "σ²", written: exact.sigma2.rawJSON }]
    .map(({ name, written }) => [h("bdi", {}, name), h("span", { class: "digits" }, written)]);
  const counted = !model.origin && (model.fourier?.length || model.events?.some(({ time }) => !time));
  const unshown = model.ar_lags || model.ma_lags || parameters.some(({ fixed }) => fixed);
  return [
    table("Coefficients", ["Term", "Value, as stored"], rows, { kind: "long" }),
    Boolean(counted) && note("Its Fourier terms and indices count from the first value, so the series must start where it did in the fit."),
    model.adjustment && note("It also holds effects of known size, which the form lacks and “Fit this model” would leave out."),
    Boolean(unshown) && note("The form has no subset lags and no fixed values, so “Fit this model” would estimate every term.", "caution"),
  ];
}

function criteria({ log_likelihood: logLikelihood, diagnostics }) {
  return facts([
    ["Log-likelihood", fixed(logLikelihood)],
    ["AIC", fixed(diagnostics.aic)],
    ["AICc", fixed(diagnostics.aicc)],
    ["BIC", fixed(diagnostics.bic)],
    ["R²", fixed(diagnostics.r_squared, 3)],
  ]);
}

function coefficients({ parameters, sigma2, intervals }) {
  const level = parameters.find((parameter) => parameter.confidence_interval)?.confidence_interval.level ?? 0.95;
  const above = h("tr", {},
    h("td"),
    h("th", { colspan: 2, scope: "colgroup", class: "numerical" }, "Numerical error: marked digits are proved"),
    h("th", { colspan: 3, scope: "colgroup", class: "statistical" }, "Statistical error: what the sample can tell"));
  const headings = ["Term", "Estimate", "Enclosure", "Std. error", `${percent(level)} ${INTERVALS[intervals]}`, "p"];
  const rows = [...parameters, { name: "σ²", value: sigma2 }].map(row);
  return table("Coefficients", headings, rows, { kind: "coefficients", above });
}

function row({ name, value, std_error: error, confidence_interval: interval, p_value: p }) {
  const bounds = value.enclosure && [`≥\u00a0${value.enclosure.lower}`, `≤\u00a0${value.enclosure.upper}`];
  return [
    h("bdi", {}, name),
    markedDigits(value),
    bounds ? h("span", { class: "enclosure" }, bounds.map((bound) => h("span", {}, bound))) : "–",
    number(error, 3),
    interval ? h("span", { class: "interval" }, intervalText(interval)) : "–",
    pValue(p),
  ];
}

/** With enough digits to tell the two ends apart, however far they lie from zero. */
function intervalText({ lower, upper }) {
  if (!lower || !upper) return `${lower ? number(lower, 4) : "−∞"} to ${upper ? number(upper, 4) : "∞"}`;
  const digits = 3 + Math.ceil(Math.log10(Math.abs(upper.estimate) / (upper.estimate - lower.estimate)));
  return [lower, upper].map((end) => number(end, Math.min(Math.max(digits || 0, 3), 15))).join(" to ");
}
