# Three colonies grow and spread by subdiffusion.
equation: caputo(u, alpha) = D*laplacian(u) + r*u*(1 - u)
parameters: { alpha: 0.8, D: 0.001, r: 2 }
domain: { x: [0, 1], y: [0, 1] }
grid: [256, 256]
initial: >
  exp(-400*((x - 0.3)^2 + (y - 0.35)^2))
  + 0.5*exp(-900*((x - 0.7)^2 + (y - 0.6)^2))
  + 0.05*exp(-1600*((x - 0.35)^2 + (y - 0.78)^2))
boundary: 0
time: { end: 2, steps: 200 }
