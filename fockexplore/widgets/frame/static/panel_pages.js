// While presenting, a grid shows a few of its plots at a time, or one alone.

const MOST_AT_ONCE = 4;

// It gives the function that hides the other panels, to be called before they are measured.
export function panelPages(grid, redraw) {
  let page = 0;
  let enlarged = null;
  grid.addEventListener("fx-arrange", ({ detail: { turn, enlarge } }) => {
    if (turn) [page, enlarged] = [page + 1, null];
    if (enlarge !== undefined) {
      const shown = [...grid.children].filter((panel) => !panel.dataset.offPage);
      const chosen = typeof enlarge === "number" ? shown[enlarge] : enlarge;
      enlarged = chosen === enlarged || !grid.offsetWidth ? null : (chosen ?? null);
    }
    redraw();
  });
  return function arrange() {
    const panels = [...grid.children];
    const pages = grid.closest("[data-presenting]") ? Math.ceil(panels.length / MOST_AT_ONCE) || 1 : 1;
    page %= pages;
    if (!panels.includes(enlarged)) enlarged = null;
    panels.forEach((panel, place) => {
      const isOnPage = Math.floor(place / Math.ceil(panels.length / pages)) === page;
      panel.dataset.offPage = isOnPage ? "" : "true";
      panel.hidden = enlarged ? panel !== enlarged : !isOnPage;
    });
    const shown = panels.filter((panel) => !panel.hidden);
    panels.forEach((panel) => panel.classList.toggle("fx-left-over", shown.length % 2 === 1 && panel === shown.at(-1)));
    grid.toggleAttribute("data-enlarged", Boolean(enlarged));
    grid.toggleAttribute("data-paged", pages > 1);
  };
}
