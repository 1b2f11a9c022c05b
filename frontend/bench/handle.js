// The tip of the laser's arrow, which follows a mouse, a finger or the arrow keys.

import { element } from "../elements.js";
import { inPlane } from "./layout.js";

/** @type {Record<string, Pair>} */
const KEYS = {
  ArrowRight: [0.1, 0],
  ArrowLeft: [-0.1, 0],
  ArrowUp: [0, 0.1],
  ArrowDown: [0, -0.1],
};

// Python says nothing to a move that rounds to where the laser stands already.
const PATIENCE_MS = 400;

export class Handle {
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
    // JupyterLab would take the arrow keys for itself.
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
    const degrees = Math.round((Math.atan2(z[1], z[0]) * 180) / Math.PI + 360) % 360;
    this.tip.ariaValueNow = Math.hypot(...z).toFixed(2);
    this.tip.ariaValueText = `length ${this.tip.ariaValueNow}, angle ${degrees} degrees`;
  }

  /** One move is under way at a time, so that a slow kernel gets only the latest. */
  answered() {
    clearTimeout(this.#waiting);
    this.#waiting = undefined;
    if (this.#isUnsent && this.held) {
      this.#isUnsent = false;
      this.#waiting = setTimeout(() => this.answered(), PATIENCE_MS);
      this.send(...this.held);
    } else if (this.held && !this.#isDown) {
      this.held = undefined;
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
    const perPixel = (2 * (this.#scene?.layout.extent ?? 0)) / width;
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
}
