// Plotly keeps the ticks that a figure fixes, however large their type has become.

/**
 * Show only every second or third label of an axis whose labels would run together.
 *
 * @param {HTMLElement} plot
 * @param {number} size Of the type.
 */
export function thinTicks(plot, size) {
  for (const axis of plot.querySelectorAll(".xaxislayer-above, .yaxislayer-above")) {
    const labels = [...axis.querySelectorAll("text")].filter((text) => text.textContent?.trim());
    for (const label of labels) label.style.visibility = "";
    const boxes = labels.map((label) => label.getBoundingClientRect());
    /** @type {(one: DOMRect, other?: DOMRect) => boolean} */
    const collide = (one, other) =>
      other !== undefined &&
      Math.max(one.left - other.right, other.left - one.right) < size / 3 &&
      Math.abs(one.y - other.y) < size;
    let stride = 1;
    while (boxes.some((box, k) => collide(box, boxes[k + stride]))) stride++;
    const zero = Math.max(
      labels.findIndex((label) => label.textContent === "0"),
      0,
    );
    labels.forEach((label, k) => (label.style.visibility = (k - zero) % stride ? "hidden" : ""));
  }
}
