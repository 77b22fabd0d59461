// The page's controls. Users' text reaches this script only as attributes, or escaped within the markup of a figure.
"use strict";
document.body.classList.add("live");

/** Makes an element act as a button for the keyboard too. */
function onPress(element, act) {
  element.setAttribute("tabindex", "0");
  element.addEventListener("click", act);
  element.addEventListener("keydown", event => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      act();
    }
  });
}

/** A colour map lists its tiles in one attribute, a line each: the edges, a tab and the tip. */
function tileTip(event) {
  const map = event.target.closest?.("[data-tiles]");
  if (!map) return null;
  map.tiles ??= map.dataset.tiles.split("\n").map(line => line.split("\t")).map(([edges, text]) => [...edges.split(" ").map(Number), text]);
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
  return map.tiles.find(([left, top, right, bottom]) => x >= left && x <= right && y >= top && y <= bottom)?.[4];
}

function enableTips() {
  const tip = document.getElementById("tip");
  document.addEventListener("pointermove", event => {
    const text = event.target.closest?.("[data-tip]")?.dataset.tip ?? tileTip(event);
    tip.hidden = !text;
    if (text) {
      tip.textContent = text;
      tip.style.left = "0";
      tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
      tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
    }
  });
}

function enableLegends(root) {
  for (const entry of root.querySelectorAll("[data-hides]")) {
    entry.setAttribute("role", "button");
    onPress(entry, () => {
      const hides = entry.getAttribute("aria-pressed") !== "true";
      entry.setAttribute("aria-pressed", hides);
      for (const curve of entry.closest("svg").querySelectorAll("[data-curve]")) {
        if (curve.dataset.curve === entry.dataset.hides) curve.classList.toggle("hidden", hides);
      }
    });
  }
}

/** Cells without a number come last either way. */
function enableSorting(table) {
  const headings = [...table.tHead.rows[0].cells];
  const { compare } = new Intl.Collator("en", { numeric: true });
  headings.forEach((heading, column) => onPress(heading, () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    table.tBodies[0].append(...[...table.tBodies[0].rows].sort((first, second) => {
      const [a, b] = [first.cells[column], second.cells[column]];
      if (a.dataset.order && b.dataset.order) return sign * (a.dataset.order - b.dataset.order);
      return !a.dataset.order - !b.dataset.order || sign * compare(a.textContent, b.textContent);
    }));
  }));
}

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function enableMetricChoice(select) {
  const chosen = document.getElementById("chosen");
  select.addEventListener("change", async () => {
    const option = select.selectedOptions[0];
    const markup = option.value && (await unpack(option.dataset.figures));
    if (!option.selected) return;
    chosen.innerHTML = markup;
    enableLegends(chosen);
  });
}

/** Stretches time by moving each shape, so that text, lines and hatching keep their size. */
function enableZoom(svg) {
  const MOST_ZOOM = 1000;
  const groups = [...svg.querySelectorAll("[data-zoom]")];
  const [left, width, start, end] = groups[0].dataset.zoom.split(" ").map(Number);
  let [zoom, offset, shapes] = [1, 0, null];

  function draw() {
    offset = Math.min(Math.max(offset, 0), 1 - 1 / zoom);
    const move = x => left + (x - left - offset * width) * zoom;
    shapes ??= groups.flatMap(group => [...group.querySelectorAll("g > rect, g > polyline, g > polygon, g > circle, g > text")])
      .map(shape => ({ shape, first: shape.cloneNode() }));
    for (const { shape, first } of shapes) {
      if (first.hasAttribute("points")) {
        const points = first.getAttribute("points").split(" ").map(Number);
        // A marker keeps its form.
        const place = first.tagName === "polygon" ? x => x + move(points[0]) - points[0] : move;
        shape.setAttribute("points", points.map((value, k) => (k % 2 ? value : place(value))).join(" "));
      } else {
        const name = first.tagName === "circle" ? "cx" : "x";
        shape.setAttribute(name, move(Number(first.getAttribute(name))));
      }
      if (first.tagName === "rect") shape.setAttribute("width", first.getAttribute("width") * zoom);
      if (first.dataset.crowding) shape.setAttribute("display", first.dataset.crowding <= zoom ? "inline" : "none");
    }
    svg.querySelectorAll("[data-ticks]").forEach(drawTicks);
  }

  function drawTicks(ticks) {
    const [from, span, bottom] = [start + offset * (end - start), (end - start) / zoom, Number(ticks.dataset.ticks)];
    const power = 10 ** Math.floor(Math.log10(span / 12));
    const step = power * [1, 2, 5, 10].find(multiple => multiple * power >= span / 12);
    const add = (tag, attributes) => {
      const element = ticks.appendChild(document.createElementNS(svg.namespaceURI, tag));
      Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
      return element;
    };
    ticks.replaceChildren();
    for (let k = Math.ceil(from / step - 1e-6); bottom > 0 && k * step <= from + span * (1 + 1e-6); k++) {
      const x = left + ((k * step - from) / span) * width;
      add("line", { x1: x, x2: x, y1: bottom, y2: bottom + 4, stroke: "#444" });
      add("text", { x, y: bottom + 17, "text-anchor": "middle" }).textContent = Number((k * step).toPrecision(13));
    }
  }

  function zoomBy(factor, share = 0.5) {
    const fixed = offset + share / zoom;
    zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    offset = fixed - share / zoom;
    draw();
  }

  const unitsPerPixel = () => svg.viewBox.baseVal.width / svg.getBoundingClientRect().width;
  const shareAt = event => ((event.clientX - svg.getBoundingClientRect().left) * unitsPerPixel() - left) / width;
  const pan = share => {
    offset += share / zoom;
    draw();
  };
  const controls = Object.assign(document.createElement("div"), { className: "zoom" });
  const actions = { "Zoom in": () => zoomBy(2), "Zoom out": () => zoomBy(0.5), Earlier: () => pan(-0.5), Later: () => pan(0.5), Reset: () => zoomBy(0) };
  for (const [textContent, onclick] of Object.entries(actions)) {
    controls.append(Object.assign(document.createElement("button"), { textContent, onclick }));
  }
  controls.append("or double-click, turn the wheel with Ctrl, and drag.");
  svg.before(controls);
  svg.classList.add("zoomable");
  svg.addEventListener("dblclick", event => zoomBy(2, shareAt(event)));
  svg.addEventListener("wheel", event => {
    if (event.ctrlKey) {
      event.preventDefault();
      zoomBy(event.deltaY < 0 ? 1.25 : 0.8, shareAt(event));
    }
  }, { passive: false });
  svg.addEventListener("pointermove", event => {
    if (event.buttons === 1 && zoom > 1) pan((-event.movementX * unitsPerPixel()) / width);
  });
}

enableTips();
enableLegends(document);
document.querySelectorAll("table").forEach(enableSorting);
document.querySelectorAll("#metric").forEach(enableMetricChoice);
[...document.querySelectorAll("figure svg")].filter(svg => svg.querySelector("[data-zoom]")).forEach(enableZoom);
