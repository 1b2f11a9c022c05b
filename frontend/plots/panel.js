// One figure in one panel: its title, its key, and the plot.

import { Bench } from "../bench/bench.js";
import { element, setText } from "../elements.js";
import { offerLatex } from "../latex.js";
import { fitted, isDark, needsPlotly, revived } from "./figures.js";
import { fit, keyOf, tableOf } from "./markup.js";
import { thinTicks } from "./ticks.js";

const CONFIG = { displayModeBar: false, doubleClick: false };

export class Panel {
  /** The figure as it came, in its light colours. @type {Figure} */
  sent = { data: [], layout: {} };
  #figure = this.sent;
  #hasHover = true;
  #digest = "";
  // What was last framed and drawn, and the axes that plotly holds, each as text to compare.
  #framed = "";
  #drawn = "";
  #axes = "";
  /** @type {Bench | undefined} */
  #bench;

  /**
   * @param {string} name
   * @param {Element} grid
   * @param {(x: number, y: number) => void} onClick
   */
  constructor(name, grid, onClick) {
    this.onClick = onClick;
    this.box = element("figure", "fx-panel", grid);
    this.box.dataset.name = name;
    this.heading = element("figcaption", "fx-title", this.box);
    // A link of the guide names the plot that shows its equation.
    const link = new URLSearchParams(location.search);
    if (link.get("plot") === name) this.heading.dataset.statement = link.get("statement") ?? "";
    this.key = element("div", "fx-key", this.box);
    this.plot = element("div", "fx-plot", this.box);
    // Plotly reports a click only after a hover, which a touch screen does not give.
    this.plot.addEventListener("click", (event) => {
      const { xaxis, yaxis } = Reflect.get(this.plot, "_fullLayout") ?? {};
      if (!xaxis || !this.box.classList.contains("fx-clickable")) return;
      const { left, top } = this.plot.getBoundingClientRect();
      const [x, y] = [event.clientX - left - xaxis._offset, event.clientY - top - yaxis._offset];
      if (x < 0 || y < 0 || x > xaxis._length || y > yaxis._length) return;
      onClick(xaxis.p2c(x), yaxis.p2c(y));
    });
  }

  /**
   * The parts round the plot come first, since they decide how much room it has.
   *
   * @param {Entry} entry
   * @param {boolean} hasHover
   */
  frame({ figure, digest, clickable }, hasHover) {
    const look = [digest, clickable, isDark(), hasHover].join();
    if (look === this.#framed) return;
    [this.#framed, this.#digest, this.#hasHover, this.sent] = [look, digest, hasHover, figure];
    this.#figure = revived(figure, isDark());
    setText(this.heading, figure.layout.title.text);
    const key = keyOf(this.#figure, clickable);
    if (key.innerHTML !== this.key.innerHTML) this.key.replaceChildren(...key.childNodes);
    this.plot.classList.toggle("fx-bench", Boolean(figure.layout.meta?.bench));
    this.box.dataset.span = figure.layout.meta?.span ?? 1;
    this.box.classList.toggle("fx-clickable", clickable);
  }

  /** @returns {Room} */
  #room() {
    const fontSize = parseFloat(getComputedStyle(this.key).fontSize);
    return { width: this.plot.offsetWidth, height: this.plot.offsetHeight, fontSize };
  }

  /**
   * Draw those that have changed, and need not wait for plotly. Each kind of step is taken for all
   * of them together, since the page is laid out again whenever measuring follows a change.
   *
   * @param {Panel[]} panels
   * @param {Plotly | undefined} plotly
   */
  static draw(panels, plotly) {
    const due = panels
      .map((panel) => ({ panel, room: panel.#room() }))
      .map(({ panel, room }) => ({ panel, room, look: [panel.#framed, room.width, room.height] }))
      .filter(({ panel, look }) => !panel.box.hidden && look.join() !== panel.#drawn);
    const written = due.filter(({ panel }) => !needsPlotly(panel.#figure));
    for (const { panel, room } of written) panel.#write(plotly, room);
    fit(written.filter(({ panel }) => !panel.#bench).map(({ panel }) => panel.plot));
    for (const { panel, room, look } of plotly ? due : written) {
      if (plotly && needsPlotly(panel.#figure)) panel.#plot(plotly, room);
      panel.#drawn = look.join();
      panel.box.dataset.digest = panel.#digest;
    }
  }

  /**
   * Free what its plot holds on to.
   *
   * @param {Plotly | undefined} plotly
   */
  clear(plotly) {
    if (this.#axes) plotly?.purge(this.plot);
    this.#bench?.end();
    [this.#axes, this.#bench] = ["", undefined];
    for (const name of ["role", "aria-label"]) this.plot.removeAttribute(name);
  }

  /**
   * @param {Plotly | undefined} plotly
   * @param {Room} room
   */
  #write(plotly, room) {
    const [{ data, layout }, plot] = [this.#figure, this.plot];
    if (!(this.#bench && layout.meta?.bench)) this.clear(plotly);
    if (layout.meta?.bench) {
      this.#bench ??= new Bench(plot, this.onClick);
      return this.#bench.show(this.#figure, room, this.box.matches(".fx-clickable"));
    }
    plot.className = `fx-plot ${layout.meta?.html ? "fx-written" : "fx-cells"}`;
    if (layout.meta?.html) plot.innerHTML = layout.meta.html;
    else plot.replaceChildren(tableOf(data[0]));
    offerLatex(plot);
  }

  /**
   * @param {Plotly} plotly
   * @param {Room} room
   */
  #plot(plotly, room) {
    const [{ data, layout }, plot] = [fitted(this.#figure, room), this.plot];
    if (!this.#hasHover) layout.hovermode = false;
    // Plotly keeps stale ranges and label positions when an axis changes its kind, shape or size.
    const kinds = [layout.xaxis, layout.yaxis].map((axis) => [
      axis?.type,
      layout.yaxis?.scaleanchor ? axis.range : !axis?.range,
    ]);
    const axes = JSON.stringify([kinds, layout.margin, room]);
    if (axes !== this.#axes) {
      this.clear(plotly);
      plot.replaceChildren();
      plot.className = "fx-plot";
      plot.removeAttribute("tabindex");
      plot.setAttribute("role", "img");
    }
    this.#axes = axes;
    plot.setAttribute("aria-label", this.heading.textContent ?? "");
    plotly.react(plot, data, { ...layout, uirevision: 1 }, CONFIG);
    // Names along an axis must all stay.
    const isThinned = plot.closest("[data-presenting]") && typeof data[0]?.x?.[0] !== "string";
    if (isThinned) thinTicks(plot, room.fontSize);
  }
}
