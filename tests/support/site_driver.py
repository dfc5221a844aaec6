"""Open the built site from file://, with every other request blocked and noted."""

from contextlib import contextmanager

# Anything that sticks out of the slide, scrolls inside it, or has been squeezed too small to read.
SLIDE_FAULTS = """() => {
  const slide = Reveal.getCurrentSlide().querySelector(".slide");
  const edge = slide.getBoundingClientRect(), faults = [];
  const within = (b, side, foot) =>
    b.left >= side && b.top >= side && b.right <= 1280 - side && b.bottom <= 720 - foot;
  if (!within(edge, -1, -1)) faults.push("off screen");
  for (const node of slide.querySelectorAll("*:not(svg *, .spoken, .spoken *, option)")) {
    const box = node.getBoundingClientRect(), name = `${node.tagName}.${node.className}`;
    if (!box.width || !box.height) continue;
    if (!within(box, 8, 16)) faults.push(`${name} sticks out`);
    const clips = getComputedStyle(node).overflowX !== "visible" && node.matches("div, pre");
    const hidden = [node.scrollWidth - node.clientWidth, node.scrollHeight - node.clientHeight];
    if (clips && Math.max(...hidden) > 2) faults.push(`${name} is cut`);
    if (node.matches("img, .chped-panel") && box.height < 230) faults.push(`${name} is tiny`);
  }
  return faults;
}"""


@contextmanager
def offline_page(browser, width=1280, height=720, **options):
    """Yield a page. On leaving, fail if it tried the network, missed a file or hit an error."""
    context = browser.new_context(viewport={"width": width, "height": height}, **options)
    problems = []

    def gate(route):
        if route.request.url.startswith("file:"):
            route.continue_()
        else:
            problems.append(route.request.url)
            route.abort()

    context.route("**/*", gate)
    context.on("weberror", lambda error: problems.append(str(error.error)))
    context.on("console", lambda line: line.type == "error" and problems.append(line.text))
    try:
        yield context.new_page()
    finally:
        context.close()
    assert not problems, problems


def each_slide(page, deck):
    """Open a deck, and stop at each slide with its answer showing."""
    page.goto(deck.as_uri())
    page.wait_for_function("Reveal.isReady()")
    for number in range(page.evaluate("Reveal.getTotalSlides()")):
        page.evaluate("number => Reveal.slide(number, 0, 9)", number)
        page.evaluate("() => new Promise(r => requestAnimationFrame(() => setTimeout(r, 60)))")
        yield number
