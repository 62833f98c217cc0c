// A query by example: the nodes that are picked in a drawn tree, with the relations between them.
"use strict";

const literal = (text) => (/^[\p{L}\p{N}-]+$/u.test(text) ? text : `"${text.replace(/["\\]/g, "\\$&")}"`);

function queryOf(nodes, picked) {
  const variable = (n) => picked.indexOf(n) + 1;
  const pickedAbove = (n) => {
    do n = nodes[n].parent;
    while (n !== null && !picked.includes(n));
    return n;
  };
  const parts = [];
  for (const n of picked) {
    const above = pickedAbove(n);
    parts.push(`cat(${variable(n)})=${literal(nodes[n].cat || "--")}`);
    if (nodes[n].fct) parts.push(`fct(${variable(n)})=${literal(nodes[n].fct)}`);
    if (above !== null) parts.push(`${variable(above)}${above === nodes[n].parent ? ">" : ">>"}${variable(n)}`);
  }
  // Of the nodes under one picked node, each is related to the next.
  const inOrder = picked.filter((n) => nodes[n].start >= 0).sort((a, b) => nodes[a].start - nodes[b].start);
  inOrder.forEach((a, place) => {
    const b = inOrder.slice(place + 1).find((other) => pickedAbove(other) === pickedAbove(a));
    if (b === undefined) return;
    const [x, y] = [variable(a), variable(b)];
    parts.push(nodes[a].end < nodes[b].start ? `${x}..${y}` : `${x}!..${y} & ${y}!..${x} & ${x}!>>${y} & ${y}!>>${x}`);
  });
  return parts.join(" & ");
}

function startPicking(section, button) {
  const { nodes } = JSON.parse(section.dataset.nodes);
  const form = document.querySelector("form.query");
  const draft = Object.assign(document.createElement("div"), { className: "draft" });
  const text = Object.assign(document.createElement("code"), { role: "status" });
  const search = Object.assign(document.createElement("button"), { className: "main", textContent: "Search for this" });
  let picked = [];

  function show() {
    text.textContent = queryOf(nodes, picked) || "Click nodes, or press Enter on them.";
    search.disabled = !picked.length;
  }

  for (const shape of section.querySelectorAll(".node")) {
    const n = Number(shape.dataset.node);
    const toggle = () => {
      picked = picked.includes(n) ? picked.filter((other) => other !== n) : [...picked, n];
      shape.setAttribute("aria-pressed", picked.includes(n));
      show();
    };
    Object.assign(shape, { tabIndex: 0, role: "button", ariaPressed: "false" });
    shape.addEventListener("click", toggle);
    shape.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      toggle();
    });
  }
  search.addEventListener("click", () => {
    form.elements.q.value = text.textContent;
    form.requestSubmit();
  });
  draft.append(text, search);
  section.append(draft);
  section.classList.add("picking");
  button.hidden = true;
  section.querySelector(".node").focus();
  show();
}

for (const section of document.querySelectorAll(".tree-hit")) {
  const button = section.querySelector(".pick");
  button.hidden = false;
  button.addEventListener("click", () => startPicking(section, button));
}
