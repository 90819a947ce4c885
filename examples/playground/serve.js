// Bundles the playground and serves it on this machine: npm run playground [-- PORT]
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';

const folder = fileURLToPath(new URL('.', import.meta.url));
const bundler = await context({
  absWorkingDir: folder,
  entryPoints: ['main.js'],
  outdir: 'bundle',
  write: false,
  bundle: true,
  format: 'esm',
  loader: { '.wasm': 'file' },
  publicPath: '/bundle',
});
const wanted = process.argv[2] && Number(process.argv[2]);
const { port } = await bundler.serve({ host: '127.0.0.1', port: wanted, servedir: folder });
console.log(`The playground is at http://127.0.0.1:${port}/ (Ctrl+C stops it)`);
