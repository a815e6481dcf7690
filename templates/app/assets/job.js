// Follows a running job, and shows its result when it has ended.

import { element, get } from "./api.js";

const PAUSE = 700;
const box = document.getElementById("progress");
const [note, facts, curve] = ["note", "facts", "curve"].map((id) => document.getElementById(id));

function shape(tag, attributes, ...children) {
  const made = document.createElementNS(curve.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function duration(seconds) {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function draw(all) {
  // The first moments' fall is so steep that it would flatten the rest.
  const later = all.filter(([seconds]) => seconds >= all.at(-1)[0] / 20);
  const points = later.length > 1 ? later : all;
  curve.toggleAttribute("hidden", points.length < 2);
  if (points.length < 2) return;
  const costs = points.map(([, cost]) => cost);
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const end = points.at(-1)[0] || 1;
  const line = points.map(([seconds, cost]) => `${(100 * seconds) / end},${(100 * (high - cost)) / (high - low || 1)}`);
  const levels = (high > low ? [0, 50, 100] : [0]).flatMap((down) => {
    const [y, cost] = [`${down}%`, Math.round(high - ((high - low) * down) / 100).toLocaleString("en")];
    return [shape("line", { x2: "100%", y1: y, y2: y }), shape("text", { x: -8, y, dy: 4, "text-anchor": "end" }, cost)];
  });
  const times = [0, 50, 100].map((across) =>
    shape("text", { x: `${across}%`, y: "100%", dy: 20, "text-anchor": "middle" }, duration((end * across) / 100)),
  );
  const plot = shape("polyline", { class: "best", points: line.join(" ") });
  curve.replaceChildren(...levels, ...times, shape("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, plot));
}

function show({ progress, is_stopping }) {
  const { fraction, curve: points } = progress;
  say(is_stopping ? `Stopping. ${progress.note}` : progress.note);
  if (fraction !== null) box.querySelector("progress").value = fraction;
  const isTimed = points.length && fraction > 0 && fraction < 1 && !is_stopping;
  const left = isTimed ? { "Time left": duration(points.at(-1)[0] * (1 / fraction - 1)) } : {};
  facts.replaceChildren(
    ...Object.entries({ ...progress.facts, ...left }).map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value)),
    ),
  );
  draw(points);
}

// A screen reader repeats whatever is written, even if it is the same.
function say(text) {
  if (note.textContent !== text) note.textContent = text;
}

async function follow() {
  try {
    const job = await get("/api/job/state", { job: box.dataset.job });
    if (job.state !== "running") return location.reload();
    show(job);
  } catch (error) {
    say(error.message);
  }
  setTimeout(follow, PAUSE);
}

follow();
