import { base64 } from '../generated/network.js';

/** The exports of `assembly/network`, where each is described. Every argument is a number. */
export type Simd = Record<
  | 'addOuter'
  | 'addScaled'
  | 'addToRows'
  | 'clampBelow'
  | 'columnSquares'
  | 'columnSums'
  | 'copyRows'
  | 'keepWherePositive'
  | 'matrixTimesVector'
  | 'multiply'
  | 'normalize'
  | 'normalizeGrad'
  | 'normalizeGradSums'
  | 'pack'
  | 'scale'
  | 'smooth'
  | 'sumPool'
  | 'turn'
  | 'upsample'
  | 'vectorTimesMatrix'
  | 'winogradInput'
  | 'winogradFilter'
  | 'winogradFilterAdjoint'
  | 'winogradOutput'
  | 'winogradOutputAdjoint',
  (...numbers: number[]) => void
> & { dot(a: number, b: number, count: number): number };

/** How the module imports its memory: the name, the kind "memory", and the flag "has a maximum". */
const IMPORT = 'memory\x02\x01';
/** The same with the flag "shared", which the memory of the threaded back end in a browser has. */
const SHARED_IMPORT = 'memory\x02\x03';

const instances = new WeakMap<WebAssembly.Memory, Simd | undefined>();

/** Our kernels on this memory, or nothing where WebAssembly has no SIMD. */
export function simdOn(memory: WebAssembly.Memory): Simd | undefined {
  if (!instances.has(memory)) instances.set(memory, instantiate(memory));
  return instances.get(memory);
}

function instantiate(memory: WebAssembly.Memory): Simd | undefined {
  const shared = memory.buffer[Symbol.toStringTag] !== 'ArrayBuffer';
  const binary = shared ? atob(base64).replace(IMPORT, SHARED_IMPORT) : atob(base64);
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  if (!WebAssembly.validate(bytes)) return undefined;
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports as Simd;
}
