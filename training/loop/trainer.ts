import * as tf from '@tensorflow/tfjs-core';
import { Discriminator } from '../../models/discriminator.js';
import { Generator, LATENT_SIZE } from '../../models/generator.js';
import { type Lookahead, lookahead } from '../../src/optimizers/lookahead.js';
import { Random } from '../../src/random.js';
import { type Images, SIDE } from '../data/images.js';
import type { Group } from '../parallel/group.js';
import { sumOverGroup } from '../parallel/tensors.js';
import type { Checkpoint } from '../run/checkpoint-format.js';
import type { Settings } from '../settings/settings.js';
import { Batches, type DiscriminatorInput, type GeneratorInput, type IterationInput } from './batches.js';
import { createOptimizer } from './optimizers.js';
import { type Parts, restore, variablesOf } from './state.js';
import { purposes } from './streams.js';

interface Player {
  variables: tf.Variable[];
  optimizer: tf.Optimizer;
}

/** One worker's copy of the two networks and their optimizers. All copies stay equal, bit for bit. */
export class Trainer {
  /** The iterations completed. */
  iteration = 0;
  readonly generator: Generator;
  readonly discriminator: Discriminator;
  readonly parts: Parts;
  private readonly players: Record<'generator' | 'discriminator', Player>;
  private readonly lookahead?: Lookahead;
  private readonly batches: Batches;
  private prepared?: IterationInput;

  constructor(
    readonly settings: Settings,
    images: Images,
    rank = 0,
  ) {
    const { seed, learningRate, dLearningRate = learningRate } = settings;
    const optimizers = [learningRate, dLearningRate].map((rate) => createOptimizer(settings, rate));
    const generator = new Generator(settings.generatorWidth, new Random(seed, purposes.generator));
    const discriminator = new Discriminator(
      settings.discriminatorWidth,
      new Random(seed, purposes.discriminator),
    );
    this.generator = generator;
    this.discriminator = discriminator;
    this.players = {
      generator: { variables: generator.variables, optimizer: optimizers[0] },
      discriminator: { variables: discriminator.variables, optimizer: optimizers[1] },
    };
    if (settings.optimizer === 'la-gda') {
      const options = { syncEvery: settings.lookaheadEvery, fraction: settings.lookaheadFraction };
      this.lookahead = lookahead([...generator.variables, ...discriminator.variables], options);
    }
    this.batches = new Batches(settings, images, { rank, size: settings.workers });
    // The generator has no other state: its batch-norm statistics are fitted whenever it is used.
    this.parts = {
      generator: variablesOf(generator, generator.weights),
      discriminator: variablesOf(discriminator, { ...discriminator.weights, ...discriminator.state }),
      'generator-optimizer': optimizers[0],
      'discriminator-optimizer': optimizers[1],
      ...(this.lookahead && { lookahead: this.lookahead }),
    };
  }

  async restore({ iteration, tensors }: Checkpoint): Promise<void> {
    await restore(this.parts, tensors);
    this.iteration = iteration;
    this.prepared = undefined;
  }

  /** Makes one iteration. Returns the loss of each step, the generator's last, without reading any back. */
  async step(group: Group): Promise<tf.Tensor[]> {
    const { discriminatorSteps, generatorStep } = this.prepared ?? this.batches.after(this.iteration);
    const { generator, discriminator } = this.players;
    const losses: tf.Tensor[] = [];
    for (const pieces of discriminatorSteps) {
      losses.push(await this.descend(group, discriminator, pieces, (piece) => this.hingeLoss(piece)));
    }
    losses.push(await this.descend(group, generator, generatorStep, (piece) => this.generatorLoss(piece)));
    this.lookahead?.update();
    // A GPU is still at work on what has been queued above.
    this.prepared = this.batches.after(++this.iteration);
    return losses;
  }

  dispose(): void {
    for (const { optimizer } of Object.values(this.players)) optimizer.dispose();
    this.lookahead?.dispose();
    this.generator.dispose();
    this.discriminator.dispose();
  }

  /**
   * One step of one player. Each micro-batch's loss is its part of the mean over the whole batch, so the
   * parts of all workers only have to be added up, however unevenly the batch is split.
   */
  private async descend<Piece>(
    group: Group,
    { variables, optimizer }: Player,
    pieces: Piece[],
    lossOf: (piece: Piece) => () => tf.Scalar,
  ): Promise<tf.Tensor> {
    this.discriminator.powerIteration();
    let sums: tf.Tensor[] = [];
    for (const piece of pieces) {
      const before = sums;
      sums = tf.tidy(() => {
        const { value, grads } = tf.variableGrads(lossOf(piece), variables);
        const terms = [value, ...variables.map(({ name }) => grads[name])];
        return before.length === 0 ? terms : terms.map((term, i) => tf.add(before[i], term));
      });
      tf.dispose(before);
    }
    const [loss, ...gradients] = await sumOverGroup(group, sums);
    optimizer.applyGradients(variables.map(({ name }, i) => ({ name, tensor: gradients[i] })));
    tf.dispose(gradients);
    return loss;
  }

  /** relu(1 − D(x)) + relu(1 + D(G(z))). The images are generated before the gradient's tape starts. */
  private hingeLoss({ count, latents, real }: DiscriminatorInput): () => tf.Scalar {
    const fake = this.generator.generate(tf.tensor2d(latents, [count, LATENT_SIZE]), 'batch');
    const images = tf.concat([tf.tensor4d(real, [count, SIDE, SIDE, 3]), fake]);
    const signs = tf.concat([tf.fill([count], -1), tf.fill([count], 1)]);
    return () => {
      const shortfalls = tf.relu(tf.add(tf.mul(this.discriminator.score(images), signs), 1));
      return tf.div(tf.sum(shortfalls), this.settings.batchSize);
    };
  }

  /** −D(G(z)). */
  private generatorLoss({ count, latents }: GeneratorInput): () => tf.Scalar {
    const noise = tf.tensor2d(latents, [count, LATENT_SIZE]);
    return () => {
      const scores = this.discriminator.score(this.generator.generate(noise, 'batch'));
      return tf.div(tf.sum(scores), -this.settings.batchSize);
    };
  }
}
