// The bench as it moves. Python sends one figure for each setting, and hears nothing of the frames.

import { element } from "../elements.js";
import { isDark } from "../plots/figures.js";
import { apparatus, waves } from "./beams.js";
import { Handle } from "./handle.js";
import { plane } from "./plane.js";
import { departures, histogram, landedBy, pulses } from "./pulses.js";
import { sceneOf, TYPE } from "./scene.js";

// A tab that comes back from the background goes on from where it was.
const LONGEST_FRAME = 0.1;

// A pause lasts from one step of a lesson to the next.
let prefersPause = false;

export class Bench {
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
    // Three layers, so that a frame paints only what moves.
    holder.innerHTML =
      `<svg ${TYPE} role="img"></svg>` + `<svg ${TYPE} aria-hidden="true"></svg>`.repeat(2);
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
      signal: this.#ending.signal,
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
    const scene = (this.#sent = { ...sceneOf(figure, room, isDark()), canDrag });
    const tape = [scene.z, scene.before, scene.tape].join(";");
    if (tape !== this.#tape) {
      [this.#tape, this.#times] = [tape, departures(scene.tape?.length ?? 0)];
      // A bench that stands still shows how the run ends.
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
    /** @type {number | undefined} */
    let last;
    /** @param {number} now */
    const advance = (now) => {
      const passed = Math.min((now - (last ?? now)) / 1000, LONGEST_FRAME);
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
}
