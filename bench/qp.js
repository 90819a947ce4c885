// Maros and Mészáros's quadratic programs, 2 s each, beside OSQP, file reading left out.
// `first-order` is `auto` with `factorize: false`. An unsolved problem counts as its time limit.
//   node bench/qp.js [--tolerance 1e-6] [--solvers auto,first-order,osqp] [NAME...]
import { compare } from './programs.js';

await compare({
  set: 'maros-meszaros',
  extension: 'qps',
  peers: ['osqp'],
  tolerance: 1e-6,
  timeLimit: 2,
  accuracy: 1e-6,
});
