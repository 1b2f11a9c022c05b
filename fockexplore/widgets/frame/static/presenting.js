// Presenting: a lesson or a dashboard fills the screen, and follows a clicker. presenting.css lays it out.

// Clickers send Page Down, Page Up, and "b" or "." for their third button.
const CLICKER = { PageDown: "forward", PageUp: "back" };
const LETTERS = { b: "reveal", ".": "reveal" };
const ARROWS = { ArrowRight: "forward", ArrowLeft: "back", ArrowDown: "forward", ArrowUp: "back", " ": "forward" };

// The value of `present` in the page's address, or null.
export const presentedByLink = () => new URLSearchParams(location.search).get("present");

// So that a reload stays on the slide. JupyterLab's address is its own.
export function notePresenting(value) {
  if (!document.body.dataset.voila) return;
  const address = new URL(location.href);
  if (value === null) address.searchParams.delete("present");
  else address.searchParams.set("present", value);
  history.replaceState(history.state, "", address);
}

const visibleIn = (root, selector) => [...root.querySelectorAll(selector)].filter((part) => part.offsetWidth);

function tellPlots(root, detail) {
  for (const grid of root.querySelectorAll(".fx-grid")) grid.dispatchEvent(new CustomEvent("fx-arrange", { detail }));
}

// On a whole explorer the clicker goes through the presets. It gives false once there are no more.
export function moveThroughPresets(root, move) {
  if (move === "reveal") {
    tellPlots(root, { turn: true });
    return true;
  }
  const presets = visibleIn(root, ".fx-presets > button");
  const now = presets.findIndex((button) => button.matches("[data-reached]"));
  const chosen = presets.findIndex((button) => button.matches(".mod-primary"));
  const next = presets[(now < 0 ? chosen : now) + (move === "forward" ? 1 : -1)];
  // Python marks the preset a moment later, and a second press must not wait for that.
  next?.click();
  next?.setAttribute("data-reached", "");
  next?.closest(".fx-stage")?.scrollIntoView({ block: "end" });
  return Boolean(next);
}

function moveFor({ key, target, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) return undefined;
  if (target.closest?.("input[type=text], textarea, select, [contenteditable=true]")) return CLICKER[key];
  const takesKey = target.closest?.(key === " " ? "button, a, input" : "[role=slider]");
  return CLICKER[key] ?? LETTERS[key] ?? (/^[1-9]$/.test(key) ? "enlarge" : takesKey ? undefined : ARROWS[key]);
}

// Puts the buttons into `holder`. `move` hears "back", "forward" and "reveal"; `switched`, true or false.
export function presenter(holder, { move, switched }) {
  const listening = new AbortController();
  const findRoot = () => holder.closest(".fx-dashboard");
  const add = (tag, parent, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const button = (parent, textContent, onclick, more) => add("button", parent, { type: "button", textContent, onclick, ...more });
  const start = button(holder, "Present", ({ detail: clicks }) => clicks > 1 || enter(), { className: "fx-present", title: "Fill the screen, for a projector. No answer is recorded." });
  const bar = add("div", holder, { className: "fx-clicker" });
  const heading = add("b", bar, {});
  button(bar, "◀", () => move("back"), { ariaLabel: "Back", title: "Page Up" });
  button(bar, "Reveal", () => move("reveal"), { className: "fx-reveal", title: "B or ." });
  button(bar, "More plots", () => move("reveal"), { className: "fx-more-plots", title: "B or ." });
  button(bar, "▶", () => move("forward"), { ariaLabel: "Forward", title: "Page Down" });
  button(bar, "Leave", () => leave(), { title: "Esc" });
  let root;

  function enter() {
    if (root || document.querySelector("[data-presenting]")) return;
    root = findRoot();
    heading.textContent = (root.closest(".jp-Notebook") ?? document).querySelector("h1")?.textContent.replace("¶", "") ?? "";
    root.dataset.presenting = "";
    // Within JupyterLab or another dashboard, only the browser's top layer can cover the page.
    if (root.parentElement.closest(".jp-NotebookPanel, .fx-dashboard") && root.showPopover) {
      root.popover = "manual";
      root.showPopover();
    }
    root.tabIndex = -1;
    root.focus();
    tellPlots(root, {});
    switched(true);
  }
  function leave() {
    const left = root;
    root = undefined;
    for (const name of ["data-presenting", "popover", "tabindex"]) left.removeAttribute(name);
    tellPlots(left, { enlarge: null });
    notePresenting(null);
    switched(false);
    start.focus({ preventScroll: true });
  }
  function hear(event) {
    const asked = root && (event.key === "Escape" ? "escape" : moveFor(event));
    if (!asked) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (asked === "enlarge") tellPlots(root, { enlarge: Number(event.key) - 1 });
    else if (root.querySelector(".fx-grid[data-enlarged]") && (asked === "escape" || root.querySelector(".fx-step"))) tellPlots(root, { enlarge: null });
    else if (asked === "escape") leave();
    else if (!event.repeat) move(asked);
  }
  function forgetPreset({ target }) {
    if (target.closest?.(".fx-presets")) root?.querySelector("[data-reached]")?.removeAttribute("data-reached");
  }
  addEventListener("keydown", hear, { capture: true, signal: listening.signal });
  addEventListener("click", forgetPreset, { capture: true, signal: listening.signal });
  // A widget is rendered before it is put on the page.
  const placed = new ResizeObserver(() => {
    if (!start.offsetWidth || !findRoot()) return;
    placed.disconnect();
    enter();
  });
  if (presentedByLink() !== null) placed.observe(start);
  function end() {
    placed.disconnect();
    listening.abort();
    if (root) leave();
  }
  return { end, root: () => root };
}

// Sets the step as large as will fit. Once it is answered, its opening text gives way if it must.
export function fitStep(card) {
  const fits = (size) => {
    card.style.setProperty("--fx-fit", size);
    // A wide formula gives way by itself, and does not take the words with it.
    for (const formula of card.querySelectorAll("math[display=block]")) {
      formula.style.removeProperty("--fx-narrow");
      const share = formula.clientWidth / formula.scrollWidth;
      if (share < 1) formula.style.setProperty("--fx-narrow", 0.97 * share);
    }
    return card.scrollHeight <= card.clientHeight + 1 && card.scrollWidth <= card.clientWidth + 1;
  };
  card.classList.remove("fx-answer-only");
  if (!card.closest("[data-presenting]") || [1.2, 1.1, 1].some(fits)) return;
  card.classList.toggle("fx-answer-only", Boolean(card.querySelector(".fx-result")));
  [1.1, 1, 0.95, 0.9, 0.85, 0.8, 0.75, 0.7].some(fits);
}
