// Fills in the check of the finals, which takes some seconds for a large term.

import { element, get } from "./api.js";

const MOST_SHOWN = 6;
const TONES = { "Mend the data": "bad", "Needs a repair": "warn" };
const box = document.getElementById("findings");

function findings({ rows }) {
  const lines = rows.slice(0, MOST_SHOWN).map(({ kind, what }) => element("li", {}, element("span", { class: `badge ${TONES[kind] ?? ""}` }, kind), element("span", {}, what)));
  if (!rows.some(({ kind }) => kind in TONES)) lines.unshift(element("li", {}, element("span", { class: "badge good" }, "In order"), element("span", {}, "Nothing needs mending.")));
  const parts = [element("ul", {}, ...lines)];
  if (rows.length > MOST_SHOWN) parts.push(element("p", { class: "aside" }, `and ${rows.length - MOST_SHOWN} more`));
  if (rows.some(({ kind }) => kind === "Needs a repair")) parts.push(element("p", {}, element("a", { class: "button", href: box.dataset.repair }, "Repair it")));
  return parts;
}

if (box) {
  const failure = (error) => [element("p", { class: "error" }, error.message)];
  box.replaceChildren(...(await get(box.dataset.from).then(findings, failure)));
}
