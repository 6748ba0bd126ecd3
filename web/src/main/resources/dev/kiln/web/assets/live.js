// Keeps a page current. The server says that something has changed, and the page is read again.
import { morph } from "./morph.js";

const main = document.getElementById("main");
const offline = document.getElementById("offline");
let request = null;
let stream = null;
let due = false;
let resting = false;
let silence;

/** Reads the page of the present address, in the place of any read that is under way. */
export async function refresh() {
  request?.abort();
  const own = (request = new AbortController());
  try {
    const response = await fetch(location.href, { headers: { "Kiln-Refresh": "1" }, signal: own.signal });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    offline.hidden = page.getElementById("main") !== null;
    if (offline.hidden) show(page);
  } catch {
    if (own.signal.aborted) return;
    offline.hidden = false;
  }
  request = null;
  document.body.removeAttribute("aria-busy");
  listen();
}

function show(page) {
  // A button must never come to confirm something else than the user has read.
  const seen = main.querySelector("[name=seen]")?.value;
  if (seen !== undefined && seen !== page.querySelector("[name=seen]")?.value) {
    document.getElementById("outdated").hidden = false;
    main.dataset.follow = "NEVER";
    return;
  }
  // Rows move, and the focus should stay with its link rather than with its position.
  const link = document.activeElement.closest("main a")?.getAttribute("href");
  morph(main, page.getElementById("main"));
  if (link && document.activeElement.getAttribute("href") !== link) {
    main.querySelector(`a[href="${CSS.escape(link)}"]`)?.focus({ preventScroll: true });
  }
  document.title = page.title;
}

/** A page that is slow to make is read less often, so that it does not load the cluster. */
async function changed() {
  due = true;
  if (resting) return;
  resting = true;
  while (due && stream) {
    const start = performance.now();
    if (!request) {
      due = false;
      await refresh();
    }
    const pause = Math.min(10000, Math.max(500, 4 * (performance.now() - start)));
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  resting = false;
}

/** A browser opens few connections to one server, so a tab that is out of sight holds none. */
function listen() {
  if (document.hidden || main.dataset.follow === "NEVER") {
    clearTimeout(silence);
    stream?.close();
    stream = null;
  } else if (!stream) {
    expectWord();
    let first = true;
    stream = new EventSource(document.body.dataset.changes);
    stream.onerror = () => (offline.hidden = false);
    stream.onmessage = (event) => {
      expectWord();
      if (!first || event.data !== main.dataset.count || main.dataset.follow === "LOADING") changed();
      first = false;
    };
  }
}

/** The server speaks every five seconds. One that is stopped and not ended breaks no connection. */
function expectWord() {
  clearTimeout(silence);
  silence = setTimeout(() => (offline.hidden = false), 12000);
}

document.addEventListener("visibilitychange", listen);
listen();
