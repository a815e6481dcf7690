// The form of a proposal. It can be sent only once its author has been shown what it would break.

import { element, post } from "./api.js";
import { foresightOf } from "./foresight.js";

const form = document.getElementById("proposal");
const [box, send] = ["foresight", "send"].map((id) => document.getElementById(id));
let asked = 0;

function forget() {
  asked += 1;
  send.disabled = true;
  box.replaceChildren(element("p", { class: "aside" }, "Check it to see what it would break. Then you can send it."));
}

function showFields() {
  for (const input of form.querySelectorAll("[data-for]")) {
    input.disabled = !input.dataset.for.split(" ").includes(form.elements.change.value);
    input.closest("label").hidden = input.disabled;
  }
}

async function check() {
  forget();
  const own = asked;
  const values = Object.fromEntries([...new FormData(form)].filter(([, value]) => value !== ""));
  box.replaceChildren(element("p", { class: "aside" }, "Checking…"));
  try {
    const { was, wanted, foresight } = await post("/api/proposals/try", values);
    if (own !== asked) return;
    box.replaceChildren(
      element("p", {}, `Now ${was}. Proposed: `, element("b", {}, wanted)),
      ...foresightOf(foresight),
    );
    send.disabled = false;
  } catch (error) {
    if (own === asked) box.replaceChildren(element("p", { class: "error" }, error.message));
  }
}

form.addEventListener("input", (event) => {
  if (event.target.name === "change") showFields();
  if (event.target.name !== "note") forget();
});
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !send.disabled || !event.target.matches("input")) return;
  event.preventDefault();
  check();
});
document.getElementById("check").addEventListener("click", check);
showFields();
forget();
