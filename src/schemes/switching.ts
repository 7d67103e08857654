// How the steps take switches: each takes the mean of what is switched inside it, and the formulas restart after one.
import {
  evaluate,
  findParts,
  rewrite,
  stepNumber,
  variablesOf,
  type Expression,
} from '../equation/expression.js';
import { ProblemError, rounded, SolveError } from '../errors.js';
import { apply, sum, times } from '../expression/tree.js';
import { hasMemory, type Model } from '../problem/model.js';
import { hasEqualSteps, levelAt } from '../time/mesh.js';

/** What is switched is evaluated once for each piece of a step. */
const MAX_PIECES = 64;
/** A run with no end is looked at for this many steps, and has room for a pulse inside a step in any case. */
const ENDLESS = { steps: 1000, pieces: 3 };
/** Two switches that are fewer steps apart than this make a brief pulse. */
const BRIEF = 3.5;

const TOO_MANY = 'take more steps, or set time.mesh to adaptive';

/** A part of a step between switches. */
interface Piece {
  readonly middle: number;
  /** Its length over the step's. */
  readonly weight: number;
}

function mostPieces({ mesh, switches, rule }: Model): number {
  if (rule || switches.comparisons.size === 0) return 1;
  const isEndless = mesh.end === Infinity;
  const counts = new Map<number, number>();
  let most = isEndless ? ENDLESS.pieces : 1;
  for (const time of switches.between(mesh.start, isEndless ? mesh.time(ENDLESS.steps) : mesh.end)) {
    const level = levelAt(mesh, time - switches.slack(time));
    if (mesh.time(level) <= time + switches.slack(time)) continue;
    counts.set(level, (counts.get(level) ?? 1) + 1);
    most = Math.max(most, counts.get(level) ?? 0);
    if (most > MAX_PIECES)
      throw new ProblemError(
        'time.steps',
        `the step to t = ${rounded(mesh.time(level))} holds ${MAX_PIECES} switches or more; ${TOO_MANY}`,
      );
  }
  return most;
}

export class Switching {
  private readonly count: number;
  /** Whether brief pulses pass without a restart. */
  private readonly sparesPulses: boolean;
  private pieces: readonly Piece[];

  constructor(private readonly model: Model) {
    this.count = mostPieces(model);
    this.sparesPulses =
      model.switches.comparisons.size > 0 && model.unknowns.some(hasMemory) && hasEqualSteps(model.mesh);
    this.pieces = [{ middle: model.mesh.start, weight: 1 }];
  }

  /** Cuts a step at its switches, and restarts the formulas at it if it holds one or follows one. */
  begin(step: number): void {
    const { mesh, switches, rule } = this.model;
    if (switches.comparisons.size === 0) return;
    const [from, to] = [mesh.time(step), mesh.time(step + 1)];
    const ends = [from, ...(rule ? [] : switches.between(from, to)), to];
    if (ends.length > this.count + 1)
      throw new SolveError(
        'ConvergenceError',
        `the step to t = ${rounded(to)} holds more switches than any early one; shorten time.step`,
        from,
      );
    this.pieces = ends
      .slice(1)
      .map((end, k) => ({ middle: (ends[k] + end) / 2, weight: (end - ends[k]) / (to - from) }));
    if (rule || step === 0 || mesh.jumps.has(step)) return;
    if (switches.between(mesh.time(step - 1), to).some((time) => !this.isBrief(time, to - from)))
      mesh.jumps.set(step, from);
  }

  /** The mean of an expression over the step under way. Where no switch cuts the step, t stays the scheme's own time. */
  readonly mean = (expression: Expression): Expression => {
    if (!this.isSwitched(expression) || expression.kind !== 'apply') return expression;
    const { name, args } = expression;
    const isSteady = (part: Expression): boolean => !variablesOf(part).has('t');
    const isLinear =
      ['+', '-', 'unary -'].includes(name) ||
      (name === '*' && args.some(isSteady)) ||
      (name === '/' && isSteady(args[1]));
    if (isLinear) return apply(name, ...args.map(this.mean));
    if (this.count === 1) return this.onPiece(expression, 0);
    return sum(
      ...Array.from({ length: this.count }, (_, k) =>
        times(
          stepNumber(() => this.pieces.at(k)?.weight ?? 0),
          this.onPiece(expression, k),
        ),
      ),
    );
  };

  private isSwitched(expression: Expression): boolean {
    const { comparisons } = this.model.switches;
    return comparisons.size > 0 && findParts(expression, (part) => comparisons.has(part)).length > 0;
  }

  private onPiece(expression: Expression, k: number): Expression {
    const middle = (): number => (this.pieces.at(k) ?? this.pieces[0]).middle;
    const isWhole = (): boolean => this.pieces.length === 1;
    return rewrite(expression, (part) => {
      if (this.model.switches.comparisons.has(part)) return stepNumber(() => evaluate(part, { t: middle() }));
      if (part.kind !== 'variable' || part.name !== 't' || this.count === 1) return undefined;
      return sum(
        times(
          stepNumber(() => Number(isWhole())),
          part,
        ),
        stepNumber(() => (isWhole() ? 0 : middle())),
      );
    });
  }

  /**
   * On equal steps a fractional formula is a convolution, and so gives any pulse its right mass. A restart adds an error
   * that only the restart at the pulse's end takes back, and that one fails to if it comes within a few steps: by 9% after one.
   */
  private isBrief(time: number, length: number): boolean {
    const { mesh, switches } = this.model;
    const [from, to] = [
      Math.max(mesh.start, time - BRIEF * length),
      Math.min(mesh.end, time + BRIEF * length),
    ];
    return this.sparesPulses && switches.between(from, to).length > 1;
  }
}
