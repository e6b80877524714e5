// Behaviour shared by every page: menus, forms and htmx.
"use strict";

(() => {
  const on = (name, handle) => document.addEventListener(name, handle);

  // Menus

  function closeMenus(except) {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (menu !== except) menu.open = false;
    }
  }

  on("click", ({ target }) => {
    closeMenus(target.closest(".menu > summary")?.parentElement);
    if (target.closest("[data-print]")) window.print();
  });

  on("keydown", ({ key, target }) => {
    if (key !== "Escape") return;
    target.closest(".menu[open]")?.querySelector("summary").focus();
    closeMenus();
  });

  // Folded sections open for a link that leads into them, and on paper.

  function unfold(hash) {
    const fold = document.getElementById(hash.slice(1))?.closest(".fold");
    if (fold) fold.open = true;
  }

  on("click", ({ target }) => unfold(target.closest('a[href^="#"]')?.hash ?? ""));
  unfold(location.hash);

  window.addEventListener("beforeprint", () => {
    const folds = document.querySelectorAll(".fold:not([open])");
    for (const fold of folds) fold.open = true;
    window.addEventListener("afterprint", () => folds.forEach((fold) => (fold.open = false)), { once: true });
  });

  // Forms

  const DOUBLE_CLICK_MS = 1500;
  const sentAt = new WeakMap();

  on("submit", (event) => {
    const form = event.target;
    if (form.method !== "post") return;
    if (event.timeStamp - sentAt.get(form) < DOUBLE_CLICK_MS) event.preventDefault();
    else sentAt.set(form, event.timeStamp);
  });

  on("change", ({ target }) => {
    if (target.matches("[data-submit]") && target.files.length) target.form.requestSubmit();
  });

  // A preset's button holds values for its form's fields, written as a query string.
  on("click", ({ target }) => {
    if (!target.dataset.fill) return;
    for (const [name, value] of new URLSearchParams(target.dataset.fill)) target.form.elements[name].value = value;
    target.dispatchEvent(new Event("input", { bubbles: true }));
  });

  // A file may be dropped anywhere on a page that has a drop zone.
  for (const name of ["dragover", "dragleave", "drop"]) {
    on(name, (event) => {
      const zone = document.querySelector(".dropzone");
      if (!zone || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name !== "drop") return;
      const input = zone.querySelector("input");
      const first = new DataTransfer();
      first.items.add(event.dataTransfer.files[0]);
      input.files = first.files;
      input.form.requestSubmit();
    });
  }

  // htmx

  on("htmx:configRequest", ({ detail }) => {
    if (detail.verb !== "get") return;
    // Filters that are not set stay out of the address.
    for (const [name, value] of [...detail.formData]) {
      if (value === "") detail.formData.delete(name);
    }
  });

  on("htmx:beforeRequest", (event) => {
    // A refresh would take the place from someone who is working there by keyboard.
    const region = event.detail.elt.dataset.pauseOnFocus;
    if (region && document.querySelector(`${region} :focus-visible`)) event.preventDefault();
  });

  on("htmx:beforeSend", ({ detail: { xhr } }) => {
    // A request that gives way to a newer one, or to another page, is no error. htmx logs it as one.
    const tidyUp = xhr.onabort;
    xhr.onabort = () => {
      const log = console.error;
      console.error = console.debug;
      try {
        tidyUp();
      } finally {
        console.error = log;
      }
    };
  });

  // What was typed while an answer was on its way outlives the swap.
  let typing;
  on("htmx:beforeSwap", () => {
    typing = document.activeElement;
  });
  on("htmx:afterSwap", () => {
    const successor = typing?.matches("input[id]") && document.getElementById(typing.id);
    if (successor && successor !== typing && successor.name === typing.name) successor.value = typing.value;
  });

  // So does how far a live table was scrolled.
  let scrolled = 0;
  on("htmx:beforeSwap", () => {
    scrolled = document.querySelector("[data-keep-scroll]")?.scrollLeft ?? 0;
  });
  on("htmx:afterSwap", () => document.querySelector("[data-keep-scroll]")?.scrollTo(scrolled, 0));

  on("htmx:beforeSwap", ({ detail }) => {
    // After a session has ended, the answer is the sign-in page, which is no fragment.
    const asked = new URL(detail.pathInfo.finalRequestPath, location.href);
    if (new URL(detail.xhr.responseURL).pathname === asked.pathname) return;
    detail.shouldSwap = false;
    location.reload();
  });

  on("htmx:afterSettle", ({ detail }) => {
    const next = detail.requestConfig.elt.dataset.thenFocus;
    if (next) document.querySelector(next).focus({ preventScroll: true });
  });

  // A live page must not look current once its updates have stopped arriving.
  for (const name of ["htmx:sendError", "htmx:responseError", "htmx:afterSwap"]) {
    on(name, () => {
      document.getElementById("connection-lost").hidden = name === "htmx:afterSwap";
    });
  }
})();
