# Diffusion MRI. A field gradient along x turns the magnetisation (Mx, My), and diffusion wipes out the spiral.
equation:
  - caputo(Mx, alpha) = K*(riesz_x(Mx, beta) + riesz_y(Mx, beta)) + G*x*My
  - caputo(My, alpha) = K*(riesz_x(My, beta) + riesz_y(My, beta)) - G*x*Mx
parameters: { alpha: 0.95, beta: 1.8, K: 0.004, G: 10 }
domain: { x: [-1, 1], y: [-1, 1] }
grid: 64
initial: { Mx: x^2 + y^2 < 0.49, My: 0 }
boundary: 0
time: { end: 1, steps: 48 }
method: { reaction: implicit }
