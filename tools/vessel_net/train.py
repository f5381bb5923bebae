"""Train the edge network, a small U-Net (Ronneberger et al. 2015), and save it as ONNX.

For each of four edges and each band of rows it gives a logit for each column. With a further logit
of zero for "not in this strip", their softmax is the probability of the edge's place.
"""

import argparse
import copy
import math
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from tools.pathtracer import tracing  # noqa: F401 (it chooses Mitsuba's variant)
from viscotrack.calibration.vessel.strip import BANDS, COLUMNS, ROWS

from .examples import ABSENT, UNLABELLED, Examples

_WEIGHTS = Path(__file__).parents[2] / "calibration/vessel/edges.onnx"
_BATCH = 16


def _layer(
    inputs: int, outputs: int, stride: tuple[int, int] = (1, 1), spacing: int = 1
) -> nn.Module:
    """A kernel that steps by two is four wide, so each cell is centred on those that it pools."""
    kernel = tuple(2 + step for step in stride)
    convolution = nn.Conv2d(inputs, outputs, kernel, stride, (1, spacing), (1, spacing), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, channels: int, spacing: int = 1) -> None:
        super().__init__()
        self.layer = _layer(channels, channels, spacing=spacing)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.layer(x)


class _WholeLength(nn.Module):
    """Tells each band what all of them show, as in strip pooling (Hou et al. 2020).

    A faint edge shows only in the mean along it. It adds nothing at first, so a checkpoint
    without it can be resumed.
    """

    def __init__(self, channels: int, bands: int) -> None:
        super().__init__()
        self.bands = bands
        self.pooled = nn.Sequential(
            nn.AvgPool2d((bands, 1)),
            nn.Conv2d(channels, 2 * channels, (1, 5), padding=(0, 2), bias=False),
            nn.BatchNorm2d(2 * channels),
            nn.ReLU(inplace=True),
            nn.Conv2d(2 * channels, channels, (1, 5), padding=(0, 2), bias=False),
        )
        nn.init.zeros_(self.pooled[-1].weight)

    def forward(self, x: Tensor) -> Tensor:
        return x + nn.functional.interpolate(self.pooled(x), scale_factor=(self.bands, 1))


class EdgeNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        widths, self.steps = (16, 24, 40, 64, 80), ((1, 2), (2, 2), (2, 2), (1, 2))
        stem = nn.Conv2d(8, widths[0], (4, 3), (4, 1), (0, 1), bias=False)
        self.stem = nn.Sequential(stem, nn.BatchNorm2d(16), nn.ReLU(inplace=True), _Residual(16))
        pairs = list(zip(widths, widths[1:], self.steps, strict=False))
        self.down = nn.ModuleList(nn.Sequential(_layer(*p), _Residual(p[1])) for p in pairs)
        self.context = nn.Sequential(_Residual(widths[-1], 2), _Residual(widths[-1], 4))
        self.narrow = nn.ModuleList(nn.Conv2d(wide, narrow, 1) for narrow, wide, _ in pairs)
        self.up = nn.ModuleList(_layer(narrow, narrow) for narrow, _, _ in pairs)
        sizes = list(zip(widths, (BANDS, BANDS, BANDS // 2, BANDS // 4), strict=False))
        self.along_down = nn.ModuleList(_WholeLength(*size) for size in sizes)
        self.along_up = nn.ModuleList(_WholeLength(*size) for size in sizes)
        self.head = nn.Conv2d(widths[0], 4, (1, 5), padding=(0, 2))
        nn.init.constant_(self.head.bias, -3)

    def forward(self, features: Tensor) -> Tensor:
        levels = [self.stem(features)]
        for along, down in zip(self.along_down, self.down, strict=True):
            levels[-1] = along(levels[-1])
            levels.append(down(levels[-1]))
        x = self.context(levels.pop())
        for n in reversed(range(len(levels))):
            x = nn.functional.interpolate(self.narrow[n](x), scale_factor=self.steps[n])
            x = self.up[n](self.along_up[n](x + levels[n]))
        return self.head(x)


def cross_entropy(logits: Tensor, columns: Tensor) -> Tensor:
    """Each true place is shared between its two nearest columns."""
    chances = nn.functional.pad(logits, (0, 1)).log_softmax(-1)
    near = (1 - (torch.arange(COLUMNS) - columns[..., None]).abs()).clamp(min=0)
    truth = torch.cat([near, (columns == ABSENT)[..., None]], -1)
    weights = (columns != UNLABELLED) * torch.tensor([1, 1, 0.4, 0.4])[:, None]
    return -((chances * truth).sum(-1) * weights).sum() / weights.sum()


def export(net: nn.Module, path: Path) -> None:
    net = copy.deepcopy(net).eval().to(memory_format=torch.contiguous_format)
    torch.onnx.export(
        net, (torch.zeros(1, 8, ROWS, COLUMNS),), path, opset_version=13, dynamo=False
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stills", type=Path, help="a folder that tools.vessel_net.stills fills")
    parser.add_argument("--steps", type=int, default=10_000)
    parser.add_argument("--rate", type=float, default=4e-3, help="the highest learning rate")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--resume", type=Path, help="a checkpoint to start from")
    parser.add_argument("--out", type=Path, default=_WEIGHTS)
    options = parser.parse_args()
    torch.manual_seed(options.seed)
    net = EdgeNet().to(memory_format=torch.channels_last)
    if options.resume:
        net.load_state_dict(torch.load(options.resume), strict=False)
    optimiser = torch.optim.AdamW(
        net.parameters(), weight_decay=0.03, betas=(0.9, 0.98), fused=True
    )
    examples, losses = Examples(options.stills, options.seed), []
    for step in range(1, options.steps + 1):
        rate = options.rate * min(step / 100, 1, 0.01 + 2 * (1 - step / options.steps))
        optimiser.param_groups[0]["lr"] = rate
        batch = zip(*(examples.draw() for _ in range(_BATCH)), strict=True)
        features, columns = (torch.from_numpy(np.stack(each)) for each in batch)
        loss = cross_entropy(net(features.contiguous(memory_format=torch.channels_last)), columns)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(net.parameters(), 2)
        optimiser.step()
        losses.append(loss.item())
        if step % 250 == 0 or step == options.steps:
            print(f"{step}: loss {math.fsum(losses[-250:]) / len(losses[-250:]):.3f}, "
                  f"{time.process_time():.0f} s of CPU", flush=True)  # fmt: skip
            torch.save(net.state_dict(), options.stills / "checkpoint.pt")
            export(net, options.out)
            examples.read_stills()


if __name__ == "__main__":
    main()
