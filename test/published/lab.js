/** Whether a run was refused or stopped for being unstable. */
function isInstability({ name, message }) {
  return name === 'UnstableError' || (name === 'ProblemError' && message.includes('stability: ignore'));
}

export function ignoringStability(problem) {
  return { ...problem, method: { ...problem.method, stability: 'ignore' } };
}

/** Runs the problems of one case through the public API, on the CPU. */
export class Lab {
  /** Some published runs are beyond their stability bound. They are repeated with the override, and this is the refusal. */
  refusal = undefined;
  calledProduct = false;

  constructor(createSolver) {
    this.createSolver = createSolver;
  }

  /** The levels from `first` to `last`, each as `measure` sees it. By default that is the last level alone. */
  async levels(problem, { first = Infinity, last = Infinity, measure = (level) => level } = {}) {
    this.calledProduct = true;
    let solver;
    try {
      solver = await this.createSolver(problem, { backend: 'cpu' });
      const measured = [];
      await solver.step(Math.min(first, last));
      do {
        const { x, y = [0], t, stepsTaken, unknowns } = solver;
        const fields = await Promise.all(unknowns.map((name) => solver.read(name)));
        measured.push(measure({ x, y, t, stepsTaken, fields, u: fields[0] }));
      } while (solver.stepsTaken < last && (await solver.step()));
      return measured;
    } catch (error) {
      if (!isInstability(error)) throw error;
      this.refusal = error.message;
      return await this.levels(ignoringStability(problem), { first, last, measure });
    } finally {
      solver?.destroy();
    }
  }

  async lastLevel(problem, last) {
    return (await this.levels(problem, { last }))[0];
  }

  /** The space terms applied to the initial data of `problem`: the change in one forward Euler step of length 1. */
  async apply(terms, problem) {
    const [before, after] = await this.levels(
      {
        ...problem,
        equation: `dt(u) = ${terms}`,
        boundary: 0,
        time: { end: 1, steps: 1 },
        method: { ...problem.method, time: 'euler', step: 'explicit', stability: 'ignore' },
      },
      { first: 0 },
    );
    return after.u.map((value, node) => value - before.u[node]);
  }
}
