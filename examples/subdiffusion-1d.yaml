# One sine mode decays as a Mittag-Leffler function, far more slowly than an exponential.
equation: caputo(u, alpha) = dxx(u)
parameters: { alpha: 0.5 }
domain: { x: [0, 1] }
grid: 1000
initial: sin(pi*x)
boundary: 0
time: { end: 0.2, steps: 256 }
exact: mittag_leffler(-pi^2*t^alpha, alpha)*sin(pi*x)
