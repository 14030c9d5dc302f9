// The ranking of parts. Users' text arrives as data and is only ever set as text.
export default function ({ parentElement, data, setTriggerValue }) {
  const add = (parent, tag, text = "", className = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
  const table = parentElement.querySelector("table");
  table.replaceChildren();
  const kind = (column) => (column >= data.numeric_from ? "number" : "");
  const head = add(add(table, "thead"), "tr");
  data.headers.forEach((header, column) => {
    Object.assign(add(head, "th", header, kind(column)), { scope: "col", title: data.hints[header] ?? "" });
  });
  const body = add(table, "tbody");
  data.rows.forEach((cells, row) => {
    const line = add(body, "tr");
    cells.forEach((text, column) => {
      const cell = add(line, "td", column === 1 ? "" : text, kind(column));
      cell.dataset.header = data.headers[column];
      if (column === 1) add(cell, "button", text).onclick = () => setTriggerValue("open", data.parts[row]);
      if (column === 2) add(cell, "small", data.notes[row]);
    });
  });
}
