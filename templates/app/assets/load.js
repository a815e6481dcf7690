// The page that loads files. The browser keeps them, and sends them again with each correction.

import { address, element, post } from "./api.js";

const form = document.getElementById("upload");
const [verdict, sheets] = ["verdict", "sheets"].map((id) => document.getElementById(id));
const [picker, zone] = [form.querySelector("[type=file]"), form.querySelector(".drop")];
const NOUNS = { sections: "Classes" };
// With more columns left out than these, they wait behind a button.
const MOST_UNUSED = 12;
const TYPING_PAUSE = 700;
const files = new Map();
// The table that the user has given each sheet, and the sheets of which they have asked for every column.
let tables = {};
const unfolded = new Set();
// For each table, the field that the user has given each heading.
let corrections = {};
let latest = 0;
let typing = 0;
// Until the user types a code, the files go to the term that is open, unless they say that they are of another.
const openTerm = form.term.value;
let isTermTyped = false;

const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
const lines = (texts) => element("ul", {}, ...texts.map((text) => element("li", {}, text)));
const notice = (tone, ...content) => element("div", { class: `notice message ${tone}` }, ...content);

function body(more = {}) {
  const data = new FormData();
  for (const file of files.values()) data.append("files", file);
  const values = { term: form.term.value, mapping: JSON.stringify({ sheets: tables, columns: corrections }), ...more };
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
      [corrections, tables] = [{}, {}];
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
  clearTimeout(typing);
  const megabytes = [...files.values()].reduce((sum, file) => sum + file.size, 0) / 2 ** 20;
  if (!files.size) return verdict.replaceChildren();
  if (megabytes > form.dataset.limit) {
    return verdict.replaceChildren(notice("bad", `That is over the limit of ${form.dataset.limit} MB.`));
  }
  // The verdict keeps its height meanwhile, so that the list that was just changed stays under the mouse.
  if (!sheets.childElementCount) verdict.replaceChildren(notice("info", "Reading the files…"));
  verdict.ariaBusy = "true";
  holdBack();
  let account = await read(isTermTyped ? form.term.value : openTerm);
  const isSentOn = !isTermTyped && Boolean(account.other_term);
  if (isSentOn) account = await read(account.other_term);
  if (turn !== latest) return;
  verdict.ariaBusy = "false";
  if (account.term && !(isTermTyped && form.term.value)) form.term.value = account.term;
  verdict.replaceChildren(account.problem ? refusal(account) : summary(account));
  if (isSentOn) verdict.prepend(notice("info", `The files say that they are not of ${openTerm}. To load them there all the same, type its code above.`));
  const leftOut = new Set([...(account.left_out ?? []), ...Object.keys(tables).filter((source) => !tables[source])]);
  if (!account.readings.length && !leftOut.size) return;
  const focused = document.activeElement.id;
  sheets.replaceChildren(...account.readings.map((each, number) => sheet(each, number, !account.problem)), ...[...leftOut].map(unread));
  document.getElementById(focused)?.focus({ preventScroll: true });
}

const read = (term) => post("/api/load/preview", body({ term })).catch((error) => ({ problem: error.message, readings: [] }));
// What the verdict says is no longer what would be loaded.
const holdBack = () => verdict.querySelector("button")?.setAttribute("disabled", "");

function refusal({ problem, readings }) {
  const advice = readings.length ? "If a table or a column was misread, correct it below. Otherwise mend the file, and choose it again." : "";
  return notice("bad", element("b", {}, "This cannot be loaded yet."), element("p", {}, problem), element("p", {}, advice));
}

function summary({ term, is_new, counts, changes, inferred, warnings, loss, other_term }) {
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
    other_term && notice("bad", `The files say that they are of ${other_term}, and not of ${term}.`),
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

function tableChooser(source, table) {
  const options = form.dataset.tables.split(" ").map((name) => element("option", { value: name, selected: name === table }, words(name)));
  const select = element("select", { id: `table-${source}`, "aria-label": `Read as: ${source}` }, element("option", { value: "" }, "Left out"), ...options);
  select.addEventListener("change", () => {
    tables[source] = select.value;
    delete corrections[table];
    preview();
  });
  return element("p", {}, element("label", {}, "Read as ", select));
}

function unread(source) {
  return element("details", { class: "card list sheet-read", open: true }, element("summary", {}, `${source} is left out`), tableChooser(source, ""));
}

// Hides the rows, and gives the button that brings them back.
function fold(source, rows) {
  if (rows.length <= MOST_UNUSED || unfolded.has(source)) return false;
  const button = element("button", { type: "button", class: "button" }, `Show the ${rows.length} columns that are left out`);
  for (const row of rows) row.hidden = true;
  button.addEventListener("click", () => {
    unfolded.add(source);
    for (const row of rows) row.hidden = false;
    rows[0].querySelector("select").focus();
    button.parentElement.remove();
  });
  return element("p", {}, button);
}

function sheet(reading, number, mayFold) {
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
  const unused = shown.filter((_, index) => !columns[index].field && !(columns[index].heading in (corrections[table] ?? {})));
  const heads = titles.map((title) => element("th", { scope: "col" }, title));
  const how = is_recognised ? "was read as" : "was not recognised, and is most like";
  return element(
    "details",
    { class: "card list sheet-read", open: !(is_native && is_recognised) || table in corrections || source in tables || files.size === 1 },
    element("summary", {}, `${source} ${how} ${table.replaceAll("_", " ")} (${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"})`),
    tableChooser(source, table),
    sample && element("p", {}, sample),
    doubts.length > 0 && notice("", lines(doubts.map((doubt) => `Please check: ${doubt}`))),
    element(
      "div",
      { class: "scroll", tabindex: 0, role: "group", "aria-label": `First rows of ${source}` },
      element("table", {}, element("thead", {}, element("tr", {}, ...heads)), element("tbody", {}, ...shown)),
    ),
    mayFold && fold(source, unused),
  );
}

picker.addEventListener("change", () => add([...picker.files]));
form.term.addEventListener("input", () => {
  isTermTyped = true;
  latest++;
  holdBack();
  clearTimeout(typing);
  typing = setTimeout(preview, TYPING_PAUSE);
});
form.addEventListener("submit", (event) => event.preventDefault());
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    zone.classList.toggle("over", kind === "dragover");
    if (kind === "drop") add([...event.dataTransfer.files]);
  });
}
