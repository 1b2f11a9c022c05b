// What is typed before Python has started outlives a reload, or a look at another page.

const FIELDS = ".fx-step input, .fx-control input";

// A frame may be denied any storage.
function withStorage(action) {
  try {
    return action(sessionStorage);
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
  function note({ target }) {
    for (const [name, field] of named()) {
      if (field === target) typed[name] = field.value;
      else if (field.type === "radio" && !field.checked) delete typed[name];
    }
    withStorage((storage) => storage.setItem(key, JSON.stringify(typed)));
  }
  cells.addEventListener("input", note);
  return () => {
    cells.removeEventListener("input", note);
    withStorage((storage) => storage.removeItem(key));
  };
}
