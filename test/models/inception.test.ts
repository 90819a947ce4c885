import { test } from 'vitest';
import { startBackend } from '../../src/node/backends/choose.js';
import { expectInceptionToMatchTorchvision } from './inception-check.js';

test("Inception gives the features and logits of torchvision's network with the FID changes", async () => {
  await startBackend('wasm');
  await expectInceptionToMatchTorchvision(2);
});
