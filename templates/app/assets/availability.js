// Marks a professor's week: by click or drag, by a day's heading, or by the arrow keys and the space bar.

import { element, post } from "./api.js";

const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

function start(form) {
  const cells = [...form.querySelectorAll("[data-cell]")];
  const body = form.querySelector("tbody");
  const marks = () =>
    Object.fromEntries(cells.filter((c) => c.dataset.level).map((c) => [c.dataset.cell, c.dataset.level]));
  let saved = JSON.stringify(marks());
  let dragged = null;
  const isChanged = () => JSON.stringify(marks()) !== saved;
  const place = (cell) => [cell.closest("tr").sectionRowIndex, cell.parentNode.cellIndex];

  function paint(chosen, level) {
    const words = form.querySelector(`[name=brush][value="${level}"] ~ span`).textContent;
    for (const cell of chosen) {
      cell.dataset.level = level;
      cell.ariaLabel = cell.ariaLabel.replace(/[^:]*$/, ` ${words}`);
    }
    document.getElementById("unsaved").textContent = isChanged() ? "Not saved yet" : "";
  }

  // To mark what has the mark already takes it away.
  function levelFor(chosen) {
    const brush = form.elements.brush.value;
    return chosen.every((cell) => cell.dataset.level === brush) ? "" : brush;
  }

  form.addEventListener("click", (event) => {
    const { day, cell } = event.target.dataset;
    const chosen = cells.filter((each) => (day ? each.dataset.cell[0] === day : each === event.target));
    // A mouse has marked its cell already, when it was pressed.
    if (day || (cell && !dragged)) paint(chosen, levelFor(chosen));
  });
  body.addEventListener("pointerdown", (event) => {
    if (!event.target.dataset.cell || event.pointerType !== "mouse" || event.button) return;
    dragged = { from: place(event.target), level: levelFor([event.target]) };
    paint([event.target], dragged.level);
  });
  body.addEventListener("pointerover", (event) => {
    if (!dragged || !event.target.dataset.cell) return;
    const to = place(event.target);
    const isBetween = (cell) => place(cell).every((n, axis) => (n - dragged.from[axis]) * (n - to[axis]) <= 0);
    paint(cells.filter(isBetween), dragged.level);
  });
  addEventListener("pointerup", () =>
    setTimeout(() => {
      dragged = null;
    }),
  );
  body.addEventListener("keydown", (event) => {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const [row, column] = place(event.target);
    const next = body.rows[row + step[0]]?.cells[column + step[1]]?.querySelector("button");
    if (!next) return;
    for (const cell of cells) cell.tabIndex = cell === next ? 0 : -1;
    next.focus();
  });

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    form.querySelector(".error")?.remove();
    form.ariaBusy = "true";
    try {
      const { message } = await post("/api/availability", {
        ...form.dataset,
        marks: marks(),
      });
      saved = JSON.stringify(marks());
      sessionStorage.setItem("toast", message);
      location.reload();
    } catch (error) {
      form.firstElementChild.append(element("p", { class: "error", role: "alert" }, error.message));
      form.ariaBusy = "false";
    }
  });
  addEventListener("beforeunload", (event) => isChanged() && event.preventDefault());
}

const form = document.getElementById("availability");
if (form) start(form);
