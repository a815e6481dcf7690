// The board of exams: it joins a grid of periods and the side panel to the API.

import { address, element, get, post } from "./api.js";
import { counted } from "./board_panel.js";
import { examCard, overview, refusal } from "./exam_panel.js";
import { GRADES, legend } from "./grid.js";
import { GridInput } from "./grid_input.js";
import { PeriodGrid } from "./period_grid.js";

const POLL_MILLISECONDS = 8000;
const CHANGED = 409;
const REFUSED = 422;

const byId = (id) => document.getElementById(id);
const root = byId("board");
const { term, version } = root.dataset;
const mayEdit = "mayEdit" in root.dataset;
const grid = new PeriodGrid(byId("grid"));

let sheet = null;
let held = null;
let here = null;
// Counts the exams picked up, so that the answer about an earlier one is dropped.
let picks = 0;
// Each step is the change that undoes or redoes one, as [action, order].
let steps = { undo: [], redo: [] };

function tell(text, tone = "good") {
  byId("outcome").replaceChildren(...(text ? [element("div", { class: `notice ${tone}` }, text)] : []));
  byId("side").scrollTop = 0;
}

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
  const resting = grid.isOffering ? `${held.name} is in hand. Choose its period.` : held && mayEdit ? "Trying each period…" : "";
  const where = place && [place.period, place.rooms.join(", ")].filter(Boolean).join(" in ");
  byId("hint").textContent = place ? `${where}: ${GRADES[place.grade][1]}. ${place.why}.` : resting;
}

function noteHand() {
  grid.hold(held?.name ?? "");
  const keys = legend(grid.isOffering).filter((each) => each.querySelector(".conflict, .pinned, .grid-sample:not(.taken)"));
  byId("legend").replaceChildren(...keys);
  hint();
  history.replaceState(null, "", address("/finals/board", { term, version, exam: held?.name }));
}

// Drawing

function draw(first) {
  const words = byId("words").value.toLowerCase().split(/\s+/).filter(Boolean);
  const blocks = sheet.exams.map((exam) => {
    const text = [exam.name, exam.title, counted(exam.seats, "seat"), ...exam.rooms, ...exam.professors].filter(Boolean).join(", ");
    return { ...exam, label: exam.name, text };
  });
  const found = blocks.filter((each) => each.name === first || words.every((word) => each.text.toLowerCase().includes(word)));
  const hadFocus = grid.root.contains(document.activeElement);
  byId("found").textContent = words.length ? `${counted(found.length, "exam")} found` : "";
  grid.draw(sheet.periods, found, first);
  if (hadFocus) grid.root.focus({ preventScroll: true });
}

// `own` is the version that this board has just stored. Undoing must never take back another's unseen.
async function refresh(first, own = sheet?.version) {
  sheet = await get("/api/finals/board/sheet", { term, version });
  if (sheet.version !== own) steps = { undo: [], redo: [] };
  byId("about").textContent = sheet.about;
  if (mayEdit) {
    byId("undo").disabled = !stepOf("undo");
    byId("redo").disabled = !stepOf("redo");
  }
  draw(first);
  release();
}

// The exam in hand

async function pick(name) {
  const mine = ++picks;
  [held, here] = [sheet.exams.find((exam) => exam.name === name), null];
  if (!held) {
    release();
    throw new Error(`Exam version ${sheet.version} has no exam ${name}.`);
  }
  grid.withdraw();
  if (!grid.blocks.some((each) => each.item.name === name)) draw(name);
  noteHand();
  fillPanel(examCard(held, here, mayEdit, act));
  if (!input.isDragging) input.reveal(name, { focus: true });
  if (!mayEdit) return;
  const places = await get("/api/finals/board/periods", { term, version: sheet.version, exam: name }).catch((error) => {
    if (mine === picks) release();
    throw error;
  });
  if (mine !== picks) return;
  here = places.find((place) => place.grade === "here");
  grid.offer(inBrief(places));
  noteHand();
  if (here?.blocked_by.length || Object.keys(here?.clashes ?? {}).length) fillPanel(examCard(held, here, mayEdit, act));
  // On a narrow screen the panel covers the foot of the window.
  if (matchMedia("(max-width: 62rem)").matches && !input.isDragging) grid.root.scrollIntoView();
}

// A period has room only for figures. The hint names the exams.
function inBrief(places) {
  const clashing = (place) => Object.values(place.clashes).reduce((sum, count) => sum + count, 0);
  const most = Math.max(1, ...places.filter((place) => place.grade === "poor").map(clashing));
  return places.map((place) => {
    const count = clashing(place);
    const clashes = `${count || "No"} ${count > 1 ? "clashes" : "clash"}`;
    const figures = [place.grade !== "poor" && clashes, place.three_in_a_day && `${place.three_in_a_day} with three in a day`];
    const note = place.blocked_by.length ? place.why : figures.filter(Boolean).join("\n");
    return { ...place, title: place.grade === "poor" ? clashes : GRADES[place.grade][1], note, share: Math.sqrt(count / most) };
  });
}

function release() {
  picks++;
  held = null;
  grid.withdraw();
  noteHand();
  fillPanel(overview(sheet, mayEdit, act));
}

// Changes

// After a reload, one's own last move can still be undone.
function stepOf(kind) {
  return steps[kind].at(-1) ?? (kind === "undo" && sheet.undo ? ["revert", { version: sheet.undo }] : null);
}

// Sends a change, and shows the board as it then is. `note` is given the change that would take it back.
async function commit([action, order], note) {
  if (root.ariaBusy === "true") return;
  root.ariaBusy = "true";
  const name = held?.name;
  try {
    const answer = await post(`/api/finals/${action}`, { term, seen: sheet.version, ...order });
    note(action === "pin" ? [action, { ...order, pinned: !order.pinned }] : ["revert", { version: sheet.version }]);
    await refresh(name, answer.version);
    if (name) input.reveal(name, { focus: true });
    tell(answer.message);
  } catch (error) {
    if (error.status === CHANGED) await refresh(name);
    throw error;
  } finally {
    root.ariaBusy = "false";
  }
}

function edit(action, order) {
  return commit([action, { exam: held.name, ...order }], (back) => {
    steps = { undo: [...steps.undo, back], redo: [] };
  });
}

async function retrace(kind, opposite) {
  await commit(stepOf(kind), (back) => {
    steps[kind].pop();
    steps[opposite].push(back);
  });
}

function refuse(order, reasons, mayForce) {
  tell("");
  fillPanel(refusal(held, order, reasons, mayForce, act), { focus: true });
}

const act = {
  pick: guarded(async (name) => {
    tell("");
    await pick(name);
  }),
  release() {
    const name = held?.name;
    release();
    input.reveal(name, { focus: true });
  },
  back() {
    fillPanel(examCard(held, here, mayEdit, act));
    input.reveal(held.name, { focus: true });
  },
  drop({ period, rooms, grade, blocked_by, may_force }) {
    if (grade === "refused") refuse({ period, rooms }, blocked_by, may_force);
    else act.move({ period, rooms });
  },
  move: guarded((order) =>
    edit("move", order).catch((error) => {
      if (error.status !== REFUSED || !held) throw error;
      refuse(order, error.message.split("\n").slice(1), true);
    }),
  ),
  pin: guarded(() => edit("pin", { pinned: !held.marks.includes("pinned") })),
};

const input = new GridInput(grid, { pick: act.pick, point: hint, drop: act.drop, release: act.release }, { mayDrag: mayEdit });

// What others do shows without a reload. With an exam in hand it waits, and a drop is then refused.
async function lookForNews() {
  const isIdle = () => sheet && !document.hidden && !held && root.ariaBusy !== "true";
  if (!isIdle() || (await get("/api/finals/board", { term })).latest <= sheet.version || !isIdle()) return;
  await refresh();
  tell(`Exam version ${sheet.version} has been stored meanwhile, and the board shows it now.`, "info");
}

document.addEventListener("keydown", (event) => {
  if (event.target.closest("input, select") || event.altKey) return;
  const key = event.key.toLowerCase();
  const press = (id) => () => byId(id).click();
  const withControl = { z: press(event.shiftKey ? "redo" : "undo"), y: press("redo") };
  const inHand = held?.period && root.contains(event.target) ? { p: act.pin } : {};
  const action = key === "escape" ? held && act.release : mayEdit && (event.ctrlKey || event.metaKey ? withControl : inHand)[key];
  if (!action) return;
  event.preventDefault();
  action();
});

byId("words").addEventListener("input", () => {
  if (!sheet) return;
  draw();
  release();
});

if (mayEdit) {
  byId("undo").addEventListener("click", () => guarded(retrace)("undo", "redo"));
  byId("redo").addEventListener("click", () => guarded(retrace)("redo", "undo"));
}
if (!version) setInterval(() => lookForNews().catch(() => {}), POLL_MILLISECONDS);

guarded(async () => {
  const asked = new URLSearchParams(location.search).get("exam");
  await refresh(asked);
  if (asked) await pick(asked);
})();
