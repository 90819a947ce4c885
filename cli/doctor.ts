import type { CommandModule } from 'yargs';

export const doctor: CommandModule<object, { json: boolean }> = {
  command: 'doctor',
  describe: 'Try each back end: its device and speed, or why it fails and the fix',
  builder: (yargs) =>
    yargs.option('json', {
      type: 'boolean',
      default: false,
      describe: 'Print the findings as one JSON object',
    }),
  handler: async ({ json }) => {
    const { describeDiagnosis, diagnose } = await import('../src/node/backends/diagnose.js');
    const status = (text: string): void => {
      if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
    };
    const diagnosis = await diagnose((name) => status(`Trying ${name}…`));
    status('');
    console.log(json ? JSON.stringify(diagnosis) : describeDiagnosis(diagnosis));
    if (!diagnosis.auto) process.exitCode = 1;
  },
};
