// Gives each slider of its lab a name for screen readers. ipywidgets labels only the row around it.

export default {
  render({ el }) {
    function name() {
      for (const row of el.closest(".chped-lab")?.querySelectorAll(".widget-slider") ?? []) {
        const card = row.closest(".chped-card")?.querySelector(".chped-title")?.textContent;
        const label = [card, row.querySelector(".widget-label").textContent].filter(Boolean).join(": ");
        row.querySelector(".noUi-handle")?.setAttribute("aria-label", label);
        row.querySelector(".widget-readout")?.setAttribute("aria-label", `${label}, as a number`);
      }
    }
    // The other rows arrive in their own time, and a slider is built again when its range changes.
    const changes = new MutationObserver(name);
    const placed = new ResizeObserver(() => {
      for (const row of el.closest(".chped-lab")?.querySelectorAll(".chped-bar, .chped-cards") ?? []) {
        changes.observe(row, { childList: true, subtree: true });
      }
      name();
    });
    el.style.cssText = "position: absolute; inset: 0; pointer-events: none";
    placed.observe(el);
    return () => [changes, placed].forEach((observer) => observer.disconnect());
  },
};
