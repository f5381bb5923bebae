// What the page knows. The server holds the work; this is its latest word on what is selected.

import { complain, unsay } from "./messages.js";
import { SILENT, get, post } from "./server.js";

const POLL_MS = { working: 250, idle: 800 };

export const page = {
  about: null,
  links: null,
  view: null,
  review: null,
  tasks: {},
  choice: sessionStorage.getItem("choice") ?? "",
  unit: localStorage.getItem("unit") ?? "auto",
};

const listeners = {};
export const on = (event, listener) => (listeners[event] ??= []).push(listener);
export const emit = (event, ...details) => listeners[event]?.forEach((listener) => listener(...details));

let edits = Promise.resolve();
let waiting = 0;
let latest = null;

/** What is selected, as the server's routes name it. */
export const where = () => ({ sample: page.view.selected.sample, input: page.view.selected.input });
export const allInputs = () => page.view.samples.flatMap((sample) => sample.inputs);
export const selectedSample = () => page.view.samples.find(({ id }) => id === where().sample);
export const selectedInput = () => allInputs().find(({ id }) => id === where().input);

/** Do something on the server, in the order asked, then show how things stand. */
export function act(action = () => {}) {
  waiting += 1;
  latest = null;
  document.body.classList.add("busy");
  edits = edits.then(action).catch(complain);
  return edits.then(() => (waiting -= 1) || refresh(false));
}

export const edit = (path, query, body) => act(() => post(path, query, body));

/** Set keys for one sample or input, or with neither for all. No other's values change. */
export const setValues = (place, keys) => edit("rows", {}, [{ ...place, keys }]);

/** Correct the open input by hand. */
export const correct = (correction, id = page.review.id) => edit(`inputs/${id}/correct`, {}, correction);

export function choose(id) {
  page.choice = id;
  return act();
}

/** Only the answer to the latest query is shown. What is not selected catches up afterwards. */
async function refresh(rest) {
  const query = (latest = { of: page.choice, unit: page.unit, has: page.review?.version, rest });
  const view = await get("view", query).catch(complain);
  if (latest !== query) return;
  latest = null;
  if (!view) return;
  const { selected, review = null } = view;
  const before = page.review;
  page.view = view;
  if (!view.gathered) page.choice = selected.input ?? selected.sample ?? "all";
  sessionStorage.setItem("choice", page.choice);
  if (!review?.same) page.review = review;
  emit("view", view);
  if (page.review !== before) emit("review", page.review, before);
  document.body.classList.remove("busy");
  if (view.behind) refresh(true);
}

/** Follow the server's slow work, and the edits made in other tabs. */
export function watch() {
  let timer = null;
  const look = async () => {
    if (!document.hidden || Object.keys(page.tasks).length) await poll();
    clearTimeout(timer);
    timer = setTimeout(look, Object.keys(page.tasks).length ? POLL_MS.working : POLL_MS.idle);
  };
  document.addEventListener("visibilitychange", look);
  addEventListener("focus", look);
  on("view", () => allInputs().some(({ status }) => status === "tracking") && look());
  look();
}

let silent = false;

async function poll() {
  const now = await get("progress").catch(() => null);
  if (!now && !silent) complain(SILENT);
  silent = !now;
  if (!now) return;
  unsay(SILENT);
  page.tasks = now.tasks;
  emit("progress");
  if (waiting || latest) return;
  if (now.revision !== page.view?.revision || document.body.classList.contains("busy")) act();
  else if (now.finished !== page.view.finished) refresh(true);
}
