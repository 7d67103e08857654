/** The choices that make the discretisation in space. */
export const SPACE_CHOICES = {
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
} as const;

export type SpaceFormulas = {
  readonly [Key in keyof typeof SPACE_CHOICES]: (typeof SPACE_CHOICES)[Key][number];
};

export function isCompact({ stencil }: Pick<SpaceFormulas, 'stencil'>): boolean {
  return stencil !== 'central' && stencil !== 'skew';
}
