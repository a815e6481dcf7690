// What the board's side panel shows. Each function gives its nodes, and `act` has what their buttons do.

import { address, element } from "./api.js";

export const list = (kind, items) => element("ul", { class: kind }, ...items.map((item) => element("li", {}, ...[item].flat())));
export const small = (...text) => element("small", {}, ...text);
export const key = (name) => element("kbd", {}, name);
export const section = (title, items, kind = "rows") => (items.length ? [element("h3", {}, title), list(kind, items)] : []);
const where = (time, room) => [time, room].filter(Boolean).join(" in ");

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export function button(label, action, kind = "button small") {
  const made = element("button", { class: kind, type: "button" }, ...[label].flat());
  made.addEventListener("click", action);
  return made;
}

export function header(title, note, closer) {
  return element("header", {}, element("div", {}, element("h2", { tabindex: -1 }, title), small(note)), closer);
}

// With no class in hand.
export function overview({ status, sheet }, term, mayEdit, act) {
  const unplaced = sheet.unplaced.map(([name, title]) => button([element("b", {}, name), small(title)], () => act.pick(name), "choose"));
  const more = sheet.unplaced_count - unplaced.length;
  const waiting = [...section(`Unplaced (${sheet.unplaced_count})`, unplaced, ""), more > 0 && small(`and ${more} more`)];
  if (!mayEdit) return [header(`Version ${status.version}`, "Choose a class to see its details."), ...waiting];
  const when = (edit) => new Date(edit.made_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const edits = status.recent.map((edit) => [edit.text, small(`${edit.author}, ${when(edit)}`)]);
  return [
    status.draft
      ? header(status.draft, `${counted(status.edit_count, "unsaved edit")} to version ${status.version}`)
      : header(`Version ${status.version}`, "Your first move starts a draft. Nothing is published from here."),
    ...section("No longer applies", status.lost, "reasons"),
    ...section("Latest edits", edits),
    status.number > 0 && element("p", { class: "actions" }, element("a", { href: address("/drafts/log", { term, draft: status.draft }) }, "The whole log")),
    ...waiting,
    ...section("Moving a class", [
      "Drag it, or click it and then its new place. Every place is marked by how good it is.",
      [key("Arrows"), " go from class to class, ", key("Enter"), " picks up and puts down, and ", key("Esc"), " lets go."],
      [key("Ctrl+Z"), " undoes, and ", key("Ctrl+Y"), " redoes. With a class in hand, ", key("P"), " pins, ", key("S"), " suggests, ", key("M"), " moves and ", key("D"), " changes one date."],
    ]),
  ];
}

export function classCard(card, mayEdit, act) {
  const link = (kind, code, label = code) => {
    const made = element("a", { href: act.addressOf({ [kind]: code }) }, label);
    made.addEventListener("click", (event) => {
      event.preventDefault();
      act.show({ [kind]: code });
    });
    return made;
  };
  const facts = {
    Meets: [card.time || "Unplaced"],
    Room: [card.room && link("room", card.room)],
    "Taught by": Object.entries(card.professors).map(([code, name]) => link("professor", code, name)),
    Department: [card.department && link("department", card.department)],
    Needs: [card.size],
    Dates: [card.span],
    "Held with": [card.held_with.join(", ")],
    "Pinned to": [card.pin],
  };
  const rows = Object.entries(facts).filter(([, values]) => values[0]);
  const changed = card.dates.filter((each) => each.change).map((each) => `${each.label}: ${each.change}`);
  return [
    header(card.name, card.title, button(mayEdit ? "Let go" : "Close", act.release)),
    element("dl", { class: "details" }, ...rows.flatMap(([name, values]) => [element("dt", {}, name), element("dd", {}, ...values)])),
    mayEdit &&
      element(
        "p",
        { class: "actions" },
        button("Suggest places", act.suggest),
        button("Move to…", act.askPlace),
        card.time && button(card.may_unpin ? "Unpin" : "Pin", act.pin),
        card.dates.length > 0 && button("One date only…", act.askDate),
        card.has_unaccepted && button("Accept its conflicts", act.accept, "button small danger"),
      ),
    ...section("Conflicts", card.conflicts, "reasons"),
    ...section("Dates that differ", changed),
  ];
}

// A move that has been tried and not made. `chains` is missing while they are being looked for.
export function trialView(card, trial, chains, act) {
  const [move] = trial.moves;
  const isFree = !trial.conflicts.length;
  const displaced = Object.entries(trial.displaced).map(([name, place]) => [element("b", {}, name), small(place)]);
  const make = isFree ? button("Move it", () => act.move(trial.moves), "button primary") : button("Force it", () => act.move(trial.moves, true), "button small danger");
  return [
    header(isFree ? "This place is free" : displaced.length ? "This place is taken" : "This place is refused", `${card.name} to ${where(move.time, move.room)}`, button("Back", act.back)),
    ...section("Why", trial.conflicts, "reasons"),
    ...section("In the way", displaced),
    ...(isFree ? [] : chainList("Ways to make it work", chains, act)),
    element("h3", {}, isFree ? "What it would do" : "Or move it all the same"),
    trial.may_force ? effects(trial, isFree ? undefined : "What is listed under Why stays, as accepted.") : small("A pin cannot be forced. Unpin the class first."),
    trial.may_force && element("p", { class: "actions" }, make),
  ];
}

export function suggestionsView(card, chains, act) {
  return [header("Suggestions", `${card.name}, ${where(card.time, card.room) || "unplaced"}`, button("Back", act.back)), ...chainList("Best first", chains, act)];
}

function chainList(title, chains, act) {
  const heading = element("h3", {}, title);
  if (!chains) return [heading, small("Looking…")];
  if (!chains.length) return [heading, small("None was found, even by moving one or two other classes.")];
  const line = (move, index) => element("span", {}, index ? "then " : "", element("b", {}, move.name), ` to ${where(move.time, move.room)}`);
  const items = chains.map((chain) => element("li", {}, button([...chain.moves.map(line), effects(chain)], () => act.move(chain.moves), "choose")));
  return [heading, element("ol", { id: "chains" }, ...items)];
}

function effects({ effects: [first, ...rest], dropped }, otherwise = "Nothing else changes.") {
  if (!first) return small(otherwise);
  return small(element("span", { class: dropped ? "grave" : false }, first[0].toUpperCase() + first.slice(1)), ...rest.map((text) => ` · ${text}`));
}
