// Shows the frames that canvas.py sends.

const NARROWEST = 320; // pixels; with less room than this, the chart is scaled down
const WIDEST = 900;

// Vega is large, so a page loads it once for all its canvases.
async function loadVega(model) {
  globalThis.stabschedVega ??= import(URL.createObjectURL(new Blob([model.get("vega")], { type: "text/javascript" })));
  return (await globalThis.stabschedVega).default;
}

// The sliders of ipywidgets have a label, but do not tell a screen reader that it is theirs.
function nameSliders(panel) {
  for (const handle of panel?.querySelectorAll(".noUi-handle:not([aria-label])") ?? []) {
    handle.setAttribute("aria-label", handle.closest(".widget-slider").querySelector("label").textContent);
  }
}

function render({ model, el }) {
  el.classList.add("ss-canvas");
  const [figures, meter, sentence, chart] = ["figures", "meter", "sentence", "chart"].map((name) =>
    child(el, "div", `ss-${name}`),
  );
  const filled = child(meter, "div", "");
  sentence.setAttribute("role", "status");
  let shown, shape, embedded, rowsShown = {}, drawing = false, resizing;

  async function drawChart({ spec, data }) {
    const next = JSON.stringify(spec);
    // Vega marks the rows that it is given, so they are compared as text.
    const rows = Object.fromEntries(Object.entries(data).map(([name, part]) => [name, JSON.stringify(part)]));
    if (next === shape && embedded) {
      // Compiling a specification takes far longer than giving the compiled one new data.
      const changed = Object.keys(rows).filter((name) => rows[name] !== rowsShown[name]);
      for (const name of changed) embedded.view.data(name, data[name]);
      if (changed.length) await embedded.view.resize().runAsync();
    } else {
      const vegaEmbed = await loadVega(model);
      const fresh = document.createElement("div"), old = embedded;
      embedded = spec && (await vegaEmbed(fresh, { ...spec, datasets: data }, { actions: false, renderer: "svg" }));
      embedded?.view.addEventListener("click", (_, mark) => mark?.datum?.pick && model.send({ pick: mark.datum.pick }));
      chart.replaceChildren(fresh);
      old?.finalize();
    }
    [shape, rowsShown] = [next, rows];
  }

  function drawWords(frame) {
    figures.replaceChildren();
    for (const [label, value] of frame.figures) {
      const tile = child(figures, "div", "ss-figure");
      child(tile, "b", "", { textContent: value });
      child(tile, "span", "", { textContent: label });
    }
    meter.hidden = frame.meter === null;
    filled.style.width = `${100 * frame.meter}%`;
    sentence.textContent = frame.sentence;
    sentence.classList.toggle("ss-error", frame.error);
  }

  async function update() {
    if (drawing) return;
    drawing = true;
    while (shown !== model.get("frame")) {
      shown = model.get("frame");
      const frame = JSON.parse(shown);
      try {
        await drawChart(frame);
        drawWords(frame);
      } catch (error) {
        shape = undefined;
        drawWords({ ...frame, sentence: `The chart could not be drawn: ${error.message}`, error: true });
      }
    }
    drawing = false;
    el.dataset.answered = model.get("answered"); // for the tests and the benchmark
    el.classList.toggle("ss-stale", model.get("stale"));
    nameSliders(el.closest(".ss-panel"));
  }

  function reportWidth() {
    if (!el.clientWidth) return; // hidden, or scrolled far away
    nameSliders(el.closest(".ss-panel"));
    model.set("width", Math.min(Math.max(10 * Math.floor(el.clientWidth / 10), NARROWEST), WIDEST));
    model.save_changes();
  }

  let widthSeen;
  const sizes = new ResizeObserver(() => {
    if (el.clientWidth === widthSeen) return; // two views of one widget must not take turns for ever
    widthSeen = el.clientWidth;
    clearTimeout(resizing);
    resizing = setTimeout(reportWidth, 60);
  });
  sizes.observe(el);

  for (const trait of ["frame", "answered", "stale"]) model.on(`change:${trait}`, update);
  update();
  return () => {
    sizes.disconnect();
    embedded?.finalize();
  };
}

export default { initialize, render };
