// Draws dates against periods, with the exams in each. grid_input.js works it as it does a Grid.
//
// period  {period, day, start, hours, is_gone}
// block   {period, name, label, text, seats, hue, marks}
// place   {period, grade, title, note, share}   share is how poor it is beside the poorest, from 0 to 1

import { element } from "./api.js";
import { counted } from "./board_panel.js";
import { GRADES, MARKS } from "./grid.js";

// Until it is opened, a period shows as many exams as let all periods fit the window, and at least this many.
const FEWEST = 3;
// Of a day's heading, of an exam, and of a period's own two lines.
const [HEAD_PIXELS, EXAM_PIXELS, PERIOD_PIXELS] = [28, 25, 48];

export class PeriodGrid {
  // Under each day: its blocks and places from morning to night, each with its node.
  tracks = new Map();
  held = "";
  isOffering = false;
  isAcross = false;
  #cells = new Map();
  #opened = new Set();
  #few = 0;

  constructor(root) {
    this.root = root;
    root.classList.add("grid-scroll");
  }

  get blocks() {
    return [...this.tracks.values()].flatMap((track) => track.blocks);
  }

  // The exam named `first` is shown whatever its turn.
  draw(periods, blocks, first = "") {
    const own = Map.groupBy(blocks, (block) => block.period);
    const starts = [...new Set(periods.map((each) => each.start))].sort((a, b) => a - b);
    this.#few ||= Math.max(FEWEST, Math.floor(((this.root.clientHeight - HEAD_PIXELS) / starts.length - PERIOD_PIXELS) / EXAM_PIXELS));
    const grid = element("div", { class: "period-grid" });
    grid.style.setProperty("--periods", starts.length);
    [this.tracks, this.#cells, this.isOffering] = [new Map(), new Map(), false];
    for (const [day, those] of Map.groupBy(periods, (each) => each.day)) {
      const column = element("div", { class: "period-day", role: "group", "aria-label": day }, element("b", {}, day));
      this.tracks.set(day, { blocks: [], places: [] });
      for (const period of those) {
        const all = own.get(period.period) ?? [];
        const shown = this.#opened.has(period.period) ? all : few(all, this.#few, first);
        const cell = this.#cell(period, all, shown, () => this.draw(periods, blocks, first));
        cell.style.gridRow = starts.indexOf(period.start) + 2;
        column.append(cell);
      }
      grid.append(column);
    }
    this.root.replaceChildren(grid);
    this.hold(this.held);
  }

  hold(name) {
    this.held = name;
    for (const { item, node } of this.blocks) node.ariaPressed = item.name === name;
  }

  offer(places) {
    this.withdraw();
    for (const item of places) {
      const { period, cell } = this.#cells.get(item.period) ?? {};
      if (!cell) continue;
      const title = element("b", {}, `${GRADES[item.grade][0]} ${item.title}`);
      const node = element("div", { class: `grid-place ${item.grade}`, "aria-hidden": "true" }, title, element("span", {}, item.note));
      node.style.setProperty("--poorness", item.share);
      cell.append(node);
      this.tracks.get(period.day).places.push({ item, node, key: period.day, start: period.start });
    }
    this.isOffering = true;
    this.root.firstChild.classList.add("choosing");
  }

  withdraw() {
    for (const track of this.tracks.values()) for (const { node } of track.places.splice(0)) node.remove();
    this.isOffering = false;
    this.root.firstChild?.classList.remove("choosing");
  }

  outline(place) {
    for (const track of this.tracks.values()) for (const { item, node } of track.places) node.classList.toggle("pointed", item === place);
  }

  #cell(period, all, shown, redraw) {
    const entries = shown.map((item, index) => ({ item, node: blockNode(item), key: period.day, start: period.start + index / shown.length }));
    this.tracks.get(period.day).blocks.push(...entries);
    const head = element("p", {}, period.hours, period.is_gone && element("b", {}, " removed"));
    const cell = element("div", { class: "grid-line period-cell", role: "group", "aria-label": `${period.day}, ${period.hours}` }, head, ...entries.map((each) => each.node));
    if (all.length > this.#few) {
      const more = element("button", { class: "period-more", type: "button" }, all.length > shown.length ? `All ${counted(all.length, "exam")}` : "Show fewer");
      more.addEventListener("click", (event) => {
        event.stopPropagation();
        if (!this.#opened.delete(period.period)) this.#opened.add(period.period);
        redraw();
        this.#cells.get(period.period).cell.querySelector(".period-more").focus({ preventScroll: this.#opened.has(period.period) });
      });
      cell.append(more);
    }
    this.#cells.set(period.period, { period, cell });
    return cell;
  }
}

function few(blocks, most, first) {
  const shown = blocks.slice(0, most);
  const wanted = blocks.find((each) => each.name === first);
  return wanted && !shown.includes(wanted) ? [wanted, ...shown.slice(0, -1)] : shown;
}

function blockNode({ label, text, seats, hue, marks }) {
  const words = [text, ...marks.map((mark) => MARKS[mark])].join(", ");
  const signs = marks.map((mark) => element("i", { class: `grid-mark ${mark}` }));
  const attributes = { class: `grid-block hue${hue} ${marks.join(" ")}`, tabindex: -1, title: words, "aria-label": words };
  return element("button", attributes, element("b", {}, label), ...signs, element("small", {}, String(seats)));
}
