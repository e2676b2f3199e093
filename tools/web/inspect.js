// Show slide `index` whole, and list what is wrong with it.
(index) => {
  Reveal.slide(index, 0, 999);
  const slide = Reveal.getCurrentSlide();
  const body = slide.querySelector(".body");
  const room = body.getBoundingClientRect();
  const faults = [];

  const over = { down: 0, across: 0 };
  const measure = (box) => {
    if (!box.width || !box.height) return;
    over.down = Math.max(over.down, box.bottom - room.bottom);
    over.across = Math.max(over.across, box.right - room.right, room.left - box.left);
  };
  for (const element of body.querySelectorAll("*")) {
    if (element.matches("svg *, mjx-assistive-mml, mjx-assistive-mml *")) continue;
    measure(element.getBoundingClientRect());
    // Text that is too long spills out of a box that fits.
    if (element.clientWidth && !element.matches("svg, mjx-container, h2, h3, h4")) {
      over.across = Math.max(over.across, element.scrollWidth - element.clientWidth);
    }
  }
  // A numbered formula claims the whole width, whatever its own.
  for (const formula of body.querySelectorAll("mjx-container > svg > g")) {
    const box = formula.getBoundingClientRect();
    over.across = Math.max(over.across, box.right - room.right - 8, room.left - box.left - 8);
  }
  if (over.down > 2) faults.push(`overflow: ${Math.round(over.down)} px too tall`);
  if (over.across > 2) faults.push(`overflow: ${Math.round(over.across)} px too wide`);
  if (!body.textContent.trim() && !body.querySelector("img, svg")) faults.push("empty slide");

  const where = (node) => (body.contains(node) ? "" : " (in the notes)");
  for (const error of slide.querySelectorAll("[data-mjx-error]")) {
    faults.push(`formula not typeset${where(error)}: ${error.dataset.mjxError}`);
  }
  const texts = document.createTreeWalker(slide, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const node = texts.currentNode;
    if (node.parentElement.closest("pre, code, style, mjx-container, .mathjax_ignore")) continue;
    // A dollar before a digit is money.
    const raw = node.data.match(/.{0,20}(\$(?!\d)|\\[a-zA-Z([]).{0,30}/);
    if (raw) faults.push(`formula not typeset${where(node)}: ${raw[0].trim()}`);
  }
  for (const image of slide.querySelectorAll("img")) {
    if (!image.naturalWidth) {
      faults.push(`missing image${where(image)}: ${image.getAttribute("src")?.slice(0, 60)}`);
    }
  }
  const heading = body.querySelector("h1, h2, h3, h4") ?? body;
  return { heading: heading.innerText.trim().replace(/\s+/g, " ").slice(0, 40), faults };
}
