// Put in front of each widget's script. Text goes in through textContent only, so a name never becomes markup.

function child(parent, tag, className, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, ...properties }));
}

// If a busy browser takes 2 s to load a script, anywidget 0.11 drops all of that widget's messages for good.
// So hand them straight to its base class, and ask for what may have been missed. This uses names that
// ipywidgets does not promise; should they change, the widget carries on as anywidget made it.
async function keepListening(model) {
  const whole = await model.widget_manager.get_model(model.get("identity"));
  const handle = Object.getPrototypeOf(Object.getPrototypeOf(whole))._handle_comm_msg;
  if (!handle || !whole.comm) return;
  whole.comm.on_msg(handle.bind(whole));
  model.send({ listening: true });
}

function initialize({ model }) {
  keepListening(model).catch(console.warn);
}

