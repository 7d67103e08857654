/** The names that keys under `method` take. docs/methods.md describes them. */
export const CHOICES = {
  time: ['l1-2', 'l1', 'l2-1sigma', 'grunwald', 'lubich', 'trapezoid', 'euler', 'crank-nicolson', 'theta'],
  rl: ['damped-trapezoid', 'trapezoid', 'rectangle', 'grunwald', 'lubich'],
  space: [
    'centred',
    'weighted-grunwald',
    'grunwald',
    'spline',
    'generating-function',
    'lubich-2',
    'lubich-3',
    'lubich-4',
    'lubich-5',
    'lubich-6',
  ],
  stencil: ['central', 'skew', 'compact-4', 'compact-6', 'fitted'],
  faces: ['harmonic', 'arithmetic'],
  drift: ['central', 'exponential'],
  step: ['implicit', 'explicit', 'adi', 'factored', 'factored-increment', 'peaceman-rachford', 'lod'],
  reaction: ['auto', 'extrapolated', 'lagged', 'implicit'],
  stability: ['enforce', 'ignore'],
} as const;

export type Choice<Key extends keyof typeof CHOICES> = (typeof CHOICES)[Key][number];
