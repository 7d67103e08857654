import { createSolver } from 'fracgpu';
import { measure } from './cards.js';

export default async function run({ name, given }) {
  const started = performance.now();
  return { ...(await measure(name, given, createSolver)), seconds: (performance.now() - started) / 1000 };
}
