// Draws blocks of time on tracks, and the graded places where one may be put. It knows nothing of classes.
//
// track   {key, label, note}                                     a day, or a room
// block   {track, start, end, name, label, note, text, hue, marks}   those of one name are one thing
// place   {tracks, start, end, grade, why, count}                count is shown beside the grade's sign
//
// Times are minutes after midnight. grid_input.js adds the pointer and the keyboard.

import { element } from "./api.js";

// Each grade has a sign and a pattern as well as a colour.
export const GRADES = {
  better: ["★", "Better"],
  good: ["✓", "Good"],
  fair: ["~", "Fair"],
  poor: ["!", "Poor"],
  taken: ["⇄", "Taken"],
  refused: ["×", "Refused"],
  here: ["", "Here now"],
};
export const MARKS = { conflict: "has a conflict", pinned: "pinned", edited: "changed in this draft", dates: "some dates differ" };

const USUAL_HOURS = [8, 18];
// With more tracks or lanes than these, time runs across the page, and not down it.
const MOST_COLUMNS = 7;
const MOST_LANES = 2;
// With more lanes than these, blocks have one line, and shrink to bars while places are on offer.
const MOST_ROOMY_LANES = 3;
// Blocks before so many empty minutes of the morning are out of sight at first.
const LONG_LULL = 120;
const LEAST_HOUR_WIDTH = 78;
const HEAD_WIDTH = 112;

export class Grid {
  // Under each track's key: its line, and its blocks and places in the order of their starts, each with its node.
  tracks = new Map();
  held = "";
  isOffering = false;
  #outlines = [];

  constructor(root, clock) {
    this.root = root;
    this.clock = clock;
    root.classList.add("grid-scroll");
  }

  draw(tracks, blocks) {
    const own = Map.groupBy(blocks, (block) => block.track);
    const laid = tracks.map((track) => inLanes(own.get(track.key) ?? []));
    this.isAcross = tracks.length > MOST_COLUMNS || tracks.some((track) => track.note) || laid.flat().some((each) => each.lanes > MOST_LANES);
    this.axis = element("div", { class: "grid-axis", "aria-hidden": "true" });
    const isDense = !tracks.some((track) => track.note) && laid.flat().some((each) => each.lanes > MOST_ROOMY_LANES);
    this.grid = element("div", { class: `grid ${this.isAcross ? "across" : "down"} ${isDense ? "dense" : ""}` }, this.axis);
    this.tracks = new Map();
    this.isOffering = false;
    tracks.forEach((track, index) => {
      this.#addTrack(track, laid[index]);
    });
    this.hours = USUAL_HOURS;
    this.#cover(blocks);
    const width = Math.max(LEAST_HOUR_WIDTH, (this.root.clientWidth - HEAD_WIDTH) / (this.hours[1] - this.hours[0]));
    if (this.isAcross) this.grid.style.setProperty("--hour", `${Math.floor(width)}px`);
    this.root.replaceChildren(this.grid);
    this.hold(this.held);
  }

  get blocks() {
    return [...this.tracks.values()].flatMap((track) => track.blocks);
  }

  // Scrolls to where the day begins in earnest, past the odd block in the small hours.
  rewind() {
    let hour = USUAL_HOURS[0];
    for (const { start, end } of this.blocks.toSorted((a, b) => b.end - a.end)) {
      if (end > hour * 60 - LONG_LULL) hour = Math.min(hour, Math.floor(start / 60));
    }
    const [first, wanted] = [0, hour - this.hours[0]].map((step) => this.axis.children[step].getBoundingClientRect());
    this.root.scrollTo(wanted.left - first.left, wanted.top - first.top);
  }

  hold(name) {
    this.held = name;
    for (const { item, node } of this.blocks) if (item.name) node.ariaPressed = item.name === name;
  }

  // `closed` says under a track's key why none of it will do. `tracks` are added if they are not there.
  offer(places, closed = {}, tracks = []) {
    this.withdraw();
    for (const track of tracks) if (!this.tracks.has(track.key)) this.#addTrack(track, []);
    this.#cover(places);
    const onTracks = places.flatMap((place) => place.tracks.map((key) => [key, place]));
    for (const [key, pairs] of Map.groupBy(onTracks, ([key]) => key)) {
      const track = this.tracks.get(key);
      if (!track) continue;
      track.places = sideBySide(pairs.map(([, place]) => place)).map((each) => ({ ...each, key, node: placeNode(each) }));
      track.line.prepend(...track.places.map((each) => each.node));
    }
    for (const [key, why] of Object.entries(closed)) {
      this.tracks.get(key)?.line.prepend(element("div", { class: "grid-place refused whole", "aria-hidden": "true" }, element("span", {}, `× ${why}`)));
    }
    this.isOffering = true;
    this.grid.classList.add("offering");
  }

  withdraw() {
    this.outline(null);
    for (const node of this.root.querySelectorAll(".grid-place")) node.remove();
    for (const track of this.tracks.values()) track.places = [];
    this.isOffering = false;
    this.grid?.classList.remove("offering");
  }

  // Shows the whole of a place, on each of its tracks.
  outline(place) {
    for (const node of this.#outlines) node.remove();
    const lines = (place?.tracks ?? []).map((key) => this.tracks.get(key)?.line).filter(Boolean);
    this.#outlines = lines.map((line) => line.appendChild(positioned(element("div", { class: "grid-outline" }), place)));
  }

  #addTrack(track, laid) {
    const blocks = laid.map((each) => ({ ...each, key: track.key, node: blockNode(each) }));
    const line = element("div", { class: "grid-line" }, ...blocks.map((each) => each.node));
    line.style.setProperty("--most-lanes", Math.max(1, ...laid.map((each) => each.lanes)));
    const head = element("div", { class: "grid-head", title: track.label }, labelNode(track.label), element("span", {}, track.note ?? ""));
    this.grid.append(element("div", { class: "grid-track", role: "group", "aria-label": track.label }, head, line));
    this.tracks.set(track.key, { line, blocks, places: [] });
  }

  #cover(items) {
    const first = items.reduce((least, item) => Math.min(least, Math.floor(item.start / 60)), this.hours[0]);
    const last = items.reduce((most, item) => Math.max(most, Math.ceil(item.end / 60)), this.hours[1]);
    this.hours = [first, last];
    this.grid.style.setProperty("--first", first * 60);
    this.grid.style.setProperty("--hours", last - first);
    this.axis.replaceChildren(...Array.from({ length: last - first }, (_, step) => element("span", {}, this.#hour(first + step))));
  }

  #hour(hour) {
    return this.clock === 24 ? `${hour % 24}:00` : `${hour % 12 || 12} ${hour % 24 < 12 ? "am" : "pm"}`;
  }
}

// The key to the grades, or else to the marks.
export function legend(isOffering) {
  if (!isOffering) return Object.entries(MARKS).map(([mark, text]) => element("li", {}, element("i", { class: `grid-mark ${mark}` }), text));
  const grades = Object.entries(GRADES).filter(([, [sign]]) => sign);
  return grades.map(([grade, [sign, text]]) => element("li", {}, element("i", { class: `grid-sample ${grade}`, "aria-hidden": "true" }, sign), text));
}

// Gives blocks that overlap lanes of their own.
function inLanes(blocks) {
  const laid = [];
  let group = [];
  let ends = [];
  for (const item of blocks.toSorted((a, b) => a.start - b.start)) {
    if (ends.every((end) => end <= item.start)) [group, ends] = [[], []];
    const free = ends.findIndex((end) => end <= item.start);
    const lane = free < 0 ? ends.length : free;
    ends[lane] = item.end;
    group.push({ item, start: item.start, end: item.end, lane });
    laid.push(group.at(-1));
    for (const each of group) each.lanes = ends.length;
  }
  return laid;
}

// Cuts each place short where the next begins, and gives those that begin together a lane each.
function sideBySide(places) {
  const groups = [...Map.groupBy(places, (place) => place.start)].sort(([a], [b]) => a - b);
  return groups.flatMap(([start, group], index) =>
    group.map((item, lane) => ({ item, start, end: Math.min(item.end, groups[index + 1]?.[0] ?? item.end), lane, lanes: group.length })),
  );
}

function positioned(node, { start, end, lane = 0, lanes = 1 }) {
  node.style.cssText = `--start:${start};--end:${end};--lane:${lane};--lanes:${lanes}`;
  return node;
}

// A long label is cut short before its last slash, since what follows tells it from its neighbours.
function labelNode(label) {
  const cut = Math.max(0, label.lastIndexOf("/"));
  return element("b", {}, ...[label.slice(0, cut), label.slice(cut)].filter(Boolean).map((part) => element("bdi", {}, part)));
}

function blockNode(laid) {
  const { name, label, note, text, hue, marks } = laid.item;
  const words = [text, ...marks.map((mark) => MARKS[mark])].join(", ");
  const kind = name ? { class: `grid-block hue${hue} ${marks.join(" ")}`, tabindex: -1 } : { class: "grid-block hue-booking", role: "img" };
  const signs = marks.length > 0 && element("span", { class: "grid-marks" }, ...marks.map((mark) => element("i", { class: `grid-mark ${mark}` })));
  const parts = [element("b", {}, label), element("span", {}, note), signs];
  return positioned(element(name ? "button" : "div", { ...kind, title: words, "aria-label": words }, ...parts), laid);
}

function placeNode(laid) {
  const { grade, count } = laid.item;
  const sign = element("span", {}, GRADES[grade][0] + (count && (grade === "fair" || grade === "poor") ? count : ""));
  return positioned(element("div", { class: `grid-place ${grade}`, "aria-hidden": "true" }, sign), laid);
}
