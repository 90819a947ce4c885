export { useBackend } from './backends/choose.js';
export type { BackendChoice, BackendName } from './backends/names.js';
export { readLibsvm, type LibsvmFile } from './files/libsvm.js';
export { readMps, type MpsFile, type MpsOptions } from './files/mps/read.js';
export { readTable, type Table, type TableOptions } from './files/table/read.js';
