// A field follows the series on show until the user edits it. From then on it stays, until another file is opened.

import { byId } from "./dom.js";

const edited = new Set();
document.addEventListener("input", ({ target }) => edited.add(target.id));

export const isEdited = (id) => edited.has(id);

export function suggest(id, value) {
  if (!isEdited(id)) byId(id).value = value;
}

export function resetFields(...formIds) {
  for (const form of formIds.map(byId)) {
    form.reset();
    for (const field of form.elements) edited.delete(field.id);
  }
}
