// Fixes for Streamlit's widgets losing input when a page is drawn again. Every run sends this, and the first installs it.
if (!window.hasBrowserFixes) {
  window.hasBrowserFixes = true;

  // A table cell's editor starts a timer on every key. If Enter arrives before an earlier key's timer has fired, as it
  // does when someone types on while the page is redrawn, that timer closes the editor and drops the edit.
  // So the editor is only told of the keys that end an edit; the others still reach its text box.
  document.addEventListener(
    "keydown",
    (event) => {
      const inEditor = event.target.closest?.(".gdg-clip-region");
      if (inEditor && event.target.matches("textarea.gdg-input") && !["Enter", "Tab", "Escape"].includes(event.key)) {
        event.stopPropagation();
      }
    },
    true,
  );

  // A drop-down list closes on any scroll of the page. But the browser also scrolls by itself, whenever a run adds or
  // removes something above the list. So the list only hears of the scrolls that come from a wheel or a finger.
  const USER_SCROLL_MS = 500;
  let userScrolledAt = -Infinity;
  for (const kind of ["wheel", "touchmove"]) {
    window.addEventListener(kind, (event) => (userScrolledAt = event.timeStamp), { capture: true, passive: true });
  }
  // A scroll that is still under way when the user clicks a list open does not count either.
  window.addEventListener("pointerdown", () => (userScrolledAt = -Infinity), true);
  window.addEventListener(
    "scroll",
    (event) => {
      const hasOpenList = event.target.querySelector?.("[role=combobox][aria-expanded=true]");
      if (hasOpenList && event.timeStamp - userScrolledAt > USER_SCROLL_MS) {
        event.stopImmediatePropagation();
        event.target.dispatchEvent(new Event("resize")); // the list then moves with its box
      }
    },
    true,
  );
}
