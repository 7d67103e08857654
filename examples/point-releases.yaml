# Three drops of dye fall into a gel. Each remembers only its own past, and keeps a cusp where it fell.
equation: caputo(u, alpha) = D*dxx(u)
parameters: { alpha: 0.6, D: 0.3 }
domain: { x: [-4, 4] }
grid: 400
initial: delta(x)
boundary: { derivative: 0 }
jumps:
  - { at: 1, add: delta(x + 2)/2 }
  - { at: 2, add: delta(x - 1.5)/3 }
time: { end: 3, steps: 300 }
