"""Returns the frames of a TIFF stack, which high-speed cameras fill with a page for each.

ImageJ, OME-TIFF and tifffile each describe a stack as an array of pages. The frames run along its
time axis, at the first place of every other axis, such as channels or focal planes.
"""

import contextlib
import itertools
import json
import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import tifffile
from defusedxml import ElementTree

from ...core.errors import MeasurementError
from ...core.findings import Finding
from .frame import Array
from .picture_file import PictureFile
from .recording import MOST_FRAME_PIXELS, MOST_FRAMES

_AXIS_NAMES = {"C": "channels", "Z": "focal planes"}
_GREY, _RGB = 1, 2
_ORIENTATION = 274
_PREVIEW_OR_MASK = 0b101

# It would otherwise print each oddity of a file to standard error.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Dimensions:
    sizes: dict[str, int]
    """By axis, the slowest first. Empty for a plain stack."""
    runs: tuple[tuple[int, int, int], ...] = ()
    """OME's table of contents: a page, the array's plane that it holds, and how many follow so."""
    images: int = 1
    """OME's separate recordings in one file, such as stage positions."""

    @property
    def time_axis(self) -> str | None:
        """Writers call the frames channels or slices, unless they are told otherwise."""
        longest = max(self.sizes, key=self.sizes.__getitem__, default=None)
        return "T" if self.sizes.get("T", 1) > 1 else longest

    @property
    def unread(self) -> list[str]:
        """What the stack holds besides its frames, such as "2 channels"."""
        others = (axis for axis, size in self.sizes.items() if size > 1 and axis != self.time_axis)
        return [f"{self.sizes[axis]} {_AXIS_NAMES.get(axis, 'layers')}" for axis in others]

    def frames(self, pages: int) -> list[int]:
        """The pages that are frames, in order of time, in a file of so many."""
        if not self.unread and self.images == 1:
            return list(range(pages))
        time, sizes = list(self.sizes).index(self.time_axis or "T"), list(self.sizes.values())
        series: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for page, plane in self._planes(pages):
            place = np.unravel_index(plane % math.prod(sizes), sizes)  # Arrays may be appended.
            others = tuple(map(int, place[:time] + place[time + 1 :]))
            series.setdefault(others, []).append((plane, page))
        # A part of a set of files need not hold the first channel.
        return [page for _, page in sorted(series[min(series)])] if series else []

    def _planes(self, pages: int) -> Iterator[tuple[int, int]]:
        for first, plane, count in self.runs or ((0, 0, pages),):
            for page in range(first, min(first + count, pages)):
                yield page, plane + page - first


def _dimensions_of(tiff: tifffile.TiffFile) -> Dimensions:
    """From the first page's description. One that cannot be understood gives a plain stack."""
    try:
        if tiff.is_ome:
            return _from_ome(ElementTree.fromstring(tiff.ome_metadata))
        if described := tiff.imagej_metadata:
            keys = {"T": "frames", "Z": "slices", "C": "channels"}
            return Dimensions(
                {axis: max(int(described.get(key, 1)), 1) for axis, key in keys.items()}
            )
        if shaped := tiff.pages.first.shaped_description:
            return _from_shape(json.loads(shaped), tiff.pages.first.size)
    except (LookupError, SyntaxError, TypeError, ValueError):
        pass
    return Dimensions({})


def _from_shape(described: dict[str, Any], page_size: int) -> Dimensions:
    whole = described["shape"]
    shape = [size for axis, size in enumerate(whole) if math.prod(whole[axis:]) > page_size]
    axes = described.get("axes", "")[: len(shape)]
    names = axes if len(set(axes)) == len(shape) else map(str, range(len(shape)))
    return Dimensions(dict(zip(names, map(int, shape), strict=True)))


def _from_ome(root: Element) -> Dimensions:
    """Not by tifffile's series, which would open the other files that the XML names."""
    images = [
        (pixels, own)
        for pixels in root.iterfind("{*}Image/{*}Pixels")
        if (own := [data for data in pixels.iterfind("{*}TiffData") if _is_here(data, root)])
    ]
    pixels, contents = images[0]
    sizes = {axis: int(pixels.attrib[f"Size{axis}"]) for axis in pixels.attrib["DimensionOrder"]}
    # Red, green and blue count as three channels, and share a page.
    samples = [int(each.get("SamplesPerPixel", 1)) for each in pixels.iterfind("{*}Channel")]
    sizes["C"] //= max([1, *samples])
    sizes = {axis: max(sizes[axis], 1) for axis in reversed(sizes) if axis not in "XY"}
    runs = []
    for data in contents:
        plane = 0
        for axis, size in sizes.items():
            plane = plane * size + int(data.get(f"First{axis}", 0))
        count = data.get("PlaneCount", 1 if "IFD" in data.attrib else math.prod(sizes.values()))
        runs.append((int(data.get("IFD", 0)), plane, int(count)))
    return Dimensions(sizes, tuple(runs), len(images))


def _is_here(data: Element, root: Element) -> bool:
    file = data.findtext("{*}UUID")
    return file is None or root.get("UUID") in (None, file.strip())


class Stack(PictureFile):
    """Its pages are its frames: previews are left out, and all channels but the first."""

    def __init__(self, path: Path, most: int = MOST_FRAMES + 1) -> None:
        super().__init__(path)
        with self.naming_faults(), contextlib.ExitStack() as opening:
            file = opening.enter_context(path.open("rb"))
            self._tiff = opening.enter_context(tifffile.TiffFile(file))
            self._first: Any = self._tiff.pages[0]
            self.dimensions = _dimensions_of(self._tiff)
            if self.dimensions.unread:
                most = MOST_FRAMES + 1  # Any page may be among the first frames.
            places = self._places(most)
            declared = int((self._tiff.imagej_metadata or {}).get("images", 1))
            # Past 4 GB, ImageJ describes the first page only, and lets the others follow it.
            self._is_run_on = len(places) == 1 < declared and self._first.is_contiguous
            if self._is_run_on:
                room = self._tiff.filehandle.size - self._first.dataoffsets[0]
                places = list(range(min(declared, room // self._first.nbytes, most)))
            self._pages = [places[page] for page in self.dimensions.frames(len(places))] or places
            self._open = opening.pop_all()

    def __len__(self) -> int:
        return len(self._pages)

    def pixels(self, page: int = 0) -> Array:
        with self.naming_faults():
            place = self._pages[page]
            if self._is_run_on:
                self._tiff.filehandle.seek(self._first.dataoffsets[0] + place * self._first.nbytes)
                dtype = self._tiff.byteorder + self._first.dtype.char
                flat = self._tiff.filehandle.read_array(dtype, self._first.size)
                return _grey_or_rgb(flat.reshape(self._first.shape), self._first.axes)
            stored: Any = self._tiff.pages[place]
            if _is_plain(stored):
                # Without imagecodecs, tifffile lacks LZW, JPEG and packed bits. Pillow has them.
                with contextlib.suppress(ValueError, ImportError, NotImplementedError):
                    return _grey_or_rgb(stored.asarray(), stored.axes)
        return super().pixels(place)

    def _places(self, most: int) -> list[int]:
        places = []
        with contextlib.suppress(tifffile.TiffFileError, IndexError):  # A file that is cut short.
            for place, page in enumerate(itertools.islice(self._tiff.pages, 2 * most)):
                if not getattr(page, "subfiletype", 0) & _PREVIEW_OR_MASK:
                    places.append(place)
        return places[:most] or [0]


def count_pages(path: Path, most: int = MOST_FRAMES + 1) -> int:
    """1 for a file that cannot be read, whose fault is named when its pixels are asked for."""
    with contextlib.suppress(MeasurementError), contextlib.closing(Stack(path, most)) as stack:
        return len(stack)
    return 1


def unread_parts(path: Path) -> list[Finding]:
    """What the stack holds besides the frames that are read."""
    dimensions = Dimensions({})
    with contextlib.suppress(MeasurementError), contextlib.closing(Stack(path, 1)) as stack:
        dimensions = stack.dimensions
    findings = []
    if dimensions.unread:
        findings.append(
            Finding(
                code="part-not-read",
                message=f"{path.name} holds {' and '.join(dimensions.unread)} for each time, and "
                "only the first was read.",
                advice="If another shows the ball better, save it as a stack of its own.",
                severity="note",
            )
        )
    if dimensions.images > 1:
        findings.append(
            Finding(
                code="part-not-read",
                message=f"{path.name} holds {dimensions.images} series, and only the first was "
                "read.",
                advice="If the others show drops too, save each as a stack of its own.",
            )
        )
    return findings


def _is_plain(page: Any) -> bool:
    return bool(
        page.photometric in (_GREY, _RGB)
        and page.bitspersample >= 8
        and page.tags.valueof(_ORIENTATION, 1) == 1
        and page.size <= 4 * MOST_FRAME_PIXELS
    )


def _grey_or_rgb(pixels: Array, axes: str) -> Array:
    if "S" in axes:
        pixels = np.moveaxis(pixels, axes.index("S"), -1)
        pixels = pixels[..., :3] if pixels.shape[-1] >= 3 else pixels[..., 0]
    return np.ascontiguousarray(pixels)
