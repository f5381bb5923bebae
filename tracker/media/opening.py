"""Returns the `Recording` that a path holds, or raises an error that says why there is none."""

from pathlib import Path

from ...core.errors import MeasurementError
from .content import content_of
from .foreign import refuse_foreign
from .kinds import input_kind
from .recording import Recording


def open_recording(path: Path) -> Recording:
    if not path.exists():
        raise MeasurementError(f"There is no file or folder {path}. Check the name.")
    kind, content = input_kind(path), content_of(path)
    if kind is None:
        refuse_foreign(path)
    if content == "table":
        raise MeasurementError(f"{path.name} is a table, and holds no pictures.")
    if kind == "picture":
        what = "has too few pages for a fall" if content == "tiff" else "is a single picture"
        raise MeasurementError(f"{path.name} {what}. Give a video, or a folder of numbered frames.")
    if kind == "folder":
        raise MeasurementError(
            f"{path.name} holds no run of numbered pictures. Give a video, or a folder of frames "
            "named like frame1.png, frame2.png."
        )
    if kind == "frames" or content == "tiff":
        from .pictures import PictureSequence

        return PictureSequence(path)
    from .video import Video

    return Video(path)
