// Steps through the rounds of the game, and shows the details of the selected position.
// Step 0 is before the first round, and the last step is the round in which nothing falls.

/**
 * Brings the game to life.
 * @param {HTMLElement} game
 * @param {HTMLButtonElement} back
 * @param {HTMLButtonElement} next
 */
function animate(game, back, next) {
  const steps = /** @type {HTMLElement[]} */ ([...game.querySelectorAll(".step")]);
  const details = /** @type {HTMLElement[]} */ ([...game.querySelectorAll(".details")]);
  const nodes = [...game.querySelectorAll("[data-node]")];
  const last = steps.length - 1;
  let step = 0;

  /** @param {number} wanted */
  function show(wanted) {
    step = Math.max(0, Math.min(last, wanted));
    steps.forEach((element, index) => (element.hidden = index !== step));
    game.classList.toggle("unfinished", step < last);
    back.disabled = step === 0;
    next.disabled = step === last;
    nodes.forEach((node, index) => {
      const { name, round } = details[index].dataset;
      const hasFallen = round !== "0" && Number(round) <= step;
      node.classList.toggle("fallen", hasFallen);
      node.classList.toggle("standing", !hasFallen);
      node.classList.toggle("falling", hasFallen && Number(round) === step);
      const heading = node.querySelector("text, b");
      const fate = hasFallen ? ` ✗ round ${round}` : step === last ? " ✓" : "";
      if (heading) heading.textContent = name + fate;
    });
  }

  /** @param {number} selected */
  function select(selected) {
    nodes.forEach((node, index) => {
      node.classList.toggle("selected", index === selected);
      node.setAttribute("aria-pressed", String(index === selected));
      details[index].hidden = index !== selected;
    });
  }

  nodes.forEach((node, index) => {
    node.setAttribute("tabindex", "0");
    node.setAttribute("role", "button");
    node.addEventListener("click", () => select(index));
  });
  back.addEventListener("click", () => show(step - 1));
  next.addEventListener("click", () => show(step + 1));
  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const focused = nodes.findIndex((node) => node === event.target);
    if (event.key === "ArrowLeft") show(step - 1);
    else if (event.key === "ArrowRight") show(step + 1);
    else if (focused >= 0 && (event.key === "Enter" || event.key === " ")) select(focused);
    else return;
    event.preventDefault();
  });
  show(0);
}

// A drawing that is wider than the page opens at its first node.
for (const figure of document.querySelectorAll("figure")) {
  const [frame, first] = [figure, figure.querySelector("g[data-node]")].map((box) => box?.getBoundingClientRect());
  if (frame && first) figure.scrollLeft += first.left + first.width / 2 - (frame.left + frame.width / 2);
}

const [game, back, next] = ["game", "back", "next"].map((id) => document.getElementById(id));
if (game && back instanceof HTMLButtonElement && next instanceof HTMLButtonElement) animate(game, back, next);
