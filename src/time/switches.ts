// Comparisons on t, which switch a source, a coefficient or a side, and the times at which they do.
import { evaluate, findParts, isUniform, type Expression } from '../equation/expression.js';
import { boundsOf } from '../equation/intervals.js';
import { ProblemError } from '../errors.js';
import { timeSlack, type Mesh } from './mesh.js';

const SWITCHING = ['<', '<=', '>', '>=', 'sign'];
/** Finding a switch takes about a hundred bisections. */
const MAX_BISECTIONS = 5_000_000;

/** Whether t is only inside `floor` and `ceil`. That is how a problem counts steps, and it is meant at the scheme's own time. */
function isStaircase(part: Expression): boolean {
  if (part.kind !== 'apply') return part.kind === 'constant';
  return part.name === 'floor' || part.name === 'ceil' || part.args.every(isStaircase);
}

function isComparisonOnTime(part: Expression): boolean {
  return part.kind === 'apply' && SWITCHING.includes(part.name) && isUniform(part) && !isStaircase(part);
}

/** The number between two that has the fewest digits, which is the one that the user wrote. */
function roundest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const candidates = Array.from({ length: 17 }, (_, k) => Number(((low + high) / 2).toPrecision(k + 1)));
  return candidates.find((time) => time >= low && time <= high) ?? high;
}

/** By bisection with interval arithmetic, so that no pulse is too short to be found. */
function changesOf(comparison: Expression, from: number, to: number): number[] {
  const found: number[] = [];
  const resolution = (to - from) * 2 ** -60;
  let bisections = 0;
  function search(low: number, high: number): void {
    const [least, most] = boundsOf(comparison, { t: [low, high] });
    const endsDiffer = evaluate(comparison, { t: low }) !== evaluate(comparison, { t: high });
    // The bounds may round otherwise than the expression does, and so put a switch just beyond both of two neighbours.
    if (least === most && !endsDiffer) return;
    if (++bisections > MAX_BISECTIONS)
      throw new ProblemError(
        'time',
        'a comparison on t switches too often to be followed; write its mean in its place, or shorten the run',
      );
    const middle = (low + high) / 2;
    if (high - low > resolution && middle > low && middle < high) {
      search(low, middle);
      search(middle, high);
    } else if (endsDiffer) {
      found.push(roundest(low, high));
    }
  }
  search(from, to);
  return found;
}

export class Switches {
  /** Those that switch after the start. */
  readonly comparisons = new Set<Expression>();
  /** One of each set of comparisons that are written alike. */
  private readonly distinct: Expression[] = [];

  constructor(
    expressions: readonly Expression[],
    private readonly span: Pick<Mesh, 'start' | 'end'>,
  ) {
    const { start, end } = span;
    const switching = new Map<string, boolean>();
    for (const comparison of expressions.flatMap((each) => findParts(each, isComparisonOnTime))) {
      const text = JSON.stringify(comparison);
      if (!switching.has(text)) {
        switching.set(
          text,
          end === Infinity || changesOf(comparison, start + this.slack(start), end).length > 0,
        );
        if (switching.get(text)) this.distinct.push(comparison);
      }
      if (switching.get(text)) this.comparisons.add(comparison);
    }
  }

  /** Times that are closer than this are one. */
  slack(time: number): number {
    return timeSlack(this.span, time) + 4 * Number.EPSILON * Math.abs(time);
  }

  /** The times of the switches strictly between two, in order. */
  between(from: number, to: number): number[] {
    const [low, high] = [from + this.slack(from), to - this.slack(to)];
    if (low >= high) return [];
    return this.distinct
      .flatMap((comparison) => changesOf(comparison, low, high))
      .sort((a, b) => a - b)
      .filter((time, k, all) => k === 0 || time - all[k - 1] > this.slack(time));
  }

  /** The switches of a run that has an end, together with other times, which stand for those that are near them. */
  joinedWith(times: readonly number[]): number[] {
    const own = this.between(this.span.start, this.span.end).filter((time) =>
      times.every((other) => Math.abs(other - time) > this.slack(time)),
    );
    return [...times, ...own].sort((a, b) => a - b);
  }
}
