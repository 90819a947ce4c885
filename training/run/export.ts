import { join } from 'node:path';
import * as tf from '@tensorflow/tfjs-core';
import { toLayersModel } from '../../models/export.js';
import type { Generator } from '../../models/generator.js';
import { writeAtomically } from './atomic.js';

const weightsFile = 'weights.bin';

/** Writes `model.json` and its weights, as `tf.loadLayersModel` reads them. */
export async function exportGenerator(folder: string, generator: Generator): Promise<void> {
  const model = await toLayersModel(generator);
  const handler = tf.io.withSaveHandler(async (artifacts) => {
    const { modelTopology, format, generatedBy, convertedBy, weightSpecs, weightData } = artifacts;
    const weightsManifest = [{ paths: [weightsFile], weights: weightSpecs }];
    const description = { format, generatedBy, convertedBy, modelTopology, weightsManifest };
    // The weights come first, so that a model.json never points at nothing.
    await writeAtomically(
      join(folder, weightsFile),
      new Uint8Array(tf.io.CompositeArrayBuffer.join(weightData)),
    );
    await writeAtomically(join(folder, 'model.json'), JSON.stringify(description));
    return { modelArtifactsInfo: tf.io.getModelArtifactsInfoForJSON(artifacts) };
  });
  try {
    await model.save(handler);
  } finally {
    model.dispose();
  }
}
