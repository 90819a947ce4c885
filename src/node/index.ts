export { useBackend } from './backends/choose.js';
export type { BackendChoice, BackendName } from './backends/names.js';
