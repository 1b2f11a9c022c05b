// Keys, colour scales and tables are plain HTML. That wraps on a narrow screen, reads aloud, and
// redraws far faster than plotly's own.

import { element, setText } from "../elements.js";

/** @type {Record<string, string>} */
const SWATCHES = { square: "block", "circle-open": "ring", x: "cross" };

/** @param {number} value */
const short = (value) => String(Number(value.toPrecision(2))).replace("-", "−");

/**
 * @param {HTMLElement} item
 * @param {Part} heatmap
 */
function drawScale(item, { zmin, zmax, colorscale }) {
  /** @type {[number, string][]} */
  const colours = colorscale;
  const stops = colours.map(([at, colour]) => `${colour} ${100 * at}%`);
  item.append(short(zmin));
  element("i", "fx-scale", item).style.background = `linear-gradient(to right, ${stops})`;
  item.append(short(zmax));
}

/**
 * @param {HTMLElement} item
 * @param {Part} trace
 */
function drawSwatch(item, { type, name, line, marker }) {
  const shape = type === "bar" ? "block" : line ? line.dash : (SWATCHES[marker?.symbol] ?? "point");
  element("i", `fx-swatch fx-${shape}`, item).style.color = line?.color ?? marker.color;
  setText(element("b", "", item), name);
}

/**
 * The parts of a figure's key. The figure is left without a colour bar of its own.
 *
 * @param {Figure} figure
 * @param {boolean} isClickable
 */
export function keyOf({ data, layout }, isClickable) {
  const key = document.createElement("div");
  for (const trace of data) {
    if (trace.type === "heatmap" && trace.showscale !== false) {
      drawScale(element("span", "", key), trace);
      trace.showscale = false;
    } else if (trace.name) {
      drawSwatch(element("span", "", key), trace);
    }
  }
  // An axis's title ends in its symbol, and a matrix has none.
  const symbol = layout.xaxis?.title?.text.split(" ").at(-1);
  const advice = layout.meta?.click ?? (symbol ? `click to set ${symbol}` : "click an element");
  if (isClickable) element("em", "", key).textContent = `(${advice})`;
  return key;
}

/** @param {Part} trace A table of plotly's. Its `meta` says which row and column are marked. */
export function tableOf({ cells, header, meta = {} }) {
  /** @type {[string[], string[][]]} */
  const [names, columns] = [header?.values ?? [], cells.values];
  const table = document.createElement("table");
  const first = Number(meta.named ?? 0);
  if (names.length) {
    const line = table.createTHead().insertRow();
    names.forEach((name, column) => {
      const mark = column - first === meta.column ? "fx-now" : "";
      setText(element(name ? "th" : "td", mark, line), name);
    });
  }
  const body = table.createTBody();
  columns[0].forEach((_, row) => {
    const line = body.insertRow();
    line.className = row === meta.row ? "fx-used" : "";
    columns.forEach((texts, column) => {
      const cell = element(column < first ? "th" : "td", texts[row] === "0" ? "fx-zero" : "", line);
      cell.classList.toggle("fx-now", column - first === meta.column);
      setText(cell, texts[row]);
    });
  });
  return table;
}

/**
 * What is too wide is first set smaller, and then scrolls, which the keyboard must be able to do.
 *
 * @param {HTMLElement[]} holders
 */
export function fit(holders) {
  for (const holder of holders) holder.style.fontSize = "";
  const sizes = holders.map((holder) => {
    const { clientWidth, scrollWidth, clientHeight, scrollHeight } = holder;
    const share = Math.min(clientWidth / scrollWidth, clientHeight / scrollHeight);
    const least = holder.closest("[data-presenting]") ? 0.45 : 0.7;
    const usual = parseFloat(getComputedStyle(holder).fontSize);
    return share < 1 ? Math.max(0.97 * share, least) * usual : undefined;
  });
  holders.forEach((holder, place) => {
    if (!sizes[place]) return holder.removeAttribute("tabindex");
    holder.style.fontSize = `${sizes[place]}px`;
    holder.tabIndex = 0;
  });
}
