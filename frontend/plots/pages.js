// While presenting, a grid shows a few of its plots at a time, or one alone. In a lesson's free
// play it opens with the first few, and a button brings the rest.

import { element } from "../elements.js";

const CELLS = 4;

/** @param {HTMLElement} panel */
const isWide = (panel) => panel.dataset.span !== "1";

/** @param {HTMLElement[]} panels */
function inPages(panels) {
  /** @type {HTMLElement[][]} */
  const pages = [[]];
  let cells = 0;
  for (const panel of panels) {
    const own = isWide(panel) ? 2 : 1;
    if (cells + own > CELLS) {
      pages.push([]);
      cells = 0;
    }
    pages[pages.length - 1].push(panel);
    cells += own;
  }
  return pages;
}

/**
 * It gives the function that hides the other panels, to be called before they are measured.
 *
 * @param {HTMLElement} grid
 * @param {() => void} redraw
 */
export function panelPages(grid, redraw) {
  let page = 0;
  /** @type {HTMLElement | null} */
  let enlarged = null;
  /** @type {HTMLElement[]} */
  let shown = [];
  const more = element("button", "fx-unfold", grid.parentElement ?? grid);
  // A link of the guide may name a plot that is further on.
  const linked = new URLSearchParams(location.search).get("plot");
  /** @type {boolean | undefined} */
  let isUnfolded;
  more.type = "button";
  more.onclick = () => {
    isUnfolded = more.ariaExpanded === "false";
    redraw();
  };

  /** @param {HTMLElement[]} panels */
  function folded(panels) {
    const rest = grid.closest(".fx-stage:not(.fx-scoped, [data-presenting] *)")
      ? panels.slice(CELLS)
      : [];
    const isOpen = isUnfolded ?? rest.some((panel) => panel.dataset.name === linked);
    more.hidden = !rest.length;
    more.ariaExpanded = String(isOpen);
    more.textContent = isOpen ? "▾ Fewer plots" : `▸ More plots (${rest.length})`;
    grid.toggleAttribute("data-folds", rest.length > 0);
    return isOpen ? panels : panels.filter((panel) => !rest.includes(panel));
  }

  grid.addEventListener("fx-arrange", (event) => {
    const { turn, enlarge } = /** @type {CustomEvent} */ (event).detail;
    if (turn) [page, enlarged] = [page + 1, null];
    if (enlarge !== undefined) {
      const chosen = typeof enlarge === "number" ? shown[enlarge] : enlarge;
      enlarged = chosen === enlarged || !grid.offsetWidth ? null : (chosen ?? null);
    }
    redraw();
  });
  return function arrange() {
    const panels = /** @type {HTMLElement[]} */ ([...grid.children]);
    const isPaged = grid.closest("[data-presenting]") && !grid.closest(".fx-scoped");
    const open = folded(panels);
    const pages = isPaged ? inPages(panels) : [open];
    page %= pages.length;
    shown = pages[page];
    if (enlarged && !panels.includes(enlarged)) enlarged = null;
    const narrow = shown.filter((panel) => !isWide(panel));
    for (const panel of panels) {
      panel.hidden = enlarged ? panel !== enlarged : !shown.includes(panel);
      panel.classList.toggle("fx-left-over", narrow.length % 2 === 1 && panel === narrow.at(-1));
    }
    grid.toggleAttribute("data-enlarged", Boolean(enlarged));
    grid.toggleAttribute("data-paged", pages.length > 1);
  };
}
