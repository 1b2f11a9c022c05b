// A figure as Python sent it, made ready for plotly.

/** @type {Record<string, Float32ArrayConstructor | Float64ArrayConstructor>} */
const ARRAYS = { float32: Float32Array, float64: Float64Array };

/**
 * Each colour of figures/theme.py that would not show on a dark page, and its twin there.
 *
 * @type {Record<string, string>}
 */
const DARK = {
  white: "#111111",
  "#ffffff": "#111111",
  "#1f2933": "#e6eaee",
  "#e9edf1": "#2e343b",
  "#98a2ad": "#7f8a96",
  "#0072b2": "#3d9fdb",
  "#a9d3ee": "#14466b",
  "#06365c": "#cfeaff",
  "#7d2a00": "#ffd2b3",
  "#bfe0f5": "#1d5076",
  "#8c6d46": "#c9a877",
};

/**
 * The keys of a figure that are in pixels, by the key of the part that holds them.
 *
 * @type {Record<string, string[]>}
 */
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

export const isDark = () => document.body.dataset.jpThemeLight === "false";

/** @param {Figure} figure */
export const needsPlotly = ({ data, layout }) =>
  !layout.meta?.html && !layout.meta?.bench && data[0]?.type !== "table";

/**
 * A copy with its binary buffers as arrays, in the colours of a light or a dark page.
 *
 * @param {any} value
 * @param {boolean} inDark
 * @returns {any}
 */
export function revived(value, inDark) {
  if (Array.isArray(value)) return value.map((item) => revived(item, inDark));
  if (typeof value === "string") return inDark && Object.hasOwn(DARK, value) ? DARK[value] : value;
  if (value === null || typeof value !== "object") return value;
  if (!(value.dtype in ARRAYS)) {
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([key, item]) => [key, revived(item, inDark)]));
  }
  const { buffer, byteOffset, byteLength } = value.bytes;
  const flat = new ARRAYS[value.dtype](buffer.slice(byteOffset, byteOffset + byteLength));
  const [rows, columns] = value.shape;
  if (columns === undefined) return flat;
  return Array.from({ length: rows }, (_, k) => flat.subarray(k * columns, (k + 1) * columns));
}

/**
 * The same figure with its type, lines, markers and margins all `factor` times as large.
 *
 * @param {number} factor
 * @param {any} part
 * @param {string} name The key under which the part stands.
 * @returns {any}
 */
export function enlargedBy(factor, part, name = "") {
  if (factor === 1) return part;
  if (Array.isArray(part)) return part.map((item) => enlargedBy(factor, item, name));
  if (part?.constructor !== Object) return part;
  /** @type {(size: any) => unknown} */
  const times = (size) => (typeof size === "number" ? size * factor : Array.from(size, times));
  const scaled = Object.entries(part).map(([key, value]) => [
    key,
    PIXELS[name]?.includes(key) ? times(value) : enlargedBy(factor, value, key),
  ]);
  return Object.fromEntries(scaled);
}

/**
 * The figure without its title and key, for a room of this size and type.
 *
 * @param {Figure} figure
 * @param {Room} room
 * @returns {Figure}
 */
export function fitted({ data, layout }, { width, height, fontSize }) {
  const factor = Math.max(fontSize / 13, 1);
  const margin = { ...layout.margin, t: layout.margin.t - 31 };
  const larger = enlargedBy(factor, { data, layout: { ...layout, margin } });
  const font = { ...layout.font, size: fontSize };
  const sized = { ...larger.layout, title: undefined, showlegend: false, font, width, height };
  // Plotly spaces its ticks for small type. Names along an axis must all stay.
  if (factor > 1 && typeof data[0]?.x?.[0] !== "string") {
    if (sized.xaxis) sized.xaxis.nticks ??= Math.max(Math.floor(width / 80 / factor), 4);
    if (sized.yaxis) sized.yaxis.nticks ??= Math.max(Math.floor(height / 45 / factor), 5);
  }
  /** @type {Part[]} */
  const annotations = sized.annotations ?? [];
  const lengths = annotations.filter(({ name }) => name === "value").map(({ text }) => text.length);
  if (lengths.length) {
    // Numbers in the cells of a matrix would run into each other.
    const cell = Math.min(width / data[0].z[0].length, (height - 40 * factor) / data[0].z.length);
    if (cell < 0.58 * fontSize * Math.max(...lengths)) {
      sized.annotations = annotations.filter(({ name }) => name !== "value");
    }
  }
  /** @type {Part[]} */
  const traces = larger.data;
  return { data: traces.filter(({ meta }) => meta !== "legend"), layout: sized };
}
