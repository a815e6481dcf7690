// Sends each <form data-api="/api/..."> to the JSON API.
//
// data-confirm   a question to ask first
// data-then      where to go afterwards, with {key} filled from the answer; "stay" stays, and the default reloads
// data-done      what to tell the user there, unless the answer has a `message`
//
// A name that ends in [] is a list. Empty fields are left out. The form gets an event "answer".
// A form with data-asks="/api/..." leads to a page, once that route has taken its values.
// A form with data-on-change is sent as soon as a field changes, and a button with data-opens opens that dialog.

import { element, get, post, toast } from "./api.js";

function values(form, submitter) {
  const data = new FormData(form, submitter);
  if (form.enctype === "multipart/form-data") return data;
  const found = {};
  for (const [name, value] of data) {
    if (value === "") continue;
    const key = name.replace(/\[\]$/, "");
    found[key] = key === name ? value : [...(found[key] ?? []), value];
  }
  return found;
}

async function send(form, submitter) {
  const { api, confirm: question, then, done } = { ...form.dataset, ...submitter?.dataset };
  if (form.ariaBusy === "true" || (question && !confirm(question))) return;
  form.querySelector(".error")?.remove();
  form.ariaBusy = "true";
  try {
    const answer = await post(api, values(form, submitter));
    const message = answer?.message ?? done ?? "";
    form.dispatchEvent(new CustomEvent("answer", { detail: answer }));
    if (then === "stay") return toast(message);
    sessionStorage.setItem("toast", message);
    if (then) location.assign(then.replace(/\{(\w+)\}/g, (_, key) => encodeURIComponent(answer[key])));
    else location.reload();
  } catch (error) {
    form.append(element("p", { class: "error", role: "alert" }, error.message));
  } finally {
    form.ariaBusy = "false";
  }
}

// A slip is told in the form, where it can be mended, and not on a page of its own.
async function ask(form) {
  form.querySelector(".error")?.remove();
  try {
    await get(form.dataset.asks, values(form));
    form.submit();
  } catch (error) {
    form.append(element("p", { class: "error", role: "alert" }, error.message));
  }
}

document.addEventListener("submit", (event) => {
  const { api, asks } = event.target.dataset;
  if (!api && !asks) return;
  event.preventDefault();
  if (api) send(event.target, event.submitter);
  else ask(event.target);
});

document.addEventListener("change", ({ target }) => target.form?.matches("[data-on-change]") && target.form.requestSubmit());

document.addEventListener("click", (event) => {
  const opener = event.target.closest("[data-opens]");
  if (opener) document.getElementById(opener.dataset.opens).showModal();
  event.target.closest("[data-closes]")?.closest("dialog").close();
});

toast(sessionStorage.getItem("toast") ?? "");
sessionStorage.removeItem("toast");
