// The page that loads files. The browser keeps them, and sends them again with each correction.

import { address, element, post } from "./api.js";

const form = document.getElementById("upload");
const [verdict, sheets] = ["verdict", "sheets"].map((id) => document.getElementById(id));
const [picker, zone] = [form.querySelector("[type=file]"), form.querySelector(".drop")];
const NOUNS = { sections: "Classes" };
const files = new Map();
// For each table, the field that the user has given each heading.
let corrections = {};
let latest = 0;
// A code that came from the files follows them, until the user types one.
let isTermGuessed = !form.term.value;

const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
const lines = (texts) => element("ul", {}, ...texts.map((text) => element("li", {}, text)));
const notice = (tone, ...content) => element("div", { class: `notice message ${tone}` }, ...content);

function body(more = {}) {
  const data = new FormData();
  for (const file of files.values()) data.append("files", file);
  const values = { term: form.term.value, mapping: JSON.stringify({ columns: corrections }), ...more };
  for (const [name, value] of Object.entries(values)) data.append(name, value);
  return data;
}

async function add(chosen) {
  for (const file of chosen) {
    // A copy, since a browser will not send a file that has been saved again since it was chosen.
    const content = await file.arrayBuffer().catch(() => null);
    if (!content) return verdict.replaceChildren(notice("bad", `${file.name} cannot be read. Choose files, not a folder.`));
    files.set(file.name, new File([content], file.name));
  }
  picker.value = "";
  showFiles();
}

function showFiles() {
  const items = [...files.keys()].map((name) => {
    const remove = element("button", { type: "button", "aria-label": `Remove ${name}` }, "×");
    remove.addEventListener("click", () => {
      files.delete(name);
      corrections = {};
      showFiles();
    });
    return element("li", { class: "badge" }, name, remove);
  });
  form.querySelector(".chosen").replaceChildren(...items);
  sheets.replaceChildren();
  preview();
}

async function preview() {
  const turn = ++latest;
  const megabytes = [...files.values()].reduce((sum, file) => sum + file.size, 0) / 2 ** 20;
  if (!files.size) return verdict.replaceChildren();
  if (megabytes > form.dataset.limit) {
    return verdict.replaceChildren(notice("bad", `That is over the limit of ${form.dataset.limit} MB.`));
  }
  // The verdict keeps its height meanwhile, so that the list that was just changed stays under the mouse.
  if (!sheets.childElementCount) verdict.replaceChildren(notice("info", "Reading the files…"));
  verdict.ariaBusy = "true";
  verdict.querySelector("button")?.setAttribute("disabled", "");
  const account = await post("/api/load/preview", body(isTermGuessed ? { term: "" } : {})).catch((error) => ({ problem: error.message, readings: [] }));
  if (turn !== latest) return;
  verdict.ariaBusy = "false";
  if (isTermGuessed) form.term.value = account.term ?? "";
  verdict.replaceChildren(account.problem ? refusal(account) : summary(account));
  if (!account.readings.length) return;
  const focused = document.activeElement.id;
  sheets.replaceChildren(...account.readings.map(sheet));
  document.getElementById(focused)?.focus({ preventScroll: true });
}

function refusal({ problem, readings }) {
  const advice = readings.length ? "If a column was misread, correct it below. Otherwise mend the file, and choose it again." : "";
  return notice("bad", element("b", {}, "This cannot be loaded yet."), element("p", {}, problem), element("p", {}, advice));
}

function summary({ term, is_new, counts, changes, inferred, warnings, loss }) {
  const sizes = Object.entries(counts).filter(([, count]) => count);
  const force = element("input", { type: "checkbox", required: true });
  const folded = (title, texts, open) =>
    texts.length > 0 && element("details", { open }, element("summary", {}, `${title} (${texts.length})`), lines(texts));
  const made = element(
    "form",
    { class: "card stack" },
    element(
      "header",
      {},
      element("h2", {}, is_new ? `${term} will be a new term` : changes.length ? `${term} will change` : `${term} has all this already`),
      element("button", { class: "button primary" }, `Load into ${term}`),
    ),
    element(
      "dl",
      { class: "facts-row" },
      ...sizes.map(([name, count]) =>
        element("div", {}, element("dt", {}, NOUNS[name] ?? words(name)), element("dd", {}, count.toLocaleString("en"))),
      ),
    ),
    loss &&
      notice(
        "bad",
        element("p", {}, `${term} would lose ${loss}. Is a file cut off, or of another term?`),
        element("label", { class: "choice" }, force, "The loss is meant"),
      ),
    folded("Changes", changes, true),
    folded("Warnings", warnings, warnings.length < 6),
    folded("What ttdb inferred", inferred, false),
  );
  made.addEventListener("submit", (event) => {
    event.preventDefault();
    load(made, force.checked);
  });
  return made;
}

async function load(sender, force) {
  if (sender.ariaBusy === "true") return;
  sender.ariaBusy = "true";
  sender.querySelector(".error")?.remove();
  try {
    const { term, message } = await post("/api/load", body({ force }));
    sessionStorage.setItem("toast", message);
    location.assign(address("/overview", { term }));
  } catch (error) {
    sender.ariaBusy = "false";
    sender.append(element("p", { class: "error", role: "alert" }, error.message));
  }
}

function chooser(reading, column, id) {
  const fields = [...new Set([column.field, ...reading.choices])].filter(Boolean).sort();
  const select = element(
    "select",
    { id, "aria-label": `What ${column.heading} holds` },
    element("option", { value: "" }, "Left out"),
    ...fields.map((field) => element("option", { value: field, selected: field === column.field }, words(field))),
  );
  select.addEventListener("change", () => {
    const own = corrections[reading.table] ?? {};
    // A field comes from one column, so the one that had it gives it up.
    for (const other of reading.columns) {
      if (select.value && select.value !== "feature" && other.field === select.value) own[other.heading] = "";
    }
    corrections[reading.table] = { ...own, [column.heading]: select.value };
    preview();
  });
  return select;
}

function sheet(reading, number) {
  const { source, table, rows, columns, first_rows, sample, doubts, is_recognised, is_native } = reading;
  // Turned on its side, so that thirty columns can be checked without scrolling across.
  const samples = first_rows.slice(0, 3);
  const titles = ["Column", "Read as", ...samples.map((_, index) => `${["First", "Second", "Third"][index]} row`)];
  const shown = columns.map((column, index) =>
    element(
      "tr",
      { class: !column.field && "unused" },
      element("th", { scope: "row" }, column.heading),
      element("td", {}, chooser(reading, column, `column-${number}-${index}`)),
      ...samples.map((row) => element("td", {}, row[index] ?? "")),
    ),
  );
  const heads = titles.map((title) => element("th", { scope: "col" }, title));
  const how = is_recognised ? "was read as" : "was not recognised, and is most like";
  return element(
    "details",
    { class: "card list sheet-read", open: !(is_native && is_recognised) || table in corrections || files.size === 1 },
    element("summary", {}, `${source} ${how} ${table.replaceAll("_", " ")} (${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"})`),
    sample && element("p", {}, sample),
    doubts.length > 0 && notice("", lines(doubts.map((doubt) => `Please check: ${doubt}`))),
    element(
      "div",
      { class: "scroll", tabindex: 0, role: "group", "aria-label": `First rows of ${source}` },
      element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...shown)),
    ),
  );
}

picker.addEventListener("change", () => add([...picker.files]));
form.term.addEventListener("input", () => {
  isTermGuessed = !form.term.value;
});
form.term.addEventListener("change", preview);
form.addEventListener("submit", (event) => event.preventDefault());
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    zone.classList.toggle("over", kind === "dragover");
    if (kind === "drop") add([...event.dataTransfer.files]);
  });
}
