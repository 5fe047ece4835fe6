// Draws each figure.flame from its data-graph: {names: [[text, sort]], stacks: [[us, name...]]}.
// Names reach the page as text only, never as markup.
"use strict";
(() => {
  const NARROWEST = 0.001; // of the width

  function element(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function duration(us) {
    const [scale, unit] = us >= 1e6 ? [1e6, "s"] : us >= 1e3 ? [1e3, "ms"] : [1, "\u00b5s"];
    return `${Number((us / scale).toPrecision(3))} ${unit}`;
  }

  function buildTree({ names, stacks }) {
    const root = { name: "all", sort: "note", us: 0, children: new Map() };
    for (const [us, ...frames] of stacks) {
      let node = root;
      node.us += us;
      for (const frame of frames) {
        if (!node.children.has(frame)) {
          const [name, sort] = names[frame];
          node.children.set(frame, { name, sort, us: 0, children: new Map(), parent: node });
        }
        node = node.children.get(frame);
        node.us += us;
      }
    }
    return root;
  }

  // A match below another is part of it, and does not count again.
  function timeMatching(node, matches) {
    if (matches(node)) return node.us;
    let us = 0;
    for (const child of node.children.values()) us += timeMatching(child, matches);
    return us;
  }

  // The boxes of `focus` and below, with its callers above it at full width.
  function layOut(focus) {
    const boxes = [];
    for (let node = focus.parent; node; node = node.parent) boxes.unshift({ node, left: 0, width: 1 });
    boxes.forEach((box, depth) => Object.assign(box, { depth, isCaller: true }));
    const place = (node, left, depth) => {
      const width = node.us / focus.us;
      if (width < NARROWEST) return;
      boxes.push({ node, left, width, depth });
      for (const child of [...node.children.values()].sort((a, b) => b.us - a.us)) {
        place(child, left, depth + 1);
        left += child.us / focus.us;
      }
    };
    place(focus, 0, boxes.length);
    return boxes;
  }

  function show(figure) {
    const root = buildTree(JSON.parse(figure.dataset.graph));
    const tools = element(figure, "div", { className: "tools" });
    const search = element(tools, "input", { type: "search", placeholder: "Search" });
    search.setAttribute("aria-label", "Search for a function or a file");
    const reset = element(tools, "button", { textContent: "Zoom out", onclick: () => draw(root) });
    const found = element(tools, "output", { className: "found" });
    const detail = element(figure, "output", { className: "detail" });
    const view = element(figure, "div", { className: "view" });
    let drawn = [];

    const amount = (us) => `${duration(us)}, ${((100 * us) / root.us).toFixed(1)}%`;
    const matches = (node) =>
      search.value !== "" && node !== root && node.name.toLowerCase().includes(search.value.toLowerCase());
    const hint = () => (detail.textContent = "Point at a box, or click it to zoom. Your own code is orange.");

    function mark() {
      for (const [box, node] of drawn) box.classList.toggle("match", matches(node));
      view.classList.toggle("searching", search.value !== "");
      found.textContent = search.value && `Matched: ${amount(timeMatching(root, matches))}`;
    }

    function draw(focus) {
      const boxes = layOut(focus);
      view.replaceChildren();
      drawn = boxes.map(({ node, left, width, depth, isCaller }) => {
        const title = `${node.name}: ${amount(node.us)}`;
        const tell = () => (detail.textContent = title);
        const box = element(view, "button", {
          className: `box ${node.sort}${isCaller ? " caller" : ""}`,
          textContent: node.name,
          title,
          onmouseover: tell,
          onfocus: tell,
          onclick: () => draw(node),
        });
        box.style.cssText = `left: ${100 * left}%; width: ${100 * width}%; --depth: ${depth}`;
        return [box, node];
      });
      view.style.setProperty("--rows", 1 + boxes.reduce((most, box) => Math.max(most, box.depth), 0));
      reset.disabled = focus === root;
      mark();
      return boxes;
    }

    // A framework's frames come first and say little, so the view opens at the user's own.
    function scrollToOwnCode(boxes) {
      const own = boxes.findIndex(({ node, width }) => node.sort === "own" && width > 0.2);
      const box = own >= 0 && drawn[own][0];
      if (box && box.offsetTop > view.clientHeight / 2) view.scrollTop = box.offsetTop - view.clientHeight / 3;
    }

    search.oninput = mark;
    view.onmouseleave = hint;
    hint();
    scrollToOwnCode(draw(root));
  }

  document.querySelectorAll("figure.flame").forEach(show);
})();
