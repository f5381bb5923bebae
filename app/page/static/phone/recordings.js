// A card for each recording that this phone has sent: how far it has come, and then its result.

import { $, counted, html, quiet, render } from "../common/dom.js";

const SEVERITIES = { error: "Error", warning: "Warning", note: "Note" };

export const isPending = ({ status }) => ["tracking", "measuring"].includes(status);

export function showRecordings(recordings) {
  for (const { progress, ...recording } of [...recordings].reverse()) {
    const card = $(recording.id) ?? html("article", { id: recording.id, class: "card", "aria-live": "polite" });
    if (!card.isConnected) $("recordings").prepend(card);
    render(card, recording, () => content(recording));
    if (progress && isPending(recording)) card.querySelector("progress").value = progress;
  }
}

function content(recording) {
  const { status, sample, name, received, is_small, result } = recording;
  if (status === "removed") return quiet("This recording was removed on the computer.");
  const stopped = [html("p", {}, "Its tracking was cancelled on the computer.")];
  return [
    html("h2", {}, sample),
    ...(isPending(recording) ? waiting(recording) : result ? outcome(recording) : stopped),
    quiet(
      `Received ${name}: ${received}. `,
      is_small ? "Most phones film larger than that. If yours does, this is a reduced copy. " : "Not as you filmed it? ",
      html("a", { href: "manual/review-page.md#getting-the-original", target: "_blank" }, "How to send the original"),
    ),
  ];
}

function waiting({ status, ahead }) {
  const doing = status === "measuring" ? "Working out the result." : "Following the ball.";
  return [
    html("p", {}, ahead ? `It has arrived, and waits behind ${counted(ahead, "recording")}.` : doing),
    html("progress", { "aria-label": "Measured so far" }),
  ];
}

function outcome({ id, version, result: { label, value, note, findings, improve }, has_track, has_report, together }) {
  const notes = findings.filter(({ severity }) => severity === "note");
  const doubts = findings.filter((each) => !notes.includes(each));
  const file = (name) => `api/recordings/${id}/${name}`;
  const alt = "The picture with the ball's track and the tube's edges";
  return [
    html("div", {}, quiet(label), html("p", { class: "value" }, value), quiet(note)),
    ...doubts.map(finding),
    doubts.length > 0 && quiet("To correct a value, send the same video again. The tools are on the computer's page."),
    together && html("p", {}, `Your ${together.count} recordings together: `, html("strong", {}, together.value)),
    ...(together?.doubts ?? []).map(finding),
    has_track && html("img", { src: file(`track.png?${version}`), alt, loading: "lazy" }),
    improve && html("p", {}, html("strong", {}, "To improve first: "), improve),
    notes.length > 0 && html("details", {}, html("summary", {}, counted(notes.length, "note")), notes.map(finding)),
    has_report && html("a", { class: "download", href: file("report.pdf") }, "Download the report (PDF)"),
  ];
}

const finding = ({ severity, message, advice }) =>
  html("p", { class: `remark is-${severity}` }, html("strong", {}, `${SEVERITIES[severity]}. `), `${message} ${advice}`);
