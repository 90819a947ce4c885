import { describeCommands } from './commands.js';

describeCommands('webgpu');
