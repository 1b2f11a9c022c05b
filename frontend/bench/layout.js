// Where each part of the bench stands, in pixels. The beams make a T, with the plane of arrows in
// its left corner and the histogram in its right one, below the counter.

// The blur is sent with this much to spare on each side, so that it can slide.
const SPARE = 2.25;

/**
 * @param {Room} room
 * @param {number} sent How far the blur's grid reaches from its centre.
 * @param {boolean} hasBlur Arrows alone need less room.
 */
export function layOut({ width, height, fontSize: font }, sent, hasBlur) {
  const reach = Math.max(sent - SPARE, 2.5);
  const extent = hasBlur ? reach : Math.max(reach - 1, 2.4);
  const longestLaser = Math.max(reach - 1.5, 2);
  const strip = Math.min(0.36 * height, 0.3 * width);
  const halfBeam = (strip - 1.3 * font) / 2;
  const perField = Math.min(halfBeam / (reach - 0.3), width / 15 / longestLaser);
  const dial = perField * longestLaser + 3;
  const side = Math.max(Math.min(height - strip - 1.5 * font, 0.44 * width), 1);
  const splitter = Math.max(width / 2, side + dial + 6);
  const beam = 1.3 * font + halfBeam;
  const counterSize = Math.min(1.7 * font, halfBeam, width / 18);
  const barsLeft = splitter + dial + 0.6 * font + (width > 30 * font ? 2.4 * font : 0);
  const barsTop = strip + 2.2 * font;
  return {
    width,
    height,
    font,
    extent,
    longestLaser,
    perField,
    wavelength: Math.max(splitter / 3.6, 52),
    dial,
    beam,
    splitter,
    source: dial + 2,
    laser: height - dial - 1.4 * font,
    counter: { left: width - 2 * counterSize - 3, size: counterSize },
    plane: {
      left: (splitter - dial - side) / 2,
      top: strip + 1.4 * font + (height - strip - 1.5 * font - side) / 2,
      side,
      perField: side / 2 / extent,
    },
    bars: {
      left: barsLeft,
      top: barsTop,
      width: width - barsLeft - 4,
      height: Math.max(height - barsTop - 2.7 * font, 1),
      // The last bar holds all higher readings too.
      count: Math.min(Math.round((reach - 0.5) ** 2) + 1, 41),
    },
  };
}

/** @typedef {ReturnType<typeof layOut>} Layout */

/**
 * The pixel of a point in the plane of arrows.
 *
 * @param {Layout} layout
 * @param {Pair} point
 * @returns {Pair}
 */
export function inPlane({ plane: { left, top, side, perField } }, [re, im]) {
  return [left + side / 2 + perField * re, top + side / 2 - perField * im];
}
