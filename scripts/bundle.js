// Builds dist/tfjs-saddle.min.js for a <script> tag: it reads the global `tf` and defines `tfSaddle`.
import { chmodSync } from 'node:fs';
import { build } from 'esbuild';

const globalTf = {
  name: 'global-tf',
  setup(bundler) {
    bundler.onResolve({ filter: /^@tensorflow\/tfjs-core$/ }, ({ path }) => ({ path, namespace: 'global' }));
    bundler.onLoad({ filter: /./, namespace: 'global' }, () => ({
      contents: `if (!globalThis.tf) throw new Error('tfjs-saddle needs the global tf: load TensorFlow.js first');
        module.exports = globalThis.tf;`,
    }));
  },
};

await build({
  stdin: {
    contents: `export * from './src/index.js'; export * from './src/kernels/index.js';`,
    resolveDir: 'dist',
  },
  outfile: 'dist/tfjs-saddle.min.js',
  bundle: true,
  minify: true,
  format: 'iife',
  globalName: 'tfSaddle',
  target: 'es2022',
  plugins: [globalTf],
});

// `npx tfjs-saddle` in a checkout runs this file where it lies.
chmodSync('dist/cli/main.js', 0o755);
