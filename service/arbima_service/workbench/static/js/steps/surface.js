// The likelihood, or a sum of squares, over one or two parameters of the model on show.

import { decimal, invalid, post } from "../common/api.js";
import { announce, byId, fill, h, onSubmit, option, placeholder, table, warnings } from "../common/dom.js";
import { clearErrors } from "../common/errors.js";
import { modelName, number } from "../common/format.js";
import { cancelTasks, runTask } from "../common/tasks.js";
import { unfitted } from "../forms/stored.js";
import { surfacePlot } from "../plots/surface-plots.js";

const AXES = ["across", "up"];
const CRITERIA = { unconditional_least_squares: "sum_of_squares", conditional_least_squares: "conditional_sum_of_squares" };

const result = byId("surface-result");
let run = null;

export function offerSurface(shown) {
  // Another forecast from the same fit has the same surface.
  if (shown && shown.identity === run?.identity) return;
  cancelTasks("surface");
  clearErrors(byId("surface"));
  run = shown;
  const names = run?.fit.parameters.filter(({ fixed }) => !fixed).map(({ name }) => name) ?? [];
  byId("surface-form").reset();
  fill(byId("across"), names.map((name) => option(name)));
  fill(byId("up"), option("", "Nothing: a curve"), names.map((name) => option(name))).value = names[1] ?? "";
  byId("quantity").value = CRITERIA[run?.fit.method] ?? "log_likelihood";
  byId("draw-surface").disabled = !names.length;
  const invitation = names.length ? "Choose one or two parameters, and draw the surface." : "This model has no parameter to vary.";
  fill(result, placeholder(run ? invitation : "Fit a model first."));
}

function range(axis) {
  const ends = ["from", "to"].map((end) => decimal(byId(`${axis}-${end}`).value, "/ranges", "-0.5"));
  if (ends.filter(Boolean).length === 1) throw invalid("/ranges", "Give both ends of a range, or neither.");
  return ends[0] && ends;
}

function draw() {
  runTask("Mapping the surface", ["surface"], async (signal) => {
    const axes = AXES.filter((axis) => byId(axis).value);
    const request = {
      series: run.request.series,
      model: unfitted(run.model),
      parameters: axes.map((axis) => byId(axis).value),
      ranges: Object.fromEntries(axes.map((axis) => [byId(axis).value, range(axis)])),
      quantity: byId("quantity").value,
    };
    const title = byId("quantity").selectedOptions[0].text;
    const surface = JSON.parse(await post("v1/surface", request, signal));
    fill(result, h("h3", {}, modelName(run.fit.model)), surfacePlot(title, surface), optima(title, surface), warnings(surface.warnings));
    announce(`The surface is drawn. Optima found: ${surface.optima.length}.`);
  });
}

function optima(title, { axes, optima }) {
  const inSight = (coefficients) =>
    axes.every(({ name, values }) => values[0] <= coefficients[name] && coefficients[name] <= values.at(-1));
  const row = ({ coefficients, value, on_unit_circle: onCircle }, index) => [
    [index ? `Local ${index + 1}` : "Best", onCircle && ", on the unit circle", !inSight(coefficients) && ", off the plot"],
    ...axes.map(({ name }) => number(coefficients[name])),
    number(value, 7),
  ];
  const headings = ["Optimum", ...axes.map(({ name }) => h("bdi", {}, name)), title];
  return optima.length > 0 && table("Optima", headings, optima.map(row));
}

for (const axis of AXES) {
  byId(axis).addEventListener("change", () => {
    for (const end of ["from", "to"]) byId(`${axis}-${end}`).value = "";
  });
}
onSubmit("surface-form", draw);
