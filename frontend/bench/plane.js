// The plane of arrows: the turning arrows at one instant, added tip to tail, with the state's blur.

import { inPlane } from "./layout.js";
import { arrow, DASHED, disc, label, line } from "./shapes.js";

/**
 * A map of chances as the address of a picture. Its strongest place is as dark for any state.
 *
 * @param {ArrayLike<number>[]} rows From the bottom up.
 * @param {string} colour
 */
export function blurPicture(rows, colour) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = rows.length;
  // Reading a picture back from the graphics card would stall the animation.
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen) return "";
  const most = Math.max(...rows.map((row) => Math.max(...Array.from(row))));
  pen.fillStyle = colour;
  rows.forEach((row, up) =>
    Array.from(row).forEach((chance, across) => {
      pen.globalAlpha = (0.85 * chance) / most;
      if (pen.globalAlpha > 0.004) pen.fillRect(across, rows.length - 1 - up, 1, 1);
    }),
  );
  return canvas.toDataURL();
}

/** @param {Scene} scene */
function grid({ layout, colours }) {
  const { extent, font } = layout;
  const step = Math.ceil(extent / 4);
  const parts = [];
  for (let k = -step * Math.floor(extent / step); k <= extent; k += step) {
    const colour = k ? colours.grid : colours.soft;
    parts.push(line([inPlane(layout, [k, -extent]), inPlane(layout, [k, extent])], colour, 1));
    parts.push(line([inPlane(layout, [-extent, k]), inPlane(layout, [extent, k])], colour, 1));
    const [x, y] = inPlane(layout, [k, -extent]);
    if (Math.abs(k) < extent - 0.3)
      parts.push(
        label([x, y - 3], String(k).replace("-", "−"), colours.ink, `font-size="${0.85 * font}"`),
      );
  }
  return parts.join("");
}

/** @param {Scene} scene */
export function plane(scene) {
  const { layout, colours, signal, z, blur, canDrag } = scene;
  const { left, top, side, perField } = layout.plane;
  const [origin, laser] = [inPlane(layout, [0, 0]), inPlane(layout, z)];
  const isOn = z[0] !== 0 || z[1] !== 0;
  const parts = [grid(scene)];
  if (blur) {
    const [x, y] = inPlane(layout, [-blur.reach - z[0], blur.reach - z[1]]);
    const size = 2 * blur.reach * perField;
    parts.push(
      `<image href="${blur.picture}" x="${x}" y="${y}" width="${size}" height="${size}"/>`,
    );
  }
  if (canDrag)
    parts.push(
      disc(
        laser,
        11,
        `fill="${colours.laser}" fill-opacity="0.25" stroke="${colours.laser}" stroke-width="1.5"`,
      ),
    );
  if (signal) {
    const tip = inPlane(layout, signal);
    const sum = inPlane(layout, [signal[0] - z[0], signal[1] - z[1]]);
    parts.push(arrow(origin, tip, colours.signal, 4));
    if (isOn)
      parts.push(arrow(tip, sum, colours.laser, 2, DASHED), arrow(origin, sum, colours.sum, 4));
  }
  if (isOn) parts.push(arrow(origin, laser, colours.laser, 3));
  if (canDrag && !isOn && !scene.tape)
    parts.push(
      label([laser[0], laser[1] + 12 + layout.font], "drag me", colours.laser, 'font-weight="600"'),
    );
  const box = `x="${left}" y="${top}" width="${side}" height="${side}"`;
  return (
    label([left + side / 2, top - 0.4 * layout.font], "The arrows, held still", colours.ink) +
    `<svg ${box} viewBox="${left} ${top} ${side} ${side}">${parts.join("")}</svg>` +
    `<rect ${box} fill="none" stroke="${colours.soft}"/>`
  );
}
