// Kernels in plain TypeScript, for gradients that a stock back end lacks or gets wrong.
export * from './conv3d.js';
export * from './depthwise.js';
export * from './pooling.js';
export * from './resize.js';
export * from './segment-sum.js';
