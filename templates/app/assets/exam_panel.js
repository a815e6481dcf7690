// What the side panel of the exams' board shows. Each function gives its nodes, and `act` has what their buttons do.

import { element } from "./api.js";
import { button, counted, header, key, section, small } from "./board_panel.js";

const MOST_LISTED = 30;

// With no exam in hand.
export function overview(sheet, mayEdit, act) {
  const choices = (title, exams) => [
    ...section(`${title} (${exams.length})`, exams.slice(0, MOST_LISTED).map((exam) => button([element("b", {}, exam.name), small(exam.title)], () => act.pick(exam.name), "choose")), ""),
    exams.length > MOST_LISTED && small(`and ${exams.length - MOST_LISTED} more`),
  ];
  const help = [
    "Drag it, or click it and then its new period. Each period says what it would do to students.",
    [key("Arrows"), " go from exam to exam, ", key("Enter"), " picks up and puts down, and ", key("Esc"), " lets go."],
    [key("Ctrl+Z"), " undoes, and ", key("Ctrl+Y"), " redoes. With an exam in hand, ", key("P"), " pins."],
  ];
  return [
    header(`Exam version ${sheet.version}`, mayEdit ? "Each move is stored as a version. Nothing is published from here." : "Choose an exam to see its details."),
    ...choices("Unplaced", sheet.exams.filter((exam) => !exam.period)),
    ...choices("With a conflict", sheet.exams.filter((exam) => exam.marks.includes("conflict"))),
    ...section("Moving an exam", mayEdit ? help : []),
  ];
}

// `here` is its present period as graded, once that is known.
export function examCard(exam, here, mayEdit, act) {
  const facts = { Held: exam.period || `Unplaced: ${exam.why}`, Rooms: exam.rooms.join(", "), Seats: String(exam.seats), "Taught by": exam.professors.join("; ") };
  const rows = Object.entries(facts).filter(([, value]) => value);
  const isMovable = mayEdit && exam.period;
  return [
    header(exam.name, exam.title, button(mayEdit ? "Let go" : "Close", act.release)),
    element("dl", { class: "details" }, ...rows.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)])),
    isMovable && element("p", { class: "actions" }, button(exam.marks.includes("pinned") ? "Unpin" : "Pin it here", act.pin)),
    ...section("Hard rules broken", here?.blocked_by ?? [], "reasons"),
    ...clashes(here, act),
    isMovable && roomsForm(exam, act),
  ];
}

// `order` is the move that was refused.
export function refusal(exam, order, reasons, mayForce, act) {
  return [
    header(`${exam.name} can't go there`, [order.period, order.rooms?.join(", ")].filter(Boolean).join(" in "), button("Back", act.back)),
    ...section("Why not", reasons, "reasons"),
    mayForce && element("p", { class: "actions" }, button("Force it", () => act.move({ ...order, force: true }), "button small danger")),
  ];
}

function clashes(place, act) {
  const each = ([name, students]) => button([element("b", {}, name), small(counted(students, "student"))], () => act.pick(name), "choose");
  return section("At once with", Object.entries(place?.clashes ?? {}).map(each), "");
}

function roomsForm(exam, act) {
  const rooms = element("input", { value: exam.rooms.join("; "), required: true });
  const label = element("label", {}, "Other rooms", rooms, small("Such as GYM/1; GYM/2"));
  const form = element("form", { class: "fields" }, label, element("p", { class: "actions" }, element("button", { class: "button small" }, "Change the rooms")));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act.move({ period: exam.period, rooms: rooms.value.split(";").map((name) => name.trim()).filter(Boolean) });
  });
  return form;
}
