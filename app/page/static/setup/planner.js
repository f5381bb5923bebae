// Before the drop: which ball suits a liquid and a tube. Its guesses stay out of the setup.

import { $, button, html, refill } from "../common/dom.js";
import { note } from "../common/messages.js";
import { post } from "../common/server.js";
import { emit, page, setValues, where } from "../common/store.js";
import { table } from "../common/table.js";
import { withUnit, withoutUnit } from "./units.js";

const PARTS = {
  "The liquid: its kind and temperature, or a rough viscosity": [
    "fluid.name", "fluid.temperature", "fluid.reference_viscosity", "fluid.density",
  ],
  "The tube and the camera": ["tube.diameter", "tube.liquid_height", "camera.rate"],
  "Your ball, if you have one": ["ball.diameter", "ball.material", "ball.density"],
};
const TAKEN_OVER = ["fluid.name", "tube.diameter", "tube.liquid_height"];

const fields = {};
let asked = null;

export function startPlanner() {
  const part = ([title, keys]) => html("fieldset", {}, html("legend", {}, title), keys.map(field));
  $("plan-fields").append(...Object.entries(PARTS).map(part));
  $("plan").onclick = open;
  $("plan-close").onclick = () => $("planner").close();
  $("plan-form").oninput = () => show(null);
  $("plan-form").onsubmit = (event) => {
    event.preventDefault();
    workOut();
  };
}

function field(key) {
  const { units, presets } = page.about.form.flatMap((section) => section.fields).find((each) => each.key === key);
  const { name } = page.links[key];
  const options = (texts) => texts.map((text) => html("option", {}, text));
  const input = html("input", { id: `plan-${key}`, list: `plan-${key}-presets`, spellcheck: "false" });
  const unit = units.length > 0 && html("select", { "aria-label": `Unit of ${name}` }, options(units));
  fields[key] = { input, unit, units };
  const list = html("datalist", { id: `plan-${key}-presets` }, options(presets));
  return html("div", { class: "field" }, html("label", { for: input.id }, name), html("div", { class: "box" }, input, unit), list);
}

/** It starts from the setup's liquid and tube. With no ball, the stock balls are tried. */
function open() {
  for (const [key, { input, unit, units }] of Object.entries(fields)) {
    if (input.value || key.startsWith("ball.")) continue;
    const [numbers, named] = withoutUnit(page.view.form.values[key] ?? "", units);
    input.value = numbers;
    if (named) unit.value = named;
  }
  $("planner").showModal();
}

function show(query, ...nodes) {
  asked = query;
  refill($("plan-answer"), ...nodes);
}

async function workOut() {
  const typed = Object.entries(fields).map(([key, { input, unit }]) => [key, withUnit(input.value, unit && unit.value)]);
  const keys = Object.fromEntries(typed.filter(([, text]) => text));
  show(keys, html("progress", { "aria-label": "Working out the plan" }));
  const plan = await post("plan", { unit: page.unit }, keys).catch((error) => ({ error }));
  if (asked !== keys) return;
  if (plan.error) return show(keys, html("p", { class: "is-error" }, plan.error.message));
  const cell = (text, row, column) =>
    column === 0 && plan.balls[row]
      ? button(text, () => use(plan.balls[row], keys), { class: "link", "aria-label": `Use ${text}`, title: "Use this ball" })
      : text;
  const findings = plan.findings.map((text) => html("p", {}, text));
  show(keys, html("h3", {}, plan.headline), findings, table(plan.table, cell));
}

async function use(ball, keys) {
  $("planner").close();
  const given = TAKEN_OVER.filter((key) => key in keys).map((key) => [key, keys[key]]);
  await setValues(where(), { ...Object.fromEntries(given), ...ball });
  note("The ball and the tube are in the setup. Measure your own ball, and put its diameter there.");
  emit("show-field", "ball.diameter");
}
