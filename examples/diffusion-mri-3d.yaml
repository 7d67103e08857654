# A gradient winds up the magnetisation in a ball of tissue. Water moves most freely along the fibres, which run along z.
equation:
  - caputo(Mx, alpha) = D*(dxx(Mx) + dyy(Mx) + 4*dzz(Mx)) + G*(x + z)*My
  - caputo(My, alpha) = D*(dxx(My) + dyy(My) + 4*dzz(My)) - G*(x + z)*Mx
parameters: { alpha: 0.95, D: 0.003, G: 5 }
domain: { x: [-1, 1], y: [-1, 1], z: [-1, 1] }
grid: 32
initial: { Mx: x^2 + y^2 + z^2 < 0.6, My: 0 }
boundary: { derivative: 0 }
time: { end: 1, steps: 80, mesh: uniform }
