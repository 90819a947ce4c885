import { describeNetworks } from './networks.js';
import { describeOptimizers } from './optimizers.js';
import { describeSolvers } from './solvers.js';

describeOptimizers('webgpu');
describeSolvers('webgpu');
describeNetworks('webgpu');
