import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { globals } from 'webgpu';
import { MAP_MODE_READ, USAGE } from '../../host/gpu/flags.js';
import { createSolver, solve } from '../../host/node/index.js';
import { BACKENDS, newDevice, solverWith, solveWith, testDevice } from '../support/backends.js';
import { maxDifference } from '../support/numbers.js';
import { lineProblem, planeProblem } from '../support/problems.js';

/** Counts the calls of a real WebGPU method, which still does its work. */
function watch(className, method) {
  const spy = vi.spyOn(globals[className].prototype, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

function encoded(device, solver, ...counts) {
  const encoder = device.createCommandEncoder();
  for (const count of counts) solver.encode(encoder, count);
  return encoder.finish();
}

/** Reads `solver.buffer` as an application would. */
async function readBuffer(device, { buffer, unknowns, x, y }) {
  const staging = device.createBuffer({ size: buffer.size, usage: USAGE.MAP_READ | USAGE.COPY_DST });
  const encoder = device.createCommandEncoder();
  encoder.copyBufferToBuffer(buffer, 0, staging, 0, buffer.size);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(MAP_MODE_READ);
  return new Float32Array(
    staging.getMappedRange().slice(0),
    0,
    unknowns.length * x.length * (y?.length ?? 1),
  );
}

describe.each(BACKENDS)('on the %s', (backend) => {
  test('a result describes its run, and has x fastest', async () => {
    const field = 'x + 10*y';
    const problem = planeProblem({
      equation: 'dt(u) = laplacian(u)',
      grid: [4, 2],
      initial: field,
      boundary: field,
      exact: `${field} + 2`,
    });
    const result = await solveWith(backend, problem);
    expect(result).toMatchObject({
      backend,
      steps: 40,
      t: 1,
      x: Float64Array.of(0, 0.25, 0.5, 0.75, 1),
      y: Float64Array.of(0, 0.5, 1),
    });
    expect(result.adapter === null).toBe(backend === 'cpu');
    expect(result.u).toBeInstanceOf(backend === 'cpu' ? Float64Array : Float32Array);
    expect(maxDifference(result.u.slice(5, 10), [5, 5.25, 5.5, 5.75, 6])).toBeLessThan(1e-6);
    expect(result.error).toEqual({ max: expect.closeTo(2, 5), l2: expect.closeTo(2, 5) });
  });

  test('stepping in pieces gives the bits of one run, and stops at the end', async () => {
    const solver = await solverWith(backend, planeProblem());
    expect([await solver.step(), await solver.step(0), await solver.step(19)]).toEqual([1, 0, 19]);
    expect([solver.stepsTaken, solver.t]).toEqual([20, 0.25]);
    expect([await solver.step(Infinity), await solver.step()]).toEqual([20, 0]);
    expect(await solver.read()).toEqual((await solveWith(backend, planeProblem())).u);
  });

  test('a solver that is misused says how', async () => {
    const solver = await solverWith(backend, planeProblem());
    await expect(solver.step(1.5)).rejects.toThrow(RangeError);
    const stepping = solver.step(40);
    await expect(solver.step()).rejects.toThrow(/await step\(\) first/);
    solver.destroy();
    await expect(stepping).rejects.toThrow(/destroyed/);
    await expect(solver.read()).rejects.toThrow(/destroyed/);
  });

  test('a history beyond all memory is refused at once', async () => {
    const problem = planeProblem({ grid: 1000, time: { end: 1, steps: 1e6 }, method: { history: 'full' } });
    await expect(solve(problem, { backend })).rejects.toMatchObject({
      name: 'MemoryError',
      message: expect.stringMatching(/TiB.*would fit.*compressed/),
    });
  });
});

test('progress runs from the start to the end', async () => {
  const reports = [];
  await solve(lineProblem(), { backend: 'cpu', onProgress: (progress) => reports.push(progress) });
  expect([reports[0], reports.at(-1)]).toEqual([
    { stepsTaken: 0, steps: 4, t: 0, done: 0 },
    { stepsTaken: 4, steps: 4, t: 1, done: 1 },
  ]);
});

test('auto takes the GPU only if it is hardware', async () => {
  const { isFallbackAdapter } = (await testDevice()).adapterInfo;
  expect((await solve(lineProblem())).backend).toBe(isFallbackAdapter ? 'cpu' : 'gpu');
});

test('a CPU solver has no buffer, and says what to do', async () => {
  const solver = await solverWith('cpu', lineProblem());
  expect(() => solver.buffer).toThrow(/pass \{ device \}/);
});

describe('on a borrowed device', () => {
  const longRun = planeProblem({ boundary: 'x*sin(t)', time: { end: 1, steps: 4000 } });

  test('encode never submits, and is right for any split of the steps, however late they are submitted', async () => {
    const device = await testDevice();
    const solver = await solverWith('gpu', longRun);
    const submit = watch('GPUQueue', 'submit');
    const commands = [encoded(device, solver, 1, 7, 500), encoded(device, solver, 3000, 0, 9999)];
    expect(submit).not.toHaveBeenCalled();
    device.queue.submit(commands);
    expect(await solver.read()).toEqual((await solveWith('gpu', longRun)).u);
  });

  test('the buffer holds the current field, with no padding', async () => {
    const device = await testDevice();
    const solver = await solverWith('gpu', planeProblem());
    const { buffer } = solver;
    const seen = [];
    for (const advance of [
      () => 0,
      () => device.queue.submit([encoded(device, solver, 3)]),
      () => solver.step(5),
    ]) {
      await advance();
      seen.push(await readBuffer(device, solver));
      expect(seen.at(-1)).toEqual(await solver.read());
    }
    expect(new Set(seen.map(String)).size).toBe(3);
    expect(solver.buffer).toBe(buffer);
  });

  test.each(['implicit', 'adi'])(
    '%s steps make no buffer, pipeline or bind group, and read nothing back',
    async (step) => {
      const device = await testDevice();
      const solver = await solverWith('gpu', { ...longRun, method: { step } });
      const spies = ['createBuffer', 'createComputePipeline', 'createShaderModule', 'createBindGroup'].map(
        (method) => watch('GPUDevice', method),
      );
      spies.push(watch('GPUBuffer', 'mapAsync'));
      for (let frame = 0; frame < 100; frame++) device.queue.submit([encoded(device, solver, 2)]);
      await solver.step();
      expect(spies.map((spy) => spy.mock.calls.length)).toEqual([0, 0, 0, 0, 0]);
    },
  );

  describe('with an iterative solve', () => {
    const coupled = planeProblem({
      equation: ['caputo(u, 0.5) = (1 + x)*riesz_x(u, 1.5) + dyy(u) - v', 'dt(v) = laplacian(v) + u'],
      time: { end: 0.1, steps: 64 },
    });

    test('encode and step give the same bits, and the buffer holds one unknown after the other', async () => {
      const device = await testDevice();
      const solver = await solverWith('gpu', coupled);
      await solver.step(30);
      device.queue.submit([encoded(device, solver, 1, 2)]);
      await solver.step(31);
      const { u, v } = (await solveWith('gpu', coupled)).fields;
      expect([await solver.read(), await solver.read('v')]).toEqual([u, v]);
      expect(await readBuffer(device, solver)).toEqual(Float32Array.of(...u, ...v));
    });

    test('the host reads back far less often than it steps', async () => {
      const map = watch('GPUBuffer', 'mapAsync');
      await solveWith('gpu', { ...coupled, time: { end: 0.1, steps: 256 } });
      expect(map.mock.calls.length).toBeLessThan(100);
    });

    test('encoded steps that needed more iterations fail at the next read', async () => {
      const device = await testDevice();
      const solver = await solverWith('gpu', {
        ...coupled,
        method: { iterations: 1, tolerance: 1e-7 },
        time: { end: 1, steps: 2 },
      });
      device.queue.submit([encoded(device, solver, 2)]);
      await expect(solver.read()).rejects.toThrow(/did not converge in step 1.*encode\(\) records only/);
    });
  });

  test('late steps take no more dispatches than early ones', async () => {
    const solver = await solverWith('gpu', longRun);
    const dispatch = watch('GPUComputePassEncoder', 'dispatchWorkgroups');
    const counts = [];
    for (let part = 0; part < 10; part++) {
      dispatch.mockClear();
      solver.encode((await testDevice()).createCommandEncoder(), 400);
      counts.push(dispatch.mock.calls.length);
    }
    expect(counts[9]).toBe(counts[1]);
  });

  test('destroy frees every buffer, and leaves the device alive', async () => {
    const [created, destroyed] = [watch('GPUDevice', 'createBuffer'), watch('GPUBuffer', 'destroy')];
    const solver = await solverWith('gpu', planeProblem());
    await solver.step(12);
    await solver.read();
    const buffers = created.mock.results.map(({ value }) => value);
    expect(solver.bytes).toBe(buffers.reduce((sum, { size }) => sum + size, 0));
    solver.destroy();
    expect(buffers.filter((buffer) => !destroyed.mock.contexts.includes(buffer))).toHaveLength(0);
    expect((await solveWith('gpu', lineProblem())).t).toBe(1);
  });

  test('200 solvers that are made, changed and destroyed leave no buffer alive', async () => {
    const device = await testDevice();
    const [created, destroyed] = [watch('GPUDevice', 'createBuffer'), watch('GPUBuffer', 'destroy')];
    for (let round = 0; round < 200; round++) {
      const solver = await createSolver(lineProblem({ parameters: { a: 1 }, time: { step: 0.1 } }), {
        device,
      });
      // The first stages more uniforms than one page holds.
      device.queue.submit([encoded(device, solver, round === 0 ? 5000 : 2)]);
      solver.set({ a: round });
      solver.add({ x: 0.5 });
      await solver.read();
      solver.destroy();
    }
    expect(new Set(destroyed.mock.contexts).size).toBe(created.mock.calls.length);
  });

  test('solvers that share a device and an encoder do not disturb each other', async () => {
    const device = await testDevice();
    const problems = [planeProblem(), lineProblem({ time: { end: 1, steps: 40 } })];
    const solvers = await Promise.all(problems.map((problem) => solverWith('gpu', problem)));
    const encoder = device.createCommandEncoder();
    for (let round = 0; round < 8; round++) for (const solver of solvers) solver.encode(encoder, 5);
    device.queue.submit([encoder.finish()]);
    for (const [k, solver] of solvers.entries())
      expect(await solver.read()).toEqual((await solveWith('gpu', problems[k])).u);
  });

  test('an endless frame loop reuses its staging pages, with no harm to the result', async () => {
    const device = await testDevice();
    const problem = lineProblem({ time: { step: 0.01 } });
    const [solver, twin] = [await solverWith('gpu', problem), await solverWith('gpu', problem)];
    let now = performance.now();
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const created = watch('GPUDevice', 'createBuffer');
    for (let frame = 0; frame < 1000; frame++, now += 16) device.queue.submit([encoded(device, solver, 10)]);
    clock.mockRestore();
    expect(created.mock.calls.length).toBeLessThanOrEqual(1);
    await twin.step(10_000);
    expect(await solver.read()).toEqual(await twin.read());
  });

  test('a field beyond the binding limit is refused before any allocation, with a grid that fits', async () => {
    const created = watch('GPUDevice', 'createBuffer');
    await expect(solveWith('gpu', planeProblem({ grid: 20_000 }))).rejects.toThrow(
      /needs 1.49 GiB.*device allows 128 MiB.*5788 × 5788 would fit/,
    );
    expect(created).not.toHaveBeenCalled();
  });

  test('a lost device is an error, not a field of zeros', async () => {
    const device = await newDevice();
    const solver = await createSolver(lineProblem(), { device });
    device.destroy();
    await expect(solver.step(4).then(() => solver.read())).rejects.toMatchObject({
      name: 'DeviceError',
      t: 0,
    });
    solver.reset();
    expect(() => solver.encode(device.createCommandEncoder())).toThrow(/device was lost/);
    await expect(solve(lineProblem(), { device })).rejects.toMatchObject({ name: 'DeviceError' });
  });
});
