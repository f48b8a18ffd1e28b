// Keeps the parts marked data-live fresh, and says so when it cannot.
// They are patched in place and hold no fields, so typing, focus and scroll are never touched.
const PERIOD = 5000;
const source = document.body.dataset.source;
const ownTitle = document.title.replace(/^\(\d+\) /, "");
let contact = new Date();

function patch(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (name === "open") continue; // The reader decides what is unfolded.
    const value = fresh.getAttribute(name);
    if (value === null) old.removeAttribute(name);
    else if (value !== old.getAttribute(name)) old.setAttribute(name, value);
  }
  patchChildren(old, fresh);
}

// A link that leads elsewhere is another link: the focus must not pass from one to the other.
function identity(node) {
  return `${node.nodeName} ${node.id ?? ""} ${node.getAttribute?.("href") ?? ""}`;
}

// What stays is never moved, since a move takes the focus away.
function patchChildren(old, fresh) {
  const wanted = [...fresh.childNodes];
  const stillWanted = new Set(wanted.map(identity));
  for (const child of [...old.childNodes]) {
    if (!stillWanted.has(identity(child))) child.remove();
  }
  let place = old.firstChild;
  for (const node of wanted) {
    let match = place;
    while (node.id && match && identity(match) !== identity(node)) match = match.nextSibling;
    if (match && identity(match) === identity(node)) {
      while (place !== match) {
        place = place.nextSibling;
        place.previousSibling.remove();
      }
      patch(match, node);
      place = match.nextSibling;
    } else {
      old.insertBefore(node, place);
    }
  }
  while (place) {
    const next = place.nextSibling;
    place.remove();
    place = next;
  }
}

function showTrouble(trouble) {
  const lost = document.getElementById("lost");
  lost.querySelector("span").textContent = `${Math.ceil((new Date() - contact) / 60_000)} min`;
  lost.hidden = trouble !== "lost";
  document.getElementById("expired").hidden = trouble !== "expired";
  document.body.classList.toggle("lost", Boolean(trouble));
  const count = Number(document.getElementById("count").dataset.count);
  document.title = (trouble ? "(!) " : count ? `(${count}) ` : "") + ownTitle;
}

async function refresh() {
  try {
    const signal = AbortSignal.timeout(2 * PERIOD);
    const reply = await fetch(source, { signal, headers: { "X-Refresh": "1" } });
    if (reply.redirected) return showTrouble("expired");
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (!reply.ok || !page.getElementById("count")) throw new Error(reply.statusText);
    for (const fresh of page.querySelectorAll("[data-live]")) {
      const old = document.getElementById(fresh.id);
      if (old) patch(old, fresh);
    }
    // A login in another tab changes the token that this page's forms must carry.
    const token = page.querySelector("[name=csrf]");
    if (token) document.querySelectorAll("[name=csrf]").forEach((own) => (own.value = token.value));
    contact = new Date();
    showTrouble(null);
  } catch {
    showTrouble("lost");
  } finally {
    setTimeout(refresh, PERIOD);
  }
}

if (source) {
  setTimeout(refresh, PERIOD);
  // A phone that wakes up must not show old temperatures as new.
  document.addEventListener("visibilitychange", () => {
    if (new Date() - contact > 6 * PERIOD) showTrouble("lost");
  });
}
