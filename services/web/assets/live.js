// What the pages gain from script: live parts, a character count, and a few conveniences.
"use strict";

document.documentElement.classList.add("js");

function parse(html) {
  return new DOMParser().parseFromString(html, "text/html");
}

// A part in which somebody has ticked, opened or started something waits until they are done.
function update(fresh) {
  for (const old of document.querySelectorAll("[data-live]")) {
    // In a form, `id` would be its field of that name.
    const replacement = fresh.getElementById(old.getAttribute("id"));
    if (!replacement || replacement.innerHTML === old.innerHTML) continue;
    if (old.querySelector("input:checked, details[open]")) continue;
    if ([...old.querySelectorAll("audio, video")].some((player) => !player.paused)) continue;
    const place = [...old.querySelectorAll("a, button, summary, input")].indexOf(document.activeElement);
    old.replaceWith(replacement);
    replacement.querySelectorAll("a, button, summary, input")[place]?.focus({ preventScroll: true });
  }
}

// Runs `work` one at a time, and once more if it was asked for meanwhile.
function oneAtATime(work) {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}

const refresh = oneAtATime(async () => {
  const response = await fetch(location.href, { headers: { "X-Refresh": "1" } });
  update(parse(await response.text()));
});

let source = null;

// A hidden tab lets go, because a browser has only six connections to a host.
function follow() {
  source?.close();
  if (document.hidden || !document.querySelector("a[href='/write']")) return;
  source = new EventSource("/events");
  source.onmessage = refresh;
}

document.addEventListener("visibilitychange", follow);
window.addEventListener("pagehide", () => source?.close());
window.addEventListener("pageshow", follow);

// The box counts, so that the figure is the one that sending will give.
for (const text of document.querySelectorAll("textarea.counted")) {
  text.addEventListener("input", oneAtATime(async () => {
    const body = new URLSearchParams({ token: text.form.token.value, do: "meter", text: text.value });
    const response = await fetch("/write", { method: "POST", body });
    if (!response.ok || response.redirected) return;
    text.form.querySelector(".meter").replaceChildren(...parse(await response.text()).body.childNodes);
  }));
}

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-all]")) return;
  for (const box of target.form.querySelectorAll("input[name=id]")) box.checked = target.checked;
});

// The panel's keys, in order and without leaving the page.
let presses = Promise.resolve();
document.querySelector("form[data-quiet]")?.addEventListener("submit", (event) => {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(event.target, event.submitter));
  const press = async () => update(parse(await (await fetch(location.href, { method: "POST", body })).text()));
  presses = presses.then(press, press);
});

// A picture that is over its limit is scaled down until it fits.
async function shrink(file, limit, longestSide) {
  const picture = await createImageBitmap(file);
  let scale = Math.min(1, longestSide / Math.max(picture.width, picture.height));
  for (; ; scale *= 0.8) {
    const canvas = new OffscreenCanvas(Math.ceil(picture.width * scale), Math.ceil(picture.height * scale));
    const pen = canvas.getContext("2d");
    pen.fillStyle = "#fff";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const smaller = await canvas.convertToBlob({ type: "image/jpeg", quality: 0.85 });
    if (smaller.size <= limit || canvas.width === 1) return new File([smaller], file.name.replace(/(\.\w+)?$/, ".jpg"), { type: smaller.type });
  }
}

// The pictures share what the other files leave, and a small one passes its rest on.
async function fit(files, limit, longestSide) {
  const pictures = files.filter((file) => file.type.startsWith("image/")).sort((a, b) => a.size - b.size);
  let room = files.reduce((left, file) => left - (pictures.includes(file) ? 0 : file.size), limit);
  for (const [index, picture] of pictures.entries()) {
    const share = room / (pictures.length - index);
    // One that the browser cannot read stays as it is, and the box names the limit.
    const fitted = picture.size <= share || share < 1000 ? picture : await shrink(picture, share, longestSide).catch(() => picture);
    files[files.indexOf(picture)] = fitted;
    room -= fitted.size;
  }
  return files;
}

for (const input of document.querySelectorAll("input[data-shrink], form[data-shrink] input[type=file]")) {
  input.addEventListener("change", async () => {
    const { shrink: limit, most } = input.closest("[data-shrink]").dataset;
    const buttons = input.form.querySelectorAll("button");
    buttons.forEach((button) => (button.disabled = true));
    const chosen = new DataTransfer();
    (await fit([...input.files], Number(limit), most)).forEach((file) => chosen.items.add(file));
    input.files = chosen.files;
    buttons.forEach((button) => (button.disabled = false));
  });
}
