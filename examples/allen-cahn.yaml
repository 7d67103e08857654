# Two phases separate on a torus. The fractional Laplacian makes their interfaces thin, with long tails.
equation: caputo(u, alpha) = K*spectral_laplacian(u, beta) + u - u^3
parameters: { alpha: 0.9, beta: 1.5, K: 0.002 }
domain: { x: [0, 1], y: [0, 1] }
grid: 128
initial: 0.1*sin(4*pi*x + 2*cos(2*pi*y))*cos(6*pi*y + sin(2*pi*x)) + 0.05*cos(2*pi*(x - y))
boundary: periodic
time: { end: 8, steps: 100 }
