// What can be done with one plot: draw it larger, show it alone, and save it for a slide.

// The keys of a figure that are in pixels, by the key of the part that holds them.
const PIXELS = {
  font: ["size"],
  tickfont: ["size"],
  textfont: ["size"],
  marker: ["size"],
  line: ["width"],
  error_y: ["thickness", "width"],
  margin: ["l", "r", "t", "b"],
  title: ["standoff"],
  annotations: ["xshift", "yshift"],
};
const SAVED = { width: 960, height: 640, enlargement: 1.6 };

// The same figure with its type, lines, markers and margins all `factor` times as large.
export function enlargedBy(factor, part, name) {
  if (factor === 1) return part;
  if (Array.isArray(part)) return part.map((item) => enlargedBy(factor, item, name));
  if (part?.constructor !== Object) return part;
  const times = (size) => (typeof size === "number" ? size * factor : Array.from(size, times));
  const scaled = ([key, value]) => [key, PIXELS[name]?.includes(key) ? times(value) : enlargedBy(factor, value, key)];
  return Object.fromEntries(Object.entries(part).map(scaled));
}

// On the page the title and the key are HTML. In a file, plotly must draw them.
function standalone({ data, layout }) {
  const key = { orientation: "h", x: 0.5, xanchor: "center", y: 0.01, yref: "container", yanchor: "bottom" };
  const margin = { ...layout.margin, t: layout.margin.t + 10, r: 20, b: layout.margin.b + (layout.showlegend ? 40 : 6) };
  const figure = enlargedBy(SAVED.enlargement, { data, layout: { ...layout, legend: key, margin } });
  if (data[0]?.type !== "table") return figure;
  // A table is as high as its rows, and its cells take no size from the layout.
  const [{ cells, header }, height] = [figure.data[0], 44];
  for (const part of [cells, header]) Object.assign(part, { height: part.values ? height : 0, line: { color: "#e9edf1" } });
  return { ...figure, height: margin.t * 2 + height * (cells.values[0].length + 2) };
}

async function savePlot(Plotly, figure, name, format) {
  const { data, layout, height = SAVED.height } = standalone(figure);
  const image = await Plotly.toImage({ data, layout }, { format, width: SAVED.width, height, scale: format === "png" ? 2 : 1, imageDataOnly: true });
  const content = format === "svg" ? image : Uint8Array.from(atob(image), (byte) => byte.charCodeAt(0));
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: format === "svg" ? "image/svg+xml" : "image/png" }));
  link.download = `${name.replace(/[^\p{L}\p{N}]+/gu, "-")}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// `figure` gives the panel's figure in its light colours, and `plotly` is a promise of the library.
export function addPanelTools(box, figure, plotly) {
  const tools = box.appendChild(Object.assign(document.createElement("div"), { className: "fx-tools" }));
  function add(textContent, title, className, action) {
    const onclick = ({ detail: clicks }) => clicks > 1 || action();
    tools.append(Object.assign(document.createElement("button"), { type: "button", textContent, title, className, onclick }));
  }
  for (const format of ["svg", "png"]) {
    add(format.toUpperCase(), "Save this plot, with its title and key", "fx-save", async () => savePlot(await plotly, figure(), box.dataset.name, format));
  }
  add("Enlarge", "Show this plot alone, or the others again", "fx-enlarge", () => box.parentElement.dispatchEvent(new CustomEvent("fx-arrange", { detail: { enlarge: box } })));
}
