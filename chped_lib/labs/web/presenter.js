// The Present button: fills the screen with its lab, enlarged, and gives the lecturer a few keys.

const FITS = [980, 550]; // the lab is laid out on a screen of at least this size, and then enlarged
const FOR_PYTHON = ["1", "2", "3", "r"];
const FOR_PLAYER = { PageDown: "ArrowRight", PageUp: "ArrowLeft" }; // what a presenter's remote sends
const KEYS = "Space play · ← → step · Home restart · 1 2 3 method · R race · Esc leave";

export default {
  render({ model, el }) {
    const button = Object.assign(document.createElement("button"), {
      className: "jupyter-widgets jupyter-button chped-tool", textContent: "Present", title: `Fill the screen. ${KEYS}`,
    });
    const help = Object.assign(document.createElement("span"), { className: "chped-keys", textContent: KEYS });
    const watch = new AbortController();
    const listen = (target, kind, listener, capture) => target.addEventListener(kind, listener, { signal: watch.signal, capture });
    const lab = () => el.closest(".chped-lab");
    const presenting = () => lab() && document.fullscreenElement === lab();
    el.classList.add("chped-presenter");
    el.append(button, help);

    function fit() {
      lab()?.style.setProperty("--zoom", Math.max(Math.min(innerWidth / FITS[0], innerHeight / FITS[1]), 1));
      button.textContent = presenting() ? "Leave" : "Present";
    }

    function pressed(event) {
      if (!presenting() || !event.isTrusted || event.ctrlKey || event.metaKey || event.altKey) return;
      const key = FOR_PLAYER[event.key] ?? event.key;
      const onControl = event.target.matches(".noUi-handle, select") && event.key.startsWith("Arrow");
      const typing = event.target.matches(":read-write") && key !== "Escape";
      if (onControl || typing || key === "Tab" || key === "Enter") return;
      // No other plain key may get through: it would change the notebook behind, unseen.
      event.stopImmediatePropagation();
      event.preventDefault();
      if (key === "Escape") document.exitFullscreen();
      else if (FOR_PYTHON.includes(key.toLowerCase())) model.send({ key: key.toLowerCase() });
      else [...lab().querySelectorAll(".chped-player")].find((player) => player.offsetParent)?.dispatchEvent(new KeyboardEvent("keydown", { key }));
    }

    listen(button, "click", () => (presenting() ? document.exitFullscreen() : lab().requestFullscreen()));
    listen(document, "fullscreenchange", fit);
    listen(window, "resize", fit);
    listen(window, "keydown", pressed, true);
    return () => watch.abort();
  },
};
