// Work in progress: one task a step, shown with its time, and cancelled by the user or by its successor.

import { announce, byId } from "./dom.js";
import { clearErrors, showProblem } from "./errors.js";
import { askForKey } from "./key.js";

const running = new Map();
let ticker = null;

/**
 * Runs `work(signal)`. `steps` are the ids of the sections whose fields it uses, its own first.
 * `withdraw` takes the last result off the page if this work fails, or the user cancels it.
 */
export async function runTask(label, steps, work, withdraw = () => {}) {
  const areas = steps.map(byId);
  const task = { label, started: performance.now(), controller: new AbortController(), withdraw };
  cancelTasks(steps[0]);
  running.set(steps[0], task);
  clearErrors(...areas);
  announce(label);
  showProgress();
  try {
    await work(task.controller.signal);
  } catch (error) {
    if (task.controller.signal.aborted) return;
    withdraw();
    if (error.code === "unauthorized") askForKey(() => runTask(label, steps, work, withdraw));
    else showProblem(error, areas);
  } finally {
    if (running.get(steps[0]) === task) running.delete(steps[0]);
    showProgress();
  }
}

export function relabelTask(step, label) {
  running.get(step).label = label;
}

export function cancelTasks(...steps) {
  for (const step of steps) running.get(step)?.controller.abort();
}

function showProgress() {
  clearTimeout(ticker);
  const task = [...running.values()].at(-1);
  for (const section of document.querySelectorAll("section")) section.ariaBusy = running.has(section.id);
  byId("progress").hidden = !task;
  if (!task) return;
  byId("progress-text").textContent = task.label;
  byId("progress-time").textContent = `${Math.floor((performance.now() - task.started) / 1000)} s`;
  ticker = setTimeout(showProgress, 250);
}

byId("cancel").addEventListener("click", () => {
  for (const task of running.values()) task.withdraw();
  cancelTasks(...running.keys());
  announce("Cancelled.");
});
