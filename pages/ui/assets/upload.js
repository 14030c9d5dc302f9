// The review of an uploaded table. pages/ui/upload/review.py supplies the data and carries out the events.
// Users' text arrives as data and is only ever set as text.

const NAMES_SHOWN = 8;
const MESSAGES_SHOWN = 4;
const MOST_CHIPS = 3;
const NUMERIC = /^[-+(]?[\d.,\s]+([%)$€£]| [A-Z]{3})?$/;
const STATES = { open: "Needs an answer", doubt: "Check", guess: "Guessed", answered: "Answered" };

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".review");
  if (data.cookie) document.cookie = data.cookie;

  // Events are numbered, and sent again with each later one until the server has carried them out.
  root.pending = (root.pending ?? []).filter((event) => event.number > data.lastEvent);
  const showWaiting = () => root.setAttribute("aria-busy", root.pending.length > 0);
  const send = (event) => {
    root.pending.push({ ...event, number: (root.pending.at(-1)?.number ?? data.lastEvent) + 1 });
    showWaiting();
    setTriggerValue("events", [...root.pending]);
  };
  showWaiting();
  if (root.pending.length && root.firstChild) return; // this data is already out of date

  const actions = {
    send,
    edit: ({ prefix, key }, value) => send({ type: "edit", prefix, key, value }),
    look: (at) => send({ type: "look", at }),
  };
  update(root, element("div", {}, review(data, actions)));
  scrollToChanges(root, data);
}

// Drawing ------------------------------------------------------------------------------------------------------------

// Properties such as `value` and `onclick` are kept in `wanted`, so that `update` can move them to an existing element.
function element(tag, settings = {}, ...children) {
  const node = document.createElement(tag);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  node.wanted = {};
  for (const [name, value] of Object.entries(settings)) {
    if (name.startsWith("on") || name === "value" || name === "checked") node.wanted[name] = value;
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  return Object.assign(node, node.wanted);
}

// Changes the children of `old` to match those of `fresh`, and keeps the elements that are still there. A redraw
// therefore never closes an open list, wipes half-typed text or moves a scroll bar.
function update(old, fresh) {
  const identity = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;
  const unused = new Map();
  for (const node of old.childNodes) unused.set(identity(node), [...(unused.get(identity(node)) ?? []), node]);
  const pairs = [...fresh.childNodes].map((node) => [unused.get(identity(node))?.shift(), node]);
  for (const node of [...unused.values()].flat()) node.remove();
  pairs.forEach(([kept, node], position) => {
    if (kept) updateNode(kept, node);
    if (old.childNodes[position] !== (kept ?? node)) old.insertBefore(kept ?? node, old.childNodes[position] ?? null);
  });
}

function updateNode(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name); // the user opens and closes folds
  }
  for (const { name, value } of fresh.attributes) {
    if (name !== "open" && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const { value, ...properties } = fresh.wanted;
  const beingUsed = old.matches("select:focus, input[type=text]:focus") && value === old.wanted.value;
  if (!beingUsed) update(old, fresh);
  Object.assign(old, properties, { wanted: fresh.wanted });
  if (!beingUsed && value !== undefined) old.value = value;
}

function scrollToChanges(root, { sheet, panel, tabs }) {
  if (!sheet) return;
  const rows = JSON.stringify([tabs.find((tab) => tab.current).name, sheet.only, sheet.rowPages.page]);
  const cells = root.querySelector(".cells");
  if (root.shownRows !== rows) {
    // Titles above the header stay a scroll away.
    const header = cells.querySelector("tr.header");
    const hidden = header ? header.offsetTop - cells.querySelector("thead").offsetHeight : 0;
    cells.scrollTop = hidden > cells.clientHeight / 3 ? hidden : 0;
    if (root.shownRows && sheet.only) cells.scrollIntoView({ block: "nearest" });
  }
  if (root.shownPanel !== JSON.stringify(panel)) root.querySelector("[data-key=panel]")?.scrollIntoView({ block: "nearest" });
  Object.assign(root, { shownRows: rows, shownPanel: JSON.stringify(panel) });
}

// Inputs -------------------------------------------------------------------------------------------------------------

const button = (label, onclick, settings = {}) => element("button", { type: "button", onclick, ...settings }, label);
const option = ([value, label]) => element("option", { value }, label);

function list(options, value, change, settings = {}) {
  const known = options.some(([each]) => each === value);
  const all = known ? options : [[value, value || "Choose"], ...options];
  return element("select", { value, onchange: (event) => change(event.target.value), ...settings }, all.map(option));
}

function textBox(value, change, settings = {}) {
  const onchange = (event) => change(event.target.value);
  return element("input", { type: "text", autocomplete: "off", value, onchange, ...settings });
}

function control(spec, { edit }) {
  const key = spec.prefix + spec.key;
  if (spec.action) return button(spec.label, () => edit(spec, spec.value), { "data-key": key });
  const change = (value) => edit(spec, value);
  const input = spec.options.length
    ? list(spec.options, spec.value, change, { "aria-label": spec.label })
    : textBox(spec.value, change, { "aria-label": spec.label, placeholder: spec.example });
  return element("label", { class: "control", "data-key": key }, element("span", {}, spec.label), input);
}

function fold(key, summary, content, settings = {}) {
  return element("details", { "data-key": key, ...settings }, element("summary", {}, summary), content);
}

// The parts of the review --------------------------------------------------------------------------------------------

function review(data, actions) {
  const forget = button("Forget it, and guess afresh", () => actions.send({ type: "forget" }), { class: "link" });
  const columns = { class: data.sheet ? "columns" : undefined, "data-key": "columns" };
  return [
    data.reused && element("p", { class: "reused", role: "status" }, data.reused, " ", forget),
    element("div", columns, data.sheet && [sheetSection(data, actions), understood(data, actions)], messages(data, actions)),
  ];
}

function sheetSection(data, actions) {
  const { look, send } = actions;
  const tab = ({ name, use, inUse, current }, table) =>
    button([name, element("small", {}, use)], () => look({ table }), { "aria-pressed": `${current}`, class: inUse && "used" });
  const opened = data.panel.about === "table";
  const more = () => look({ panel: opened ? "" : "table" });
  return element(
    "section",
    { class: "sheet", "aria-label": "The sheet", "data-key": "sheet" },
    data.tabs.length > 1 && element("div", { class: "tabs", "data-key": "tabs" }, data.tabs.map(tab)),
    element(
      "div",
      { class: "toolbar", "data-key": "toolbar" },
      data.toolbar.map((spec) => control(spec, actions)),
      element("span", { class: "waiting" }, "Reading…"),
      data.canUndo && button("Undo change", () => send({ type: "undo" }), { "data-key": "undo" }),
      data.inUse && button("Range and layout", more, { "data-key": "more", "aria-expanded": `${opened}` }),
    ),
    cells(data, actions),
    paging(data, actions),
    data.groups.length > 0 && panel(data, actions),
    data.product.length > 0 && productForm(data, actions),
  );
}

function productForm({ product }, actions) {
  const inputs = element("div", {}, product.map((spec) => control(spec, actions)));
  const fields = element("fieldset", {}, element("legend", {}, "These parts go into one product"), inputs);
  return element("div", { class: "panel", "data-key": "product" }, fields);
}

function cells({ sheet, meanings, panel, inUse }, { edit, look }) {
  const opener = (about, subject, label, name) => {
    const opened = panel.about === about && panel.subject === subject;
    const settings = { "aria-label": name, "aria-expanded": `${opened}`, title: name };
    return button(label, () => look({ panel: opened ? "" : about, subject }), settings);
  };
  const heading = (column) => {
    const tags = column.tags.length > 0 && element("small", {}, column.tags.join(" · "));
    const settings = { scope: "col", class: `${usage(column)}${column.doubted ? " doubted" : ""}`, "data-key": column.index };
    if (column.meaning === null) {
      const widen = () => edit({ prefix: sheet.prefix, key: "columns" }, column.widened);
      const include = column.widened && button("Include", widen, { class: "include", "aria-label": `Include ${column.name} in the table` });
      return element("th", settings, include, element("span", {}, column.name));
    }
    const change = (value) => edit({ prefix: sheet.prefix, key: `column:${column.label}` }, value);
    const more = opener("column", column.index, [column.name, tags], `Unit and values of ${column.label}`);
    return element("th", settings, meaningList(column, meanings, change), more);
  };
  const line = (row) =>
    element(
      "tr",
      { class: row.role, title: row.reason ? `Left out: ${row.reason}` : undefined },
      element("th", { scope: "row" }, inUse ? opener("row", row.number, row.name, `Row ${row.name}`) : row.name),
      row.cells.map((text, at) => {
        const kind = `${usage(sheet.columns[at])}${NUMERIC.test(text) ? " number" : ""}`;
        return element("td", { class: kind, title: text.length > 20 ? text : undefined }, text);
      }),
    );
  const head = element("thead", {}, element("tr", {}, element("th"), sheet.columns.map(heading)));
  const table = element("table", {}, head, element("tbody", {}, sheet.rows.map(line)));
  return element("div", { class: "cells", tabindex: 0, "data-key": "cells" }, table);
}

const usage = (column) => (column.meaning && column.meaning !== "none" ? "used" : "unused");

// A wide sheet would need thousands of options, so a column's list is filled only when the user turns to it.
function meaningList(column, meanings, change) {
  const fill = ({ target }) => {
    if (target.length > 1) return;
    target.replaceChildren(...meanings.map(([label, options]) => element("optgroup", { label }, options.map(option))));
    target.value = column.meaning;
  };
  const current = meanings.flatMap(([, options]) => options).filter(([meaning]) => meaning === column.meaning);
  const settings = { "aria-label": `Meaning of ${column.label}`, onfocus: fill, onpointerdown: fill };
  return list(current, column.meaning, change, settings);
}

function paging({ sheet, inUse }, { look }) {
  const turner = (name, { page, last }, field) => {
    const step = (sign, label, to) =>
      button(sign, () => look({ [field]: to }), { "aria-label": `${label} ${name}`, disabled: to === page || to < 0 || to > last });
    const where = element("span", {}, `${name} ${page + 1} of ${(last + 1).toLocaleString("en")}`);
    const steps = [step("«", "First", 0), step("‹", "Previous", page - 1), where, step("›", "Next", page + 1), step("»", "Last", last)];
    return last > 0 && element("span", { class: "pages", "data-key": field }, steps);
  };
  const hide = { type: "checkbox", checked: sheet.hiding, onchange: (event) => look({ used_columns_only: event.target.checked }) };
  const hint = sheet.turned ? "The sheet is shown turned round." : "Click a column's letter or a row's number for more.";
  return element(
    "div",
    { class: "paging", "data-key": "paging" },
    sheet.groups.length > 1 && list(sheet.groups, sheet.only, (only) => look({ only }), { "aria-label": "Rows to show" }),
    turner("page", sheet.rowPages, "row_page"),
    turner("page of columns", sheet.columnPages, "column_page"),
    sheet.canHide && element("label", {}, element("input", hide), "Hide unused columns"),
    inUse && element("span", { class: "hint", "data-key": "hint" }, hint),
  );
}

function panel({ groups, constants, panel }, actions) {
  const add = list([["", "Choose"], ...constants], "", (meaning) => actions.look({ new_constant: meaning }), { "aria-label": "Something else" });
  const other = panel.about === "table" && element("label", { class: "control" }, element("span", {}, "Something else"), add);
  const group = ({ title, controls, note }, position) =>
    element(
      "fieldset",
      {},
      element("legend", {}, title),
      note && element("p", { class: "hint" }, note),
      element("div", {}, controls.map((spec) => control(spec, actions)), position === groups.length - 1 && other),
    );
  const close = button("×", () => actions.look({ panel: "" }), { class: "close", "aria-label": "Close the panel" });
  return element("div", { class: "panel", "data-key": "panel" }, close, groups.map(group));
}

function understood({ understood: { headline, names, nameCount, tieOut, records, topics, gaps }, blocked, isSecond }, { look }) {
  const chips = (some) => element("ul", { class: "names" }, some.map((name) => element("li", { title: name }, name)));
  const rest = nameCount - NAMES_SHOWN;
  const restList = [chips(names.slice(NAMES_SHOWN)), andMore(nameCount - names.length)];
  const valued = tieOut.some((line) => line.value);
  const figures = (...texts) => texts.slice(0, valued ? 2 : 1).map((text) => element("td", { class: "number" }, text));
  const tieOutLine = ({ label, rows, value, group }) => {
    const name = group ? button(label, () => look({ only: group }), { class: "link", title: "Show these rows" }) : label;
    return element("tr", {}, element("th", { scope: "row" }, name), figures(rows, value));
  };
  const tieOutHead = element("thead", {}, element("tr", {}, element("th", {}, "Tie-out"), figures("Rows", "Value")));
  return element(
    "section",
    { class: "understood", "aria-label": "What was understood", "data-key": "understood" },
    element("h2", {}, blocked ? "Understood so far" : "Understood as"),
    element("p", { class: "headline", "data-key": "headline" }, headline || "Nothing yet"),
    blocked && element("p", { class: "stopped" }, "It cannot be used until what is marked red below is settled."),
    chips(names.slice(0, NAMES_SHOWN)),
    rest > 0 && fold("names", `${rest.toLocaleString("en")} more`, restList),
    gaps.map((text) => element("p", { class: "gap" }, text)),
    tieOut.length > 0 && element("table", { class: "tie-out" }, tieOutHead, element("tbody", {}, tieOut.map(tieOutLine))),
    topics.length > 0 && element("h2", { "data-key": "topics" }, isSecond ? "What it adds or changes" : "What it gives"),
    topics.map((each, position) => topic(each, isSecond && position === 0)),
    records.length > 0 && element("h2", { "data-key": "records" }, "First records, and their cells"),
    records.map(record),
  );
}

const andMore = (count) => count > 0 && element("p", { class: "hint" }, `and ${count.toLocaleString("en")} more`);

function topic({ title, count, lines, more }, isOpen) {
  const line = ({ name, text, was }) =>
    element("tr", {}, element("th", { scope: "row" }, name), element("td", {}, text, was && element("small", {}, `was ${was}`)));
  const content = element("div", {}, element("table", {}, element("tbody", {}, lines.map(line))), andMore(more));
  return fold(`topic ${title}`, [element("b", {}, title), ` ${count}`], content, { class: "topic", open: isOpen && "" });
}

function record({ title, gist, fields }, position) {
  const line = ({ label, value, cell, written }) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, label),
      element("td", {}, value),
      element("td", { class: "source", title: written }, element("b", {}, cell), written !== value && ` ${written}`),
    );
  const table = element("table", {}, element("tbody", {}, fields.map(line)));
  const settings = { class: "record", name: "record", open: position === 0 && "" };
  return fold(`record ${position}`, [element("b", {}, title), ` ${gist}`], table, settings);
}

function messages({ messages: said, sheet, canUndo, isSecond }, actions) {
  const line = ({ place, text }) => element("li", {}, element("b", {}, place), `: ${text}`);
  const box = (kind, items) => {
    const [first, rest] = [items.slice(0, MESSAGES_SHOWN), items.slice(MESSAGES_SHOWN)];
    const folded = rest.length > 0 && fold("rest", `${rest.length} more`, element("ul", {}, rest.map(line)));
    const settings = { class: `box ${kind}`, role: kind === "problems" ? "alert" : undefined, "data-key": kind };
    return items.length > 0 && element("div", settings, element("ul", {}, first.map(line)), folded);
  };
  const ask = (each) => question(each, actions);
  const routine = [said.routineQuestions.map(ask), element("ul", {}, said.routineNotes.map(line))];
  const routineCount = said.routineQuestions.length + said.routineNotes.length;
  const credit = element("p", { class: "hint" }, "Sites without coordinates are placed at their town's centre. Towns are from GeoNames (CC BY 4.0).");
  return element(
    "section",
    { class: "messages", "aria-label": "Questions and notes" },
    box("problems", said.problems),
    said.questions.map(ask),
    box("warnings", said.warnings),
    !sheet && canUndo && button("Undo change", () => actions.send({ type: "undo" })),
    routineCount > 0 && fold(`routine ${isSecond}`, `Routine notes (${routineCount})`, routine, { open: isSecond && "" }),
    said.places.length > 0 && fold("places", "Where the suppliers were placed", [element("ul", {}, said.places.map(line)), credit]),
  );
}

function question(asked, actions) {
  const { place, text, state, show, alternatives } = asked;
  const rows = show && button("Show the rows", () => actions.look(show), { class: "link" });
  return element(
    "div",
    { class: `box question ${state}`, role: "group", "aria-label": place, "data-key": asked.prefix + asked.key },
    element("p", {}, element("small", {}, STATES[state]), element("b", {}, place), `: ${text} `, rows),
    answers(asked, actions),
    alternatives.map((other) => [element("p", {}, element("b", {}, "Or"), ` ${other.text}`), answers(other, actions)]),
  );
}

function answers(asked, { edit }) {
  const { place, state, value, options, typed } = asked;
  const change = (answer) => edit(asked, answer);
  const chosen = options.length === 1 && !typed && state !== "answered" ? "" : value; // a lone option only acknowledges
  const chip = ([answer, label]) => button(label, () => change(answer), { "aria-pressed": `${answer === chosen}` });
  const listed = options.some(([answer]) => answer === value);
  return element(
    "div",
    { class: "answers", "data-key": asked.key },
    options.length <= MOST_CHIPS ? options.map(chip) : list(options, listed ? value : "", change, { "aria-label": place }),
    typed && textBox(listed ? "" : value, change, { "aria-label": `${place}: ${typed}`, placeholder: typed }),
  );
}
