// A button that sends one file to Python. Of a file over the limit, it sends only the name.

export default {
  render({ model, el }) {
    const { label, accept, most_bytes: mostBytes } = model.get("options");
    const input = Object.assign(document.createElement("input"), { type: "file", accept, hidden: true });
    const button = Object.assign(document.createElement("button"), { className: "jupyter-button widget-upload", textContent: label });

    button.addEventListener("click", () => input.click());
    input.addEventListener("change", async () => {
      const [file] = input.files;
      if (!file) return;
      button.textContent = "Waiting for Python…";
      // Reading fails if another program has locked the file, or it has gone.
      const buffers = file.size > mostBytes ? [] : await file.arrayBuffer().then((bytes) => [bytes], () => []);
      model.send({ name: file.name, size: file.size }, undefined, buffers);
      input.value = ""; // so that the same file, once mended, can be chosen again
    });
    model.on("msg:custom", () => (button.textContent = label));
    el.append(button, input);
  },
};
