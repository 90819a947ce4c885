// Preloaded into a training process, it makes the fault that the FAULT variable describes.
const fs = require('node:fs/promises');
const { syncBuiltinESMExports } = require('node:module');
const { workerData } = require('node:worker_threads');

const fault = JSON.parse(process.env.FAULT);

/** Kills the process when it has written a fraction of the first file whose path has `file` in it. */
function killInWrite({ file, fraction }) {
  const { open } = fs;
  fs.open = async (path, mode) => {
    const handle = await open(path, mode);
    if (mode === 'r' || !path.includes(file)) return handle;
    const write = handle.writeFile.bind(handle);
    handle.writeFile = async (content) => {
      await write(content.slice(0, fraction * content.length));
      process.kill(process.pid, 'SIGKILL');
    };
    return handle;
  };
  syncBuiltinESMExports();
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

if (fault.file) killInWrite(fault);
if (fault.once && workerData?.rank === 1) endThread(fault);
