// Ties the steps together. A file gives a table, and the table its columns. The settings last as long as the file.

import { Problem } from "./common/api.js";
import { byId } from "./common/dom.js";
import { clearErrors, showProblem } from "./common/errors.js";
import { cancelTasks } from "./common/tasks.js";
import { watchData } from "./data/data.js";
import { resetAutomaticForm } from "./forms/automatic.js";
import { offerOverview } from "./overview/overview.js";
import { startAutomatic, useAutomaticModel } from "./steps/automatic.js";
import { forgetRuns, loadModel, resetByHand, startByHand, useFindings, useModel } from "./steps/by-hand.js";

const STEPS = ["automatic", "identify", "model", "checks", "forecast", "backtest", "surface", "compare"];

function onFile() {
  resetAutomaticForm();
  resetByHand();
}

function onColumn(column) {
  cancelTasks(...STEPS);
  for (const id of ["steps", "by-hand", ...STEPS]) byId(id).hidden = !column;
  clearErrors(...STEPS.map(byId));
  offerOverview(column);
  if (column) {
    startAutomatic(column, { onMember: useModel, onFindings: useFindings });
    startByHand(column);
  } else {
    forgetRuns();
  }
}

if (JSON.rawJSON) {
  watchData({ onFile, onColumn, onModel: (file) => loadModel(file, useAutomaticModel) });
} else {
  showProblem(new Problem("This browser cannot keep every digit of a number. Use a newer one."), [byId("data")]);
}
