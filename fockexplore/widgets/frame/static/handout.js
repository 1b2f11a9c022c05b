// Made from frontend/handout.js by "npm run build". Do not edit.

// frontend/elements.js
function element(tag, className, parent) {
  const made = document.createElement(tag);
  made.className = className;
  parent.append(made);
  return made;
}
function setText(holder, text) {
  holder.textContent = text;
  if (!text.includes("<")) return;
  holder.innerHTML = holder.innerHTML.replace(/&lt;(\/?(?:i|b|sub|sup))&gt;/g, "<$1>");
}

// frontend/plots/figures.js
var ARRAYS = { float32: Float32Array, float64: Float64Array };
var DARK = {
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
  "#8c6d46": "#c9a877"
};
var PIXELS = {
  font: ["size"],
  tickfont: ["size"],
  textfont: ["size"],
  marker: ["size"],
  line: ["width"],
  error_y: ["thickness", "width"],
  margin: ["l", "r", "t", "b"],
  title: ["standoff"],
  annotations: ["xshift", "yshift"]
};
var isDark = () => document.body.dataset.jpThemeLight === "false";
var needsPlotly = ({ data, layout }) => !layout.meta?.html && !layout.meta?.bench && data[0]?.type !== "table";
function revived(value, inDark) {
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
  if (columns === void 0) return flat;
  return Array.from({ length: rows }, (_, k) => flat.subarray(k * columns, (k + 1) * columns));
}
function enlargedBy(factor, part, name = "") {
  if (factor === 1) return part;
  if (Array.isArray(part)) return part.map((item) => enlargedBy(factor, item, name));
  if (part?.constructor !== Object) return part;
  const times = (size) => typeof size === "number" ? size * factor : Array.from(size, times);
  const scaled = Object.entries(part).map(([key, value]) => [
    key,
    PIXELS[name]?.includes(key) ? times(value) : enlargedBy(factor, value, key)
  ]);
  return Object.fromEntries(scaled);
}
function fitted({ data, layout }, { width, height, fontSize }) {
  const factor = Math.max(fontSize / 13, 1);
  const margin = { ...layout.margin, t: layout.margin.t - 31 };
  const larger = enlargedBy(factor, { data, layout: { ...layout, margin } });
  const font = { ...layout.font, size: fontSize };
  const sized = { ...larger.layout, title: void 0, showlegend: false, font, width, height };
  if (factor > 1 && typeof data[0]?.x?.[0] !== "string") {
    if (sized.xaxis) sized.xaxis.nticks ??= Math.max(Math.floor(width / 80 / factor), 4);
    if (sized.yaxis) sized.yaxis.nticks ??= Math.max(Math.floor(height / 45 / factor), 5);
  }
  const annotations = sized.annotations ?? [];
  const lengths = annotations.filter(({ name }) => name === "value").map(({ text }) => text.length);
  if (lengths.length) {
    const cell = Math.min(width / data[0].z[0].length, (height - 40 * factor) / data[0].z.length);
    if (cell < 0.58 * fontSize * Math.max(...lengths)) {
      sized.annotations = annotations.filter(({ name }) => name !== "value");
    }
  }
  const traces = larger.data;
  return { data: traces.filter(({ meta }) => meta !== "legend"), layout: sized };
}

// frontend/bench/shapes.js
var at = ([x, y]) => `${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`;
var pathThrough = (points) => `M${points.map(at).join("L")}`;
var line = (points, colour, width, more = "") => `<path d="${pathThrough(points)}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round" stroke-linecap="round" ${more}/>`;
var disc = ([x, y], radius, paint) => `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${radius.toFixed(1)}" ${paint}/>`;
var label = ([x, y], words, colour, more = "") => `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" fill="${colour}" ${more}>${words}</text>`;
var DASHED = 'stroke-dasharray="4 5"';
function arrow(from, to, colour, width, more = "") {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (length < 1) return disc(to, width, `fill="${colour}"`);
  const head = Math.min(3.4 * width, 0.7 * length);
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]].map((part) => part * head / length);
  const base = (side) => [to[0] - dx - side * dy, to[1] - dy + side * dx];
  const tip = `<path d="${pathThrough([base(-0.5), to, base(0.5)])}Z" fill="${colour}"/>`;
  return line([from, base(0)], colour, width, more) + tip;
}

// frontend/bench/beams.js
var SECONDS_A_TURN = 2.4;
var PIXELS_A_SAMPLE = 5;
var turned = ([re, im], phase) => [
  re * Math.cos(phase) - im * Math.sin(phase),
  re * Math.sin(phase) + im * Math.cos(phase)
];
function samples(from, to) {
  const count = Math.max(Math.ceil(Math.abs(to - from) / PIXELS_A_SAMPLE), 1);
  return Array.from({ length: count + 1 }, (_, k) => from + (to - from) * k / count);
}
function spreadAt(spread, phase) {
  const halfTurns = phase / Math.PI;
  const place = (halfTurns - Math.floor(halfTurns)) * (spread.length - 1);
  const below = Math.min(Math.floor(place), spread.length - 2);
  return spread[below] + (place - below) * (spread[below + 1] - spread[below]);
}
function apparatus({ layout, colours, signal, z }) {
  const { font, beam, splitter, source, laser, dial, counter, height } = layout;
  const casing = `fill="${colours.tint}" stroke="${colours.soft}" stroke-width="1.5"`;
  const [mirror, size] = [0.8 * dial, counter.size];
  const isOn = z[0] !== 0 || z[1] !== 0;
  return [
    line(
      [
        [source, beam],
        [counter.left, beam]
      ],
      colours.grid,
      1.5
    ),
    line(
      [
        [splitter, laser],
        [splitter, beam]
      ],
      colours.grid,
      1.5
    ),
    disc([source, beam], dial, casing),
    disc([splitter, laser], dial, casing),
    line(
      [
        [splitter - mirror, beam + mirror],
        [splitter + mirror, beam - mirror]
      ],
      colours.glass,
      7
    ),
    `<path d="M${counter.left},${beam - size}h${size}a${size},${size} 0 0 1 0,${2 * size}h${-size}z" ${casing}/>`,
    label([2, font], "source", colours.signal, 'text-anchor="start" font-weight="600"'),
    label([splitter, font], "beam splitter", colours.ink),
    label([layout.width - 2, font], "counter", colours.ink, 'text-anchor="end"'),
    label([splitter, height - 3], isOn ? "laser" : "laser off", colours.laser, 'font-weight="600"'),
    signal ? "" : label([source, beam + 0.5 * font], "?", colours.signal, `font-size="${1.5 * font}"`),
    signal ? "" : line(
      [
        [source + dial, beam],
        [counter.left, beam]
      ],
      colours.signal,
      4,
      DASHED
    )
  ].join("");
}
function waves({ layout, colours, signal, spread, z }, seconds) {
  const { beam, splitter, source, laser, dial, counter, perField, wavelength } = layout;
  const phaseAt = (distance) => 2 * Math.PI * (distance / wavelength - seconds / SECONDS_A_TURN);
  const wave = (along, field, spreads = 0) => along.map((x) => {
    const phase = phaseAt(x - splitter);
    const blur = spread ? spreads * spreadAt(spread, phase) : 0;
    return [x, beam - perField * (turned(field, phase)[0] + blur)];
  });
  const band = (along, field) => {
    const edge = [...wave(along, field, 1), ...wave(along, field, -1).reverse()];
    return spread ? `<path d="${pathThrough(edge)}Z" fill="${colours.blur}" opacity="0.4"/>` : "";
  };
  const pen = (centre, tip, start, colour) => line([tip, start], colour, 1, 'stroke-dasharray="2 3"') + arrow(centre, tip, colour, 2.5);
  const [before, after] = [samples(source + dial, splitter), samples(splitter, counter.left)];
  const isOn = z[0] !== 0 || z[1] !== 0;
  const parts = [];
  if (signal) {
    const sum = [signal[0] - z[0], signal[1] - z[1]];
    const [re, im] = turned(signal, phaseAt(before[0] - splitter));
    const incoming = wave(before, signal);
    parts.push(band(before, signal), band(after, sum), line(incoming, colours.signal, 3));
    parts.push(
      pen(
        [source, beam],
        [source - perField * im, beam - perField * re],
        incoming[0],
        colours.signal
      )
    );
    if (isOn) parts.push(line(wave(after, signal), colours.signal, 1.2, 'opacity="0.7"'));
    parts.push(line(wave(after, sum), isOn ? colours.sum : colours.signal, isOn ? 4 : 3));
  }
  if (isOn) {
    const rising = samples(laser - dial, beam).map((y) => [
      splitter + perField * turned(z, phaseAt(beam - y))[0],
      y
    ]);
    const [re, im] = turned(z, phaseAt(beam - laser + dial));
    parts.push(line(rising, colours.laser, 3));
    parts.push(
      pen(
        [splitter, laser],
        [splitter + perField * re, laser - perField * im],
        rising[0],
        colours.laser
      )
    );
    parts.push(line(wave(after, [-z[0], -z[1]]), colours.laser, 1.2, 'opacity="0.7"'));
  }
  return parts.join("");
}

// frontend/bench/layout.js
var SPARE = 2.25;
function layOut({ width, height, fontSize: font }, sent, hasBlur) {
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
      perField: side / 2 / extent
    },
    bars: {
      left: barsLeft,
      top: barsTop,
      width: width - barsLeft - 4,
      height: Math.max(height - barsTop - 2.7 * font, 1),
      // The last bar holds all higher readings too.
      count: Math.min(Math.round((reach - 0.5) ** 2) + 1, 41)
    }
  };
}
function inPlane({ plane: { left, top, side, perField } }, [re, im]) {
  return [left + side / 2 + perField * re, top + side / 2 - perField * im];
}

// frontend/bench/handle.js
var KEYS = {
  ArrowRight: [0.1, 0],
  ArrowLeft: [-0.1, 0],
  ArrowUp: [0, 0.1],
  ArrowDown: [0, -0.1]
};
var PATIENCE_MS = 400;
var Handle = class {
  /** Where it is held, while Python has not caught up. @type {Pair | undefined} */
  held;
  /** @type {Scene | undefined} */
  #scene;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #waiting;
  #isUnsent = false;
  #isDown = false;
  /**
   * @param {HTMLElement} holder
   * @param {(x: number, y: number) => void} send
   * @param {() => void} redraw
   */
  constructor(holder, send, redraw) {
    this.send = send;
    this.redraw = redraw;
    this.pad = element("div", "fx-bench-pad", holder);
    this.tip = element("div", "fx-bench-tip", holder);
    Object.assign(this.tip, { role: "slider", tabIndex: 0, ariaLabel: "The laser's arrow" });
    this.tip.dataset.lmSuppressShortcuts = "true";
    this.tip.onkeydown = (event) => this.#press(event);
    this.pad.onpointerdown = (event) => {
      event.preventDefault();
      this.pad.setPointerCapture(event.pointerId);
      this.tip.focus({ preventScroll: true });
      this.#isDown = true;
      this.#point(event);
    };
    this.pad.onpointermove = (event) => this.#isDown && this.#point(event);
    this.pad.onlostpointercapture = () => {
      this.#isDown = false;
      if (!this.#waiting) this.answered();
    };
  }
  /** @param {Scene} scene */
  place(scene) {
    this.#scene = scene;
    const { layout, z, canDrag } = scene;
    const [{ left, top, side }, [x, y]] = [layout.plane, inPlane(layout, this.#within(z))];
    this.pad.hidden = this.tip.hidden = !canDrag;
    this.pad.style.cssText = `left: ${left}px; top: ${top}px; width: ${side}px; height: ${side}px`;
    this.tip.style.cssText = `left: ${x}px; top: ${y}px`;
    const degrees = Math.round(Math.atan2(z[1], z[0]) * 180 / Math.PI + 360) % 360;
    this.tip.ariaValueNow = Math.hypot(...z).toFixed(2);
    this.tip.ariaValueText = `length ${this.tip.ariaValueNow}, angle ${degrees} degrees`;
  }
  /** One move is under way at a time, so that a slow kernel gets only the latest. */
  answered() {
    clearTimeout(this.#waiting);
    this.#waiting = void 0;
    if (this.#isUnsent && this.held) {
      this.#isUnsent = false;
      this.#waiting = setTimeout(() => this.answered(), PATIENCE_MS);
      this.send(...this.held);
    } else if (this.held && !this.#isDown) {
      this.held = void 0;
      this.redraw();
    }
  }
  /** @type {(point: Pair) => Pair} */
  #within([re, im]) {
    const share = Math.min((this.#scene?.layout.longestLaser ?? 0) / Math.hypot(re, im), 1);
    return [share * re, share * im];
  }
  /** @param {Pair} point */
  #move(point) {
    [this.held, this.#isUnsent] = [this.#within(point), true];
    this.redraw();
    if (!this.#waiting) this.answered();
  }
  /** @param {PointerEvent} event */
  #point({ clientX, clientY }) {
    const { left, top, width } = this.pad.getBoundingClientRect();
    const perPixel = 2 * (this.#scene?.layout.extent ?? 0) / width;
    this.#move([perPixel * (clientX - left - width / 2), perPixel * (top + width / 2 - clientY)]);
  }
  /** @param {KeyboardEvent} event */
  #press(event) {
    const [step, z] = [KEYS[event.key], this.#scene?.z];
    if (!z || !(step || event.key === "Home")) return;
    event.preventDefault();
    event.stopPropagation();
    this.#move(step ? [z[0] + step[0], z[1] + step[1]] : [0, 0]);
  }
};

// frontend/bench/plane.js
function blurPicture(rows, colour) {
  const canvas = document.createElement("canvas");
  canvas.width = canvas.height = rows.length;
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  if (!pen) return "";
  const most = Math.max(...rows.map((row) => Math.max(...Array.from(row))));
  pen.fillStyle = colour;
  rows.forEach(
    (row, up) => Array.from(row).forEach((chance, across) => {
      pen.globalAlpha = 0.85 * chance / most;
      if (pen.globalAlpha > 4e-3) pen.fillRect(across, rows.length - 1 - up, 1, 1);
    })
  );
  return canvas.toDataURL();
}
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
        label([x, y - 3], String(k).replace("-", "\u2212"), colours.ink, `font-size="${0.85 * font}"`)
      );
  }
  return parts.join("");
}
function plane(scene) {
  const { layout, colours, signal, z, blur, canDrag } = scene;
  const { left, top, side, perField } = layout.plane;
  const [origin, laser] = [inPlane(layout, [0, 0]), inPlane(layout, z)];
  const isOn = z[0] !== 0 || z[1] !== 0;
  const parts = [grid(scene)];
  if (blur) {
    const [x, y] = inPlane(layout, [-blur.reach - z[0], blur.reach - z[1]]);
    const size = 2 * blur.reach * perField;
    parts.push(
      `<image href="${blur.picture}" x="${x}" y="${y}" width="${size}" height="${size}"/>`
    );
  }
  if (canDrag)
    parts.push(
      disc(
        laser,
        11,
        `fill="${colours.laser}" fill-opacity="0.25" stroke="${colours.laser}" stroke-width="1.5"`
      )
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
      label([laser[0], laser[1] + 12 + layout.font], "drag me", colours.laser, 'font-weight="600"')
    );
  const box = `x="${left}" y="${top}" width="${side}" height="${side}"`;
  return label([left + side / 2, top - 0.4 * layout.font], "The arrows, held still", colours.ink) + `<svg ${box} viewBox="${left} ${top} ${side} ${side}">${parts.join("")}</svg><rect ${box} fill="none" stroke="${colours.soft}"/>`;
}

// frontend/bench/pulses.js
var FLIGHT = 0.9;
var FALL = 0.45;
function departures(count) {
  let time = 0;
  return Array.from({ length: count }, (_, k) => time += k && Math.max(1.3 * 0.85 ** k, 0.1));
}
var landedBy = (times, seconds) => times.filter((time) => time + FLIGHT + FALL <= seconds).length;
var barOf = ({ layout: { bars } }, reading) => Math.min(reading, bars.count - 1);
var middleOf = ({ layout: { bars } }, bar) => bars.left + (bar + 0.5) * bars.width / bars.count;
function inBars(scene, byReading) {
  const totals = new Array(scene.layout.bars.count).fill(0);
  Array.from(byReading).forEach((value, reading) => totals[barOf(scene, reading)] += value);
  return totals;
}
function histogram(scene, landed) {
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
    label([left + width / 2, floor + 2.4 * font], "photons counted", colours.ink)
  ];
  for (const share of [0, 0.5, 1]) {
    const y = floor - share * height;
    parts.push(
      line(
        [
          [left, y],
          [left + width, y]
        ],
        share ? colours.grid : colours.soft,
        1
      )
    );
    if (layout.width > 30 * font)
      parts.push(
        label(
          [left - 4, y + 0.3 * font],
          `${100 * share}%`,
          colours.ink,
          `text-anchor="end" font-size="${0.85 * font}"`
        )
      );
  }
  const labelled = Math.ceil(1.5 * font / room);
  counts.forEach((times, bar) => {
    const [x, tall] = [middleOf(scene, bar), height * times / Math.max(shots, 1)];
    parts.push(
      `<rect x="${x - 0.4 * room}" y="${floor - tall}" width="${0.8 * room}" height="${tall}" fill="${colours.count}"/>`
    );
    const isLast = bar === count - 1;
    if (isLast || bar % labelled === 0 && count - 1 - bar >= labelled) {
      parts.push(label([x, floor + 1.1 * font], isLast ? `${bar}+` : bar, colours.ink));
    }
  });
  if (chances) {
    const law = inBars(scene, chances);
    law[count - 1] += 1 - law.reduce((sum, one) => sum + one);
    law.forEach(
      (chance, bar) => parts.push(
        disc(
          [middleOf(scene, bar), floor - chance * height],
          Math.min(3.5, room / 4),
          `fill="${colours.ink}"`
        )
      )
    );
  }
  return parts.join("");
}
function pulses(scene, times, seconds) {
  const { layout, colours, tape } = scene;
  const { source, dial, beam, counter, bars, font } = layout;
  const centre = counter.left + 0.9 * counter.size;
  const parts = [];
  let latest;
  for (let k = 0; tape && k < times.length && times[k] <= seconds; k++) {
    const flown = (seconds - times[k]) / FLIGHT;
    const fallen = (seconds - times[k] - FLIGHT) / FALL;
    if (flown < 1) {
      const x2 = source + dial + flown * (counter.left - source - dial);
      for (const size of [0.3, 0.14])
        parts.push(disc([x2, beam], size * dial, `fill="${colours.count}" opacity="0.45"`));
      continue;
    }
    latest = tape[k];
    if (fallen >= 1) continue;
    const x = centre + fallen * (middleOf(scene, barOf(scene, latest)) - centre);
    const start = beam + counter.size + 0.75 * font;
    const y = start + fallen ** 2 * (bars.top + bars.height - font - start);
    parts.push(
      disc([x, y], 0.75 * font, `fill="${colours.count}"`),
      label([x, y + 0.35 * font], latest, "#111111")
    );
  }
  if (latest === void 0) return parts.join("");
  const large = `font-size="${1.1 * counter.size}" font-weight="700"`;
  const words = latest < scene.before.length - 1 ? latest : `${latest}+`;
  return parts.join("") + label([centre, beam + 0.4 * counter.size], words, colours.ink, large);
}

// frontend/bench/scene.js
var COLOURS = {
  signal: "#0072b2",
  laser: "#d55e00",
  sum: "#009e73",
  blur: "#cc79a7",
  count: "#e69f00",
  glass: "#a9d3ee",
  ink: "#1f2933",
  soft: "#98a2ad",
  grid: "#e9edf1",
  tint: "white"
};
var TYPE = 'font-family="system-ui, sans-serif" text-anchor="middle"';
function sceneOf({ data: [map], layout: { meta } }, room, inDark) {
  const [edge, next] = [-map.x[0], -map.x[1]];
  const colours = revived(COLOURS, inDark);
  const reach = edge + (edge - next) / 2;
  const blur = meta.bench.spread && { picture: blurPicture(map.z, colours.blur), reach };
  return {
    ...meta.bench,
    layout: layOut(room, edge, Boolean(blur)),
    colours,
    blur,
    canDrag: false
  };
}

// frontend/bench/bench.js
var LONGEST_FRAME = 0.1;
var prefersPause = false;
var Bench = class {
  /** @type {Scene | undefined} */
  #sent;
  /** When each pulse of the tape leaves. @type {number[]} */
  #times = [];
  #tape = "";
  #seconds = 0;
  #tapeSeconds = 0;
  #landed = -1;
  #frame = 0;
  #isSeen = true;
  #isPlaying = false;
  #ending = new AbortController();
  /**
   * @param {HTMLElement} holder
   * @param {(x: number, y: number) => void} onMove
   */
  constructor(holder, onMove) {
    holder.className = "fx-plot fx-bench";
    holder.innerHTML = `<svg ${TYPE} role="img"></svg>` + `<svg ${TYPE} aria-hidden="true"></svg>`.repeat(2);
    const layers = holder.querySelectorAll("svg");
    this.fixed = layers[0];
    this.counted = layers[1];
    this.moving = layers[2];
    this.handle = new Handle(holder, onMove, () => this.#drawAll());
    this.button = element("button", "fx-bench-play", holder.parentElement ?? holder);
    this.button.type = "button";
    this.button.onclick = () => {
      prefersPause = this.#isPlaying;
      if (this.#tapeSeconds === Infinity) this.#tapeSeconds = 0;
      this.#play(!this.#isPlaying);
    };
    this.sight = new IntersectionObserver((changes) => {
      this.#isSeen = changes[changes.length - 1].isIntersecting;
      this.#play(this.#isPlaying);
    });
    this.sight.observe(holder);
    const calm = matchMedia("(prefers-reduced-motion: reduce)");
    calm.addEventListener("change", () => this.#play(!calm.matches), {
      signal: this.#ending.signal
    });
    const isOnPaper = !holder.closest(".fx-plots");
    this.button.hidden = isOnPaper;
    this.#play(!(calm.matches || prefersPause || isOnPaper));
  }
  /**
   * @param {Figure} figure
   * @param {Room} room
   * @param {boolean} canDrag
   */
  show(figure, room, canDrag) {
    const scene = this.#sent = { ...sceneOf(figure, room, isDark()), canDrag };
    const tape = [scene.z, scene.before, scene.tape].join(";");
    if (tape !== this.#tape) {
      [this.#tape, this.#times] = [tape, departures(scene.tape?.length ?? 0)];
      this.#tapeSeconds = this.#isPlaying ? 0 : Infinity;
    }
    for (const layer of [this.fixed, this.counted, this.moving]) {
      layer.setAttribute("font-size", String(room.fontSize));
    }
    this.fixed.ariaLabel = figure.layout.meta.bench.description;
    this.handle.answered();
    this.#drawAll();
  }
  end() {
    this.#play(false);
    this.button.remove();
    this.sight.disconnect();
    this.#ending.abort();
  }
  /** The arrow follows the hand at once, and the counter follows Python. */
  get #scene() {
    return this.#sent && { ...this.#sent, z: this.handle.held ?? this.#sent.z };
  }
  /** @param {boolean} isPlaying */
  #play(isPlaying) {
    this.#isPlaying = isPlaying;
    this.button.textContent = isPlaying ? "Pause" : "Play";
    cancelAnimationFrame(this.#frame);
    let last;
    const advance = (now) => {
      const passed = Math.min((now - (last ?? now)) / 1e3, LONGEST_FRAME);
      last = now;
      this.#seconds += passed;
      this.#tapeSeconds += passed;
      this.#drawMoving();
      this.#frame = requestAnimationFrame(advance);
    };
    if (isPlaying && this.#isSeen) this.#frame = requestAnimationFrame(advance);
  }
  #drawAll() {
    const scene = this.#scene;
    if (!scene) return;
    this.fixed.innerHTML = apparatus(scene) + plane(scene);
    this.handle.place(scene);
    this.#landed = -1;
    this.#drawMoving();
  }
  #drawMoving() {
    const scene = this.#scene;
    if (!scene) return;
    const [times, seconds] = [this.#times, this.#tapeSeconds];
    const landed = landedBy(times, seconds);
    if (landed !== this.#landed) this.counted.innerHTML = histogram(scene, landed);
    this.#landed = landed;
    if (landed === times.length) this.#tapeSeconds = Infinity;
    this.moving.innerHTML = waves(scene, this.#seconds) + pulses(scene, times, seconds);
  }
};

// frontend/latex.js
async function copyText(text, beside) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const field = Object.assign(document.createElement("textarea"), { value: text });
    beside.after(field);
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    beside.focus();
    return copied;
  }
}
function latexButton(tex) {
  const button = document.createElement("button");
  const label2 = () => button.textContent = "Copy LaTeX";
  button.type = "button";
  button.onclick = async () => {
    if (await copyText(tex(), button)) button.textContent = "Copied";
    else prompt("Copy this:", tex());
  };
  button.onblur = label2;
  label2();
  return button;
}
function addCopyButton(formula, tex) {
  const frame = Object.assign(document.createElement("span"), { className: "fx-formula" });
  const button = latexButton(() => tex);
  formula.replaceWith(frame);
  frame.append(formula, button);
}
function offerLatex(holder) {
  for (const formula of holder.querySelectorAll(":not(.fx-formula) > math[data-tex]")) {
    addCopyButton(formula, formula.getAttribute("data-tex") ?? "");
  }
}

// frontend/plots/markup.js
var SWATCHES = { square: "block", "circle-open": "ring", x: "cross" };
var short = (value) => String(Number(value.toPrecision(2))).replace("-", "\u2212");
function drawScale(item, { zmin, zmax, colorscale }) {
  const colours = colorscale;
  const stops = colours.map(([at2, colour]) => `${colour} ${100 * at2}%`);
  item.append(short(zmin));
  element("i", "fx-scale", item).style.background = `linear-gradient(to right, ${stops})`;
  item.append(short(zmax));
}
function drawSwatch(item, { type, name, line: line2, marker }) {
  const shape = type === "bar" ? "block" : line2 ? line2.dash : SWATCHES[marker?.symbol] ?? "point";
  element("i", `fx-swatch fx-${shape}`, item).style.color = line2?.color ?? marker.color;
  setText(element("b", "", item), name);
}
function keyOf({ data, layout }, isClickable) {
  const key = document.createElement("div");
  for (const trace of data) {
    if (trace.type === "heatmap" && trace.showscale !== false) {
      drawScale(element("span", "", key), trace);
      trace.showscale = false;
    } else if (trace.name) {
      drawSwatch(element("span", "", key), trace);
    }
  }
  const symbol = layout.xaxis?.title?.text.split(" ").at(-1);
  const advice = layout.meta?.click ?? (symbol ? `click to set ${symbol}` : "click an element");
  if (isClickable) element("em", "", key).textContent = `(${advice})`;
  return key;
}
function tableOf({ cells, header, meta = {} }) {
  const [names, columns] = [header?.values ?? [], cells.values];
  const table = document.createElement("table");
  const first = Number(meta.named ?? 0);
  if (names.length) {
    const line2 = table.createTHead().insertRow();
    names.forEach((name, column) => {
      const mark = column - first === meta.column ? "fx-now" : "";
      setText(element(name ? "th" : "td", mark, line2), name);
    });
  }
  const body = table.createTBody();
  columns[0].forEach((_, row) => {
    const line2 = body.insertRow();
    line2.className = row === meta.row ? "fx-used" : "";
    columns.forEach((texts, column) => {
      const cell = element(column < first ? "th" : "td", texts[row] === "0" ? "fx-zero" : "", line2);
      cell.classList.toggle("fx-now", column - first === meta.column);
      setText(cell, texts[row]);
    });
  });
  return table;
}
function fit(holders) {
  for (const holder of holders) holder.style.fontSize = "";
  const sizes = holders.map((holder) => {
    const { clientWidth, scrollWidth, clientHeight, scrollHeight } = holder;
    const share = Math.min(clientWidth / scrollWidth, clientHeight / scrollHeight);
    const least = holder.closest("[data-presenting]") ? 0.45 : 0.7;
    const usual = parseFloat(getComputedStyle(holder).fontSize);
    return share < 1 ? Math.max(0.97 * share, least) * usual : void 0;
  });
  holders.forEach((holder, place) => {
    if (!sizes[place]) return holder.removeAttribute("tabindex");
    holder.style.fontSize = `${sizes[place]}px`;
    holder.tabIndex = 0;
  });
}

// frontend/plots/ticks.js
function thinTicks(plot, size) {
  for (const axis of plot.querySelectorAll(".xaxislayer-above, .yaxislayer-above")) {
    const labels = [...axis.querySelectorAll("text")].filter((text) => text.textContent?.trim());
    for (const label2 of labels) label2.style.visibility = "";
    const boxes = labels.map((label2) => label2.getBoundingClientRect());
    const collide = (one, other) => other !== void 0 && Math.max(one.left - other.right, other.left - one.right) < size / 3 && Math.abs(one.y - other.y) < size;
    let stride = 1;
    while (boxes.some((box, k) => collide(box, boxes[k + stride]))) stride++;
    const zero = Math.max(
      labels.findIndex((label2) => label2.textContent === "0"),
      0
    );
    labels.forEach((label2, k) => label2.style.visibility = (k - zero) % stride ? "hidden" : "");
  }
}

// frontend/plots/panel.js
var CONFIG = { displayModeBar: false, doubleClick: false };
var Panel = class {
  /** The figure as it came, in its light colours. @type {Figure} */
  sent = { data: [], layout: {} };
  #figure = this.sent;
  #hasHover = true;
  #digest = "";
  // What was last framed and drawn, and the axes that plotly holds, each as text to compare.
  #framed = "";
  #drawn = "";
  #axes = "";
  /** @type {Bench | undefined} */
  #bench;
  /**
   * @param {string} name
   * @param {Element} grid
   * @param {(x: number, y: number) => void} onClick
   */
  constructor(name, grid2, onClick) {
    this.onClick = onClick;
    this.box = element("figure", "fx-panel", grid2);
    this.box.dataset.name = name;
    this.heading = element("figcaption", "fx-title", this.box);
    const link = new URLSearchParams(location.search);
    if (link.get("plot") === name) this.heading.dataset.statement = link.get("statement") ?? "";
    this.key = element("div", "fx-key", this.box);
    this.plot = element("div", "fx-plot", this.box);
    this.plot.addEventListener("click", (event) => {
      const { xaxis, yaxis } = Reflect.get(this.plot, "_fullLayout") ?? {};
      if (!xaxis || !this.box.classList.contains("fx-clickable")) return;
      const { left, top } = this.plot.getBoundingClientRect();
      const [x, y] = [event.clientX - left - xaxis._offset, event.clientY - top - yaxis._offset];
      if (x < 0 || y < 0 || x > xaxis._length || y > yaxis._length) return;
      onClick(xaxis.p2c(x), yaxis.p2c(y));
    });
  }
  /**
   * The parts round the plot come first, since they decide how much room it has.
   *
   * @param {Entry} entry
   * @param {boolean} hasHover
   */
  frame({ figure, digest, clickable }, hasHover) {
    const look = [digest, clickable, isDark(), hasHover].join();
    if (look === this.#framed) return;
    [this.#framed, this.#digest, this.#hasHover, this.sent] = [look, digest, hasHover, figure];
    this.#figure = revived(figure, isDark());
    setText(this.heading, figure.layout.title.text);
    const key = keyOf(this.#figure, clickable);
    if (key.innerHTML !== this.key.innerHTML) this.key.replaceChildren(...key.childNodes);
    this.plot.classList.toggle("fx-bench", Boolean(figure.layout.meta?.bench));
    this.box.dataset.span = figure.layout.meta?.span ?? 1;
    this.box.classList.toggle("fx-clickable", clickable);
  }
  /** @returns {Room} */
  #room() {
    const fontSize = parseFloat(getComputedStyle(this.key).fontSize);
    return { width: this.plot.offsetWidth, height: this.plot.offsetHeight, fontSize };
  }
  /**
   * Draw those that have changed, and need not wait for plotly. Each kind of step is taken for all
   * of them together, since the page is laid out again whenever measuring follows a change.
   *
   * @param {Panel[]} panels
   * @param {Plotly | undefined} plotly
   */
  static draw(panels, plotly) {
    const due = panels.map((panel) => ({ panel, room: panel.#room() })).map(({ panel, room }) => ({ panel, room, look: [panel.#framed, room.width, room.height] })).filter(({ panel, look }) => !panel.box.hidden && look.join() !== panel.#drawn);
    const written = due.filter(({ panel }) => !needsPlotly(panel.#figure));
    for (const { panel, room } of written) panel.#write(plotly, room);
    fit(written.filter(({ panel }) => !panel.#bench).map(({ panel }) => panel.plot));
    for (const { panel, room, look } of plotly ? due : written) {
      if (plotly && needsPlotly(panel.#figure)) panel.#plot(plotly, room);
      panel.#drawn = look.join();
      panel.box.dataset.digest = panel.#digest;
    }
  }
  /**
   * Free what its plot holds on to.
   *
   * @param {Plotly | undefined} plotly
   */
  clear(plotly) {
    if (this.#axes) plotly?.purge(this.plot);
    this.#bench?.end();
    [this.#axes, this.#bench] = ["", void 0];
    for (const name of ["role", "aria-label"]) this.plot.removeAttribute(name);
  }
  /**
   * @param {Plotly | undefined} plotly
   * @param {Room} room
   */
  #write(plotly, room) {
    const [{ data, layout }, plot] = [this.#figure, this.plot];
    if (!(this.#bench && layout.meta?.bench)) this.clear(plotly);
    if (layout.meta?.bench) {
      this.#bench ??= new Bench(plot, this.onClick);
      return this.#bench.show(this.#figure, room, this.box.matches(".fx-clickable"));
    }
    plot.className = `fx-plot ${layout.meta?.html ? "fx-written" : "fx-cells"}`;
    if (layout.meta?.html) plot.innerHTML = layout.meta.html;
    else plot.replaceChildren(tableOf(data[0]));
    offerLatex(plot);
  }
  /**
   * @param {Plotly} plotly
   * @param {Room} room
   */
  #plot(plotly, room) {
    const [{ data, layout }, plot] = [fitted(this.#figure, room), this.plot];
    if (!this.#hasHover) layout.hovermode = false;
    const kinds = [layout.xaxis, layout.yaxis].map((axis) => [
      axis?.type,
      layout.yaxis?.scaleanchor ? axis.range : !axis?.range
    ]);
    const axes = JSON.stringify([kinds, layout.margin, room]);
    if (axes !== this.#axes) {
      this.clear(plotly);
      plot.replaceChildren();
      plot.className = "fx-plot";
      plot.removeAttribute("tabindex");
      plot.setAttribute("role", "img");
    }
    this.#axes = axes;
    plot.setAttribute("aria-label", this.heading.textContent ?? "");
    plotly.react(plot, data, { ...layout, uirevision: 1 }, CONFIG);
    const isThinned = plot.closest("[data-presenting]") && typeof data[0]?.x?.[0] !== "string";
    if (isThinned) thinTicks(plot, room.fontSize);
  }
};

// frontend/handout.js
async function drawHandout(plotly) {
  await document.fonts.load("1em fx-math");
  for (const grid2 of document.querySelectorAll(".fx-grid")) {
    const figures = JSON.parse(grid2.getAttribute("data-figures") ?? "[]");
    const panels = figures.map((figure, place) => {
      const panel = new Panel(String(place), grid2, () => {
      });
      panel.frame({ name: "", figure, digest: "", clickable: false }, false);
      panel.box.classList.toggle("fx-square", Boolean(figure.layout.yaxis?.scaleanchor));
      return panel;
    });
    Panel.draw(panels, plotly);
  }
  document.body.dataset.drawn = "true";
}
drawHandout(Reflect.get(globalThis, "Plotly"));
