// The optical table: the source, the laser, the beam splitter and the counter, and the waves between.
// A field with the arrow A is Re(A e^(i(kd − ωt))) at the distance d past the splitter.

import { arrow, DASHED, disc, label, line, pathThrough } from "./shapes.js";

const SECONDS_A_TURN = 2.4;
const PIXELS_A_SAMPLE = 5;

/** @type {(arrow: Pair, phase: number) => Pair} */
const turned = ([re, im], phase) => [
  re * Math.cos(phase) - im * Math.sin(phase),
  re * Math.sin(phase) + im * Math.cos(phase),
];

/** @type {(from: number, to: number) => number[]} */
function samples(from, to) {
  const count = Math.max(Math.ceil(Math.abs(to - from) / PIXELS_A_SAMPLE), 1);
  return Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count);
}

/**
 * @param {ArrayLike<number>} spread The field's standard deviation, from 0 to half a turn.
 * @param {number} phase
 */
function spreadAt(spread, phase) {
  const halfTurns = phase / Math.PI;
  const place = (halfTurns - Math.floor(halfTurns)) * (spread.length - 1);
  const below = Math.min(Math.floor(place), spread.length - 2);
  return spread[below] + (place - below) * (spread[below + 1] - spread[below]);
}

/** What does not move. @param {Scene} scene */
export function apparatus({ layout, colours, signal, z }) {
  const { font, beam, splitter, source, laser, dial, counter, height } = layout;
  const casing = `fill="${colours.tint}" stroke="${colours.soft}" stroke-width="1.5"`;
  const [mirror, size] = [0.8 * dial, counter.size];
  const isOn = z[0] !== 0 || z[1] !== 0;
  return [
    line(
      [
        [source, beam],
        [counter.left, beam],
      ],
      colours.grid,
      1.5,
    ),
    line(
      [
        [splitter, laser],
        [splitter, beam],
      ],
      colours.grid,
      1.5,
    ),
    disc([source, beam], dial, casing),
    disc([splitter, laser], dial, casing),
    line(
      [
        [splitter - mirror, beam + mirror],
        [splitter + mirror, beam - mirror],
      ],
      colours.glass,
      7,
    ),
    `<path d="M${counter.left},${beam - size}h${size}a${size},${size} 0 0 1 0,${2 * size}h${-size}z" ${casing}/>`,
    label([2, font], "source", colours.signal, 'text-anchor="start" font-weight="600"'),
    label([splitter, font], "beam splitter", colours.ink),
    label([layout.width - 2, font], "counter", colours.ink, 'text-anchor="end"'),
    label([splitter, height - 3], isOn ? "laser" : "laser off", colours.laser, 'font-weight="600"'),
    signal
      ? ""
      : label([source, beam + 0.5 * font], "?", colours.signal, `font-size="${1.5 * font}"`),
    signal
      ? ""
      : line(
          [
            [source + dial, beam],
            [counter.left, beam],
          ],
          colours.signal,
          4,
          DASHED,
        ),
  ].join("");
}

/**
 * The waves, and the turning arrows whose shadows they are.
 *
 * @param {Scene} scene
 * @param {number} seconds
 */
export function waves({ layout, colours, signal, spread, z }, seconds) {
  const { beam, splitter, source, laser, dial, counter, perField, wavelength } = layout;
  /** @type {(distance: number) => number} */
  const phaseAt = (distance) => 2 * Math.PI * (distance / wavelength - seconds / SECONDS_A_TURN);
  /** @type {(along: number[], field: Pair, spreads?: number) => Pair[]} */
  const wave = (along, field, spreads = 0) =>
    along.map((x) => {
      const phase = phaseAt(x - splitter);
      const blur = spread ? spreads * spreadAt(spread, phase) : 0;
      return [x, beam - perField * (turned(field, phase)[0] + blur)];
    });
  /** @type {(along: number[], field: Pair) => string} */
  const band = (along, field) => {
    const edge = [...wave(along, field, 1), ...wave(along, field, -1).reverse()];
    return spread ? `<path d="${pathThrough(edge)}Z" fill="${colours.blur}" opacity="0.4"/>` : "";
  };
  /** @type {(centre: Pair, tip: Pair, start: Pair, colour: string) => string} */
  const pen = (centre, tip, start, colour) =>
    line([tip, start], colour, 1, 'stroke-dasharray="2 3"') + arrow(centre, tip, colour, 2.5);

  const [before, after] = [samples(source + dial, splitter), samples(splitter, counter.left)];
  const isOn = z[0] !== 0 || z[1] !== 0;
  const parts = [];
  if (signal) {
    /** @type {Pair} */
    const sum = [signal[0] - z[0], signal[1] - z[1]];
    const [re, im] = turned(signal, phaseAt(before[0] - splitter));
    const incoming = wave(before, signal);
    parts.push(band(before, signal), band(after, sum), line(incoming, colours.signal, 3));
    parts.push(
      pen(
        [source, beam],
        [source - perField * im, beam - perField * re],
        incoming[0],
        colours.signal,
      ),
    );
    if (isOn) parts.push(line(wave(after, signal), colours.signal, 1.2, 'opacity="0.7"'));
    parts.push(line(wave(after, sum), isOn ? colours.sum : colours.signal, isOn ? 4 : 3));
  }
  if (isOn) {
    /** @type {Pair[]} */
    const rising = samples(laser - dial, beam).map((y) => [
      splitter + perField * turned(z, phaseAt(beam - y))[0],
      y,
    ]);
    const [re, im] = turned(z, phaseAt(beam - laser + dial));
    parts.push(line(rising, colours.laser, 3));
    parts.push(
      pen(
        [splitter, laser],
        [splitter + perField * re, laser - perField * im],
        rising[0],
        colours.laser,
      ),
    );
    // The reflection turns the laser's wave upside down.
    parts.push(line(wave(after, [-z[0], -z[1]]), colours.laser, 1.2, 'opacity="0.7"'));
  }
  return parts.join("");
}
