"""Making `calibration/vessel/edges.onnx`, the network that finds a vessel's edges.

    python -m tools.vessel_net.stills FOLDER 0 800    # path-traced stills, about 1 s each
    python -m tools.vessel_net.train FOLDER --steps 7000    # on those and on `sketches`
    python -m tools.vessel_net.stills FOLDER 1000 220 --kind square
    python -m tools.vessel_net.stills FOLDER 1220 80 --kind taped
    python -m tools.vessel_net.stills FOLDER 1300 300
    python -m tools.vessel_net.train FOLDER --steps 4000 --rate 2e-3 --resume FOLDER/checkpoint.pt
    python -m tools.vessel_net.train FOLDER --steps 13000 --rate 3e-3 --resume FOLDER/checkpoint.pt

The shipped weights had these stills and steps, with the pooling along the strip in the last run
only. Training takes two and a half hours of one core, and does not repeat to the bit.
`check` measures the outcome on other stills.

It needs `pip install ".[render,train]"`. No photograph of glassware is used.
"""
