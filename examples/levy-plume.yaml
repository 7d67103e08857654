# A spill in an aquifer. Groundwater carries it along x, and rare long jumps send a heavy tail ahead of the plume.
equation: dt(c) = -v*dx(c) + D*left_x(c, beta) + Dy*dyy(c)
parameters: { v: 0.4, D: 0.15, beta: 1.5, Dy: 0.015 }
domain: { x: [0, 10], y: [-1.5, 1.5] }
grid: [160, 48]
initial: exp(-12*((x - 1.5)^2 + y^2))
boundary: { left: 0, right: 0, bottom: { derivative: 0 }, top: { derivative: 0 } }
time: { end: 6, steps: 40, mesh: uniform }
