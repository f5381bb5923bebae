"""The one thing to do next, in a sentence. The page turns each key in it into a link."""

from ...setup.runs import AmbiguousColumns
from ..snapshot import Snapshot
from ..work.model import Holder, WorkInput, WorkSample
from . import Json
from .review import drops_of

_LONGEST_PLACE = 40
_NO_VESSEL = "vessel-not-found"


def next_step(snapshot: Snapshot, holder: Holder, form: Json, result: Json | None) -> Json:
    """`tone` colours it, and `offer` names a button that the page puts after it."""
    inputs = snapshot.work.inputs_of(holder)
    now = snapshot.standings[holder.id] if isinstance(holder, WorkInput) else None
    findings = (result or {}).get("findings", ())
    grave = [each for each in findings if each["severity"] != "note"]
    if form["errors"]:
        key, error = next(iter(form["errors"].items()))
        return _step(error if key in error else f"{key}: {error}", "error")
    if not inputs:
        return _step("Add a recording of the ball's fall.")
    if now and now.status == "cancelled":
        return _step("Tracking was cancelled.", "warning", "retry")
    if now and now.outcome and now.outcome.error:
        if isinstance(now.outcome.error, AmbiguousColumns):
            return _step("Choose in the menu over each marked column what it holds.")
        has_fall = bool(drops_of(now)) or snapshot.items[inputs[0].id].kind in ("readings", "falls")
        # With no ruler, a fall has no scale until the ball and the tube are filled in.
        if not (has_fall and form["needed"]):
            error = str(now.outcome.source.error)
            can_mark = (
                now.seen and not has_fall and snapshot.items[inputs[0].id].kind == "recording"
            )
            offer = "mark" if can_mark else "edges" if "tube.edges" in error else ""
            return _step(error, "error", offer)
    if form["needed"]:
        return _step(f"Fill in {_listed(form['needed'])}.")
    if snapshot.with_status("tracking", holder):
        text = "Following the ball. Meanwhile you can fill in sample.name."
        return _step(text, offer="cancel" if now else "")
    if snapshot.with_status("measuring", holder):
        return _step("Working out the result.")
    if isinstance(holder, WorkSample) and any(each["code"] == "liquids-differ" for each in grave):
        return _step("These inputs do not seem to be of one liquid.", "warning", "split")
    # Two clicks mend a vessel that was not found, so even a note on it is the next step.
    if pressing := grave or [each for each in findings if each["code"] == _NO_VESSEL]:
        first = pressing[0]
        is_news = first["where"] not in first["message"] and len(first["where"]) <= _LONGEST_PLACE
        where = f"{first['where']}: " if is_news else ""
        text = f"{where}{first['message']} {first['advice']}"
        offer = "edges" if first["code"] == _NO_VESSEL else "findings"
        return _step(text, first["severity"] if grave else "next", offer) | {
            "about": first["where"]
        }
    if not result:
        return _step("Open an input to go on with it.")
    if result["is_wide"] and result["improve"]:
        return _step(f"The interval is wide. {result['improve']}")
    if isinstance(holder, WorkInput) and snapshot.items[holder.id].kind == "recording":
        rig = now.outcome.source.rig if now and now.outcome else None
        edges = ", and the green lines on the outside of the glass" if rig and rig.edges else ""
        text = f"Play it, and check that the outline stays on the ball{edges}. Then export."
        return _step(text, "done")
    return _step("Nothing casts doubt on this result. It is ready to export.", "done")


def _step(text: str, tone: str = "next", offer: str = "") -> Json:
    return {"text": text, "tone": tone, "offer": offer}


def _listed(keys: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(keys[:-1]), keys[-1]]))
