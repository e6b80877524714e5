// Zoom, pan, highlighting and picking on maps. Maps with the same `data-map` move together.
"use strict";

(() => {
  const MOST_ZOOM = 16;
  const STEP = 1.5;
  const DRAG_PX = 5;
  const LEAST_SCALE_FOR_COUNTS = 0.7;
  const LEAST_SCALE_FOR_CROWDED_COUNTS = 1.7;
  const WHOLE = { zoom: 1, x: 0.5, y: 0.5 };

  // By group: the zoom, and the centre as a share of the drawing. It outlives swapped-in maps.
  const views = new Map();
  const pointers = new Map();

  const on = (name, handle, options) => document.addEventListener(name, handle, options);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const svgOf = (map) => map.querySelector(".map-view > svg");
  const viewOf = (map) => views.get(map.dataset.map) ?? WHOLE;
  const groupOf = (map) => document.querySelectorAll(`.map[data-map="${map.dataset.map}"]`);
  const mapAt = (target) => target.closest?.(".map-view")?.closest(".map");
  const pickableAt = (target) => target.closest?.(".board .map-view :is([data-fibre], [data-node])");

  // Zoom and pan

  function draw(map) {
    const { zoom, x, y } = viewOf(map);
    const svg = svgOf(map);
    const [width, height] = [svg.getAttribute("width"), svg.getAttribute("height")];
    const box = [(x - 0.5 / zoom) * width, (y - 0.5 / zoom) * height, width / zoom, height / zoom];
    svg.setAttribute("viewBox", box.join(" "));
    map.classList.toggle("zoomed", zoom > 1);
    const scale = svg.getScreenCTM().a;
    map.classList.toggle("far", scale < LEAST_SCALE_FOR_COUNTS);
    map.classList.toggle("near", scale >= LEAST_SCALE_FOR_CROWDED_COUNTS);
  }

  function setView(map, { zoom, x, y }) {
    const edge = 0.5 / zoom;
    views.set(map.dataset.map, { zoom, x: clamp(x, edge, 1 - edge), y: clamp(y, edge, 1 - edge) });
    groupOf(map).forEach(draw);
  }

  // From a distance on the screen to a share of the drawing.
  function share(map, dx, dy) {
    const svg = svgOf(map);
    const scale = svg.getScreenCTM().a;
    return [dx / scale / svg.getAttribute("width"), dy / scale / svg.getAttribute("height")];
  }

  function pan(map, dx, dy) {
    const { zoom, x, y } = viewOf(map);
    const [across, down] = share(map, dx, dy);
    setView(map, { zoom, x: x - across, y: y - down });
  }

  // What is under the point `at` stays there; without one, the centre does.
  function zoomBy(map, factor, at) {
    const view = viewOf(map);
    const zoom = clamp(view.zoom * factor, 1, MOST_ZOOM);
    const { left, top, width, height } = svgOf(map).getBoundingClientRect();
    const [across, down] = at ? share(map, at.x - left - width / 2, at.y - top - height / 2) : [0, 0];
    const moved = 1 - view.zoom / zoom;
    setView(map, { zoom, x: view.x + across * moved, y: view.y + down * moved });
  }

  const ZOOMS = {
    in: (map) => zoomBy(map, STEP),
    out: (map) => zoomBy(map, 1 / STEP),
    fit: (map) => setView(map, WHOLE),
  };

  on("click", ({ target }) => {
    if (target.dataset.zoom) ZOOMS[target.dataset.zoom](target.closest(".map"));
  });

  on("dblclick", (event) => {
    const map = mapAt(event.target);
    if (map && !pickableAt(event.target)) zoomBy(map, 2, event); // Two quick picks are no zoom.
  });

  // Plain scrolling belongs to the page. A trackpad's pinch arrives as Ctrl and scroll.
  on("wheel", (event) => {
    const map = mapAt(event.target);
    if (!map || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    zoomBy(map, Math.exp(-clamp(event.deltaY, -40, 40) / 120), event);
  }, { passive: false });

  on("pointerdown", (event) => {
    const map = mapAt(event.target);
    if (map && event.button === 0) pointers.set(event.pointerId, { map, x: event.x, y: event.y });
  });

  on("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last?.map.isConnected) return;
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    if (other) {
      const apart = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
      zoomBy(last.map, apart(event) / apart(last), other);
    } else {
      pan(last.map, event.x - last.x, event.y - last.y);
    }
    Object.assign(last, { x: event.x, y: event.y });
  });

  for (const name of ["pointerup", "pointercancel"]) {
    on(name, (event) => pointers.delete(event.pointerId));
  }

  // Highlighting

  function point(map, fibre) {
    for (const twin of groupOf(map)) {
      for (const old of twin.querySelectorAll(".pointed")) old.classList.remove("pointed");
      for (const part of twin.querySelectorAll(`[data-fibre="${fibre}"]`)) part.classList.add("pointed");
      twin.querySelector(".readout").textContent = twin.querySelector(".fibre.pointed title")?.textContent ?? "";
    }
  }

  function pointAtNext(map, step) {
    const fibres = [...map.querySelectorAll(".fibre")];
    fibres.sort((a, b) => a.dataset.fibre - b.dataset.fibre);
    const now = fibres.findIndex((fibre) => fibre.classList.contains("pointed"));
    const next = now < 0 ? Math.min(step, 0) : now + step;
    point(map, fibres.at(next % fibres.length)?.dataset.fibre);
  }

  function singleOut(subnetwork) {
    for (const part of document.querySelectorAll(".map [data-subnetwork]")) {
      part.classList.toggle("aside", Boolean(subnetwork) && part.dataset.subnetwork !== subnetwork);
    }
  }

  for (const name of ["pointerover", "pointerout"]) {
    on(name, ({ target, pointerType }) => {
      const entering = name === "pointerover";
      if (!entering && pointerType === "touch") return; // What was tapped stays readable.
      const [map, row] = [mapAt(target), target.closest?.("tr[data-subnetwork]")];
      if (map) point(map, entering ? target.closest("[data-fibre]")?.dataset.fibre : undefined);
      if (row && pointerType !== "touch") singleOut(entering && row.dataset.subnetwork);
    });
  }

  // The server says which fibres the chosen lightpath is routed over, which it floods, and
  // which carry the other lightpath of its request.
  function showTrace(map) {
    const trace = document.querySelector("#trace [data-route]");
    map.classList.toggle("tracing", Boolean(trace));
    const parts = map.querySelectorAll("[data-fibre][data-subnetwork]");
    for (const kind of ["route", "waste", "mate"]) {
      const fibres = new Set(trace?.dataset[kind].split(" "));
      for (const part of parts) part.classList.toggle(kind, fibres.has(part.dataset.fibre));
    }
  }

  // Likewise for the fibres that a drawing's check blames.
  function showFaults(map) {
    const faulty = new Set(document.querySelector("[data-faulty]")?.dataset.faulty.split(" "));
    for (const band of map.querySelectorAll(".band")) band.classList.toggle("faulty", faulty.has(band.dataset.fibre));
  }

  // Picking. On a board, a fibre or a node tells the page's own script that it is "picked".

  const pick = (part) => part.dispatchEvent(new Event("picked", { bubbles: true }));
  let pressedAt;

  on("pointerdown", ({ x, y }) => (pressedAt = { x, y }));

  on("click", ({ target, x, y }) => {
    const dragged = pressedAt && Math.hypot(x - pressedAt.x, y - pressedAt.y) > DRAG_PX;
    if (pickableAt(target) && !dragged) pick(pickableAt(target));
  });

  on("keydown", (event) => {
    const pointed = mapAt(event.target)?.querySelector(".board .fibre.pointed");
    if (!pointed || !["Enter", " "].includes(event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    pick(pointed);
  });

  // The keyboard

  const KEYS = {
    "+": ZOOMS.in,
    "=": ZOOMS.in,
    "-": ZOOMS.out,
    0: ZOOMS.fit,
    ArrowLeft: (map) => pan(map, 60, 0),
    ArrowRight: (map) => pan(map, -60, 0),
    ArrowUp: (map) => pan(map, 0, 60),
    ArrowDown: (map) => pan(map, 0, -60),
    n: (map) => pointAtNext(map, 1),
    p: (map) => pointAtNext(map, -1),
    Escape: (map) => point(map),
  };

  on("keydown", (event) => {
    const map = mapAt(event.target);
    const act = KEYS[event.key] ?? KEYS[event.key?.toLowerCase()];
    if (!map || !act || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key.startsWith("Arrow") && viewOf(map).zoom === 1) return;
    event.preventDefault();
    act(map);
  });

  function refresh() {
    for (const map of document.querySelectorAll(".map")) {
      draw(map);
      showTrace(map);
      showFaults(map);
    }
  }

  on("htmx:afterSettle", refresh);
  window.addEventListener("resize", refresh);
  refresh();
})();
