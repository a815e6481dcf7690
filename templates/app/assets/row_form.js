// A wish's "Who" offers the codes of the kind that is chosen.

const { kind, who } = document.querySelector("form[data-api]").elements;

function offer() {
  who.setAttribute("list", `codes-${kind.value}`);
  who.disabled = kind.value === "everyone";
}

if (kind) {
  kind.addEventListener("change", offer);
  offer();
}
