// Picking a fibre or a node on the map follows its link in the rankings.
"use strict";

document.addEventListener("picked", ({ target }) => {
  const { fibre, node } = target.dataset;
  // A link's fibres are 2i and 2i + 1.
  const matches = ({ dataset }) => (node === undefined ? dataset.link === String(fibre >> 1) : dataset.node === node);
  [...document.querySelectorAll("#cuts .diagram-side a")].find(matches)?.click();
});
