// Start the deck. Only the slide on screen has a player, so each swarm starts as its slide arrives.

let endings = [];

function arrive({ currentSlide }) {
  for (const end of endings) end();
  endings = [...currentSlide.querySelectorAll("[data-recording]")].map((host) => mountRecording(host, recordings[host.dataset.recording]));
}

Reveal.on("ready", arrive);
Reveal.on("slidechanged", arrive);
Reveal.initialize({
  width: 1280,
  height: 720,
  margin: 0,
  maxScale: 4,
  center: false,
  hash: true,
  transition: "none",
  slideNumber: "c/t",
  controlsTutorial: false,
  scrollActivationWidth: null,
  plugins: [RevealNotes],
});

// This class turns off reveal.js's own look for paper, so that deck.css prints the slides as they are.
document.documentElement.classList.add("print-pdf");
// A slider that kept the focus after a drag would swallow the keys of a presenter's remote.
document.addEventListener("pointerup", () => setTimeout(() => document.activeElement?.matches("input") && document.activeElement.blur()));
