// One figure in one panel. Titles, legends, colour scales and tables are plain HTML: that wraps on
// a narrow screen, reads aloud, and redraws far faster than plotly's own.

const ARRAYS = { float32: Float32Array, float64: Float64Array };
// Each colour of figures/theme.py that would not show on a dark page, and its twin there.
const DARK = {
  white: "#111111", "#ffffff": "#111111", "#1f2933": "#e6eaee", "#e9edf1": "#2e343b", "#98a2ad": "#7f8a96",
  "#0072b2": "#3d9fdb", "#a9d3ee": "#14466b", "#06365c": "#cfeaff", "#7d2a00": "#ffd2b3", "#bfe0f5": "#1d5076",
  "#8c6d46": "#c9a877",
};

function element(tag, className, parent) {
  const made = document.createElement(tag);
  made.className = className;
  parent.append(made);
  return made;
}

const isDark = () => document.body.dataset.jpThemeLight === "false";

function revive(value, palette) {
  if (Array.isArray(value)) return value.map((item) => revive(item, palette));
  if (typeof value === "string") return Object.hasOwn(palette, value) ? palette[value] : value;
  if (value === null || typeof value !== "object") return value;
  if (!(value.dtype in ARRAYS)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revive(item, palette)]));
  }
  const { buffer, byteOffset, byteLength } = value.bytes;
  const flat = new ARRAYS[value.dtype](buffer.slice(byteOffset, byteOffset + byteLength));
  const [rows, columns] = value.shape;
  if (columns === undefined) return flat;
  return Array.from({ length: rows }, (_, row) => flat.subarray(row * columns, (row + 1) * columns));
}

function setText(holder, text) {
  holder.textContent = text;
  holder.innerHTML = holder.innerHTML.replace(/&lt;(\/?(?:i|b|sub|sup))&gt;/g, "<$1>");
}

function drawKey(key, { data: traces, layout }, clickable) {
  key.replaceChildren();
  const short = (value) => String(Number(value.toPrecision(2))).replace("-", "−");
  for (const trace of traces) {
    if (trace.type === "heatmap" && trace.showscale !== false) {
      const item = element("span", "", key);
      item.append(short(trace.zmin));
      const stops = trace.colorscale.map(([at, color]) => `${color} ${100 * at}%`);
      element("i", "fx-scale", item).style.background = `linear-gradient(to right, ${stops})`;
      item.append(short(trace.zmax));
      trace.showscale = false;
    } else if (trace.name) {
      const item = element("span", "", key);
      const symbol = { square: "bar", "circle-open": "ring", x: "cross" }[trace.marker?.symbol];
      const shape = trace.type === "bar" ? "bar" : trace.line ? trace.line.dash : (symbol ?? "point");
      element("i", `fx-swatch fx-${shape}`, item).style.color = trace.line?.color ?? trace.marker.color;
      setText(element("b", "", item), trace.name);
    }
  }
  // An axis's title ends in its symbol, and a matrix has none.
  const symbol = layout.xaxis?.title?.text.split(" ").at(-1);
  const advice = layout.meta?.click ?? (symbol ? `click to set ${symbol}` : "click an element");
  if (clickable) element("em", "", key).textContent = `(${advice})`;
}

function drawTable(holder, { cells, header, meta = {} }) {
  const table = document.createElement("table");
  const first = Number(meta.named ?? 0);
  const names = header?.values ? table.createTHead().insertRow() : null;
  header?.values?.forEach((name, column) => {
    setText(element(name ? "th" : "td", column - first === meta.column ? "fx-now" : "", names), name);
  });
  const body = table.createTBody();
  cells.values[0].forEach((_, row) => {
    const line = body.insertRow();
    line.className = row === meta.row ? "fx-used" : "";
    cells.values.forEach((texts, column) => {
      const cell = element(column < first ? "th" : "td", texts[row] === "0" ? "fx-zero" : "", line);
      cell.classList.toggle("fx-now", column - first === meta.column);
      setText(cell, texts[row]);
    });
  });
  holder.replaceChildren(table);
}

// What is too wide is first set smaller, and then scrolls, which the keyboard must be able to do.
function fit(holder) {
  holder.style.fontSize = "";
  const share = Math.min(holder.clientWidth / holder.scrollWidth, holder.clientHeight / holder.scrollHeight);
  if (share < 1) holder.style.fontSize = `${Math.max(0.97 * share, holder.closest("[data-presenting]") ? 0.45 : 0.7) * parseFloat(getComputedStyle(holder).fontSize)}px`;
  if (share < 1) holder.tabIndex = 0;
  else holder.removeAttribute("tabindex");
}

function makePanel(name, grid, onClick) {
  const box = element("figure", "fx-panel", grid);
  box.dataset.name = name;
  const [heading, key, plot] = [["figcaption", "fx-title"], ["div", "fx-key"], ["div", "fx-plot"]].map(
    ([tag, className]) => element(tag, className, box),
  );
  // Plotly reports a click only after a hover, which a touch screen does not give.
  plot.addEventListener("click", (event) => {
    const { xaxis, yaxis } = plot._fullLayout ?? {};
    if (!xaxis || !box.classList.contains("fx-clickable")) return;
    const { left, top } = plot.getBoundingClientRect();
    const [x, y] = [event.clientX - left - xaxis._offset, event.clientY - top - yaxis._offset];
    if (x < 0 || y < 0 || x > xaxis._length || y > yaxis._length) return;
    onClick(xaxis.p2c(x), yaxis.p2c(y));
  });
  return { box, heading, key, plot };
}

const needsPlotly = ({ data, layout }) => !layout.meta?.html && data[0]?.type !== "table";

// The parts round the plot come first, since they decide how much room it has.
function framePanel(panel, entry) {
  panel.sent = entry.figure;
  panel.figure = revive(entry.figure, isDark() ? DARK : {});
  setText(panel.heading, panel.figure.layout.title.text);
  drawKey(panel.key, panel.figure, entry.clickable);
  panel.box.dataset.span = panel.figure.layout.meta?.span ?? 1;
  panel.box.classList.toggle("fx-clickable", entry.clickable);
}

function drawPanel(Plotly, panel, [width, height], hover) {
  const { figure: { data, layout }, plot } = panel;
  if (!needsPlotly(panel.figure)) {
    if (panel.frame) Plotly.purge(plot);
    panel.frame = null;
    plot.className = `fx-plot ${layout.meta?.html ? "fx-written" : "fx-cells"}`;
    plot.removeAttribute("role");
    plot.removeAttribute("aria-label");
    if (layout.meta?.html) plot.innerHTML = layout.meta.html;
    else drawTable(plot, data[0]);
    offerLatex(plot);
    return fit(plot);
  }
  const font = { ...layout.font, size: parseFloat(getComputedStyle(panel.key).fontSize) };
  const factor = Math.max(font.size / 13, 1);
  const larger = enlargedBy(factor, { data, layout: { ...layout, margin: { ...layout.margin, t: layout.margin.t - 31 } } });
  const { margin } = larger.layout;
  const sized = { ...larger.layout, title: undefined, showlegend: false, font, width, height, uirevision: 1 };
  // Plotly spaces its ticks for small type. Names along an axis must all stay.
  if (factor > 1 && typeof data[0]?.x?.[0] !== "string") {
    if (sized.xaxis) sized.xaxis.nticks ??= Math.max(Math.floor(width / 80 / factor), 4);
    if (sized.yaxis) sized.yaxis.nticks ??= Math.max(Math.floor(height / 45 / factor), 5);
  }
  if (!hover) sized.hovermode = false;
  // Numbers in the cells of a matrix would run into each other.
  const values = layout.annotations?.filter(({ name }) => name === "value") ?? [];
  const needed = 0.58 * font.size * Math.max(0, ...values.map(({ text }) => text.length));
  if (values.length && Math.min(width / data[0].z[0].length, (height - 40 * factor) / data[0].z.length) < needed) {
    sized.annotations = sized.annotations.filter(({ name }) => name !== "value");
  }
  // Plotly.react keeps stale ranges and label positions when an axis changes its kind, shape or size.
  const kinds = [layout.xaxis, layout.yaxis].map((axis) => [axis?.type, layout.yaxis?.scaleanchor ? axis.range : !axis?.range]);
  const frame = JSON.stringify([kinds, margin, width, height]);
  if (panel.frame !== frame) {
    Plotly.purge(plot);
    plot.replaceChildren();
    plot.className = "fx-plot";
    plot.removeAttribute("tabindex");
  }
  panel.frame = frame;
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", panel.heading.textContent);
  const traces = larger.data.filter(({ meta }) => meta !== "legend");
  Plotly.react(plot, traces, sized, { displayModeBar: false, doubleClick: false });
}
