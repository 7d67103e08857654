// Each target yields rows of [what, target, measured, whether that meets the target].
import { STANDARD_PROBLEMS } from '../cli/benchmark/problems.js';
import { timeRun } from '../cli/benchmark/timing.js';
import { createSolver } from '../host/node/index.js';
import { NODE } from '../host/node/platform.js';
import { countStep } from './counts.js';
import { fracgpu, scipy } from './processes.js';

const { fisher, linear, adi } = STANDARD_PROBLEMS;
const shown = (value, digits = 3) => String(Number(value.toPrecision(digits)));
const inSeconds = ({ seconds }) => `${shown(seconds)} s`;
const withMemory = (run) => `${inSeconds(run)}, ${Math.round(run.peakBytes / 2 ** 20)} MiB`;

/** Other users of a machine can halve its speed for a while, so contenders take turns, and the median round counts. */
const ROUNDS = 3;

async function inRounds(measure) {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await measure());
  return rounds;
}

/** The round with the median value, that value, and its text with the range of all rounds. */
function median(rounds, valueOf = (value) => value) {
  const sorted = rounds.toSorted((a, b) => valueOf(a) - valueOf(b));
  const round = sorted[sorted.length >> 1];
  const [least, value, most] = [sorted[0], round, sorted.at(-1)].map((each) => valueOf(each));
  return {
    round,
    value,
    text: shown(value) + (rounds.length > 1 ? ` [${shown(least)}, ${shown(most)}]` : ''),
  };
}

/** Each round has the runs by name. */
function faster(what, least, rounds, [run, yardstick], describe = inSeconds) {
  const { round, value, text } = median(rounds, (each) => each[yardstick].seconds / each[run].seconds);
  return [
    what,
    `≥ ${least}`,
    `${text} (${describe(round[run])} against ${describe(round[yardstick])})`,
    value >= least,
  ];
}

function atMost(what, most, ...values) {
  const { value, text } = median(values);
  return [what, `≤ ${most}`, text, value <= most];
}

/** Drivers keep compiled shaders between runs, so short runs come first, as a user's first would. */
function warmUp(problem) {
  fracgpu('gpu', { ...problem, time: { ...problem.time, steps: 2000 }, grid: 16 });
  fracgpu('gpu', { ...problem, time: { ...problem.time, steps: 12 } });
}

async function* wideRun() {
  const problem = fisher.problem(512, 1000);
  warmUp(problem);
  const rounds = await inRounds(() => {
    const script = scipy(512, 1000, 1);
    const [gpu, cpu] = ['gpu', 'cpu'].map((backend) => fracgpu(backend, problem, script.centre));
    const cold = fracgpu('gpu', problem, script.centre, { MESA_SHADER_CACHE_DISABLE: 'true' });
    return { script, gpu, cpu, cold };
  });
  yield faster('Fisher, 512², 1000 steps: GPU speed over SciPy', 3, rounds, ['gpu', 'script'], withMemory);
  yield faster('The same with no shader cache', 3, rounds, ['cold', 'script']);
  yield faster('CPU speed over SciPy', 2, rounds, ['cpu', 'script'], withMemory);
  yield faster('GPU speed over CPU', 1, rounds, ['gpu', 'cpu']);
}

async function* longRun() {
  const problem = fisher.problem(256, 4000);
  warmUp(problem);
  const rounds = await inRounds(() => {
    const script = scipy(256, 4000, 1);
    return { script, gpu: fracgpu('gpu', problem, script.centre) };
  });
  yield faster('Fisher, 256², 4000 steps: GPU speed over SciPy', 8, rounds, ['gpu', 'script'], withMemory);
  const { script, gpu } = rounds.at(-1);
  const full = fracgpu('gpu', { ...problem, method: { ...problem.method, history: 'full' } }, script.centre);
  yield faster('The same: compressed speed over full history', 10, [{ gpu, full }], ['gpu', 'full']);
}

/** The error in time, at the centre, against a run with far more steps. */
function* timeToAccuracy() {
  const { centre } = fracgpu('cpu', linear.problem(256, 1024));
  const errorOf = (run) => Math.abs(run.centre - centre);
  let [steps, ours] = [64, undefined];
  do ours = fracgpu('cpu', linear.problem(256, (steps += 8)));
  while (errorOf(ours) > 1e-5);
  // The error of uniform L1 falls as 1/steps.
  const needed = Math.floor((500 * errorOf(scipy(256, 500, 0))) / 1e-5);
  const theirs = scipy(256, needed, 0);
  const describe = (run) =>
    `${run === ours ? steps : needed} steps, ${errorOf(run).toExponential(1)} off, ${inSeconds(run)}`;
  yield faster(
    'Linear, 256², to an error of 1e-5: speed of the defaults, on the CPU, over SciPy',
    100,
    [{ ours, theirs }],
    ['ours', 'theirs'],
    describe,
  );
}

function* counts(device) {
  const [step, long] = [1000, 10_000].map((steps) => countStep(fisher.problem(1024, steps), device));
  yield atMost('History words per cell and step, at 10,000 steps', 16, long.historyWords);
  yield atMost('Fisher step at 1024², 10,000 steps: words per cell', 48, long.words);
  yield atMost('Its dispatches', 16, long.dispatches);
  yield atMost('Its read-backs', 0, Number(step.readsBack));
  yield atMost('Its bytes of device memory per cell', 160, long.bytesPerCell);
  const split = countStep(adi.problem(1024, 1000), device);
  yield atMost('ADI step at 1024², 1000 steps: words per cell', 32, split.words);
  yield atMost(
    'The same with a reaction',
    32,
    countStep({ ...fisher.problem(1024, 1000), method: { step: 'adi' } }, device).words,
  );
  yield atMost(
    'The same with variable coefficients',
    32,
    countStep(STANDARD_PROBLEMS['variable-adi'].problem(1024, 1000), device).words,
  );
  yield [
    'The fewest invocations of an ADI kernel',
    '≥ 16,384',
    String(split.invocations),
    split.invocations >= 16_384,
  ];
}

async function* growth(device) {
  async function cost(size, steps) {
    const { timing } = await timeRun(fisher.problem(size, steps), { device }, NODE);
    return (timing.steppingSeconds * steps) / timing.timedSteps;
  }
  for (const [what, most, dear, cheap] of [
    ['Cost of 10 times the steps: 128², from 500', 12, [128, 5000], [128, 500]],
    ['Cost of 16 times the cells: from 256²', 24, [1024, 100], [256, 100]],
    ['Cost of a prime size: 1021² over 1024²', 4, [1021, 100], [1024, 100]],
  ]) {
    const ratios = await inRounds(async () => (await cost(...dear)) / (await cost(...cheap)));
    yield atMost(what, most, ...ratios);
  }

  const solver = await createSolver(fisher.problem(4096, 10_000), { device });
  await solver.step(12);
  await solver.check();
  solver.destroy();
  yield [
    '4096², sized for 10,000 steps, on default limits',
    'Runs',
    `12 steps, in ${shown(solver.bytes / 4097 ** 2)} bytes per cell`,
    true,
  ];
}

/** The Fisher problem in the unit cube. */
function fisherBox(intervals, steps) {
  const { domain, initial, ...rest } = fisher.problem(intervals, steps);
  return { ...rest, domain: { ...domain, z: [0, 1] }, initial: `(${initial})*sin(pi*z)` };
}

async function* volume(device) {
  const speed = async (problem) => (await timeRun(problem, { device }, NODE)).timing.cellStepsPerSecond;
  const ratios = await inRounds(
    async () => (await speed(fisher.problem(1024, 100))) / (await speed(fisherBox(128, 100))),
  );
  yield atMost('Cost of a Fisher cell-step: 128³ over 1024²', 2, ...ratios);

  const solver = await createSolver(fisherBox(256, 1000), { device });
  await solver.step(12);
  await solver.check();
  solver.destroy();
  yield atMost('256³, sized for 1000 steps, on default limits: bytes per cell', 170, solver.bytes / 257 ** 3);
}

/** The steps are encoded and never submitted, so only the host works. */
async function timeHost(problem, device) {
  const started = performance.now();
  const solver = await createSolver(problem, { device });
  const ready = performance.now();
  while (solver.done < 1) {
    const encoder = device.createCommandEncoder();
    solver.encode(encoder, 100);
    encoder.finish();
  }
  const stepMilliseconds = (performance.now() - ready) / solver.steps;
  solver.destroy();
  return { stepMilliseconds, startSeconds: (ready - started) / 1000 };
}

async function* hostWork(device) {
  for (const [name, problem] of [
    ['Fisher', fisher.problem(1024, 10_000)],
    ['The defaults', linear.problem(1024, 10_000)],
  ]) {
    (await createSolver(problem, { device })).destroy();
    const rounds = await inRounds(() => timeHost(problem, device));
    const all = (key) => rounds.map((round) => round[key]);
    yield atMost(`${name} at 1024²: ms of host work per step`, 0.1, ...all('stepMilliseconds'));
    yield atMost('Its seconds to the first step, with the kernels compiled', 1, ...all('startSeconds'));
  }
}

export const TARGETS = { hostWork, counts, growth, volume, wideRun, longRun, timeToAccuracy };
