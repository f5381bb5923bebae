"""Reading a PyAV frame: its planes without a copy, and the way up that it asks for."""

import re

import av
import cv2
import numpy as np
from av.sidedata.sidedata import Type as SideData

from .frame import Array, Levels
from .orientation import Orientation

_PLANAR = re.compile(r"(?:yuv[aj]?4[0-4]{2}p|gray)(?:(\d+)le)?")
_FULL_RANGE = 2
_BT601 = (5, 6)


def planes_of(frame: av.VideoFrame) -> tuple[tuple[Array, ...], Levels]:
    name = frame.format.name
    if not (layout := _PLANAR.fullmatch(name)):
        luma, red, blue = cv2.split(
            cv2.cvtColor(frame.to_ndarray(format="rgb24"), cv2.COLOR_RGB2YCrCb)
        )
        return (luma, blue, red), Levels()
    bits = int(layout[1] or 8)
    dtype = np.dtype(np.uint8 if bits == 8 else "<u2")
    planes = tuple(
        np.ndarray((p.height, p.width), dtype, memoryview(p), 0, (p.line_size, dtype.itemsize))
        for p in frame.planes[:3]
    )
    step = 2 ** (bits - 8)
    is_full = frame.color_range == _FULL_RANGE or name.startswith(("yuvj", "gray"))
    black, white = (0, 255) if is_full else (16, 235)
    is_old = frame.colorspace in _BT601 or (frame.colorspace != 1 and frame.height < 720)
    return planes, Levels(black * step, white * step, 128 * step, "bt601" if is_old else "bt709")


def orientation_of(frame: av.VideoFrame, pixel_aspect: float) -> Orientation:
    size = frame.width, frame.height
    stored = frame.side_data.get(SideData.DISPLAYMATRIX)
    if stored is None:
        return Orientation(size, pixel_aspect)
    # The display matrix takes (x, y) to (ax + cy, bx + dy). `frame.rotation` loses a mirror.
    a, b, _, c, d = (int(value) for value in np.frombuffer(bytes(stored), np.int32)[:5])
    if abs(b) > abs(a):
        return Orientation(size, pixel_aspect, swap=True, mirror_x=c < 0, mirror_y=b < 0)
    return Orientation(size, pixel_aspect, mirror_x=a < 0, mirror_y=d < 0)
