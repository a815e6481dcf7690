// The office's answers, and what one proposal would break today.

import { element, get } from "./api.js";
import { foresightOf } from "./foresight.js";

document.getElementById("all")?.addEventListener("change", (event) => {
  for (const box of document.querySelectorAll("[name='proposals[]']")) box.checked = event.target.checked;
});

// Why some were left takes longer to read than a toast lasts.
for (const form of document.querySelectorAll("form[data-reports]")) {
  form.addEventListener("answer", ({ detail: { message } }) => {
    sessionStorage.setItem(message.includes("\n") ? "outcome" : "toast", message);
    location.reload();
  });
}

const outcome = sessionStorage.getItem("outcome");
sessionStorage.removeItem("outcome");
if (outcome) document.getElementById("outcome").append(element("div", { class: "notice message" }, outcome));

const box = document.getElementById("foresight");
if (box) {
  get("/api/proposal/foresight", { ...box.dataset }).then(
    (found) => box.replaceChildren(...foresightOf(found)),
    (error) => box.replaceChildren(element("p", { class: "error" }, error.message)),
  );
}
