// Comforts. Every page works without them.
"use strict";

const box = document.querySelector("main textarea, main input[name=lemma]:not([type=hidden])");

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
  if (event.key === "Enter" && !event.shiftKey && event.target.matches("textarea")) {
    event.preventDefault();
    event.target.form.requestSubmit();
  } else if (event.key === "/" && box && !event.target.matches("input, textarea, select")) {
    event.preventDefault();
    box.focus();
    box.select();
  } else if (event.key === "Escape") {
    const line = event.target.closest(".detail")?.previousElementSibling ?? event.target.closest(".line.opened");
    if (line) close(line);
  }
});

// Empty fields stay out of the address.
document.addEventListener("formdata", ({ formData }) => {
  const filled = [...formData].filter(([, value]) => value !== "");
  for (const name of new Set(formData.keys())) formData.delete(name);
  for (const [name, value] of filled) formData.append(name, value);
});

// The cursor goes to the error.
const problem = document.querySelector(".problem[data-column]");
if (problem && box) {
  const lines = box.value.split("\n").slice(0, Number(problem.dataset.line));
  const before = [...lines.pop()].slice(0, problem.dataset.column - 1).join("");
  const place = [...lines, before].join("\n").length;
  box.focus();
  box.setSelectionRange(place, place);
}

// A hit opens under its line.
function close(line) {
  line.nextElementSibling.remove();
  line.classList.remove("opened");
  line.querySelector("a").setAttribute("aria-expanded", "false");
  line.querySelector("a").focus();
}

async function open(line, address) {
  let passage = null;
  try {
    const page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
    passage = page.getElementById("passage");
  } catch {
    // The hit's own page will say what is wrong.
  }
  if (!passage) return location.assign(address);
  passage.removeAttribute("id");
  if (!line.classList.contains("opened")) {
    const row = line.parentNode.insertRow(line.sectionRowIndex + 1);
    row.className = "detail";
    row.lang = "en";
    row.insertCell().colSpan = line.cells.length;
  }
  line.classList.add("opened");
  line.querySelector("a").setAttribute("aria-expanded", "true");
  line.nextElementSibling.cells[0].replaceChildren(passage);
  showMarks(passage);
  return passage;
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (link.matches(".line a.open")) {
    event.preventDefault();
    const line = link.closest(".line");
    line.classList.contains("opened") ? close(line) : await open(line, link.href);
  } else if (link.matches(".detail .tabs a:not(.own)")) {
    event.preventDefault();
    const passage = await open(link.closest(".detail").previousElementSibling, link.href);
    const tabs = [...(passage?.querySelectorAll(".tabs a") ?? [])];
    (tabs.find((tab) => tab.text === link.text) ?? tabs[0])?.focus();
  } else if (link.hash.startsWith("#rule-")) {
    document.getElementById(decodeURIComponent(link.hash.slice(1)))?.setAttribute("open", "");
  }
});

// A tree that is wider than the window is scrolled to its first marked node.
function showMarks(part) {
  for (const drawing of part.querySelectorAll(".drawing")) {
    const edges = [...drawing.querySelectorAll(".marked")].map((node) => node.getBoundingClientRect());
    const frame = drawing.getBoundingClientRect();
    if (edges.some((edge) => edge.right > frame.right)) {
      drawing.scrollLeft = Math.min(...edges.map((edge) => edge.left)) - frame.left - frame.width / 5;
    }
  }
}
showMarks(document);
