// While "both directions" is ticked, the demand matrix shows what saving will do.
"use strict";

document.addEventListener("input", ({ target }) => {
  const [, row, column] = target.name.match(/^count-(\d+)-(\d+)$/) ?? [];
  if (row && target.form.elements.both_ways.checked) target.form.elements[`count-${column}-${row}`].value = target.value;
});
