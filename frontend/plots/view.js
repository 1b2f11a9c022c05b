// A grid of figures, which redraws only those that have changed.

import { element } from "../elements.js";
import { offerLatexInReading } from "../latex.js";
import { loadPlotly } from "./library.js";
import { fit } from "./markup.js";
import { panelPages } from "./pages.js";
import { Panel } from "./panel.js";
import { watchSliders } from "./sliders.js";
import { storeSnapshot } from "./snapshot.js";
import { addTools } from "./tools.js";
import { showWaiting, watchForAll } from "./waiting.js";

// How long the plots stand still before the notebook's snapshot of them is made again.
const REST_MS = 1500;

class Grid {
  /** @type {Map<string, Panel>} */
  #panels = new Map();
  /** @type {Plotly | undefined} */
  #plotly;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #rest;
  #frame = 0;
  #isDue = false;
  #wasSeen = false;
  #hadPlots = false;
  #resizes = new ResizeObserver(() => this.#drawInNextFrame());
  #ending = new AbortController();

  /** @param {Parameters<Render>[0]} widget */
  constructor({ model, el }) {
    this.model = model;
    this.el = el;
    el.classList.add("fx-plots");
    this.loaded = loadPlotly(model, this.#ending.signal);
    showWaiting({ model, el }, this.loaded, this.#ending.signal);
    this.grid = element("div", "fx-grid", el);
    this.arrange = panelPages(this.grid, () => this.#drawInNextFrame());
    this.#resizes.observe(this.grid);
    // JupyterLab hides itself for one frame as it changes theme, which no resize observer sees.
    this.theme = new MutationObserver(() => setTimeout(() => this.#drawInNextFrame(), 100));
    this.theme.observe(document.body, { attributeFilter: ["data-jp-theme-light"] });
    model.on("change:_revision", () => this.#drawAtOnce());
    model.on("change:stale", () => this.#drawInNextFrame());
    model.on("change:columns", () => this.#drawInNextFrame());
    model.on("change:has_still", () => this.#markStill());
    model.on("msg:custom", (message) => {
      if (message.event === "snapshot") storeSnapshot(model, message);
    });
    this.loaded.then((plotly) => this.#begin(plotly));
    document.fonts.load("1em fx-math").then(() => {
      const plots = [...this.#panels.values()].map(({ plot }) => plot);
      fit(plots.filter((plot) => plot.matches(".fx-written")));
    });
    this.#drawInNextFrame();
  }

  end() {
    this.#ending.abort();
    clearTimeout(this.#rest);
    cancelAnimationFrame(this.#frame);
    this.#resizes.disconnect();
    this.theme.disconnect();
    for (const panel of this.#panels.values()) panel.clear(this.#plotly);
  }

  /** @param {Plotly} plotly */
  #begin(plotly) {
    if (this.#ending.signal.aborted) return;
    this.#plotly = plotly;
    offerLatexInReading();
    this.#markStill();
    this.#drawInNextFrame();
    this.model.send({ event: "ready" });
  }

  #markStill() {
    const isLive = Boolean(this.#plotly);
    this.el.classList.toggle("fx-has-still", isLive && this.model.get("has_still"));
  }

  /** Not before the next frame if it has drawn since the last, so that stale figures are passed over. */
  #drawAtOnce() {
    if (this.#frame) return this.#drawInNextFrame();
    this.#awaitFrame();
    queueMicrotask(() => this.#draw());
  }

  #drawInNextFrame() {
    this.#isDue = true;
    this.#awaitFrame();
  }

  #awaitFrame() {
    if (this.#ending.signal.aborted) return;
    this.#frame ||= requestAnimationFrame(() => {
      const isDue = this.#isDue;
      [this.#frame, this.#isDue] = [0, false];
      if (isDue) this.#draw();
    });
  }

  /** @param {Entry[]} entries */
  #keepOnly(entries) {
    for (const [name, panel] of this.#panels) {
      if (entries.some((entry) => entry.name === name)) continue;
      panel.clear(this.#plotly);
      this.#resizes.unobserve(panel.plot);
      panel.box.remove();
      this.#panels.delete(name);
    }
  }

  /** @param {string} name */
  #newPanel(name) {
    const { model } = this;
    const panel = new Panel(name, this.grid, (x, y) => model.send({ event: "click", name, x, y }));
    addTools(panel, this.loaded, () => model.get("tex"));
    this.#panels.set(name, panel);
    this.#resizes.observe(panel.plot);
    return panel;
  }

  #draw() {
    const { model, el, grid } = this;
    /** @type {Entry[]} */
    const entries = model.get("_panels");
    grid.style.setProperty("--columns", model.get("columns"));
    Object.assign(grid.dataset, { columns: model.get("columns"), count: entries.length });
    grid.classList.toggle("fx-stale", model.get("stale"));
    this.#keepOnly(entries);
    const panels = entries.map((entry, order) => {
      const panel = this.#panels.get(entry.name) ?? this.#newPanel(entry.name);
      if (grid.children[order] !== panel.box) grid.insertBefore(panel.box, grid.children[order]);
      panel.frame(entry, model.get("hover"));
      return panel;
    });
    this.arrange();
    clearTimeout(this.#rest);
    // The snapshot is hidden by dashboard.css, which knows Jupyter's own pages only.
    const rest = () => model.send({ event: "rest", hidden: !!el.closest(".jp-OutputArea-child") });
    if (this.#plotly && model.get("has_still")) {
      this.#rest = setTimeout(rest, REST_MS);
    }
    // A hidden tab has no size. The observer calls again when it is shown.
    if (!grid.clientWidth && entries.length) return;
    if (grid.clientWidth && !this.#wasSeen) {
      this.#wasSeen = true;
      watchSliders(el, this.#ending.signal);
      watchForAll({ model, el }, this.#ending.signal);
    }
    Panel.draw(panels, this.#plotly);
    if (!this.#plotly) return;
    // The planner opens below the fold, and has its full height only with its first plots.
    if (entries.length && !this.#hadPlots) {
      this.#hadPlots = true;
      el.closest(".fx-planner")?.scrollIntoView({ block: "nearest" });
    }
    grid.dataset.revision = model.get("_revision");
  }
}

/** @type {Render} */
export function render(widget) {
  const grid = new Grid(widget);
  return () => grid.end();
}
