/** The back ends, in the order in which `auto` tries them. */
export const backendNames = ['cuda', 'webgpu', 'native', 'wasm', 'cpu'] as const;

/** What `useBackend` and `--backend` take. */
export const backendChoices = ['auto', ...backendNames] as const;

/** A back end: `cuda` is @tensorflow/tfjs-node-gpu, and `native` is @tensorflow/tfjs-node. */
export type BackendName = (typeof backendNames)[number];

/** A back end, or `auto` for the first that works. */
export type BackendChoice = (typeof backendChoices)[number];
