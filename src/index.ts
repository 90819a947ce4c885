export { InputError } from './errors.js';
export { prox, type Prox } from './operators/prox.js';
