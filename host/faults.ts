import type { Fault } from '../src/backend.js';
import { rounded, SolveError } from '../src/errors.js';
import type { Model } from '../src/problem/model.js';
import { BLIND_ITERATIONS } from '../src/solvers/krylov.js';

/** A backend's fault as an error that gives the cause and the remedy. */
export function describeFault(fault: Fault, { mesh, method }: Model, isFloat32: boolean): SolveError {
  const t = mesh.time(fault.step + 1);
  const when = `in step ${fault.step + 1}${Number.isFinite(mesh.steps) ? ` of ${mesh.steps}` : ''}, at t = ${rounded(t)}`;
  if (fault.kind === 'non-finite') {
    return new SolveError(
      'NonFiniteError',
      `the field became non-finite ${when}. Either the solution blows up, or a stiff reaction needs ` +
        `${method.reaction === 'implicit' ? 'more steps' : 'method.reaction: implicit'}, or an expression has left its domain ` +
        `(for sqrt(u), write sqrt(max(u, 0)))${isFloat32 ? ', or a value has passed 3e38, the range of float32' : ''}.`,
      t,
    );
  }
  const remedy = fault.blind
    ? `encode() records only ${method.iterations ?? BLIND_ITERATIONS} iterations and a few passes; raise method.iterations, or use step()`
    : 'take more steps, or raise method.iterations or method.tolerance';
  return new SolveError(
    'ConvergenceError',
    `${fault.label} did not converge ${when}: the residual is ${fault.residual.toExponential(1)}; ${remedy}`,
    t,
  );
}
