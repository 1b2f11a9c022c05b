"""Whether everything on a page is within the screen, and within its own frame."""

from browser import SIZED
from playwright.sync_api import TimeoutError as PageTimeout

OUTSIDE = """([width, height]) => {
  const all = selector => [...document.querySelectorAll(selector)];
  const pokesOut = (part, { left, right, bottom }) => {
    const box = part.getBoundingClientRect();
    return box.width && (box.left < left - 1.5 || box.right > right + 1.5 || box.bottom > bottom);
  };
  const screen = { left: 0, right: width, bottom: height };
  const frame = text => {
    const { left, right, bottom } = text.closest('.fx-plot').getBoundingClientRect();
    return { left, right, bottom: bottom + 3 };  // a line's box reaches below its letters
  };
  return [
    ...all('.fx-step, .fx-step :is(p, label), .fx-panel, .fx-bar > *, .fx-says, .fx-control')
      .filter(part => pokesOut(part, screen)),
    ...all('html, body, .fx-step, .fx-step math[display=block], .fx-plot')
      .filter(part => part.scrollWidth > part.clientWidth + 2),
    ...all('.fx-plot[role=img] text').filter(text => pokesOut(text, frame(text))),
  ].map(part => `${part.tagName} ${part.closest('.fx-panel')?.dataset.name} ${part.textContent}`)
    .map(words => words.slice(0, 60));
}"""
RESIZED = f"width => innerWidth === width && ({SIZED})()"


def assert_fits(page, posed, height=768):
    width = page.viewport_size["width"]
    # Voila's shell follows a new window size some frames later, and the plots follow the shell.
    settled = f"size => ({RESIZED})(size[0]) && !({OUTSIDE})(size).length"
    try:
        page.wait_for_function(settled, arg=[width, height])
    except PageTimeout:
        raise AssertionError(
            f"{posed.step.title}: {page.evaluate(OUTSIDE, [width, height])}"
        ) from None
