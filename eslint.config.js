import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const forbidImports = (message, ...group) => ({
  'no-restricted-imports': ['error', { patterns: [{ group, message }] }],
});

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  { rules: { 'no-eval': 'error', 'no-new-func': 'error', eqeqeq: 'error' } },
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['examples/**/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['{src,shaders,host,playground}/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  { files: ['test/**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**'],
    rules: forbidImports(
      'src knows neither WebGPU nor Node.',
      'node:*',
      'webgpu',
      '**/host/**',
      '**/shaders/**',
    ),
  },
  {
    files: ['shaders/**'],
    rules: forbidImports('Shaders are plain text generators.', 'node:*', '**/host/**', '**/src/**'),
  },
  {
    files: ['host/*.ts', 'host/gpu/**', 'playground/**'],
    rules: forbidImports('This code also runs in browsers.', 'node:*', 'webgpu', '**/node/**', '**/cli/**'),
  },
);
