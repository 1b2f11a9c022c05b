// Pulses that run into the counter one by one, and the histogram that their readings build.
// Python has drawn the readings. This only decides when each arrives.

import { disc, label, line } from "./shapes.js";

// In seconds: from the source to the counter, and from there to the bar.
const FLIGHT = 0.9;
const FALL = 0.45;

/**
 * When each pulse leaves the source. The first few come slowly enough to follow.
 *
 * @param {number} count
 */
export function departures(count) {
  let time = 0;
  return Array.from({ length: count }, (_, k) => (time += k && Math.max(1.3 * 0.85 ** k, 0.1)));
}

/** @type {(times: number[], seconds: number) => number} */
export const landedBy = (times, seconds) =>
  times.filter((time) => time + FLIGHT + FALL <= seconds).length;

/** @type {(scene: Scene, reading: number) => number} */
const barOf = ({ layout: { bars } }, reading) => Math.min(reading, bars.count - 1);

/** @type {(scene: Scene, bar: number) => number} */
const middleOf = ({ layout: { bars } }, bar) => bars.left + ((bar + 0.5) * bars.width) / bars.count;

/** @type {(scene: Scene, byReading: ArrayLike<number>) => number[]} */
function inBars(scene, byReading) {
  const totals = new Array(scene.layout.bars.count).fill(0);
  Array.from(byReading).forEach((value, reading) => (totals[barOf(scene, reading)] += value));
  return totals;
}

/**
 * @param {Scene} scene
 * @param {number} landed How many readings of the tape it holds.
 */
export function histogram(scene, landed) {
  const { layout, colours, tape, before, chances } = scene;
  if (!tape) return "";
  const { left, top, width, height, count } = layout.bars;
  const [font, floor, room] = [layout.font, top + height, width / count];
  const counts = inBars(scene, before);
  for (let k = 0; k < landed; k++) counts[barOf(scene, tape[k])]++;
  const shots = counts.reduce((sum, one) => sum + one);
  const title = `${shots.toLocaleString("en")} shot${shots === 1 ? "" : "s"}`;
  const parts = [
    label([left + width / 2, top - 1.1 * font], title, colours.ink, 'class="fx-shots"'),
    label([left + width / 2, floor + 2.4 * font], "photons counted", colours.ink),
  ];
  for (const share of [0, 0.5, 1]) {
    const y = floor - share * height;
    parts.push(
      line(
        [
          [left, y],
          [left + width, y],
        ],
        share ? colours.grid : colours.soft,
        1,
      ),
    );
    if (layout.width > 30 * font)
      parts.push(
        label(
          [left - 4, y + 0.3 * font],
          `${100 * share}%`,
          colours.ink,
          `text-anchor="end" font-size="${0.85 * font}"`,
        ),
      );
  }
  const labelled = Math.ceil((1.5 * font) / room);
  counts.forEach((times, bar) => {
    const [x, tall] = [middleOf(scene, bar), (height * times) / Math.max(shots, 1)];
    parts.push(
      `<rect x="${x - 0.4 * room}" y="${floor - tall}" width="${0.8 * room}" height="${tall}" fill="${colours.count}"/>`,
    );
    const isLast = bar === count - 1;
    if (isLast || (bar % labelled === 0 && count - 1 - bar >= labelled)) {
      parts.push(label([x, floor + 1.1 * font], isLast ? `${bar}+` : bar, colours.ink));
    }
  });
  if (chances) {
    const law = inBars(scene, chances);
    law[count - 1] += 1 - law.reduce((sum, one) => sum + one);
    law.forEach((chance, bar) =>
      parts.push(
        disc(
          [middleOf(scene, bar), floor - chance * height],
          Math.min(3.5, room / 4),
          `fill="${colours.ink}"`,
        ),
      ),
    );
  }
  return parts.join("");
}

/**
 * The pulses under way, the counter's latest reading, and those that are falling to their bars.
 *
 * @param {Scene} scene
 * @param {number[]} times
 * @param {number} seconds
 */
export function pulses(scene, times, seconds) {
  const { layout, colours, tape } = scene;
  const { source, dial, beam, counter, bars, font } = layout;
  const centre = counter.left + 0.9 * counter.size;
  const parts = [];
  let latest;
  for (let k = 0; tape && k < times.length && times[k] <= seconds; k++) {
    const flown = (seconds - times[k]) / FLIGHT;
    const fallen = (seconds - times[k] - FLIGHT) / FALL;
    if (flown < 1) {
      const x = source + dial + flown * (counter.left - source - dial);
      for (const size of [0.3, 0.14])
        parts.push(disc([x, beam], size * dial, `fill="${colours.count}" opacity="0.45"`));
      continue;
    }
    latest = tape[k];
    if (fallen >= 1) continue;
    const x = centre + fallen * (middleOf(scene, barOf(scene, latest)) - centre);
    const start = beam + counter.size + 0.75 * font;
    const y = start + fallen ** 2 * (bars.top + bars.height - font - start);
    parts.push(
      disc([x, y], 0.75 * font, `fill="${colours.count}"`),
      label([x, y + 0.35 * font], latest, "#111111"),
    );
  }
  if (latest === undefined) return parts.join("");
  const large = `font-size="${1.1 * counter.size}" font-weight="700"`;
  const words = latest < scene.before.length - 1 ? latest : `${latest}+`;
  return parts.join("") + label([centre, beam + 0.4 * counter.size], words, colours.ink, large);
}
