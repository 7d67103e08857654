# Dye in a medium that traps it. Paint some more, and compare it with ordinary diffusion.
equation: caputo(u, alpha) = D*laplacian(u)
parameters: { alpha: 0.6, D: 0.0005 }
domain: { x: [0, 1], y: [0, 1] }
grid: 128
initial: (0.2 < sqrt((x - 0.5)^2 + (y - 0.5)^2) < 0.26)*(sin(6*atan2(y - 0.5, x - 0.5)) > -0.5)
boundary: { derivative: 0 }
time: { end: 20, steps: 1000 }
