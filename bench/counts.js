// What a step asks of a device. These counts carry over from a software adapter to hardware.
import { GpuBackend } from '../host/gpu/backend.js';
import { nodeCount } from '../src/grid/shape.js';
import { buildModel } from '../src/problem/build.js';
import { Stepper } from '../src/schemes/stepper.js';

const COUNTED_STEPS = 16;

/** Records a whole run with the kernels for hardware, but runs none of them, and counts its last steps. */
export function countStep(problem, device) {
  const model = buildModel(problem);
  const backend = new GpuBackend(model.grid, device, 'hardware');
  let issued = [];
  backend.batches.encodeAll = (_, all) => issued.push(...all);
  try {
    const stepper = new Stepper(model, backend, []);
    const take = (count) => {
      issued = [];
      for (let step = 0; step < count; step++) stepper.step();
      backend.batches.flush();
    };
    // The last fold is short.
    take(model.mesh.steps - COUNTED_STEPS - 8);
    take(COUNTED_STEPS);
    const cells = nodeCount(model.grid);
    const words = (some) => some.reduce((total, { bytes }) => total + bytes, 0) / 4 / cells / COUNTED_STEPS;
    return {
      words: words(issued),
      historyWords: words(issued.filter(({ dispatch }) => ['history sum', 'fold'].includes(dispatch.label))),
      dispatches: issued.length / COUNTED_STEPS,
      invocations: Math.min(...issued.map(({ dispatch }) => dispatch.invocations)),
      readsBack: stepper.iterates,
      // Reading the result takes one more field.
      bytesPerCell: backend.bytes / cells + 4,
    };
  } finally {
    backend.destroy();
  }
}
