// Every page works without scripts. These add live updates, search as you type, and shortcuts.
import { refresh } from "./live.js";

function showInPlace(address) {
  history.replaceState(null, "", address);
  document.body.setAttribute("aria-busy", "true");
  refresh();
}

let typing;
document.addEventListener("input", ({ target: { form } }) => {
  if (form?.id !== "filters") return;
  const address = new URL(form.action);
  for (const [name, value] of new FormData(form)) {
    if (value) address.searchParams.set(name, value);
  }
  clearTimeout(typing);
  typing = setTimeout(showInPlace, 120, address);
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  if (link.hasAttribute("data-in-place")) {
    event.preventDefault();
    showInPlace(link.href);
  } else if (!link.hash) {
    document.body.setAttribute("aria-busy", "true");
  }
});
addEventListener("pageshow", () => document.body.removeAttribute("aria-busy"));

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select")) return;
  const rows = [...document.querySelectorAll("a.row, a.name")];
  const at = rows.indexOf(document.activeElement);
  const next = { "/": document.getElementById("search"), j: rows[at + 1], k: rows[at - 1] }[event.key];
  if (next) {
    event.preventDefault();
    next.focus();
  }
});

// Word of an action is shown once, and not again after a reload.
const notice = document.getElementById("notice");
if (notice) {
  history.replaceState(null, "", location.pathname);
  setTimeout(() => notice.remove(), 8000);
}
