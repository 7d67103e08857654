// Times SciPy, the CPU path and the GPU path on one problem, each as a whole process, one after the other.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const { grid, steps } = parseArgs({
  options: { grid: { type: 'string', default: '512' }, steps: { type: 'string', default: '1000' } },
}).values;

const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

// Settings that pin OpenBLAS to an older processor would handicap SciPy.
const env = { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };

const CONTENDERS = [
  {
    name: 'SciPy',
    command: [process.env.PYTHON ?? 'python3', beside('scipy_fisher.py')],
    tolerance: 0,
    advice: 'It needs Python with SciPy; PYTHON names the interpreter.',
  },
  { name: 'fracgpu, CPU', command: [process.execPath, beside('fracgpu-fisher.js'), 'cpu'], tolerance: 1e-9 },
  { name: 'fracgpu, GPU', command: [process.execPath, beside('fracgpu-fisher.js'), 'gpu'], tolerance: 2e-5 },
];

function fail(message) {
  console.error(message);
  process.exit(1);
}

function measure({ name, command: [program, ...args], tolerance, advice = '' }) {
  console.error(`Running ${name}`);
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, [...args, grid, steps], {
    env,
    encoding: 'utf8',
  });
  if (status !== 0) fail(`${name} failed. ${advice}\n${error?.message ?? stderr}`);
  return { name, tolerance, seconds: (performance.now() - started) / 1000, ...JSON.parse(stdout) };
}

if (grid % 2 !== 0) fail('--grid must be even, so that a node lies at the centre');
const runs = CONTENDERS.map(measure);
const [yardstick] = runs;
for (const { name, centre, tolerance } of runs) {
  if (!(Math.abs(centre - yardstick.centre) <= tolerance)) {
    fail(
      `${name} has ${centre} at the centre, but SciPy has ${yardstick.centre}; a wrong answer gets no time`,
    );
  }
}

console.log(
  `Fisher subdiffusion, ${grid}² intervals, ${steps} steps; SciPy has ${yardstick.centre} at the centre`,
);
console.log(`Processor: ${cpus()[0]?.model}, ${cpus().length} cores\nAdapter: ${runs.at(-1).adapter}`);
const row = ({ seconds, peakBytes, centre }) => ({
  seconds: Number(seconds.toFixed(1)),
  'speed / SciPy': Number((yardstick.seconds / seconds).toFixed(2)),
  'peak MiB': Math.round(peakBytes / 2 ** 20),
  'memory / SciPy': Number((peakBytes / yardstick.peakBytes).toFixed(2)),
  'off at the centre': Number(Math.abs(centre - yardstick.centre).toPrecision(2)),
});
console.table(Object.fromEntries(runs.map((run) => [run.name, row(run)])));
