// The link with which phones send recordings: its button, its QR code, and word of each arrival.

import { $, button, counted, definition, html, quiet, refill } from "../common/dom.js";
import { manualLink } from "../common/links.js";
import { complain, note } from "../common/messages.js";
import { call } from "../common/server.js";
import { allInputs, choose, on } from "../common/store.js";

const dialog = html("dialog", { id: "phones", "aria-labelledby": "phones-title" });
const opener = button("From a phone", open, { id: "from-phone" });
let state = null;

export async function startPhones() {
  $("adders").after(opener);
  document.body.append(dialog);
  let revision = null;
  on("view", (view) => {
    if (state?.link && view.revision !== revision) ask("GET");
    revision = view.revision;
  });
  await ask("GET");
  if (location.hash === "#phones" && state?.link) dialog.showModal();
}

async function open() {
  await ask("POST");
  if (state?.link) dialog.showModal();
}

function turnOff() {
  dialog.close();
  ask("DELETE");
}

async function ask(method) {
  const now = await call(method, "phones").then((answer) => answer.json(), complain);
  if (!now) return;
  const fresh = now.arrived.filter(({ id }) => state && !state.arrived.some((each) => each.id === id));
  state = now;
  opener.textContent = state.link ? "Phone link is on" : "From a phone";
  opener.classList.toggle("is-on", Boolean(state.link));
  if (state.link) refill(dialog, content(state));
  if (!fresh.length) return;
  note(`${fresh.at(-1).sample}: ${fresh.at(-1).name} has arrived.`);
  // Only an empty page moves on by itself, and not under the hands of someone who types.
  const isFirst = allInputs().every((input) => fresh.some(({ id }) => id === input.id));
  if (isFirst && !document.activeElement.matches("input")) choose(fresh[0].id);
}

function content({ link, offered, arrived }) {
  const values = Object.values(offered).flat();
  const code = html("img", { src: `/api/phones/code.svg?${link.split("/").at(-2)}`, alt: "QR code of the link" });
  const list = arrived.map(({ sample, name }) => html("li", {}, `${sample}: ${name}`)).reverse();
  const words = html(
    "section",
    {},
    html("h2", { id: "phones-title" }, "Send from a phone"),
    html("p", {}, "Put the phone on this computer's network, and point its camera at the code."),
    html("code", { id: "phone-link" }, link),
    quiet("Anyone with the link can send recordings, and sees only their own. It is not encrypted."),
    html("h3", {}, "Values that phones may keep"),
    values.length ? html("dl", {}, values.map(definition)) : quiet("None. To give a class some, fill in the setup."),
    html("h3", {}, `${counted(arrived.length, "recording")} received`),
    list.length > 0 && html("ul", { id: "phone-arrivals", tabindex: 0, "aria-label": "Received" }, list),
    html(
      "p",
      { class: "row" },
      button("Close", () => dialog.close(), { class: "primary", "data-key": "close", autofocus: true }),
      button("Turn the link off", turnOff, { "data-key": "off" }),
      manualLink("review-page.md#if-the-phone-cannot-open-the-link", "It does not open?"),
    ),
  );
  return html("div", {}, code, words);
}
