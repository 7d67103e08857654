import { totalmem } from 'node:os';
import type { Platform } from '../platform.js';

export const NODE: Platform = {
  async loadGpu() {
    try {
      // Dawn is a large native module that does not load everywhere, and the CPU path must not depend on it.
      const { create } = await import('webgpu');
      return create([]);
    } catch (error) {
      return `the webgpu package did not load: ${error instanceof Error ? error.message : String(error)}`;
    }
  },
  adapterAdvice:
    "Install your GPU's driver (Vulkan on Linux). With no GPU, install a software one: llvmpipe from Mesa 25 or later " +
    '(the package mesa-vulkan-drivers; on Debian 12, from bookworm-backports), or SwiftShader.',
  memoryLimit: totalmem(),
};
