// Search, printing and subscribing. Every page can be read and browsed without this.
"use strict";

const MOST_RESULTS = 12;

// So that "muller" finds "Müller", and "math101" finds "MATH 101".
function fold(text) {
  return text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
}

function squeeze(text) {
  return text.replace(/[\s.\-_/]/g, "");
}

function prepare([kind, name, path, detail]) {
  const names = [name, detail].map((text) => squeeze(fold(text)));
  const text = fold(`${name} ${detail}`);
  return { kind, name, path, detail, names, text, words: text.split(/[^\p{L}\p{N}]+/u) };
}

// Lower is better. Infinity is no match.
function rank(page, whole, words) {
  if (page.names[0] === whole) return 0;
  // A professor's detail is the department, which is no name of theirs.
  if (page.names[1] === whole && page.kind !== "professor") return 1;
  if (page.names[0].startsWith(whole)) return 2;
  if (words.every((word) => page.words.some((own) => own.startsWith(word)))) return 3;
  if (page.names[1].startsWith(whole)) return 4;
  return words.every((word) => page.text.includes(word)) ? 5 : Infinity;
}

function find(pages, query) {
  const words = fold(query).split(/\s+/).filter(Boolean);
  const whole = squeeze(fold(query)) || query;
  return pages
    .map((page) => ({ page, rank: rank(page, whole, words) }))
    .filter((match) => match.rank < Infinity)
    .sort((one, other) => one.rank - other.rank)
    .map((match) => match.page);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function setUpSearch(form) {
  const home = form.dataset.home;
  const input = form.querySelector("input");
  const results = form.querySelector(".results");
  const [status, list] = results.children;
  let loading;

  // A script, because a page opened from disk may not fetch.
  function load() {
    loading ??= new Promise((resolve) => {
      const onload = () => resolve(window.searchIndex.map(prepare));
      const onerror = () => resolve(null);
      document.head.append(element("script", { src: `${home}assets/search-index.js`, onload, onerror }));
    });
    return loading;
  }

  function result(page) {
    const parts = [element("b", {}, page.name), " ", element("span", {}, page.detail), " ", element("i", {}, page.kind)];
    return element("li", {}, element("a", { href: home + page.path }, ...parts));
  }

  async function show() {
    const pages = await load();
    const query = input.value.trim();
    const found = pages && query ? find(pages, query) : [];
    results.hidden = !query;
    list.replaceChildren(...found.slice(0, MOST_RESULTS).map(result));
    if (!pages) status.textContent = "Search is not available";
    else if (found.length > MOST_RESULTS) status.textContent = `The first ${MOST_RESULTS} of ${found.length} matches`;
    else status.textContent = found.length === 1 ? "1 match" : `${found.length || "No"} matches`;
  }

  input.addEventListener("focus", show);
  input.addEventListener("input", show);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await show();
    list.querySelector("a")?.click();
  });
  form.addEventListener("keydown", (event) => {
    const stops = [input, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.indexOf(document.activeElement) + step]?.focus();
    } else if (event.key === "Escape") {
      input.value = "";
      input.focus();
      show();
    }
  });
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => {
      if (!form.contains(event.target)) results.hidden = true;
    });
  }
  form.hidden = false;
}

document.querySelectorAll("form.search").forEach(setUpSearch);

for (const button of document.querySelectorAll("[data-print]")) {
  button.addEventListener("click", () => window.print());
  button.hidden = false;
}

// A short block has no room for all of its lines.
for (const block of document.querySelectorAll(".block")) {
  const lines = block.querySelectorAll(":scope > :not(.tight)");
  block.title = Array.from(lines, (line) => line.textContent).join("\n");
}

// A calendar program can follow only a file that is on a server.
if (location.protocol.startsWith("http")) {
  for (const link of document.querySelectorAll("[data-subscribe]")) {
    link.href = link.href.replace(/^https?:/, "webcal:");
    link.hidden = false;
  }
}
