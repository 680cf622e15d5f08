// A stored model: from its file to the body of POST /v1/forecast, with every digit.

import { Problem, parseExactly, rounded } from "../common/api.js";
import { seriesWith } from "../data/column.js";

const ARMA_NAME = /^(s?(ar|ma)\d+|mean|constant)$/;

export const isAutomatic = (model) => Array.isArray(model?.scales);

/** The text may also be a whole answer of a fit or a search. */
export function readModel(text) {
  let model;
  try {
    const document = parseExactly(text);
    model = (document.fit ?? document).model ?? document;
  } catch {
    // Refused below.
  }
  if (Array.isArray(model?.order) || isAutomatic(model)) return model;
  throw new Problem("This file holds no model. A model is a JSON object, as “Download model” saves it.");
}

/** Its regressors are the columns that it names. */
export function storedRequest(column, model) {
  const builtIn = (name) => ARMA_NAME.test(name) || (name === "holidays" && model.holidays);
  const names = new Set([
    ...Object.keys({ ...model.fixed, ...model.coefficients }).filter((name) => !builtIn(name)),
    ...(model.transfers ?? []).map(({ regressor }) => regressor),
    ...(model.adjustment?.terms ?? []).map(({ driver }) => driver?.regressor),
    ...(model.regressors ?? []),
  ]);
  return { series: seriesWith(column, column.others().filter(({ name }) => names.has(name))), model };
}

/** The answer in the shape of a fit's. Nothing was estimated, so it has no errors and no criteria. */
export function asFit(answer, exact) {
  const model = rounded(exact);
  const parameters = Object.entries({ ...exact.fixed, ...exact.coefficients }).map(([name, value]) => ({
    name,
    value: rounded(value),
    written: value.rawJSON,
    fixed: Object.hasOwn(exact.fixed ?? {}, name),
  }));
  return { ...answer, model, method: "stored", parameters, sigma2: model.sigma2 };
}

/** The model without its estimates, to be fitted again. */
export const unfitted = ({ coefficients, sigma2, ...model }) => model;
