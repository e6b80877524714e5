// The drawing board. The table's inputs and the ROADMs' boxes hold the drawing; the map and the form follow them.
"use strict";

(() => {
  const form = document.getElementById("board");
  const map = form.querySelector(".map");
  const cells = [...form.querySelectorAll("input[data-cell]")];
  const pens = [...form.querySelectorAll("[name=pen]")];
  const undo = document.getElementById("undo");
  const boxes = [...form.querySelectorAll("[name=roadms]")];
  const boxOf = (node) => boxes.find((box) => box.value === node.dataset.node);
  const saved = `${form.elements.fibres.value}/${boxes.map((box) => Number(box.defaultChecked)).join("")}`;
  let shown = saved;
  const earlier = [];
  let leaving = false;

  const owner = (index) => (cells[index].validity.valid && Number(cells[index].value)) || 0;
  const fibres = () => cells.map((_, index) => owner(index)).join(" ");
  const drawing = () => `${fibres()}/${boxes.map((box) => Number(box.checked)).join("")}`;

  function paint(fibre) {
    const number = owner(fibre.dataset.fibre);
    const { colour, width, dashes } = (pens[number - 1] ?? form).dataset;
    const [title, line, arrow] = ["title", ".line", "polygon"].map((part) => fibre.querySelector(part));
    line.setAttribute("stroke", colour);
    line.setAttribute("stroke-width", width);
    line.setAttribute("stroke-dasharray", dashes || "none");
    arrow.setAttribute("fill", colour);
    title.textContent = title.textContent.replace(/[^:]*$/, number ? ` subnetwork ${number}` : " free");
    if (fibre.matches(".pointed")) map.querySelector(".readout").textContent = title.textContent;
  }

  function show(remember = true) {
    if (shown === drawing()) return;
    if (remember) earlier.push(shown);
    shown = drawing();
    form.elements.fibres.value = fibres();
    undo.disabled = earlier.length === 0;
    map.querySelectorAll(".fibre").forEach(paint);
    for (const node of map.querySelectorAll("[data-node]")) {
      node.classList.toggle("roadm", boxOf(node).checked);
      node.setAttribute("fill", boxOf(node).checked ? form.dataset.roadm : "none");
    }
    document.getElementById("verdict").dispatchEvent(new Event("drawn"));
  }

  // A link's fibres are 2i and 2i + 1. Picking a fibre of the current subnetwork frees it.
  function pick(index) {
    const picked = form.elements.both.checked ? [index, index ^ 1] : [index];
    const pen = Number(form.elements.pen.value);
    const value = picked.every((one) => owner(one) === pen) ? "" : pen;
    for (const one of picked) cells[one].value = value;
    show();
  }

  function stepBack() {
    if (!earlier.length) return;
    const [numbers, ticks] = earlier.pop().split("/");
    numbers.split(" ").forEach((number, index) => (cells[index].value = Number(number) || ""));
    boxes.forEach((box, index) => (box.checked = ticks[index] === "1"));
    show(false);
  }

  map.addEventListener("picked", ({ target }) => {
    if (target.matches("[data-node]")) boxOf(target).click();
    else pick(Number(target.dataset.fibre));
  });

  map.querySelector(".map-view").addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (key === "z" && !event.shiftKey) stepBack();
    else if (event.ctrlKey || event.metaKey || event.altKey) return;
    else if (/^[1-9]$/.test(key)) pens[key - 1].checked = true;
    else if (key === "b") form.elements.both.click();
    else return;
    event.preventDefault();
  });

  form.addEventListener("input", ({ target }) => {
    if (cells.includes(target) || boxes.includes(target)) show();
  });

  // Enter in the table or the tools must not save half a drawing.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches("input:not([name=name])")) event.preventDefault();
  });

  undo.addEventListener("click", stepBack);

  document.getElementById("clear").addEventListener("click", () => {
    for (const cell of cells) cell.value = "";
    for (const box of boxes) box.checked = false;
    show();
  });

  form.addEventListener("submit", () => (leaving = true));

  window.addEventListener("beforeunload", (event) => {
    if (!leaving && drawing() !== saved) event.preventDefault();
  });

  // Going back to this page restores the inputs, but not the map.
  window.addEventListener("pageshow", () => {
    leaving = false;
    show(false);
  });
})();
