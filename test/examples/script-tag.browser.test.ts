import { once } from 'node:events';
import { createServer } from 'node:http';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { distance, reference } from '../reference.js';
import { hasChromium, launch, open } from './chromium.js';

const scripts = [
  'node_modules/@tensorflow/tfjs/dist/tf.min.js',
  'node_modules/@tensorflow/tfjs-backend-webgpu/dist/tf-backend-webgpu.min.js',
  'node_modules/@tensorflow/tfjs-backend-wasm/dist/tf-backend-wasm.min.js',
  'dist/tfjs-saddle.min.js',
];
const binary = 'node_modules/@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-threaded-simd.wasm';

/** Serves a page with the scripts. It is cross-origin isolated, so that wasm takes its threaded build. */
function respond(request, response) {
  response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
  response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
  const file = [...scripts, binary].find((path) => request.url === `/${path}`);
  const type = !file ? 'text/html' : file === binary ? 'application/wasm' : 'text/javascript';
  response.setHeader('Content-Type', `${type}${file === binary ? '' : '; charset=utf-8'}`);
  response.end(
    file ? readFileSync(file) : scripts.map((path) => `<script src="/${path}"></script>`).join(''),
  );
}

// The functions from here to the tests run in the page, where `tf` and `tfSaddle` are globals.

async function start(backend) {
  // Otherwise tensors this small never reach a shader.
  tf.env().set('WEBGL_CPU_FORWARD', false);
  tf.env().set('WEBGPU_CPU_FORWARD', false);
  tfSaddle.registerKernels();
  return tf.setBackend(backend);
}

async function optimize({ reference, name, options, term, steps }) {
  const prox = { box: tfSaddle.prox.box(-0.2, 0.2), l1: tfSaddle.prox.l1(0.6) }[term];
  const optimizer = tfSaddle[name]({ ...options, ...(prox && { prox }) });
  const z = tf.variable(tf.tensor1d(reference.start));
  const [K, q] = [tf.tensor2d(reference.K), tf.tensor1d(reference.q)];
  const step = () => tf.tidy(() => optimizer.applyGradients({ [z.name]: tf.dot(K, z).add(q) }));
  step();
  const before = tf.memory().numTensors;
  for (let i = 1; i < steps; i++) step();
  const leaked = tf.memory().numTensors - before;
  return { leaked, solution: await optimizer.solution(z).array() };
}

async function fitWithinBounds() {
  const model = tf.sequential({
    layers: [tf.layers.dense({ units: 1, inputShape: [2], useBias: false, kernelInitializer: 'zeros' })],
  });
  const optimizer = tfSaddle.fogda({ base: tf.train.adam(0.05, 0, 0.99), prox: tfSaddle.prox.nonNegative() });
  model.compile({ optimizer, loss: 'meanSquaredError' });
  await model.fit(tf.eye(2), tf.tensor2d([[0.5], [-1]]), { epochs: 80, verbose: 0 });
  const weights = () => model.getWeights()[0].data();
  return [...(await optimizer.withSolution(weights))];
}

async function solveGame() {
  const game = tfSaddle.matrixGame(
    tf.tensor2d([
      [2, -1],
      [-1, 1],
    ]),
  );
  const { status, objective, x } = await tfSaddle.solve(game, { tolerance: 1e-4 });
  return { status, objective, x: await x.array() };
}

describe.skipIf(!hasChromium)('the script-tag bundle', () => {
  let server, browser;

  beforeAll(async () => {
    server = createServer(respond).listen(0, '127.0.0.1');
    await once(server, 'listening');
    browser = await launch();
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  describe.each(['webgl', 'webgpu', 'wasm'])('on %s', (backend) => {
    let page, errors;

    beforeAll(async () => {
      ({ page, errors } = await open(browser, `http://127.0.0.1:${server.address().port}`));
      await page.evaluate((path) => tf.wasm.setWasmPaths(path), `/${binary.replace(/[^/]*$/, '')}`);
      expect(await page.evaluate(start, backend)).toBe(true);
    });

    afterAll(() => page?.close());

    test.each([
      ['fogda', 'fogda', 'box', 201],
      ['fastRfb', 'fast-rfb', 'l1', 200],
      ['anchoredPopov', 'anchored-popov', 'none', 201],
    ])('%s follows the reference', async (name, method, term, steps) => {
      const { parameters, iterates } = reference.cases.find(
        (entry) => entry.method === method && entry.term === term,
      );
      const { stepSize, eta0, ...rest } = parameters;
      const options = {
        learningRate: stepSize ?? eta0,
        ...rest,
        ...(eta0 && { lipschitz: reference.lipschitz }),
      };
      const { leaked, solution } = await page.evaluate(optimize, { reference, name, options, term, steps });
      expect(distance(solution, iterates[200])).toBeLessThan(1e-4);
      expect([leaked, errors]).toEqual([0, []]);
    });

    test('fogda on Adam fits a model with a constraint', async () => {
      const [free, bound] = await page.evaluate(fitWithinBounds);
      expect(free).toBeCloseTo(0.5, 1);
      expect([bound, errors]).toEqual([0, []]);
    });

    test('a game is solved on tensors', async () => {
      const { status, objective, x } = await page.evaluate(solveGame);
      expect([status, errors]).toEqual(['converged', []]);
      expect(distance([objective, ...x], [0.2, 0.4, 0.6])).toBeLessThan(1e-3);
    });

    if (backend !== 'wasm') return;
    test('the fused step runs on the shared memory of the threaded build', async () => {
      const state = () => [
        tf.env().get('WASM_HAS_MULTITHREAD_SUPPORT'),
        tf.getKernel('SaddleAdam', 'wasm') !== undefined,
      ];
      expect(await page.evaluate(state)).toEqual([true, true]);
    });
  });
});
