"""Steady axisymmetric Navier–Stokes flow past a ball in a tube, by Taylor–Hood elements.

In the ball's frame the wall and the liquid ahead move at the ball's speed. The ball's radius, its
speed and the viscosity are 1, so the density is Re/2 and Stokes' drag is 6π. A short tube ahead is
the bottom of the vessel.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem import Basis, ElementQuad1, ElementQuad2

from viscotrack.core.record import Floats

from .drag_mesh import Geometry, make_mesh

_TOLERANCE = 1e-7
_MOST_STEPS = 40


def _at_quadrature(basis: Basis, derivative: int | None = None) -> sparse.csr_array:
    """The matrix that takes nodal values to values, or to a derivative, at quadrature points."""
    shapes = np.array(
        [f if derivative is None else f.grad[derivative] for (f,) in basis.basis], dtype=float
    )
    rows = np.broadcast_to(np.arange(basis.dx.size).reshape(basis.dx.shape), shapes.shape)
    columns = np.broadcast_to(basis.element_dofs[:, :, None], shapes.shape)
    return sparse.csr_array((shapes.ravel(), (rows.ravel(), columns.ravel())))


class Flow:
    """The unknowns are the axial speed, the radial speed and the pressure, one after another."""

    def __init__(self, geometry: Geometry) -> None:
        basis = Basis(make_mesh(geometry), ElementQuad2(), intorder=6)
        self._value, self._dz, self._dr = (_at_quadrature(basis, d) for d in (None, 0, 1))
        self._nodes = basis.N
        r = np.asarray(basis.global_coordinates())[1].ravel()
        self._weight = basis.dx.ravel() * r
        self._stokes = self._stokes_matrix(_at_quadrature(basis.with_element(ElementQuad1())), r)
        self._set_boundaries(geometry, *basis.mesh.doflocs)

    def _form(self, test: sparse.csr_array, factor: Floats | float = 1.0) -> sparse.csr_array:
        return test.T @ sparse.diags_array(self._weight * factor)

    def _stokes_matrix(self, pressure: sparse.csr_array, r: Floats) -> sparse.csr_array:
        viscous = self._form(self._dz) @ self._dz + self._form(self._dr) @ self._dr
        hoop = self._form(self._value, r**-2) @ self._value
        axial = -self._form(pressure) @ self._dz
        radial = -self._form(pressure) @ self._dr - self._form(pressure, 1 / r) @ self._value
        return sparse.block_array(
            [[viscous, None, axial.T], [None, viscous + hoop, radial.T], [axial, radial, None]],
            format="csr",
        )

    def _set_boundaries(self, geometry: Geometry, z: Floats, r: Floats) -> None:
        """No slip on the ball, the wall and the plane ahead; free outflow behind."""
        ball = np.hypot(z, r) < 1 + 1e-9
        wall = np.isclose(r * geometry.ratio, 1, rtol=1e-9) | np.isclose(z, z.min(), rtol=1e-9)
        fixed = np.concatenate([ball | wall, ball | wall | (r < 1e-9)])
        self._ball = np.flatnonzero(ball)
        self._state = np.zeros(self._stokes.shape[0])
        self._state[: self._nodes] = ~ball
        self._free = np.setdiff1d(np.arange(self._state.size), np.flatnonzero(fixed))

    def _fields(self) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Each velocity component with its two derivatives, at the quadrature points."""
        for nodal in self._state[: 2 * self._nodes].reshape(2, -1):
            yield self._value @ nodal, self._dz @ nodal, self._dr @ nodal

    def _residual(self, density: float) -> Floats:
        (u, u_z, u_r), (v, v_z, v_r) = self._fields()
        inertia = np.array([u * u_z + v * u_r, u * v_z + v * v_r]) * density * self._weight
        residual = self._stokes @ self._state
        residual[: 2 * self._nodes] += (inertia @ self._value).ravel()
        return residual

    def _jacobian(self, density: float) -> sparse.csr_array:
        (u, u_z, u_r), (v, v_z, v_r) = self._fields()
        carry = self._form(self._value, u) @ self._dz + self._form(self._value, v) @ self._dr
        uz, ur, vz, vr = (self._form(self._value, g) @ self._value for g in (u_z, u_r, v_z, v_r))
        inertia = sparse.block_array([[carry + uz, ur], [vz, carry + vr]], format="csr")
        inertia.resize(self._stokes.shape)
        return (self._stokes + density * inertia)[self._free][:, self._free]

    def _solve(self, density: float) -> None:
        """Newton's method, keeping a factorisation for as long as it converges fast."""
        last, stale = np.inf, True
        for _ in range(_MOST_STEPS):
            if stale:
                matrix = self._jacobian(density)
                # Cells differ in size by many powers of ten, which would mislead the pivoting.
                scale = 1 / abs(matrix).max(axis=1).toarray().ravel()
                factors = splu((sparse.diags_array(scale) @ matrix).tocsc())
            step = np.zeros_like(self._state)
            step[self._free] = factors.solve(scale * self._residual(density)[self._free])
            self._state -= step
            size = np.abs(step[: 2 * self._nodes]).max()
            if size < _TOLERANCE:
                return
            last, stale = size, size > 0.4 * last
        raise RuntimeError(f"Newton's method did not converge at Re {2 * density:g}")

    def drag_factors(self, reynolds: Iterable[float]) -> Iterator[float]:
        """K at each Reynolds number. Each flow starts from the last, so they should rise gently."""
        for number in reynolds:
            self._solve(number / 2)
            # The reaction force converges twice as fast as the stress integrated over the ball.
            yield float(-self._residual(number / 2)[self._ball].sum() / 3)
