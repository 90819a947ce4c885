import { backendChoices } from '../src/node/backends/names.js';

/** `--backend`. It has no default, since that differs between the commands. */
export const backendOption = {
  type: 'string',
  choices: backendChoices,
  requiresArg: true,
  describe: 'Where tensors are computed; auto takes the first that works',
} as const;
