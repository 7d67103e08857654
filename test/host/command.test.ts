import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { BACKENDS, solveWith } from '../support/backends.js';
import { workspace } from '../support/command.js';
import { maxDifference } from '../support/numbers.js';
import { lineProblem, planeProblem } from '../support/problems.js';

function readNpy(path) {
  const bytes = readFileSync(path);
  const start = 10 + bytes.readUInt16LE(8);
  const header = bytes.toString('latin1', 10, start);
  const Values = header.includes('<f4') ? Float32Array : Float64Array;
  return {
    magic: bytes.toString('latin1', 0, 8),
    start,
    header,
    values: new Values(Uint8Array.from(bytes.subarray(start)).buffer),
  };
}

describe('fracgpu solve', () => {
  test.each(BACKENDS)('on the %s prints one JSON object and writes the field', async (backend) => {
    const problem = planeProblem({ exact: 0 });
    const { fracgpu, path } = workspace(problem);
    const { code, stdout } = await fracgpu(`solve problem.yaml --backend ${backend} --json --out u.npy`);
    const { u, adapter, historyFields, bytes, error } = await solveWith(backend, problem);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      backend,
      adapter,
      steps: 40,
      t: 1,
      seconds: expect.any(Number),
      historyFields,
      bytes,
      error,
    });

    const npy = readNpy(path('u.npy'));
    expect([npy.magic, npy.start % 64]).toEqual(['\x93NUMPY\x01\x00', 0]);
    expect(npy.header).toMatch(/^\{'descr': '<f[48]', 'fortran_order': False, 'shape': \(7, 13\), \} *\n$/);
    expect(npy.values).toEqual(u);
  });

  test('draws a map in the proportions of the domain, with y upwards', async () => {
    const field = 'x + 4*y';
    const { fracgpu, path } = workspace(
      planeProblem({
        equation: 'dt(u) = dxx(u)',
        domain: { x: [0, 2], y: [0, 1] },
        initial: field,
        boundary: field,
      }),
    );
    await fracgpu('solve problem.yaml --backend cpu --out u.png');
    const { width, height, data } = decode(readFileSync(path('u.png')));
    const pixel = (column, row) =>
      Buffer.from(data.slice(3 * (row * width + column)).slice(0, 3)).toString('hex');
    expect([width, height]).toEqual([512, 256]);
    // The two ends of viridis, and its colour at one third.
    expect([pixel(0, 255), pixel(511, 0), pixel(511, 255)]).toEqual(['440154', 'fde725', '31688e']);
  });

  test('writes a 1D field as a vector and as a curve', async () => {
    const { fracgpu, path } = workspace(lineProblem({ initial: 'x', boundary: 'x' }));
    await fracgpu('solve problem.yaml --backend cpu --out u.npy --out u.png');
    expect(readNpy(path('u.npy')).header).toContain("'shape': (9,)");
    const { width, height, data } = decode(readFileSync(path('u.png')));
    const inkRow = (column) =>
      Array.from({ length: height }, (_, row) => data[3 * (row * width + column)]).findIndex(
        (red) => red < 128,
      );
    expect(Math.abs(inkRow(width / 2) / height - 0.5)).toBeLessThan(0.02);
    expect(inkRow(width - 20) / height).toBeLessThan(0.06);
  });

  test('writes a system with its unknowns as a first axis, and side by side', async () => {
    const problem = planeProblem({ equation: ['dt(a) = laplacian(a) - b', 'dt(b) = a'] });
    const { fracgpu, path } = workspace(problem);
    await fracgpu('solve problem.yaml --backend cpu --out u.npy --out u.png');
    const { a, b } = (await solveWith('cpu', problem)).fields;
    expect(readNpy(path('u.npy'))).toMatchObject({
      header: expect.stringContaining('(2, 7, 13)'),
      values: Float64Array.of(...a, ...b),
    });
    expect(decode(readFileSync(path('u.png')))).toMatchObject({ width: 2 * 512 + 16, height: 512 });
  });

  test('--set changes parameters and keys', async () => {
    const problem = lineProblem({ equation: 'caputo(u, a) = dxx(u)', parameters: { a: 0.5 } });
    const { fracgpu, path } = workspace(problem);
    await fracgpu(
      'solve problem.yaml --backend cpu --set a=2/3 --set grid=[5] --set time.steps=9 --set method.time=l1 --out u.npy',
    );
    const changed = {
      ...problem,
      parameters: { a: 2 / 3 },
      grid: 5,
      time: { end: 1, steps: 9 },
      method: { time: 'l1' },
    };
    expect(maxDifference(readNpy(path('u.npy')).values, (await solveWith('cpu', changed)).u)).toBe(0);
  });

  test.each([
    ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('reads a file with %s', async (_, save) => {
    const problem = lineProblem({ exact: 0 });
    const { stdout } = await workspace(save(stringify(problem))).fracgpu(
      'solve problem.yaml --backend cpu --json',
    );
    expect(JSON.parse(stdout).error).toEqual((await solveWith('cpu', problem)).error);
  });

  test('points at the fault in an expression', async () => {
    const { code, stderr } = await workspace(lineProblem({ initial: 'sin(pi*z)' })).fracgpu(
      'solve problem.yaml',
    );
    expect(code).toBe(2);
    expect(stderr).toMatch(/^fracgpu: initial, column 8: unknown name "z".*\n {2}sin\(pi\*z\)\n {9}\^\n$/);
  });

  test.each([
    ['solve missing.yaml', lineProblem(), /cannot read missing.yaml: there is no such file/],
    ['solve problem.yaml', 'equation: [', /not valid YAML or JSON/],
    ['solve problem.yaml', '', /problem: expected a mapping/],
    ['solve problem.yaml', lineProblem({ time: 1 }), /time: expected/],
    ['solve problem.yaml --set beta=1', lineProblem(), /no parameter or key "beta"/],
    ['solve problem.yaml --set alpha', lineProblem(), /NAME=VALUE/],
    ['solve problem.yaml --out u.txt', lineProblem(), /must end in .npy or .png/],
    ['solve problem.yaml --out nowhere/u.npy', lineProblem(), /cannot write there/],
    ['solve problem.yaml --backend tpu', lineProblem(), /auto, gpu, cpu/],
    ['check problem.yaml', lineProblem({ method: { step: 'explicit' } }), /explicit step is unstable/],
  ])('%s exits with 2 before any work (case %#)', async (line, problem, reason) => {
    const { code, stdout, stderr } = await workspace(problem).fracgpu(line);
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(reason);
    expect(stderr).not.toMatch(/Solving|^\s+at /m);
  });

  test.each(BACKENDS)(
    'a blow-up on the %s exits with 1, and leaves an older output alone',
    async (backend) => {
      const { fracgpu, path } = workspace(
        lineProblem({ equation: 'dt(u) = u^2', initial: 9, time: { end: 1, steps: 99 } }),
      );
      writeFileSync(path('u.npy'), 'older');
      const { code, stdout, stderr } = await fracgpu(
        `solve problem.yaml --backend ${backend} --json --out u.npy`,
      );
      expect([code, stdout]).toEqual([1, '']);
      expect(stderr).toMatch(/non-finite in step \d+ of 99/);
      expect([readdirSync(path()).sort(), readFileSync(path('u.npy'), 'utf8')]).toEqual([
        ['problem.yaml', 'u.npy'],
        'older',
      ]);
    },
  );

  // Only Vulkan lets a process hide the system's drivers.
  if (process.platform === 'linux') {
    test('with no adapter, auto says that it uses the CPU, and gpu fails with advice', async () => {
      const { fracgpu } = workspace(lineProblem());
      const bare = { VK_DRIVER_FILES: '/nonexistent', VK_ICD_FILENAMES: '/nonexistent' };
      expect(await fracgpu('solve problem.yaml', bare)).toMatchObject({
        code: 0,
        stderr: 'No hardware GPU was found. Solving on the CPU, in float64\n',
      });
      expect(await fracgpu('solve problem.yaml --backend gpu', bare)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/no WebGPU adapter.*mesa-vulkan-drivers/),
      });
    });
  }
});

describe('fracgpu check', () => {
  test('reports how far apart the backends are', async () => {
    const { code, stdout } = await workspace(planeProblem()).fracgpu('check problem.yaml --json');
    const [cpu, gpu] = await Promise.all(BACKENDS.map((backend) => solveWith(backend, planeProblem())));
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      agree: true,
      difference: { max: maxDifference(gpu.u, cpu.u) },
    });
  });

  test('fails when they are further apart than the tolerance', async () => {
    const { code, stdout, stderr } = await workspace(planeProblem()).fracgpu(
      'check problem.yaml --tolerance 1e-12',
    );
    expect(code).toBe(1);
    expect(stdout).toMatch(/Difference: max \d\.\d\de-[78]/);
    expect(stderr).toMatch(/differ by more than/);
  });
});
