// Lets a Grid be worked by dragging, by two clicks or taps, and by the keyboard.
//
// pick(name)     a block was chosen; answer with grid.offer() if it may be moved
// point(place)   the pointer or the arrow keys are on a place, or on none
// drop(place)    the held block was put there
// refuse(key)    it was put on a track of which no part will do
// release()      it was put down again

import { element } from "./api.js";

const DRAG_PIXELS = 6;
const ARROWS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };

export class GridInput {
  #grid;
  #on;
  // The place that is pointed at, as one of the grid's entries.
  #cursor = null;
  #drag = null;
  #hasDragged = false;

  constructor(grid, handlers, { mayDrag }) {
    this.#grid = grid;
    this.#on = handlers;
    const { root } = grid;
    Object.assign(root, { tabIndex: 0, role: "application", ariaRoleDescription: "timetable" });
    root.ariaLabel = "Arrow keys move, Enter picks up and puts down, and Escape lets go";
    root.addEventListener("click", (event) => this.#click(event));
    root.addEventListener("keydown", (event) => this.#key(event));
    root.addEventListener("pointerdown", (event) => mayDrag && this.#press(event));
    document.addEventListener("pointermove", (event) => this.#slide(event));
    document.addEventListener("pointerup", (event) => this.#letGo(event));
    document.addEventListener("pointercancel", () => this.#endDrag());
  }

  get isDragging() {
    return Boolean(this.#drag?.ghost);
  }

  // Brings the block into sight, and with `focus` gives it the keyboard. Without such a block, the grid has it.
  reveal(name, { focus = false } = {}) {
    const node = this.#grid.blocks.find((each) => each.item.name === name)?.node;
    if (!this.isDragging) node?.scrollIntoView({ block: "nearest", inline: "nearest" });
    if (focus) (node ?? this.#grid.root).focus({ preventScroll: true });
  }

  #entries(kind) {
    return [...this.#grid.tracks.values()].map((track) => track[kind].filter((each) => kind === "places" || each.item.name)).filter((row) => row.length);
  }

  #entryOf(kind, target) {
    const node = target?.closest(kind === "places" ? ".grid-place" : ".grid-block");
    return node ? this.#entries(kind).flat().find((each) => each.node === node) : undefined;
  }

  #refusedTrack(target) {
    const line = target?.closest(".grid-place.whole")?.parentNode;
    return line && [...this.#grid.tracks].find(([, track]) => track.line === line)[0];
  }

  #point(entry) {
    if (entry === this.#cursor) return;
    this.#cursor = entry;
    this.#grid.outline(entry?.item);
    this.#on.point(entry?.item);
  }

  #drop(entry) {
    if (entry.item.grade === "here") this.#on.release();
    else this.#on.drop(entry.item);
  }

  #click(event) {
    // The second half of a double click would drop the block on whatever has just appeared under it.
    if (this.#hasDragged || event.detail > 1) return;
    const place = this.#entryOf("places", event.target);
    const block = this.#entryOf("blocks", event.target);
    const refused = this.#refusedTrack(event.target);
    if (refused) {
      this.#on.refuse(refused);
    } else if (place) {
      this.#point(place);
      this.#drop(place);
    } else if (block && block.item.name !== this.#grid.held) {
      this.#on.pick(block.item.name);
    } else if (this.#grid.held && !this.#grid.isOffering && event.target.closest(".grid-line")) {
      // While places are on offer, a click between two is a near miss.
      this.#on.release();
    }
  }

  #key(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const kind = this.#grid.isOffering ? "places" : "blocks";
    const rows = this.#entries(kind);
    const block = this.#entryOf("blocks", event.target);
    const cursor = this.#cursor?.node.isConnected ? this.#cursor : undefined;
    if (event.key in ARROWS && rows.length) {
      const [x, y] = ARROWS[event.key];
      const here = rows.flat().filter((each) => each.item.grade === "here");
      const from = kind === "blocks" ? block : (cursor ?? here.find((each) => each.key === block?.key) ?? here[0]);
      const next = from ? neighbour(rows, from, ...(this.#grid.isAcross ? [x, y] : [y, x])) : rows[0][0];
      next.node.scrollIntoView({ block: "nearest", inline: "nearest" });
      if (kind === "places") this.#point(next);
      else next.node.focus({ preventScroll: true });
    } else if ((event.key === "Enter" || event.key === " ") && kind === "places" && cursor) {
      this.#drop(cursor);
    } else {
      return;
    }
    event.preventDefault();
  }

  // A finger scrolls, so it moves a block by two taps.
  #press(event) {
    if (event.button !== 0 || event.pointerType === "touch") return;
    const isHeld = this.#entryOf("places", event.target)?.item.grade === "here";
    const block = isHeld ? this.#grid.blocks.find((each) => each.item.name === this.#grid.held) : this.#entryOf("blocks", event.target);
    if (block) this.#drag = { block: block.item, x: event.clientX, y: event.clientY };
  }

  #slide(event) {
    const drag = this.#drag;
    if (drag && !drag.ghost && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) > DRAG_PIXELS) {
      drag.ghost = document.body.appendChild(element("div", { class: "grid-ghost", "aria-hidden": "true" }, drag.block.label));
      if (drag.block.name !== this.#grid.held) this.#on.pick(drag.block.name);
    }
    if (drag?.ghost) drag.ghost.style.translate = `${event.clientX + 12}px ${event.clientY + 12}px`;
    if (this.#grid.isOffering && this.#grid.root.contains(event.target)) this.#point(this.#entryOf("places", event.target));
  }

  #letGo(event) {
    const target = this.isDragging ? document.elementFromPoint(event.clientX, event.clientY) : null;
    const [place, refused] = [this.#entryOf("places", target), this.#refusedTrack(target)];
    this.#endDrag();
    if (refused) this.#on.refuse(refused);
    else if (place && place.item.grade !== "here") this.#on.drop(place.item);
  }

  #endDrag() {
    // The browser sends a click after a drag, which must not count as one.
    this.#hasDragged = this.isDragging;
    setTimeout(() => {
      this.#hasDragged = false;
    });
    this.#drag?.ghost?.remove();
    this.#drag = null;
  }
}

// The next entry along its track, or the nearest in time on the next track that has any.
function neighbour(rows, from, along, across) {
  const index = rows.findIndex((row) => row.includes(from));
  if (along) return rows[index][rows[index].indexOf(from) + along] ?? from;
  const distance = (each) => Math.abs(each.start - from.start);
  return rows[index + across]?.reduce((best, each) => (distance(each) < distance(best) ? each : best)) ?? from;
}
