// What every page has: the search box, downloads that have something to say, and places on a grid.

import { address, element, get, request } from "./api.js";

const MOST_SUGGESTED = 8;

// The content security policy forbids the attribute `style`, but not this.
for (const each of document.querySelectorAll("[data-style]")) each.style.cssText = each.dataset.style;

// On a phone the menu is a strip that scrolls.
const current = document.querySelector(".menu [aria-current]");
if (current) current.parentElement.scrollLeft = current.offsetLeft - 100;

function suggest(form) {
  const { term, text } = form.elements;
  const list = form.querySelector(".results");
  let timer;
  let shownFor;

  async function look() {
    const words = text.value;
    const { hits } = await get("/api/search", { term: term.value, text: words, most: MOST_SUGGESTED }).catch(() => ({}));
    if (!hits || words !== text.value) return;
    const items = hits.map(({ kind, code, name, detail }) => {
      const href = address(`/${kind}`, { term: term.value, [kind]: code });
      const parts = [element("b", {}, name), element("span", {}, detail), element("i", {}, kind)];
      return element("li", {}, element("a", { href }, ...parts));
    });
    const all = element("a", { href: address("/search", { term: term.value, text: words }) }, "All matches");
    if (hits.length === MOST_SUGGESTED) items.push(element("li", {}, all));
    shownFor = words;
    list.replaceChildren(...(hits.length ? items : [element("li", {}, element("p", {}, "Nothing was found."))]));
    list.hidden = !words.trim();
  }

  text.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(look, 120);
  });
  form.addEventListener("submit", (event) => {
    const first = list.querySelector("a");
    if (!first || list.hidden || shownFor !== text.value) return;
    event.preventDefault();
    first.click();
  });
  form.addEventListener("keydown", (event) => {
    const stops = [text, ...list.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && !list.hidden) {
      event.preventDefault();
      stops.at((stops.indexOf(event.target) + step) % stops.length).focus();
    } else if (event.key === "Escape") {
      text.focus();
      list.hidden = true;
    }
  });
  for (const kind of ["click", "focusin"]) {
    document.addEventListener(kind, (event) => {
      if (!form.contains(event.target)) list.hidden = true;
    });
  }
}

function tell(text, tone) {
  document.getElementById("told")?.remove();
  if (!text) return;
  const notice = element("div", { id: "told", class: `notice message ${tone}`, role: "alert" }, text);
  document.querySelector(".heading").after(notice);
}

async function download(link) {
  if (link.ariaBusy === "true") return;
  link.ariaBusy = "true";
  try {
    const response = await request(link.href);
    const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    element("a", { href: URL.createObjectURL(await response.blob()), download: name }).click();
    const notes = decodeURIComponent(response.headers.get("Ttdb-Notes") ?? "");
    tell(notes && `${name} is downloaded.\n${notes}`, "info");
  } catch (error) {
    tell(error.message, "bad");
  } finally {
    link.ariaBusy = "false";
  }
}

document.querySelectorAll("form[data-suggests]").forEach(suggest);

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-download]");
  if (!link) return;
  event.preventDefault();
  download(link);
});
