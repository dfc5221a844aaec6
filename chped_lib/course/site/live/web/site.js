// What every page of a live site needs: its plan, and the way back to the plain site.

export const plan = JSON.parse(document.getElementById("live-plan").textContent);
export const home = new URL(".", location.href);

/** Leave the page as the plain site has it, with one sentence on why. */
export function fallBack(sentence) {
  document.documentElement.classList.remove("live");
  for (const note of document.querySelectorAll(".live-note")) {
    note.firstElementChild.textContent = sentence;
    note.querySelector("button")?.addEventListener("click", () => note.remove());
    note.hidden = false;
  }
}

export function giveUp(error) {
  console.warn(error);
  fallBack("Python could not be run in this browser, so the labs are recordings and no answer is checked; reload the page to try again.");
}

export function goLive(begin) {
  if (location.protocol === "file:") {
    fallBack("This page was opened from a file, where a browser will not start Python, so its labs and exercises come alive only from a web server.");
  } else {
    document.documentElement.classList.add("live");
    begin();
  }
}

/** Call `work` once, when a part of the page first comes into view. */
export function whenSeen(part, work) {
  const watch = new IntersectionObserver((changes) => {
    if (!changes.some((change) => change.isIntersecting)) return;
    watch.disconnect();
    work();
  }, { rootMargin: "300px" });
  watch.observe(part);
}
