// Stencils, reaction, coefficients and boundary values: stores the values of expressions in fields.
import { FAULT, linearEntry, shader, wgsl, type Shader } from './common.js';
import {
  evaluateUnit,
  NODE_SIZES,
  nodeBindings,
  nodeDeclarations,
  type NodeProgram,
  type NodeSize,
} from './nodes.js';

export interface Store {
  readonly field: number;
  readonly value: string;
}

export function assignShader(
  program: NodeProgram,
  stores: readonly Store[],
  watches: boolean,
): Shader<NodeSize> {
  const body = wgsl`${evaluateUnit(program, 'id')}
  // Only a unit at the region's edge has to load what it overwrites.
  if (all(inside)) {
    ${stores.map(({ field, value }) => `field${field}[at] = ${value};`).join('\n    ')}
  } else {
    ${stores.map(({ field, value }) => `field${field}[at] = select(field${field}[at], ${value}, inside);`).join('\n    ')}
  }
#if ${watches}
  if (any(inside & (${stores.map(({ value }) => `isNonFinite(${value})`).join(' | ')}))) {
    atomicMin(&fault, now.number);
  }
#endif`;
  const written = stores.map(({ field }) => field);
  return shader(
    NODE_SIZES,
    [...nodeBindings(program, written), watches && FAULT],
    nodeDeclarations(program) + linearEntry('shape.units * shape.rows', body),
  );
}
