// Preloaded into a training process, it makes the fault that the FAULT variable describes.
const fs = require('node:fs/promises');
const { syncBuiltinESMExports } = require('node:module');
const { workerData } = require('node:worker_threads');

const fault = JSON.parse(process.env.FAULT);
const kill = () => process.kill(process.pid, 'SIGKILL');

/** Kills the process just before it opens, renames or removes a file for the n-th time. */
function killAtOperation({ operation }) {
  let left = operation;
  for (const name of ['open', 'rename', 'rm']) {
    const original = fs[name];
    fs[name] = (...args) => (--left === 0 ? kill() : original(...args));
  }
}

/** Kills the process when it has written a fraction of the first file whose path has `file` in it. */
function killInWrite({ file, fraction }) {
  const { open } = fs;
  fs.open = async (path, mode) => {
    const handle = await open(path, mode);
    if (mode === 'r' || !path.includes(file)) return handle;
    const write = handle.writeFile.bind(handle);
    handle.writeFile = async (content) => {
      await write(content.slice(0, fraction * content.length));
      kill();
    };
    return handle;
  };
}

/** Ends a worker thread once a file exists. */
function endThread({ once }) {
  setInterval(
    () =>
      fs.access(once).then(
        () => process.exit(3),
        () => {},
      ),
    5,
  );
}

if (fault.operation) killAtOperation(fault);
if (fault.file) killInWrite(fault);
if (fault.once && workerData?.rank === 1) endThread(fault);
syncBuiltinESMExports();
