"""In: detections. Out: the tracklets that could be a ball's falls, the most prominent first.

`linking` chains detections, `tracklets` cuts the chains into straight parts, `ranking` orders
those, and `grouping` says which belong together. Before one is measured, `release` extends it back
to where the ball was held, `pieces` centres it on a polished ball, and `viewpoint` steadies it.
"""
