/** Time levels 0 to `steps`. Step n goes from level n to level n + 1. */
export interface Mesh {
  readonly steps: number;
  readonly start: number;
  readonly end: number;
  /** t − start at each level. Counting from the start keeps the digits of very short first steps. */
  readonly elapsed: Float64Array;
  time(level: number): number;
}

/** Level n lies at the fraction (n/steps)^grading of the run; grading 1 gives equal steps. */
export function gradedMesh(start: number, end: number, steps: number, grading: number): Mesh {
  const elapsed = new Float64Array(steps + 1).map((_, n) =>
    // Dividing last puts equal steps exactly on round times, where users switch sources.
    grading === 1 ? ((end - start) * n) / steps : (end - start) * (n / steps) ** grading,
  );
  return { steps, start, end, elapsed, time: (level) => (level === steps ? end : start + elapsed[level]) };
}

export function listedMesh(times: readonly number[]): Mesh {
  const steps = times.length - 1;
  const elapsed = Float64Array.from(times, (time) => time - times[0]);
  return { steps, start: times[0], end: times[steps], elapsed, time: (level) => times[level] };
}

export function stepLength({ elapsed }: Mesh, step: number): number {
  return elapsed[step + 1] - elapsed[step];
}

export function longestStep(mesh: Mesh): number {
  let longest = 0;
  for (let step = 0; step < mesh.steps; step++) longest = Math.max(longest, stepLength(mesh, step));
  return longest;
}
