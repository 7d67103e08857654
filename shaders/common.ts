import { wgsl as preprocess } from 'wgsl-preprocessor/wgsl-preprocessor.js';

export const wgsl: (strings: TemplateStringsArray, ...values: (string | number | boolean)[]) => string =
  preprocess;

export const WORKGROUP_SIZE = 64;

export interface Shader<Size extends string = string> {
  readonly code: string;
  /** The u32 members of the uniform `shape` at binding 0. Sizes are not in the code, so one pipeline serves all grids. */
  readonly shape: readonly Size[];
  /** The bindings from 1 on. */
  readonly bindings: readonly Binding[];
}

export interface Binding {
  readonly name: string;
  readonly type: string;
  readonly access: 'step' | 'read' | 'read_write';
}

/** The uniform `now`, which is written anew for each run. */
export function step(type: string): Binding {
  return { name: 'now', type, access: 'step' };
}

export function input(name: string, element: string): Binding {
  return { name, type: `array<${element}>`, access: 'read' };
}

export function output(name: string, element: string): Binding {
  return { name, type: `array<${element}>`, access: 'read_write' };
}

/** Declares a struct `shape` of u32 members and the other bindings, ahead of `body`. */
export function shader<const Size extends string>(
  shape: readonly Size[],
  wanted: readonly (Binding | false)[],
  body: string,
): Shader<Size> {
  const bindings = wanted.filter((binding) => binding !== false);
  const declarations = bindings.map(({ name, type, access }, index) => {
    const space = access === 'step' ? 'uniform' : `storage, ${access}`;
    return `@group(0) @binding(${index + 1}) var<${space}> ${name}: ${type};`;
  });
  const code = wgsl`
struct Shape { ${shape.map((name) => `${name}: u32`).join(', ')} }
@group(0) @binding(0) var<uniform> shape: Shape;
${declarations.join('\n')}
${body}`;
  return { code, bindings, shape };
}

/** Unrolls a loop. Indices that are constants let arrays live in registers on every driver. */
export function repeat(count: number, line: (index: number) => string, separator = '\n  '): string {
  return Array.from({ length: count }, (_, index) => line(index)).join(separator);
}

/** A number as an f32 literal. */
export function float(value: number): string {
  return `${Math.fround(value).toExponential(8)}f`;
}

/** An entry point that numbers its invocations in `id`. Workgroups come in rows, since a row holds only 65,535. */
export function linearEntry(count: string, body: string): string {
  return wgsl`
@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(global_invocation_id) position: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let id = position.y * workgroups.x * ${WORKGROUP_SIZE} + position.x;
  if (id >= ${count}) { return; }
${body}
}`;
}

/** Collects `let` statements, and names their values. */
export class Statements {
  private readonly lines: string[] = [];

  define(value: string): string {
    const name = `v${this.lines.length}`;
    this.lines.push(`let ${name} = ${value};`);
    return name;
  }

  toString(): string {
    return this.lines.join('\n  ');
  }
}
