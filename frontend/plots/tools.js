// What can be done with one plot: save it for a slide, copy its LaTeX, and show it alone.

import { stillOf } from "../bench/scene.js";
import { element } from "../elements.js";
import { latexButton } from "../latex.js";
import { enlargedBy, revived } from "./figures.js";

const SAVED = { width: 960, height: 640, enlargement: 1.6, rowHeight: 44 };

/**
 * On the page the title and the key are HTML. In a file, plotly must draw them.
 *
 * @param {Figure} figure
 * @returns {Figure & { height?: number }}
 */
function standalone({ data, layout }) {
  if (layout.meta?.bench) {
    const still = stillOf({ data, layout }, { ...SAVED, fontSize: 13 * SAVED.enlargement });
    const source = `data:image/svg+xml,${encodeURIComponent(still)}`;
    const [images, hidden] = [[{ source, x: 0, y: 1, sizex: 1, sizey: 1 }], { visible: false }];
    const margin = { l: 12, r: 12, t: 12, b: 0 };
    return { data: [], layout: { images, margin, xaxis: hidden, yaxis: hidden } };
  }
  const below = { y: 0.01, yref: "container", yanchor: "bottom" };
  const legend = { orientation: "h", x: 0.5, xanchor: "center", ...below };
  const { t, b } = layout.margin;
  const margin = { ...layout.margin, t: t + 10, r: 20, b: b + (layout.showlegend ? 40 : 6) };
  const figure = enlargedBy(SAVED.enlargement, { data, layout: { ...layout, legend, margin } });
  if (data[0]?.type !== "table") return figure;
  // A table is as high as its rows, and its cells take no size from the layout.
  const { cells, header } = figure.data[0];
  for (const part of [cells, header]) {
    Object.assign(part, { height: part.values ? SAVED.rowHeight : 0, line: { color: "#e9edf1" } });
  }
  return { ...figure, height: margin.t * 2 + SAVED.rowHeight * (cells.values[0].length + 2) };
}

/**
 * @param {Plotly} plotly
 * @param {Figure} figure
 * @param {string} name
 * @param {"svg" | "png"} format
 */
async function savePlot(plotly, figure, name, format) {
  const { data, layout, height = SAVED.height } = standalone(figure);
  const isVector = format === "svg";
  const size = { width: SAVED.width, height, scale: isVector ? 1 : 2 };
  const image = await plotly.toImage({ data, layout }, { format, ...size, imageDataOnly: true });
  const content = isVector ? image : Uint8Array.from(atob(image), (byte) => byte.charCodeAt(0));
  const type = isVector ? "image/svg+xml" : "image/png";
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type }));
  link.download = `${name.replace(/[^\p{L}\p{N}]+/gu, "-")}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * @param {import("./panel.js").Panel} panel
 * @param {Promise<Plotly>} plotly
 * @param {() => string} tex With none, there is no button to copy it.
 */
export function addTools(panel, plotly, tex) {
  const { box } = panel;
  const tools = element("div", "fx-tools", box);
  /** @type {(label: string, title: string, className: string, action: () => unknown) => void} */
  const add = (label, title, className, action) => {
    const button = element("button", className, tools);
    Object.assign(button, { type: "button", textContent: label, title });
    button.onclick = ({ detail: clicks }) => clicks > 1 || action();
  };
  for (const format of /** @type {const} */ (["svg", "png"])) {
    add(format.toUpperCase(), "Save this plot, with its title and key", "fx-save", async () =>
      savePlot(await plotly, revived(panel.sent, false), box.dataset.name ?? "", format),
    );
  }
  if (tex()) tools.appendChild(latexButton(tex)).className = "fx-latex";
  add("Enlarge", "Show this plot alone, or the others again", "fx-enlarge", () =>
    box.parentElement?.dispatchEvent(new CustomEvent("fx-arrange", { detail: { enlarge: box } })),
  );
}
