// Finding a series by its name, among a few or among thousands.

import { byId, fill, option } from "../common/dom.js";
import { count } from "../common/format.js";

export const FEW = 10;
const MOST_LISTED = 200;

const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const wordsOf = (text) => plain(text).split(/[^\p{L}\p{N}]+/u).filter(Boolean);

/** Lower is better: "sudan" is Sudan before South Sudan, and "item 1" is not lost among the names that begin so. */
function distance({ name, keys }, query) {
  const wanted = wordsOf(query);
  const own = wordsOf(name);
  if (plain(name) === plain(query.trim())) return -2;
  if (Object.values(keys ?? {}).some((label) => plain(label) === plain(query.trim()))) return -1;
  const partial = wanted.filter((word) => !own.includes(word)).length;
  return 1000 * partial + own.length;
}

/** The best of the columns whose names hold every word, whatever the case and the accents, and their count in words. */
export function search(columns, query) {
  const words = plain(query).split(/\s+/).filter(Boolean);
  const found = columns.filter(({ name }) => words.every((word) => plain(name).includes(word)));
  if (words.length) {
    const distances = new Map(found.map((column) => [column, distance(column, query)]));
    found.sort((a, b) => distances.get(a) - distances.get(b));
  }
  const listed = found.slice(0, MOST_LISTED);
  const some = words.length ? `${count(found.length)} of ` : "";
  const more = found.length > listed.length ? `; the first ${MOST_LISTED} are listed` : "";
  return { listed, count: `${some}${count(columns.length)} series${more}` };
}

const box = byId("column-search");
const list = byId("column");
let columns = [];
let listed = [];
let chosen = null;
let onPick = null;

/** Picks the column with this name, or else the first. `listener` gets each one that is picked. */
export function offerColumns(all, name, listener) {
  columns = all;
  onPick = listener;
  const many = columns.length > FEW;
  byId("search-field").hidden = !many;
  byId("column-count").hidden = !many;
  list.size = many ? 6 : 0;
  chosen = null;
  pickByName(name);
}

export function pickByName(name) {
  box.value = "";
  box.setCustomValidity("");
  pick(columns.find((column) => column.name === name) ?? columns[0]);
  showList();
}

/** While there is a search, its best match is selected. */
function showList() {
  const found = search(columns, box.value);
  const isSearching = box.value.trim() !== "";
  listed = isSearching || found.listed.includes(chosen) ? found.listed : [chosen, ...found.listed];
  fill(list, listed.map(({ name }, index) => Object.assign(option(index, name), { title: name })));
  list.selectedIndex = isSearching ? 0 : listed.indexOf(chosen);
  byId("column-count").textContent = found.count;
  box.setCustomValidity(listed.length ? "" : "No series has these words in its name.");
}

function pick(column) {
  if (!column || column === chosen) return;
  chosen = column;
  onPick(column);
}

const pickSelected = () => pick(listed[list.selectedIndex]);

box.addEventListener("input", showList);
box.addEventListener("keydown", ({ key }) => key === "Enter" && pickSelected());
// Whatever is pressed next acts on the series that the list shows as selected.
box.addEventListener("blur", pickSelected);
list.addEventListener("change", pickSelected);
