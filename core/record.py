"""The base of every record that is stored in a result, and the array types of the others."""

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Image = NDArray[np.uint8]
"""An upright RGB picture of square pixels, shaped (height, width, 3)."""


class Record(BaseModel):
    """Frozen, in SI units, and valid JSON: an unknown or infinite number is None."""

    # Schemas are built on first use, which keeps start-up short.
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)
