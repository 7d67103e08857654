// E_{a,b}(z) for fixed orders, from a contour rule that the host has formed in float64.
import { float, wgsl } from './common.js';

export interface MittagLefflerRule {
  readonly a: number;
  readonly b: number;
  readonly vertex: number;
  readonly spacing: number;
  readonly poleReach: number;
  /** The real and imaginary parts of each node's weight and shift. */
  readonly nodes: readonly (readonly number[])[];
}

export function mittagLefflerCode(
  name: string,
  { a, b, vertex, spacing, poleReach, nodes }: MittagLefflerRule,
): string {
  return wgsl`
fn ${name}(z: vec4f) -> vec4f {
  var nodes = array(${nodes.map((node) => `vec4f(${node.map(float).join(', ')})`).join(',\n    ')});
  let scale = 1 / clamp(abs(z), vec4f(1), vec4f(1e30));
  var sum = vec4f();
  for (var k = 0; k < ${nodes.length}; k++) {
    let re = (nodes[k].z - (max(z, vec4f(-1e30)) - 1)) * scale;
    let im = nodes[k].w * scale;
    sum += (nodes[k].x * re + nodes[k].y * im) / (re * re + im * im);
  }
  // For z > 0, add the share of the residue at z^(1/a) that the rule misses.
  let logPole = min(log_v4(z) * ${float(1 / a)}, vec4f(20));
  let pole = exp_v4(logPole);
  let depth = 1 - sqrt(pole / ${float(vertex)});
  let residue = exp_v4(pole + ${float(1 - b)} * logPole) * ${float(1 / a)};
  let missed = residue / (1 + exp_v4(depth * ${float((2 * Math.PI) / spacing)}));
  let value = sum * scale + select(vec4f(), missed, (z > vec4f()) & (depth < vec4f(${float(poleReach)})));
  return nanIf_v4(value, isNan(z));
}`;
}
