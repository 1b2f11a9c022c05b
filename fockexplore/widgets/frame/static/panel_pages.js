// While presenting, a grid shows a few of its plots at a time, or one alone.

const CELLS = 4;
const isWide = (panel) => panel.dataset.span !== "1";

function inPages(panels) {
  const pages = [[]];
  for (const panel of panels) {
    const cells = [...pages.at(-1), panel].reduce((sum, one) => sum + (isWide(one) ? 2 : 1), 0);
    if (cells > CELLS) pages.push([]);
    pages.at(-1).push(panel);
  }
  return pages;
}

// It gives the function that hides the other panels, to be called before they are measured.
export function panelPages(grid, redraw) {
  let page = 0;
  let enlarged = null;
  let shown = [];
  grid.addEventListener("fx-arrange", ({ detail: { turn, enlarge } }) => {
    if (turn) [page, enlarged] = [page + 1, null];
    if (enlarge !== undefined) {
      const chosen = typeof enlarge === "number" ? shown[enlarge] : enlarge;
      enlarged = chosen === enlarged || !grid.offsetWidth ? null : (chosen ?? null);
    }
    redraw();
  });
  return function arrange() {
    const panels = [...grid.children];
    const isPaged = grid.closest("[data-presenting]") && !grid.closest(".fx-scoped");
    const pages = isPaged ? inPages(panels) : [panels];
    page %= pages.length;
    shown = pages[page];
    if (!panels.includes(enlarged)) enlarged = null;
    const narrow = shown.filter((panel) => !isWide(panel));
    for (const panel of panels) {
      panel.hidden = enlarged ? panel !== enlarged : !shown.includes(panel);
      panel.classList.toggle("fx-left-over", narrow.length % 2 === 1 && panel === narrow.at(-1));
    }
    grid.toggleAttribute("data-enlarged", Boolean(enlarged));
    grid.toggleAttribute("data-paged", pages.length > 1);
  };
}
