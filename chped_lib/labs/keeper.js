// Two things that ipywidgets leaves undone: naming sliders for screen readers, and noticing a
// kernel that has been shut down. It does notice a restart.

export default {
  render({ model, el }) {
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

    const kernel = () => model.widget_manager?.kernel?.id;
    const first = kernel();
    const pulse = setInterval(() => kernel() !== first && el.closest(".chped-lab")?.classList.add("jupyter-widgets-disconnected"), 1000);
    return () => {
      clearInterval(pulse);
      for (const observer of [changes, placed]) observer.disconnect();
    };
  },
};
