// min over x, max over y of xy. The solution is (0, 0), and the gradient field goes round it in circles.
import * as tf from '@tensorflow/tfjs';
import { minimax } from 'tfjs-saddle';

export class BilinearGame {
  constructor(optimizer) {
    this.optimizer = optimizer;
    [this.x, this.y] = tf.tidy(() => [tf.variable(tf.scalar(1)), tf.variable(tf.scalar(1))]);
    /** The optimizer's estimate of the solution after each step, as [x, y]. */
    this.path = [[1, 1]];
  }

  async step() {
    const { optimizer, x, y } = this;
    minimax(optimizer, () => tf.mul(x, y), { minimize: [x], maximize: [y] });
    const point = tf.tidy(() =>
      tf.stack([x, y].map((variable) => optimizer.solution?.(variable) ?? variable)),
    );
    this.path.push(await point.array().finally(() => point.dispose()));
  }

  dispose() {
    this.optimizer.dispose();
    tf.dispose([this.x, this.y]);
  }
}
