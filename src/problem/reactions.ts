// The values of `method.reaction`: which unknowns the reaction and the coefficients see.

export interface ReactionRule {
  /** Whether they see the θ-level of the step itself. All unknowns are then solved for together, unsplit. */
  readonly isImplicit?: true;
  /** Otherwise they see the old level, or its extrapolation along the last increment. */
  readonly extrapolates?: true;
  /** Whether a watch turns the run implicit where that is unsafe. */
  readonly turnsImplicit?: true;
}

const ROWS = {
  auto: { extrapolates: true, turnsImplicit: true },
  extrapolated: { extrapolates: true },
  lagged: {},
  implicit: { isImplicit: true },
} satisfies Record<string, ReactionRule>;

export const REACTIONS: Readonly<Record<keyof typeof ROWS, ReactionRule>> = ROWS;
