// A cell's editor starts a timer on every key. If Enter arrives before an earlier key's timer has fired, as it does
// when someone types on while the page is redrawn, that timer closes the editor and drops the edit.
// So the editor is only told of the keys that end an edit; the others still reach its text box.
if (!window.keepsQuickEdits) {
  window.keepsQuickEdits = true;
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
}
