// An app with a device and a frame loop of its own, whose shader reads the solver's buffer.
// Build the package, serve its folder on localhost, and open examples/embed/. With a bundler, import from 'fracgpu'.
import { createSolver } from '../../dist/index.js';

const N = 64;
const device = await (await navigator.gpu.requestAdapter()).requestDevice();
export const problem = {
  equation: 'caputo(u, 0.7) = 0.002*laplacian(u)',
  domain: { x: [0, 1], y: [0, 1] },
  grid: N,
  initial: 'exp(-60*((x - 0.35)^2 + (y - 0.7)^2))',
  boundary: { derivative: 0 },
  time: { step: 0.01 },
};
export const solver = await createSolver(problem, { device });

const module = device.createShaderModule({
  code: `
    @group(0) @binding(0) var<storage> field: array<f32>;
    struct Corner { @builtin(position) position: vec4f, @location(0) place: vec2f }

    @vertex fn corner(@builtin(vertex_index) index: u32) -> Corner {
      let place = 2 * vec2f(vec2u(index & 1, index >> 1));
      return Corner(vec4f(2 * place - 1, 0, 1), place);
    }

    @fragment fn shade(pixel: Corner) -> @location(0) vec4f {
      let node = vec2u(round(pixel.place * ${N}));
      let u = field[node.y * ${N + 1} + node.x];
      return vec4f(u, u * u, 0.2, 1);
    }`,
});
const canvas = document.querySelector('canvas');
const context = canvas.getContext('webgpu');
const format = navigator.gpu.getPreferredCanvasFormat();
context.configure({ device, format });
const pipeline = device.createRenderPipeline({
  layout: 'auto',
  vertex: { module },
  fragment: { module, targets: [{ format }] },
});
const bindGroup = device.createBindGroup({
  layout: pipeline.getBindGroupLayout(0),
  entries: [{ binding: 0, resource: { buffer: solver.buffer } }],
});

canvas.addEventListener('pointerdown', ({ offsetX, offsetY }) =>
  solver.add({
    x: offsetX / canvas.clientWidth,
    y: 1 - offsetY / canvas.clientHeight,
    mass: 0.01,
    radius: 0.05,
  }),
);

requestAnimationFrame(function frame() {
  const encoder = device.createCommandEncoder();
  solver.encode(encoder, 2);
  const view = context.getCurrentTexture().createView();
  const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, bindGroup);
  pass.draw(3);
  pass.end();
  device.queue.submit([encoder.finish()]);
  requestAnimationFrame(frame);
});
