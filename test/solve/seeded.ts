import fc from 'fast-check';

/** Asserts a property of `runs` seeds, the same ones every time. */
export const assertForSeeds = (runs, property) =>
  fc.assert(fc.asyncProperty(fc.noShrink(fc.nat()), property), { seed: 1, numRuns: runs });
