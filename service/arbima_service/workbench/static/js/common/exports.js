// What a user takes away: the forecast as CSV, the model as JSON, and the request as curl.

import { apiKey } from "./api.js";
import { h } from "./dom.js";
import { percent } from "./format.js";

/** A spreadsheet runs a cell that starts with = + - or @, and converts one like 1/2. An apostrophe keeps it text. */
const textCell = (text) => `"${/^\p{L}/u.test(text) ? "" : "'"}${text.replaceAll('"', '""')}"`;

const SIDES = ["lower", "upper"];

function stepHeadings(step) {
  const limits = step?.limits.flatMap(({ level }) => SIDES.map((side) => `${side}_${percent(level).slice(0, -1)}`)) ?? [];
  return ["lead", "time", "forecast", "std_error", ...limits];
}

function stepCells(step) {
  const quantities = [step.mean, step.std_error, ...step.limits.flatMap(({ lower, upper }) => [lower, upper])];
  return [step.lead, step.time, ...quantities.map((quantity) => quantity?.estimate)];
}

function csv(rows) {
  const text = `${rows.join("\r\n")}\r\n`;
  // Without a byte-order mark, Excel misreads all but ASCII.
  return /[^\0-~]/.test(text) ? `\ufeff${text}` : text;
}

export const forecastCsv = (name, { steps }) =>
  csv([["series", ...stepHeadings(steps[0])], ...steps.map((step) => [textCell(name), ...stepCells(step)])]);

/** An entry that failed has one row, with no forecast. What was said of an entry stands in its first row. */
export function overviewCsv(entries) {
  const ofSteps = stepHeadings(entries.find(({ steps }) => steps)?.steps[0]);
  const own = ["series", "kind", ...ofSteps, "error_over_baseline", "warnings"];
  const keys = entries.at(-1).keyNames;
  const keyHeading = (key) => textCell(own.includes(key) ? `key ${key}` : key);
  const rowsOf = (entry) => {
    const labels = keys.map((key) => (Object.hasOwn(entry.keys, key) ? textCell(entry.keys[key]) : ""));
    const names = [textCell(entry.name), entry.isGroup ? "group" : "item", ...labels];
    const said = entry.messages.length ? textCell(entry.messages.join(" ")) : "";
    const figures = entry.steps?.map(stepCells) ?? [ofSteps.map(() => "")];
    return figures.map((cells, index) => [...names, ...cells, entry.score?.ratio, index ? "" : said]);
  };
  return csv([[...own.slice(0, 2), ...keys.map(keyHeading), ...own.slice(2)], ...entries.flatMap(rowsOf)]);
}

/** `model` is from `parseExactly`, so the file has every digit. */
export const downloadModel = (name, model) =>
  download(name, "model.json", `${JSON.stringify(model, null, 2)}\n`, "application/json");

/** The shell expands nothing in a quoted here-document. The key is left to a variable, since commands get shared. */
export function curlCommand(path, request) {
  const ascii = JSON.stringify(request).replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  // Some terminals cut a long line, so lines break between the tokens.
  const body = ascii.match(/(?:"(?:\\.|[^"\\])*"|[^",]+|,){1,32}/g).join("\n");
  const url = new URL(path, document.baseURI).href.replaceAll("'", "%27");
  const key = apiKey() ? ' -H "Authorization: Bearer $ARBIMA_API_KEY"' : "";
  return `curl '${url}' -H 'Content-Type: application/json'${key} --data-binary @- <<'JSON'\n${body}\nJSON\n`;
}

export function download(name, ending, text, type) {
  const stem = name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 40).replace(/^-|-$/g, "") || "series";
  const href = URL.createObjectURL(new Blob([text], { type }));
  h("a", { href, download: `${stem}-${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
