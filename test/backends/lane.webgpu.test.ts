import { describeNetworks } from './networks.js';
import { describeOptimizers } from './optimizers.js';

describeOptimizers('webgpu');
describeNetworks('webgpu');
