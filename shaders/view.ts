// Draws a field through a colour map. One kernel finds the range of the plane that is drawn, and a triangle over the canvas paints it.
import { wgsl, WORKGROUP_SIZE } from './common.js';
import { array, struct } from './struct.js';

export const COLOUR_LEVELS = 256;
export const RANGE_WORKGROUPS = 256;
export const VIEW = struct('View', {
  width: 'u32',
  height: 'u32',
  first: 'u32',
  right: 'u32',
  up: 'u32',
  isAutomatic: 'u32',
  range: 'vec2f',
  colours: array('vec4f', COLOUR_LEVELS),
});

const SHARED = wgsl`
${VIEW.code}
@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var<storage> field: array<f32>;

// Keys order as the numbers do, which lets an integer atomic find a maximum. That of ~key gives the minimum.
fn keyOf(value: f32) -> u32 { return bitcast<u32>(value) ^ select(0x80000000u, 0xffffffffu, bitcast<i32>(value) < 0); }
fn valueOf(key: u32) -> f32 { return bitcast<f32>(key ^ select(0xffffffffu, 0x80000000u, key >= 0x80000000u)); }
fn isFinite(value: f32) -> bool { return (bitcast<u32>(value) & 0x7f800000) != 0x7f800000; }`;

export const RANGE_CODE = wgsl`${SHARED}
@group(0) @binding(2) var<storage, read_write> keys: array<atomic<u32>, 2>;

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(global_invocation_id) id: vec3u) {
  var found = vec2u();
  for (var node = id.x; node < view.width * view.height; node += ${RANGE_WORKGROUPS * WORKGROUP_SIZE}) {
    let value = field[view.first + node % view.width * view.right + node / view.width * view.up];
    if (isFinite(value)) { found = max(found, vec2u(~keyOf(value), keyOf(value))); }
  }
  atomicMax(&keys[0], found.x);
  atomicMax(&keys[1], found.y);
}`;

export const PAINT_CODE = wgsl`${SHARED}
@group(0) @binding(2) var<storage> keys: vec2u;

struct Corner { @builtin(position) position: vec4f, @location(0) place: vec2f }

@vertex
fn corner(@builtin(vertex_index) index: u32) -> Corner {
  let place = 2 * vec2f(vec2u(index & 1, index >> 1));
  return Corner(vec4f(2 * place - 1, 0, 1), place);
}

fn node(at: vec2u) -> f32 {
  let inside = min(at, vec2u(view.width, view.height) - 1);
  return field[view.first + inside.y * view.up + inside.x * view.right];
}

@fragment
fn paint(pixel: Corner) -> @location(0) vec4f {
  let place = pixel.place * vec2f(vec2u(view.width, view.height) - 1);
  let at = vec2u(place);
  let rows = mix(vec2f(node(at), node(at + vec2u(0, 1))), vec2f(node(at + vec2u(1, 0)), node(at + 1)), fract(place.x));
  let value = mix(rows.x, rows.y, fract(place.y));
  if (!isFinite(value)) { return vec4f(0.5, 0.5, 0.5, 1); }
  let range = select(view.range, vec2f(valueOf(~keys.x), valueOf(keys.y)), view.isAutomatic != 0);
  let share = select(0.5, saturate((value - range.x) / (range.y - range.x)), range.y != range.x);
  return view.colours[u32(round(share * ${COLOUR_LEVELS - 1}))];
}`;
