// Editing a topology's copy on the map. The tables hold the edits: the map only fills them in.
"use strict";

(() => {
  const form = document.getElementById("editor");
  const panel = document.getElementById("picked");
  const DRAG_PX = 5;
  const HINTS = {
    pick: "Click a link or a node to change or remove it.",
    node: "Click where the new node stands.",
    link: "Click one end of the new link, and then the other.",
  };
  let tool, picked, firstEnd, pressedAt;

  const rowsOf = (kind) => [...document.querySelectorAll(`#${kind}-rows tbody tr`)];
  const kindOf = (row) => row.dataset.row.split("-")[0];
  const input = (row, part) => row.querySelector(`[name$="-${part}"]`);
  const isFilled = (row) => [...row.querySelectorAll("input:not([type=checkbox])")].some((each) => each.value.trim());
  const additions = (kind) => rowsOf(kind).filter((row) => row.matches(".new") && isFilled(row) && !input(row, "drop").checked);
  const announce = (field) => field.dispatchEvent(new Event("input", { bubbles: true }));

  // The tables

  function keepBlankRow(kind) {
    const last = rowsOf(kind).at(-1);
    if (!isFilled(last)) return;
    const blank = last.cloneNode(true);
    blank.dataset.row = `${kind}-${Number(last.dataset.row.split("-")[1]) + 1}`;
    for (const field of blank.querySelectorAll("input")) {
      field.name = field.name.replace(last.dataset.row, blank.dataset.row);
      if (field.type === "checkbox") field.checked = false;
      else field.value = "";
    }
    last.after(blank);
  }

  function addRow(kind, values) {
    const row = rowsOf(kind).at(-1);
    for (const [part, value] of Object.entries(values)) input(row, part).value = value;
    announce(row.querySelector("input"));
    return row;
  }

  // New links name their ends, so they are tied to a node's row to follow its renaming.
  const ends = new WeakMap();
  const endInputs = () => document.querySelectorAll("#link-rows [list]");
  const nodeCalled = (name) => rowsOf("node").find((row) => name && input(row, "name").value.trim() === name);

  function followNames(changed) {
    const renamed = changed?.name.endsWith("-name") && changed.closest("tr");
    for (const end of endInputs()) {
      if (renamed && ends.get(end) === renamed) end.value = changed.value;
      else if (end === changed || !ends.get(end)) ends.set(end, nodeCalled(end.value.trim()));
    }
  }

  form.addEventListener("input", ({ target }) => {
    const row = target.closest("[data-row]");
    if (!row) return;
    keepBlankRow(kindOf(row));
    followNames(target);
    if (row === picked && !panel.contains(document.activeElement)) pick(row);
  });

  // The picked link or node: its row's inputs again, beside the map.

  function pick(row) {
    picked = row;
    panel.hidden = !row;
    markMap();
    if (!row) return;
    const heading = document.createElement("h2");
    heading.textContent = row.dataset.title ?? `New ${kindOf(row)}`;
    panel.replaceChildren(heading, ...[...row.querySelectorAll("[data-label]")].map(twinOf));
  }

  function twinOf(original, place) {
    const [field, label, twin] = [document.createElement("div"), document.createElement("label"), original.cloneNode()];
    for (const name of ["name", "aria-label", "class"]) twin.removeAttribute(name);
    label.htmlFor = twin.id = `picked-${place}`;
    label.textContent = original.dataset.label;
    twin.addEventListener("input", () => {
      if (twin.type === "checkbox") original.checked = twin.checked;
      else original.value = twin.value;
      announce(original);
    });
    field.className = twin.type === "checkbox" ? "field check" : "field";
    field.append(...(twin.type === "checkbox" ? [twin, label] : [label, twin]));
    return field;
  }

  // The map. Its parts are tied to their rows as it arrives, before the rows can change again.

  const rowOfPart = new WeakMap();
  const parts = () => document.querySelectorAll("#copy-map :is([data-old], [data-new])");

  function tieMap() {
    const [all, added] = [rowsOf, additions].map((list) => ({ node: list("node"), link: list("link") }));
    for (const part of parts()) {
      const kind = part.matches("[data-node]") ? "node" : "link";
      if (!rowOfPart.has(part)) rowOfPart.set(part, all[kind][part.dataset.old] ?? added[kind][part.dataset.new]);
    }
    markMap();
  }

  function markMap() {
    for (const part of parts()) part.classList.toggle("chosen", rowOfPart.get(part) === (firstEnd ?? picked ?? null));
  }

  function choose(name) {
    [tool, firstEnd] = [name, undefined];
    form.dataset.tool = name;
    document.getElementById("tool-hint").textContent = HINTS[name];
    for (const button of form.querySelectorAll("button[data-tool]")) button.ariaPressed = button.dataset.tool === name;
    markMap();
  }

  function join(node) {
    const other = firstEnd;
    firstEnd = other ? undefined : node;
    if (!other || other === node) return markMap();
    const [a, b] = [other, node].map((row) => input(row, "name").value);
    pick(addRow("link", { a, b }));
  }

  function addNode({ x, y }) {
    const sheet = document.querySelector("#copy-map .map-view > svg > g");
    const at = new DOMPoint(x, y).matrixTransform(sheet.getScreenCTM().inverse());
    let number = 1;
    while (nodeCalled(`New ${number}`)) number += 1;
    pick(addRow("node", { name: `New ${number}`, at: [at.x, at.y].map(Math.round).join(), ...coordinatesOf(at) }));
    choose("link");
    panel.querySelector("input").select();
  }

  function coordinatesOf(at) {
    if (!form.dataset.projection) return {};
    const [firstX, firstY, left, top, across, down, wraps] = form.dataset.projection.split(" ").map(Number);
    let [x, y] = [firstX + (at.x - left) / across, firstY + (at.y - top) / down];
    if (wraps) [x, y] = [((x + 540) % 360) - 180, Math.max(-90, Math.min(y, 90))];
    const digits = Math.max(0, Math.min(Math.ceil(Math.log10(Math.abs(across))), 20)); // To a pixel.
    return { x: x.toFixed(digits), y: y.toFixed(digits) };
  }

  form.addEventListener("picked", ({ target }) => {
    const row = rowOfPart.get(target);
    if (!row || (tool === "node" && kindOf(row) === "link")) return;
    if (tool === "link" && kindOf(row) === "node") join(row);
    else pick(row);
  });

  form.addEventListener("pointerdown", ({ x, y }) => (pressedAt = { x, y }));

  form.addEventListener("click", (event) => {
    const { target, x, y } = event;
    if (target.matches("button[data-tool]")) return choose(target.dataset.tool);
    const dragged = pressedAt && Math.hypot(x - pressedAt.x, y - pressedAt.y) > DRAG_PX;
    if (tool !== "node" || dragged || !target.closest(".map-view") || target.closest("[data-node]")) return;
    event.stopPropagation(); // Or a link under the new node would be picked.
    addNode(event);
  });

  // The page is live, so Enter has nothing to preview.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
  });

  document.addEventListener("htmx:afterSettle", tieMap);
  document.getElementById("tools").hidden = false;
  followNames();
  choose("pick");
  tieMap();
})();
