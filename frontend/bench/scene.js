// From the figure that Python sends to all that is needed to draw the bench.

import { revived } from "../plots/figures.js";
import { apparatus, waves } from "./beams.js";
import { layOut } from "./layout.js";
import { blurPicture, plane } from "./plane.js";
import { departures, histogram, pulses } from "./pulses.js";

// Those of figures/theme.py.
const COLOURS = {
  signal: "#0072b2",
  laser: "#d55e00",
  sum: "#009e73",
  blur: "#cc79a7",
  count: "#e69f00",
  glass: "#a9d3ee",
  ink: "#1f2933",
  soft: "#98a2ad",
  grid: "#e9edf1",
  tint: "white",
};

export const TYPE = 'font-family="system-ui, sans-serif" text-anchor="middle"';

/**
 * @param {Figure} figure
 * @param {Room} room
 * @param {boolean} inDark
 * @returns {Scene}
 */
export function sceneOf({ data: [map], layout: { meta } }, room, inDark) {
  const [edge, next] = [-map.x[0], -map.x[1]];
  const colours = revived(COLOURS, inDark);
  // A picture's pixel is centred on its point of the grid.
  const reach = edge + (edge - next) / 2;
  const blur = meta.bench.spread && { picture: blurPicture(map.z, colours.blur), reach };
  return {
    ...meta.bench,
    layout: layOut(room, edge, Boolean(blur)),
    colours,
    blur,
    canDrag: false,
  };
}

/**
 * The bench as one SVG picture on white, with all its pulses counted.
 *
 * @param {Figure} figure
 * @param {Room} room
 */
export function stillOf(figure, room) {
  const scene = sceneOf(figure, room, false);
  const times = departures(scene.tape?.length ?? 0);
  const parts = [apparatus(scene), plane(scene), histogram(scene, times.length), waves(scene, 0)];
  const size = `width="${room.width}" height="${room.height}" font-size="${room.fontSize}"`;
  const body = parts.join("") + pulses(scene, times, Infinity);
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${TYPE}>${body}</svg>`;
}
