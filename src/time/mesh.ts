/** Time levels 0 to `steps`. Step n goes from level n to level n + 1. */
export interface Mesh {
  /** Infinite if there is no end, and while an adaptive mesh has not reached it. */
  readonly steps: number;
  readonly start: number;
  readonly end: number;
  /** The length of every step, if the mesh was made with equal ones. */
  readonly step?: number;
  /** The levels at which the formulas restart, for a jump or a switch, each with the time that the problem gives for it. */
  readonly jumps: Map<number, number>;
  /** t − start. Counting from the start keeps the digits of very short first steps. */
  elapsed(level: number): number;
  time(level: number): number;
}

function meshOf(start: number, end: number, steps: number, elapsed: Mesh['elapsed']): Mesh {
  const time = (level: number): number => (level === steps ? end : start + elapsed(level));
  return { steps, start, end, jumps: new Map(), elapsed, time };
}

export function uniformMesh(start: number, end: number, steps: number): Mesh {
  // Dividing last puts equal steps exactly on round times, where users switch sources.
  return {
    ...meshOf(start, end, steps, (level) => ((end - start) * level) / steps),
    step: (end - start) / steps,
  };
}

export function endlessMesh(start: number, step: number): Mesh {
  return { ...meshOf(start, Infinity, Infinity, (level) => level * step), step };
}

export interface Stretches {
  /** The solution is as rough after each of these times as at the start, so the grading begins anew. */
  readonly breaks?: readonly number[];
  /** For the start or a break, the time on which the solution changes after it, where that may be far below the stretch. */
  readonly scales?: ReadonlyMap<number, number>;
  /** Whether fractions and lengths are those of log t. */
  readonly isLogarithmic?: boolean;
  /** Such a run leaves a tie to rounding. */
  readonly isFormat1?: boolean;
}

/** A count of steps this near to a half is rounded up, so that it does not depend on the unit of time. */
const TIE = 1e-6;

/**
 * Level n of N lies at the fraction (n/N)^exponent of a stretch between two breaks. Half of the steps are shared equally
 * among the stretches, and half by length.
 *
 * A stretch that is longer than its scale is graded in the logarithm of the time since it began, from that scale on, and
 * counts once for each factor of e in that.
 */
export function gradedMesh(
  start: number,
  end: number,
  steps: number,
  exponent: number,
  { breaks = [], scales = new Map(), isLogarithmic = false, isFormat1 = false }: Stretches = {},
): Mesh {
  const measure = (elapsed: number): number => (isLogarithmic ? Math.log1p(elapsed / start) : elapsed);
  const elapsedAt = (measured: number): number => (isLogarithmic ? start * Math.expm1(measured) : measured);
  const ends = [start, ...breaks, end];
  const marks = ends.map((time) => measure(time - start));
  const lengths = marks.slice(1).map((mark, k) => mark - marks[k]);
  const folds = lengths.map((_, k) =>
    Math.max(0, Math.log((ends[k + 1] - ends[k]) / (scales.get(ends[k]) ?? Infinity))),
  );
  const total = folds.reduce((sum, own) => sum + Math.max(1, own), 0);

  const elapsed = new Float64Array(steps + 1);
  let [first, counted] = [0, 0];
  lengths.forEach((length, k) => {
    counted += Math.max(1, folds[k]);
    const share = (counted / total + marks[k + 1] / marks[lengths.length]) / 2;
    const last = k + 1 + Math.round(share * (steps - lengths.length) + (isFormat1 ? 0 : TIE));
    for (let n = 1, count = last - first; n < count; n++) {
      const fraction = (n / count) ** exponent;
      const stretched = folds[k] > 0 ? Math.expm1(folds[k] * fraction) / Math.expm1(folds[k]) : fraction;
      elapsed[first + n] = elapsedAt(marks[k] + length * stretched);
    }
    elapsed[(first = last)] = ends[k + 1] - start;
  });
  return meshOf(start, end, steps, (level) => elapsed[level]);
}

export function listedMesh(times: readonly number[]): Mesh {
  const steps = times.length - 1;
  const mesh = meshOf(times[0], times[steps], steps, (level) => times[level] - times[0]);
  return { ...mesh, time: (level) => times[level] };
}

/** A mesh whose steps are chosen as the run goes. */
export class AdaptiveMesh implements Mesh {
  readonly jumps = new Map<number, number>();
  /** The time that has elapsed at each level so far. */
  levels = [0];

  /** A step ends at each of `breaks`, which increase. No other step is shorter than `shortest`. */
  constructor(
    readonly start: number,
    readonly end: number,
    private readonly breaks: readonly number[],
    readonly shortest: number,
  ) {
    if (breaks[0] === start) this.jumps.set(0, start);
  }

  get steps(): number {
    return this.levels.at(-1) === this.end - this.start ? this.levels.length - 1 : Infinity;
  }

  elapsed(level: number): number {
    return this.levels[level];
  }

  time(level: number): number {
    return this.jumps.get(level) ?? (level === this.steps ? this.end : this.start + this.levels[level]);
  }

  /** The time from a level to the next break or the end. */
  room(level: number): number {
    return this.nextStop(level) - this.start - this.levels[level];
  }

  /** Sets the length of the last step, or adds one. A step that would pass a break or the end, or all but reach it, ends there. */
  setStep(step: number, length: number): void {
    const stop = this.nextStop(step);
    const lands = length > this.room(step) - this.shortest / 2;
    this.levels[step + 1] = lands ? stop - this.start : this.levels[step] + length;
    if (lands && stop < this.end) this.jumps.set(step + 1, stop);
    else this.jumps.delete(step + 1);
  }

  private nextStop(level: number): number {
    return this.breaks.find((time) => time - this.start > this.levels[level]) ?? this.end;
  }
}

/** What a mesh has learnt during a run. */
export interface MeshState {
  readonly jumps: readonly (readonly [level: number, time: number])[];
  readonly levels?: readonly number[];
}

export function stateOf(mesh: Mesh): MeshState {
  return { jumps: [...mesh.jumps], levels: mesh instanceof AdaptiveMesh ? [...mesh.levels] : undefined };
}

export function restore(mesh: Mesh, { jumps, levels = [0] }: MeshState): void {
  for (const [level, time] of jumps) mesh.jumps.set(level, time);
  if (mesh instanceof AdaptiveMesh) mesh.levels = [...levels];
}

/** The first level of a fixed mesh that is not before a time, or else the last. */
export function levelAt(mesh: Mesh, time: number): number {
  let [low, high] = [-1, Math.min(mesh.steps, Number.MAX_SAFE_INTEGER)];
  while (high - low > 1) {
    const middle = low + Math.floor((high - low) / 2);
    if (mesh.time(middle) < time) low = middle;
    else high = middle;
  }
  return high;
}

/** Times that are closer than this differ only by rounding. */
export function timeSlack({ start, end }: Pick<Mesh, 'start' | 'end'>, time: number): number {
  return 1e-12 * ((end < Infinity ? end : time) - start);
}

/** Some times that stand for the whole run, for checks that are made before it. */
export function sampleTimes({ start, end }: Mesh, intervals: number): number[] {
  if (end === Infinity) return [start];
  return Array.from({ length: intervals + 1 }, (_, k) => start + ((end - start) * k) / intervals);
}

export function stepLength(mesh: Mesh, step: number): number {
  return mesh.elapsed(step + 1) - mesh.elapsed(step);
}

/** Whether nothing before the step says how the solution goes on: at the start, and after a jump or a switch. */
export function isFresh(mesh: Mesh, step: number): boolean {
  return step === 0 || (mesh.jumps.size > 0 && mesh.jumps.has(step));
}

export function longestStep(mesh: Mesh): number {
  if (mesh.step) return mesh.step;
  let longest = 0;
  for (let step = 0; step < mesh.steps; step++) longest = Math.max(longest, stepLength(mesh, step));
  return longest;
}

export function hasEqualSteps(mesh: Mesh): boolean {
  if (mesh.step) return true;
  return Number.isFinite(mesh.steps) && longestStep(mesh) * mesh.steps < (mesh.end - mesh.start) * (1 + 1e-7);
}
