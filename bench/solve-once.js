// One run as a whole process. Usage: solve-once.js BACKEND PROBLEM_AS_JSON. Prints one JSON object.
import { readFileSync } from 'node:fs';
import { solve } from 'fracgpu';

/** On Linux, maxRSS starts at the size of the parent process, which may be the larger one. */
function peakKibibytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

const [backend, problem] = process.argv.slice(2);
const { u } = await solve(JSON.parse(problem), { backend });
console.log(JSON.stringify({ centre: u[(u.length - 1) / 2], peakBytes: 1024 * peakKibibytes() }));
