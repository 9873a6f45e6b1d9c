// Shows the frames that canvas.py sends. `vegaEmbed` comes from the bundle that this file is put into.
// Text goes in through textContent only, so a name can never become markup.

function child(parent, tag, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

function initialize({ model }) {
  model.on("msg:custom", ({ name, text }) => {
    const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}

function render({ model, el }) {
  el.classList.add("ss-canvas");
  const [figures, sentence, chart] = ["figures", "sentence", "chart"].map((name) => child(el, "div", `ss-${name}`));
  sentence.setAttribute("role", "status");
  let shown, shape, embedded, drawing = false;

  async function draw(frame) {
    const next = JSON.stringify(frame.spec);
    if (next === shape && embedded) {
      // Compiling a specification takes far longer than giving the compiled one new data.
      for (const [name, rows] of Object.entries(frame.data)) embedded.view.data(name, rows);
      await embedded.view.resize().runAsync();
    } else {
      const fresh = document.createElement("div"), old = embedded;
      const options = { actions: false, renderer: "svg" };
      embedded = frame.spec && (await vegaEmbed(fresh, { ...frame.spec, datasets: frame.data }, options));
      chart.replaceChildren(fresh);
      old?.finalize();
      shape = next;
    }
    figures.replaceChildren();
    for (const [label, value] of frame.figures) {
      const tile = child(figures, "div", "ss-figure");
      child(tile, "b", "", value);
      child(tile, "span", "", label);
    }
    sentence.textContent = frame.sentence;
    sentence.classList.toggle("ss-error", frame.error);
  }

  async function update() {
    if (drawing) return;
    drawing = true;
    while (shown !== model.get("frame")) {
      shown = model.get("frame");
      try {
        await draw(JSON.parse(shown));
      } catch (error) {
        shape = undefined;
        sentence.textContent = `The chart could not be drawn: ${error.message}`;
        sentence.classList.add("ss-error");
      }
      el.dataset.drawn = Number(el.dataset.drawn ?? 0) + 1;
    }
    drawing = false;
  }

  model.on("change:frame", update);
  update();
  return () => embedded?.finalize();
}

export default { initialize, render };
