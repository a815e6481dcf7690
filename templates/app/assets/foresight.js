// Shows what a proposal would break.

import { element } from "./api.js";

function part(tone, title, lines) {
  const items = lines.map((line) => element("li", {}, line[0].toUpperCase() + line.slice(1)));
  return element(
    "div",
    { class: `notice ${tone}` },
    element("b", {}, title),
    items.length > 0 && element("ul", {}, ...items),
  );
}

export function foresightOf({ conflicts, policies, effects }) {
  return [
    conflicts.length > 0 && part("bad", "It would break a hard rule", conflicts),
    policies.length > 0 && part("", "It would break a policy", policies),
    conflicts.length + policies.length === 0 && part("good", "It breaks no hard rule or policy", []),
    effects.length > 0 && part("info", "What else it does", effects),
  ].filter(Boolean);
}
