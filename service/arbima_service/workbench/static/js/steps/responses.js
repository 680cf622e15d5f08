// How a regressor drives the series: the cross-correlations that suggest a transfer, and the response that was fitted.

import { markedDigits } from "../common/digits.js";
import { button, h } from "../common/dom.js";
import { number } from "../common/format.js";
import { correlogram, responsePlot } from "../plots/lag-plots.js";

/** `onPick` gets the transfer that the user takes. */
export function crossCorrelations(found, onPick) {
  if (!found?.length) return null;
  const part = ({ regressor, lags, values, band, suggested }) => h("div", { class: "result" },
    correlogram(`Cross-correlations with ${regressor}`, values, () => band, 1, lags[0]),
    suggested
      ? button(`Use ${inWords(suggested)}`, () => onPick({ ...suggested, regressor }), "small")
      : h("p", { class: "soft" }, "No response stands out."));
  return [
    h("h3", {}, "Response to the regressors"),
    h("p", { class: "soft" }, "Both series are prewhitened. A bar at lag 3 means that the series follows the regressor by 3 steps."),
    h("div", { class: "split", id: "cross-correlations" }, found.map(part)),
  ];
}

const inWords = ({ delay, numerator, denominator }) => `delay ${delay}, numerator ${numerator}, denominator ${denominator}`;

export function responses(fitted) {
  if (!fitted?.length) return null;
  const part = ({ regressor, weights, gain, gain_std_error: error }) => h("div", {},
    responsePlot(regressor, weights),
    h("p", { class: "soft" },
      gain ? ["Gain, the whole effect of a lasting rise of 1: ", markedDigits(gain)] : "The response does not die out, so it has no gain.",
      Boolean(gain && error) && `, with a standard error of ${number(error, 3)}`));
  return h("div", { class: "split", id: "responses" }, fitted.map(part));
}
