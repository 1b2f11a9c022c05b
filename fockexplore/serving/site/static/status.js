// The one line that says how Python is doing. `data-python` on the body says the same to styles.

const BUSY_MS = 10000;
// Starting takes about as long again as fetching does on a fast line.
const SHARE_OF_FETCHING = 0.7;

function hasProgress(lesson) {
  try {
    const { steps } = JSON.parse(localStorage.getItem("fockexplore-progress:")).lessons[lesson];
    return Object.values(steps).some(({ given, draft }) => given !== null || draft);
  } catch {
    return false;
  }
}

// What the page, as it was built, cannot show yet.
export function stillToCome({ states }) {
  if (new URLSearchParams(location.search).has("fx")) return "Then your link's settings will apply.";
  return Object.values(states).some(({ lesson }) => lesson && hasProgress(lesson)) ? "Then you go on where you were." : "";
}

export function statusLine(startAfresh) {
  const line = document.querySelector(".fx-python");
  const [words, bar, button] = line.children;
  button.onclick = startAfresh;

  return function show({ visit, fetched, failure, toCome }) {
    const isBusy = Date.now() - visit.waitingSince > BUSY_MS;
    const state = failure ? "failed" : isBusy ? "busy" : visit.isLive ? "live" : "starting";
    const meanwhile = toCome || (visit.hasActionsWaiting ? "Then it will answer you." : "You can begin.");
    const lost = document.querySelector(".fx-upload") ? " A file of yours must then be chosen again." : "";
    const text = {
      starting: `Python is ${fetched < 1 ? "loading" : "starting"}. ${meanwhile}`,
      busy: `Python is busy. Wait for it, or start afresh.${lost}`,
      failed: `${failure}${visit.isLive ? lost : ""}`,
    }[state];
    document.body.dataset.python = state;
    document.body.classList.toggle("fx-not-yet", Boolean(toCome) && !visit.isLive);
    if (words.textContent !== (text ?? "")) words.textContent = text ?? "";
    line.hidden = state === "live";
    bar.hidden = state !== "starting";
    bar.value = SHARE_OF_FETCHING * fetched;
    button.hidden = state === "starting";
    button.textContent = visit.isLive ? "Carry on where I was" : "Try again";
  };
}
