// What is typed or committed before Python has started outlives a reload, or the tab.

const FIELDS = ".fx-step input, .fx-control input";
const COMMITTED = "committed";

// A frame may be denied any storage.
function withStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

// Puts back what was typed earlier. It gives the function to call once Python has it all.
export function keepTyping(cells) {
  const key = `fockexplore-typed:${location.pathname}`;
  const step = () => cells.querySelector(".fx-step h2")?.textContent;
  const named = () => [...cells.querySelectorAll(FIELDS)].map((field, place) => [`${place} of ${step()}`, field]);
  const typed = withStorage((storage) => JSON.parse(storage.getItem(key))) ?? {};
  for (const [name, field] of named().filter(([name]) => name in typed)) {
    Object.assign(field, field.type === "radio" ? { checked: true } : { value: typed[name] });
    for (const kind of ["input", "change"]) field.dispatchEvent(new Event(kind, { bubbles: true }));
  }
  if (step() && typed[COMMITTED] === step()) cells.querySelector(".fx-step form")?.requestSubmit();
  function note({ type, target }) {
    // The first answer is the one that counts.
    if (typed[COMMITTED] && target.closest(".fx-step")) return;
    if (type === "submit" && named().some(([name, field]) => target.contains(field) && typed[name])) typed[COMMITTED] = step();
    for (const [name, field] of named()) {
      if (field === target) typed[name] = field.value;
      else if (field.type === "radio" && !field.checked) delete typed[name];
    }
    withStorage((storage) => storage.setItem(key, JSON.stringify(typed)));
  }
  const listening = new AbortController();
  for (const kind of ["input", "submit"]) cells.addEventListener(kind, note, { signal: listening.signal });
  return () => {
    listening.abort();
    withStorage((storage) => storage.removeItem(key));
  };
}
