"""The findings, put in order for a reader."""

from collections import Counter

from ...core.findings import Finding
from ...core.result import Result
from ..text import listed
from .blocks import Notice
from .names import noun

_SEVERITIES = ("error", "warning", "note")
ORDINARY = "tau-not-resolved"
"""True of nearly every drop, and no doubt about any: it is said once, and last."""
NOT_IN_BUDGET = "temperature-not-in-budget"
"""It qualifies the stated uncertainty, so it stands beside that in each sample's own report."""


def notices(result: Result) -> list[Notice]:
    """The findings, gravest first. One that repeats word for word is given once."""
    folded = (NOT_IN_BUDGET, ORDINARY) if len(result.samples) > 1 else (ORDINARY,)
    findings = [finding for finding in result.findings if finding.code not in folded]
    explained = {finding.source for finding in findings if finding.severity == "error"}
    findings += [
        Finding(code="not-measured", message=source.error, severity="error", source=source.name)
        for source in result.sources
        if source.error and source.name not in explained
    ]
    for code in folded:
        findings += _as_one([finding for finding in result.findings if finding.code == code])
    per_input = Counter(drop.source for drop in result.drops)
    alike: dict[tuple[str, str, str, str], list[str]] = {}
    for finding in sorted(findings, key=lambda finding: _SEVERITIES.index(finding.severity)):
        key = (finding.severity, finding.code, finding.message, finding.advice)
        alike.setdefault(key, []).append(_place(result, finding, per_input))
    return [
        Notice(severity, code, listed(places), message, advice)
        for (severity, code, message, advice), places in alike.items()
    ]


def warnings(result: Result) -> list[Notice]:
    """The findings that doubt a number, or say why there is none."""
    return [notice for notice in notices(result) if notice.severity != "note"]


def _as_one(findings: list[Finding]) -> list[Finding]:
    """Where their figures differ, they keep the first sentence, which holds for all."""
    if len({finding.message for finding in findings}) < 2:
        return findings
    message = findings[0].message.partition(". ")[0].rstrip(".") + "."
    return [finding.model_copy(update={"message": message}) for finding in findings]


def _place(result: Result, finding: Finding, per_input: Counter[str]) -> str:
    if finding.source is None:
        return finding.sample or "" if len(result.samples) > 1 else ""
    name = finding.source if len(result.sources) > 1 else ""
    if finding.drop and per_input[finding.source] > 1:
        return f"{name} {noun(result)} {finding.drop}".strip()
    return name
