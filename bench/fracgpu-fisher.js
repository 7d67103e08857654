// One fracgpu run of the benchmark's problem. Usage: fracgpu-fisher.js BACKEND INTERVALS STEPS. Prints one JSON object.
import { solve } from 'fracgpu';
import { fisherProblem } from './problems.js';

const [backend, intervals, steps] = process.argv.slice(2);
const { u, adapter } = await solve(fisherProblem(intervals, steps), { backend });
console.log(
  JSON.stringify({
    centre: u[(u.length - 1) / 2],
    peakBytes: 1024 * process.resourceUsage().maxRSS,
    adapter,
  }),
);
