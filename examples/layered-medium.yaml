# A solute seeps down through sand, past a lens of clay that is a hundred times less permeable.
equation: caputo(c, alpha) = dx(K*dx(c)) + dy(K*dy(c))
parameters:
  alpha: 0.7
  clay: (0.55 < y < 0.7)*(x < 1.3)
  K: 0.3*(1 - 0.99*clay)
domain: { x: [0, 2], y: [0, 1] }
grid: [96, 48]
initial: 0
boundary:
  left: { derivative: 0 }
  right: { derivative: 0 }
  bottom: { derivative: -2*c } # a Robin condition: it drains in proportion to c
  top: 1
time: { end: 1, steps: 24 }
