// The board of classes: it joins a grid, the side panel and a draft to the API.

import { address, element, get } from "./api.js";
import { BoardDraft } from "./board_draft.js";
import { button, classCard, overview, suggestionsView, trialView } from "./board_panel.js";
import { GRADES, Grid, legend } from "./grid.js";
import { GridInput } from "./grid_input.js";

const KINDS = ["room", "professor", "department", "cohort", "day"];
const POLL_MILLISECONDS = 8000;
const CHANGED = 409;
const REFUSED = 422;

const byId = (id) => document.getElementById(id);
const root = byId("board");
const { term, user, latest, clock } = root.dataset;
const mayEdit = "mayEdit" in root.dataset;
const asked = new URLSearchParams(location.search);
const picker = byId("view").elements;
const draft = mayEdit ? new BoardDraft(term, user, byId("draft"), asked.get("draft")) : null;
const grid = new Grid(byId("grid"), Number(clock));

let view = Object.fromEntries([...KINDS, "building"].filter((name) => asked.get(name)).map((name) => [name, asked.get(name)]));
let shown = null;
let choices = null;
let held = asked.get("class") ?? "";
let card = null;
// Each counts the questions of one sort, so that the answer to an old one is dropped.
const turns = { sheet: 0, pick: 0, panel: 0 };

const subject = () => ({ term, draft: draft?.name, version: asked.get("version") });
const ask = (path, query) => get(`/api/board/${path}`, { ...subject(), ...query });

function turn(sort) {
  const mine = ++turns[sort];
  return () => mine === turns[sort];
}

function tell(text, tone = "good", notes = []) {
  const lines = [element("p", {}, text), notes.length > 0 && element("small", {}, notes.join(" · "))];
  byId("outcome").replaceChildren(...(text ? [element("div", { class: `notice ${tone}` }, ...lines)] : []));
  byId("side").scrollTop = 0;
}

// Shows whatever goes wrong in the work.
function guarded(work) {
  return (...values) => work(...values).catch((error) => tell(error.message, "bad"));
}

function fillPanel(nodes, { focus = false } = {}) {
  const hadFocus = byId("panel").contains(document.activeElement);
  byId("panel").replaceChildren(...nodes.filter(Boolean));
  byId("side").classList.toggle("holding", Boolean(held));
  if (focus || hadFocus) byId("panel").querySelector("h2").focus({ preventScroll: true });
}

function hint(place) {
  const resting = grid.isOffering ? `${held} is in hand. Choose its place.` : "";
  byId("hint").textContent = place ? `${[place.time, place.room].filter(Boolean).join(" in ")}: ${GRADES[place.grade][1]}. ${place.why}.` : resting;
}

function noteHand() {
  grid.hold(held);
  byId("legend").replaceChildren(...legend(grid.isOffering));
  hint();
  history.replaceState(null, "", act.addressOf(view));
}

// Drawing

async function refresh() {
  const isLatest = turn("sheet");
  const answer = await ask("sheet", { ...view, class: held });
  if (!isLatest()) return;
  const { status, sheet } = answer;
  const hadFocus = grid.root.contains(document.activeElement);
  const isFirst = !shown;
  shown = answer;
  view = { [sheet.kind]: sheet.code, building: sheet.building };
  byId("title").textContent = sheet.title;
  byId("about").textContent = sheet.about;
  grid.draw(sheet.tracks, sheet.blocks);
  if (isFirst) grid.rewind();
  if (hadFocus) grid.root.focus();
  drawPicker();
  if (draft) drawStatus(status);
  if (held) await pick(held);
  else release();
}

function drawPicker() {
  if (!choices || !shown) return;
  const { kind, code, building } = shown.sheet;
  const label = ([code, name]) => (kind === "day" || kind === "professor" ? name || code : [...new Set([code, name])].filter(Boolean).join(" · "));
  if (picker.code.dataset.kind !== kind) {
    const options = Object.entries(choices[kind]).map((each) => new Option(label(each), each[0]));
    if (kind === "professor") options.sort((a, b) => a.text.localeCompare(b.text));
    picker.code.replaceChildren(...options);
  }
  picker.kind.value = picker.code.dataset.kind = kind;
  picker.code.value = code;
  picker.building.value = building;
  picker.building.hidden = kind !== "day";
}

function drawStatus(status) {
  draft.status = status;
  Object.assign(byId("undo"), { disabled: !status.edit_count, title: status.recent[0]?.text ?? "" });
  Object.assign(byId("redo"), { disabled: !status.redo, title: status.redo });
  byId("save").disabled = !status.edit_count || Boolean(status.behind);
  byId("behind").hidden = !status.behind;
  const advice = status.edit_count ? "Carry the draft over to save it. You will see any edit that no longer applies." : "";
  const carry = button(status.edit_count ? "Carry it over" : "Bring the board up to date", () => change("carry"));
  byId("behind").replaceChildren(element("p", {}, `${status.behind} ${advice}`), carry);
}

// The class in hand

async function pick(name) {
  const [isLatest, hasPanel] = [turn("pick"), turn("panel")];
  held = name;
  card = null;
  grid.withdraw();
  noteHand();
  try {
    const [found, graded] = await Promise.all([ask("class", { class: name }), mayEdit && ask("places", { ...view, class: name })]);
    if (!isLatest()) return;
    [card, held] = [found, found.name];
    if (graded) grid.offer(graded.places.map((place) => ({ ...place, count: place.clashing })), graded.unsuitable, graded.tracks);
  } catch (error) {
    if (isLatest()) release();
    throw error;
  }
  noteHand();
  // On a narrow screen the panel is about to cover the foot of the window.
  if (matchMedia("(max-width: 62rem)").matches && !input.isDragging) grid.root.scrollIntoView();
  input.reveal(held);
  if (hasPanel()) fillPanel(classCard(card, mayEdit, act));
}

function release() {
  turn("pick");
  turn("panel");
  [held, card] = ["", null];
  grid.withdraw();
  noteHand();
  fillPanel(overview(shown, term, mayEdit, act));
}

async function tryPlace({ time, room }) {
  const [isLatest, query] = [turn("panel"), { class: held, time, room }];
  const trial = await ask("trial", query);
  if (!isLatest()) return;
  if (!trial.moves.length) throw new Error("That is where it is already.");
  tell("");
  fillPanel(trialView(card, trial, null, act), { focus: true });
  if (!trial.conflicts.length) return;
  const chains = await ask("chains", { ...query, time: trial.moves[0].time });
  if (isLatest()) fillPanel(trialView(card, trial, chains, act));
}

// Changes

// Sends a change, and shows the board as it then is. It throws what the server refuses.
async function commit(action, order, { keepHeld = false } = {}) {
  if (root.ariaBusy === "true") return;
  root.ariaBusy = "true";
  const name = held;
  try {
    const { message, notes, dropped } = await draft.send(action, order);
    if (!keepHeld) held = "";
    await refresh();
    if (name) input.reveal(name, { focus: true });
    tell(message, dropped ? "bad" : "good", action === "carry" ? [] : notes);
  } catch (error) {
    if (error.status === CHANGED) await refresh();
    throw error;
  } finally {
    root.ariaBusy = "false";
  }
}

const change = guarded(commit);

const act = {
  addressOf: (wanted) => address("/board", { ...subject(), ...wanted, class: held }),
  show: guarded(async (wanted) => {
    view = wanted;
    await refresh();
    if (!held) grid.rewind();
  }),
  pick: guarded(async (name) => {
    tell("");
    await pick(name);
    if (!grid.root.contains(document.activeElement)) input.reveal(held, { focus: true });
  }),
  release() {
    const name = held;
    release();
    input.reveal(name, { focus: true });
  },
  back() {
    turn("panel");
    fillPanel(classCard(card, mayEdit, act));
    input.reveal(held, { focus: true });
  },
  drop: guarded((place) => (["taken", "refused"].includes(place.grade) ? tryPlace(place) : act.move([{ ...place, name: held }]))),
  refuse: guarded(async (room) => {
    if (!card.time) throw new Error(`${room} does not suit it. To put it there all the same, use “Move to…”.`);
    await tryPlace({ time: card.time, room });
  }),
  async move(moves, force = false) {
    await change("move", { moves: moves.map(({ name, time, room }) => ({ class: name, time, room })), force });
  },
  accept: () => act.move([{ name: held }], true),
  pin: () => change("pin", { class: held, pinned: !card.may_unpin }, { keepHeld: true }),
  suggest: guarded(async () => {
    const isLatest = turn("panel");
    fillPanel(suggestionsView(card, null, act), { focus: true });
    const chains = await ask("chains", { class: held });
    if (isLatest()) fillPanel(suggestionsView(card, chains, act));
  }),
  askPlace() {
    const { time, room } = openDialog("move-to");
    [time.value, room.value] = [card.time, ""];
    time.select();
  },
  askDate() {
    if (!card.dates.length) return;
    const { on } = openDialog("one-date");
    on.replaceChildren(...card.dates.map((each) => new Option([each.label, each.change].filter(Boolean).join(": "), each.on)));
    on.form.dispatchEvent(new Event("input"));
  },
};

const input = new GridInput(grid, { pick: act.pick, point: hint, drop: act.drop, refuse: act.refuse, release: act.release }, { mayDrag: mayEdit });

// Dialogs

function openDialog(id) {
  const form = byId(id).querySelector("form");
  form.reset();
  byId(id).showModal();
  return form.elements;
}

// A refusal stays in the dialog. One that can be forced shows the button for that, until a field changes.
function onSubmit(id, work) {
  const form = byId(id).querySelector("form");
  const [error, force] = [form.querySelector(".error"), form.elements.force];
  for (const type of ["input", "reset"]) {
    form.addEventListener(type, () => {
      error.hidden = force.hidden = true;
    });
  }
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    try {
      await work(Object.fromEntries(new FormData(form, event.submitter)));
      byId(id).close();
      byId("panel").querySelector("h2").focus();
    } catch (refusal) {
      Object.assign(error, { textContent: refusal.message, hidden: false });
      force.hidden = refusal.status !== REFUSED;
    }
  });
  return form;
}

function listenToEditor() {
  onSubmit("new-draft", async (values) => {
    const { message } = await draft.create(values.draft);
    await refresh();
    tell(message);
  });
  onSubmit("move-to", tryPlace);
  const dates = onSubmit("one-date", (values) => commit("date", { class: held, ...values }, { keepHeld: true }));
  dates.addEventListener("input", () => {
    const fields = dates.querySelector("fieldset");
    fields.hidden = fields.disabled = dates.elements.action.value !== "move";
  });
  for (const action of ["undo", "redo", "save"]) byId(action).addEventListener("click", () => change(action));
  byId("draft").addEventListener("change", () => {
    draft.choose(byId("draft").value);
    tell("");
    act.show(view);
  });
  setInterval(() => lookForNews().catch(() => {}), POLL_MILLISECONDS);
}

// What others do to the draft shows without a reload. With a class in hand it waits, and a drop is then refused.
async function lookForNews() {
  const isIdle = () => shown && !document.hidden && !held && root.ariaBusy !== "true";
  if (!isIdle()) return;
  const { number, version, behind } = await ask("status");
  const seen = draft.status;
  if (isIdle() && (number > seen.number || version !== seen.version || behind !== seen.behind)) await refresh();
}

document.addEventListener("keydown", (event) => {
  if (event.target.closest("dialog, input, select") || event.altKey) return;
  const key = event.key.toLowerCase();
  const press = (id) => () => byId(id).click();
  const withControl = { z: press(event.shiftKey ? "redo" : "undo"), y: press("redo") };
  const inHand = card && root.contains(event.target) ? { p: act.pin, s: act.suggest, m: act.askPlace, d: act.askDate } : {};
  const action = key === "escape" ? held && act.release : mayEdit && (event.ctrlKey || event.metaKey ? withControl : inHand)[key];
  if (!action) return;
  event.preventDefault();
  action();
});

async function changeView(event) {
  const kind = picker.kind.value;
  if (event.target !== picker.kind) return act.show({ [kind]: picker.code.value, building: kind === "day" ? picker.building.value : "" });
  // A board that has just opened may still be waiting for either.
  const [inHand, all] = await Promise.all([card ?? (held && ask("class", { class: held })), choices ?? ask("choices")]);
  // With a class in hand, the new view is the one that has it.
  const own = inHand && { room: inHand.room, professor: Object.keys(inHand.professors)[0], department: inHand.department, day: inHand.time[0] }[kind];
  const building = kind === "day" && inHand ? Object.keys(all.building).find((code) => inHand.room.startsWith(`${code}/`)) : "";
  act.show({ [kind]: own || Object.keys(all[kind])[0], building });
}

byId("view").addEventListener("change", guarded(changeView));

async function start() {
  if (mayEdit) listenToEditor();
  let trouble;
  try {
    await refresh();
  } catch (error) {
    // The address may name what is no longer there.
    trouble = error;
    if (!shown) {
      [view, held] = [{}, ""];
      await ask("status").catch(() => draft?.choose(""));
      await refresh();
    }
  }
  // A draft with nothing in it has no reason to stay behind.
  if (draft?.name && !draft.status.edit_count && !draft.status.redo && draft.status.version < Number(latest)) {
    await draft.send("carry");
    await refresh();
  }
  if (held) input.reveal(held, { focus: true });
  choices = await ask("choices");
  for (const option of picker.kind.options) option.hidden = option.disabled = !Object.keys(choices[option.value]).length;
  const buildings = Object.entries(choices.building).map(([code, name]) => new Option(name || code, code));
  picker.building.replaceChildren(new Option("All buildings", ""), ...buildings);
  byId("rooms")?.replaceChildren(...Object.entries(choices.room).map(([code, seats]) => new Option(seats, code)));
  drawPicker();
  if (trouble) throw trouble;
}

guarded(start)();
