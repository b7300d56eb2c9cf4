// Uses a lesson's page as a student would, and appends what it saw as percent-encoded JSON.

/** @type {string[]} */
const errors = [];
window.addEventListener("error", (event) => errors.push(event.message));

/** @param {string} selector */
const all = (selector) => [...document.querySelectorAll(selector)];

/** @param {string} selector */
const visibleText = (selector) =>
  all(selector)
    .filter((element) => element.checkVisibility())
    .map((element) => element.textContent)
    .join("\n");

// Marks are counted by their text, since the page must not rely on colour.
const fallen = () => all("#game [data-node]").filter((node) => node.textContent?.includes("✗"));
const look = () => ({ fallen: fallen().length, text: visibleText(".step") });

/**
 * @param {EventTarget | null} target
 * @param {string} key
 */
const press = (target, key) => target?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

const next = /** @type {HTMLButtonElement} */ (document.getElementById("next"));
const byButton = [look()];
while (!next.disabled && byButton.length < 1000) {
  next.click();
  byButton.push(look());
}

all("#game [data-node]")[0].dispatchEvent(new MouseEvent("click", { bubbles: true }));
const clicked = visibleText(".details");
/** @type {SVGElement | undefined} */ (fallen()[0])?.focus();
press(document.activeElement, "Enter");
const entered = visibleText(".details");

const byKey = [...byButton.map(() => "ArrowLeft"), "ArrowRight"].map((key) => {
  press(document.body, key);
  return look();
});

const overflowing = all("svg g > text").filter((text) => {
  const [inner, outer] = [text, text.parentElement?.querySelector("rect")].map((box) => box?.getBoundingClientRect());
  return !inner || !outer || inner.left < outer.left - 1 || inner.right > outer.right + 1;
});

const seen = {
  byButton,
  byKey,
  clicked,
  entered,
  errors,
  title: document.title,
  scripts: document.scripts.length,
  drawn: all("#game text").map((text) => text.textContent).join(""),
  overflowing: overflowing.map((text) => text.textContent),
};
document.body.appendChild(document.createElement("output")).textContent = encodeURIComponent(JSON.stringify(seen));
