// Bring in a file, and pick one of its columns.

import { parseExactly, post, send } from "../common/api.js";
import { announce, button, byId, fill, h, onSubmit, warnings } from "../common/dom.js";
import { runTask } from "../common/tasks.js";
import { seriesPlot } from "../plots/time-plots.js";
import { columnOf } from "./column.js";
import { withMending } from "./mending.js";
import { readingQuery, resetReading, showSheets } from "./reading-form.js";
import { offerColumns } from "./search.js";
import { tableOf } from "./table.js";

let file = null;
let picked = null;
let listeners = null;

/**
 * `onFile` is called for each new file. `onColumn` gets each column that is picked, and null while a file is read.
 * `onModel` gets the file of a model that is loaded, or dropped on the page.
 */
export function watchData(given) {
  listeners = given;
  byId("file").addEventListener("change", ({ target }) => {
    if (target.files.length) open(target.files[0]);
    target.value = ""; // so that the same file, once corrected, can be picked again
  });
  byId("model-file").addEventListener("change", ({ target }) => {
    if (target.files.length) listeners.onModel(target.files[0]);
    target.value = "";
  });
  onSubmit("paste-form", () => open(new File([byId("paste").value], "Pasted values")));
  for (const example of byId("examples").querySelectorAll("button")) {
    example.addEventListener("click", () => openExample(example.dataset.file));
  }
  byId("reading-form").addEventListener("change", () => read(async () => file, false));
  watchDrops(async (dropped) => ((await isModel(dropped)) ? listeners.onModel : open)(dropped));
}

/** A JSON file may as well hold records. */
const isModel = async (dropped) =>
  /\.json$/i.test(dropped.name) && /^\s*\{.*"(order|scales)"\s*:\s*\[/s.test(await dropped.slice(0, 2 ** 20).text());

function watchDrops(onDrop) {
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) onDrop(event.dataTransfer.files[0]);
    });
  }
}

function open(chosen) {
  resetReading();
  read(async () => chosen);
}

function openExample(name) {
  resetReading();
  read(async (signal) => new File([await send(`static/examples/${name}`, { signal })], name));
}

/** A new file moves the view to its forecast. A change in the open options leaves the view, and the series, as they are. */
function read(getFile, isNew = true) {
  runTask("Reading the file", ["data"], async (signal) => {
    // Nothing of the last file may stay on the page beside this one's error.
    fill(byId("reading"));
    listeners.onColumn(null);
    if (isNew) listeners.onFile();
    file = await getFile(signal);
    byId("reading-box").hidden = false;
    const text = await post(`v1/tables?${readingQuery()}`, file, signal).catch((error) => {
      throw withMending(error);
    });
    const table = tableOf(parseExactly(text));
    showSheets(table.reading.sheets ?? []);
    byId("welcome").hidden = true;
    announce(table.reading.summary);
    offerColumns(table.columns, isNew ? null : picked, (chosen) => pick(table, chosen));
    if (isNew || !byId("reading-box").open) {
      byId("automatic-title").focus({ preventScroll: true });
      scrollTo(0, 0);
    } else {
      byId("reading-form").scrollIntoView({ block: "nearest" });
    }
  });
}

function pick(table, chosen) {
  picked = chosen.name;
  const column = columnOf(table, chosen);
  const summary = () => h("p", { class: "soft" }, h("strong", {}, h("bdi", {}, file.name), ". "), table.reading.summary);
  fill(byId("reading"), seriesPlot(column), summary(), warnings(column.notices));
  fill(byId("source"), summary(), button("Change the reading", showOptions, "small"));
  listeners.onColumn(column);
}

function showOptions() {
  byId("reading-box").open = true;
  byId("reading-box").querySelector("summary").focus();
  byId("reading-box").scrollIntoView({ block: "nearest" });
}
