// Pieces of SVG, as text. They carry their own colours, so that a saved picture needs no style sheet.

/** @param {Pair} point */
const at = ([x, y]) => `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`;

/** @param {Pair[]} points */
export const pathThrough = (points) => `M${points.map(at).join("L")}`;

/** @type {(points: Pair[], colour: string, width: number, more?: string) => string} */
export const line = (points, colour, width, more = "") =>
  `<path d="${pathThrough(points)}" fill="none" stroke="${colour}" stroke-width="${width}" ` +
  `stroke-linejoin="round" stroke-linecap="round" ${more}/>`;

/** @type {(centre: Pair, radius: number, paint: string) => string} */
export const disc = ([x, y], radius, paint) =>
  `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius.toFixed(1)}" ${paint}/>`;

/** @type {(place: Pair, words: string | number, colour: string, more?: string) => string} */
export const label = ([x, y], words, colour, more = "") =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" fill="${colour}" ${more}>${words}</text>`;

export const DASHED = 'stroke-dasharray="4 5"';

/** @type {(from: Pair, to: Pair, colour: string, width: number, more?: string) => string} */
export function arrow(from, to, colour, width, more = "") {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (length < 1) return disc(to, width, `fill="${colour}"`);
  const head = Math.min(3.4 * width, 0.7 * length);
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]].map((part) => (part * head) / length);
  /** @type {(side: number) => Pair} */
  const base = (side) => [to[0] - dx - side * dy, to[1] - dy + side * dx];
  const tip = `<path d="${pathThrough([base(-0.5), to, base(0.5)])}Z" fill="${colour}"/>`;
  return line([from, base(0)], colour, width, more) + tip;
}
