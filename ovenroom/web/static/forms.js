// Conveniences for forms. Each form works without them.

function tickButton(words, part, checked) {
  const button = document.createElement("button");
  button.type = "button";
  button.className = "quiet small";
  button.textContent = words;
  button.addEventListener("click", () => {
    for (const box of part.querySelectorAll("[type=checkbox]")) box.checked = checked;
    part.dispatchEvent(new Event("input", { bubbles: true }));
  });
  return button;
}

for (const set of document.querySelectorAll("[data-ticks]")) {
  const boxes = [...set.querySelectorAll("[type=checkbox]")];
  if (boxes.length < 2) continue;
  const row = document.createElement("p");
  const count = document.createElement("b");
  const recount = () => {
    count.textContent = `${boxes.filter((box) => box.checked).length} of ${boxes.length} ticked`;
  };
  row.className = "row";
  row.append(tickButton("Tick all", set, true), tickButton("Tick none", set, false), count);
  set.querySelector("legend").after(row);
  set.addEventListener("input", recount);
  recount();
  const headings = set.querySelectorAll(".heading");
  for (const heading of headings.length > 1 ? headings : []) {
    heading.append(tickButton("Tick these", heading.parentElement, true));
  }
}

for (const form of document.querySelectorAll("form[data-once]")) {
  form.addEventListener("input", () => {
    const preview = form.querySelector(".preview");
    if (!preview) return;
    preview.classList.add("stale");
    preview.querySelector(".outdated").hidden = false;
  });
  // A second tap, while the first is on its way, must not record anything twice.
  let sentAt = -Infinity;
  form.addEventListener("submit", (event) => {
    if (event.submitter?.name === "download") return;
    if (event.timeStamp - sentAt < 5000) event.preventDefault();
    else sentAt = event.timeStamp;
  });
  // A field that must be filled in may lie in a folded part.
  form.addEventListener("invalid", (event) => event.target.closest("details")?.setAttribute("open", ""), true);
}
