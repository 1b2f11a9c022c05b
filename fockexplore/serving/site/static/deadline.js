// anywidget gives a widget's script this long to load. After that it throws an error, and drops every
// message to the widget. A slow phone needs longer, on the site and under Voila alike.
const ANYWIDGET_DEADLINE_MS = 2000;

export function liftDeadline() {
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (milliseconds) =>
    milliseconds === ANYWIDGET_DEADLINE_MS ? new AbortController().signal : timeout(milliseconds);
}
