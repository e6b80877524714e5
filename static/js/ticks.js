// The runs ticked for comparison. They stay ticked across filters, pages and refreshes.
"use strict";

(() => {
  const KEY = "ticked-runs";
  const tray = document.getElementById("compare");
  const [fewest, most] = [Number(tray.dataset.fewest), Number(tray.dataset.most)];
  const ticked = new Set(JSON.parse(sessionStorage.getItem(KEY)) ?? []);

  function show() {
    sessionStorage.setItem(KEY, JSON.stringify([...ticked]));
    for (const box of document.querySelectorAll(".tick input")) {
      box.checked = ticked.has(box.value);
      box.disabled = !box.checked && ticked.size >= most;
    }
    const names = `${ticked.size === 1 ? "Run" : "Runs"} ${[...ticked].join(", ")}`;
    const advice = ticked.size < fewest ? ": tick another" : ticked.size < most ? "" : " (the most)";
    tray.hidden = ticked.size === 0;
    tray.querySelector("output").textContent = names + advice;
    tray.querySelector(".primary").disabled = ticked.size < fewest;
  }

  document.addEventListener("change", ({ target }) => {
    if (!target.matches(".tick input")) return;
    if (target.checked) ticked.add(target.value);
    else ticked.delete(target.value);
    show();
  });

  tray.addEventListener("submit", (event) => {
    event.preventDefault();
    location.assign(`${tray.action}?runs=${[...ticked].join(",")}`);
  });

  tray.addEventListener("reset", (event) => {
    event.preventDefault();
    ticked.clear();
    show();
  });

  document.addEventListener("htmx:afterSwap", show);
  window.addEventListener("pageshow", show);
  show();
})();
