// The Present button: fills the screen with its lab, enlarged, and gives the lecturer a few keys.

const FITS = [980, 550]; // the lab is laid out on a screen of at least this size, and then enlarged
const LEAST_STAGE = 260; // pixels for the swarm; a lab with many controls is enlarged less
const LEAST_ZOOM = 0.6;
const FOR_PYTHON = ["1", "2", "3", "r"];
const FOR_PLAYER = { PageDown: "ArrowRight", PageUp: "ArrowLeft" }; // what a presenter's remote sends
const FOR_A_NUMBER = /^([\d.,e-]|Backspace|Delete|ArrowLeft|ArrowRight|Home|End)$/;
const KEYS = "Space play · ← → step · Home restart · 1 2 3 method · R race · Esc leave";

const onShow = (lab, parts) => [...lab.querySelectorAll(parts)].find((part) => part.offsetParent);

/** Enlarge a lab as far as the screen allows. presenter.css gives the swarm what the rest leave. */
function enlarge(lab) {
  const stage = onShow(lab, ".chped-stage");
  const most = Math.max(Math.min(innerWidth / FITS[0], innerHeight / FITS[1]), 1);
  for (let zoom = most; zoom > LEAST_ZOOM; zoom -= 0.05) {
    lab.style.setProperty("--zoom", zoom);
    if (!stage || stage.clientHeight >= LEAST_STAGE) break;
  }
}

/** Keys drive the swarm, but for those of a number being typed, or of a control reached by Tab. */
function takeKeys(lab, listen, send) {
  const presenting = () => lab() && document.fullscreenElement === lab();
  const toTheSwarm = () => lab().focus({ preventScroll: true }); // this also enters a typed number
  let [clicked, before] = [null, ""]; // the control last worked with the mouse, and the last key

  function typeInto(readout) {
    readout.focus();
    getSelection().selectAllChildren(readout);
  }

  function pressed(event) {
    if (!presenting() || !event.isTrusted || event.ctrlKey || event.metaKey || event.altKey) return;
    const { target } = event;
    const key = FOR_PLAYER[event.key] ?? event.key;
    const [typing, afterAPoint] = [target.matches(":read-write"), before === "."];
    const byTab = target.matches(".noUi-handle, select") && !clicked?.contains(target);
    const readout = (byTab ? target.closest(".widget-slider") : clicked)?.querySelector(".widget-readout");
    before = key;
    if (key === "Tab") clicked = null;
    if (typing && key === "Enter") setTimeout(toTheSwarm);
    if (key === "Tab" || key === "Enter" || key === "Shift") return;
    if (typing ? FOR_A_NUMBER.test(event.key) : byTab && event.key.startsWith("Arrow")) return;
    // No other plain key may get through: it would change the notebook behind, unseen.
    event.stopImmediatePropagation();
    if (!typing && readout && (byTab ? /^\d$/ : /^0$/).test(key)) return typeInto(readout);
    event.preventDefault();
    if (typing) toTheSwarm();
    if (key === "Escape") document.exitFullscreen();
    else if (!FOR_PYTHON.includes(key.toLowerCase())) onShow(lab(), ".chped-player")?.dispatchEvent(new KeyboardEvent("keydown", { key }));
    else if (!afterAPoint) send({ key: key.toLowerCase() }); // the 2 of 0.2 is no method
  }

  listen(window, "keydown", pressed, true);
  listen(window, "pointerdown", ({ target }) => (clicked = presenting() ? target.closest(".widget-slider, .widget-text, select") : null), true);
}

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
      button.textContent = presenting() ? "Leave" : "Present";
      if (presenting()) enlarge(lab());
    }

    listen(button, "click", () => (presenting() ? document.exitFullscreen() : lab().requestFullscreen()));
    listen(document, "fullscreenchange", fit);
    listen(window, "resize", fit);
    takeKeys(lab, listen, (message) => model.send(message));
    return () => watch.abort();
  },
};
