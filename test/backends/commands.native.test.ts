import { describeCommands } from './commands.js';

describeCommands('native');
