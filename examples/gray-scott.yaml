# A seed grows into a pattern. Each chemical has its own order in space.
equation:
  - dt(u) = 2e-5*laplacian(u) - u*v^2 + F*(1 - u)
  - dt(v) = 2e-5*spectral_laplacian(v, 1.8) + u*v^2 - (F + k)*v
parameters:
  F: 0.03
  k: 0.061
  seed: exp(-(((x - 0.5)^2 + 2*(y - 0.5)^2)/0.003)^2)
domain: { x: [0, 1], y: [0, 1] }
grid: 128
initial: { u: 1 - 0.5*seed, v: 0.25*seed }
boundary: { derivative: 0 }
time: { end: 600, steps: 600, mesh: uniform }
